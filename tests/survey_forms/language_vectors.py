"""Python itself, wherever `client/static/shortcuts.js` answers in Brython's place."""


class Plain:
    shared = "class"

    def __init__(self):
        self.own, self.method = "own", lambda: "instance"

    def method(self):
        return "class"

    @property
    def worked_out(self):
        return self.own + "!"


def outcome(action):
    try:
        return action()
    except (TypeError, ValueError) as error:
        return type(error).__name__


def unpacked(values):
    first, second = values
    return [second, first, *values]


def outcomes():
    values = [None, True, False, 0, 1, 0.0, 1.0, 2.5, "", "1", "ñ😀", [], [1], (1,), {}, {"1": None}, 2**60]
    found = [[bool(each), not each, outcome(lambda each=each: len(each))] for each in values]
    for x in values:
        for y in values:
            found.append([x == y, x != y, x in [y], x in (y, "z"), isinstance(x, (str, (bool, type(y))))])
    numbers = [0, 1, 1.0, -2.5, float("nan"), float("inf")]
    found += [[x < y, x <= y, x > y, x >= y, x == y, x != y] for x in numbers for y in numbers]
    record, thing = {"a": None, "b": 0}, Plain()
    found += [[record.get(key), record.get(key, 5), key in record] for key in ("a", "b", "c", "toString", 3)]
    found += [outcome(lambda each=each: unpacked(each)) for each in ([1, 2], (1, 2), [1], [1, 2, 3], "ab", 7)]
    found.append([thing.own, thing.shared, thing.method(), thing.worked_out, getattr(thing, "absent", "none")])
    found.append([[each * 2 for each in "añ😀"], [x + y for x, y in zip([1, 2], (3, 4), strict=True)]])
    return [*found, sorted([each + 1 for each in {1, 2}])]

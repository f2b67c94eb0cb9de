"""Python itself, wherever `shortcuts.js`, `attributes.js` or `trimming.js` takes Brython's place."""


class Plain:
    shared = "class"

    def __init__(self):
        self.own, self.method = "own", lambda: "instance"

    def method(self):
        return "class"

    @property
    def worked_out(self):
        return self.own + "!"


class Derived(Plain):
    absent = None

    def __init__(self):
        super().__init__()
        self.shared = "shadowed"

    def doubled(self, text, times=2):
        return text * times


def outcome(action):
    try:
        return action()
    except (TypeError, ValueError, LookupError, AttributeError, ZeroDivisionError) as error:
        return type(error).__name__


def unpacked(values):
    first, second = values
    return [second, first, *values]


def comparisons():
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


def arithmetic():
    numbers = [0, 3, -3, True, 0.0, 3.0, -2.5, 2**53 - 1]
    found = [[x + y, x - y, x * y, min(x, y), max([x, y]), abs(x)] for x in numbers for y in numbers]
    # As text, since JSON would not tell 3 from 3.0.
    return [[str(each) for each in row] for row in found] + [
        outcome(lambda: max([])),
        max("b", "a"),
        min([2, 1], key=abs),
    ]


def sequences():
    found = []
    for held in ([], [1, None, 3], (1, 2, 3), "", "año", "a😀b"):
        found += [outcome(lambda held=held, at=at: held[at]) for at in (0, 1, -1, 3, -4)]
        found += [[held[start:stop] for stop in (None, 0, 2, -1, 9)] for start in (None, 0, 1, -2, 9)]
        found.append([list(held)[::-1], held[1:] == held[1:], held[1:] == list(held[1:]), list(enumerate(held, 1))])
        found.append([[each] for each in reversed(held)])
    grown = [1]
    for each in grown:
        grown += [each + 1] if each < 4 else []
    found += [grown, [[1], {"a": 1.0}] == [[1.0], {"a": 1}], [1, 2] != [1, 3], outcome(lambda: {"a": 1}["b"])]
    return [
        *found,
        all([]),
        all([1, 0]),
        all(1 / each for each in (1, 2)),
        outcome(lambda: all(1 / each for each in (1, 0))),
    ]


def texts():
    found = []
    for text in ("", " a_b_ ", "a_b_", "$&_", "😀_😀"):
        found.append([text.strip(), text.rstrip("_"), text.split("_"), text.replace("_", "$&"), text.partition("?")])
        found.append([text.partition("_"), text.startswith("a"), text.startswith(("a", "$")), "_" in text, "" in text])
        found.append([len(text), len("-".join([text, text])), f"{text}{3}{2.0}{True}{None}", str(text)])
    return [*found, outcome(lambda: "-".join(["a", 1])), outcome(lambda: ["", "a", ""])]


def objects():
    thing, count = Derived(), 0

    def step():
        nonlocal count
        count += 1
        return lambda: count

    read, bound = step(), thing.doubled
    step()
    thing.later = 0
    found = [read(), bound("a"), bound("a", times=3), thing.doubled(text="b"), thing.method(), thing.worked_out]
    found += [thing.shared, Plain.shared, thing.absent, thing.later, outcome(lambda: thing.never)]
    return [*found, outcome(lambda: setattr(thing, "worked_out", 1)), outcome(lambda: thing.doubled())]


GROUPS = {each.__name__: each for each in (comparisons, arithmetic, sequences, texts, objects)}

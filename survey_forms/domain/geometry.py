"""Points, angles and polygons on a plan. The tablet has no `math`, so angles are worked out here."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from survey_forms.types.drawings import Box, Point, Span

PI = 3.141592653589793


def tidy(length: float) -> float:
    """To a tenth of a millimetre, which removes the noise of adding floats."""
    return ((abs(length) * 10_000 + 0.500001) // 1) / (10_000 if length >= 0 else -10_000) + 0.0


def heading(angle_deg: float) -> Point:
    """The cosine and sine, by their series. Exact at every quarter turn, where a trace must not count as a wall."""
    radians, term, parts = angle_deg % 90 * PI / 180, 1.0, [0.0, 0.0]
    for power in range(24 if radians else 1):
        parts[power % 2] += -term if power % 4 > 1 else term
        term *= radians / (power + 1)
    x, y = parts
    for _quarter in range(int(angle_deg // 90 % 4)):
        x, y = 0.0 - y, x
    return x, y


def angle_of(along: Point) -> float:
    """Of a line in this direction: in degrees from X towards Y, over −90 and up to 90."""
    x, y = along if along[0] >= 0 else (-along[0], -along[1])
    if x == 0:
        return 90
    # The half-angle identity brings the tangent under 0.2, where its series is short.
    tangent = y / x
    for _halving in range(3):
        tangent /= 1 + (1 + tangent * tangent) ** 0.5
    radians = 8 * sum([(-1) ** n * tangent ** (2 * n + 1) / (2 * n + 1) for n in range(12)])
    return tidy(radians * 180 / PI)


def distance(first: Point, second: Point) -> float:
    return float(((first[0] - second[0]) ** 2 + (first[1] - second[1]) ** 2) ** 0.5)


def towards(start: Point, end: Point) -> Point:
    """A metre from one point towards another."""
    length = distance(start, end)
    return (end[0] - start[0]) / length, (end[1] - start[1]) / length


def moved(point: Point, along: Point, ahead: float, aside: float = 0) -> Point:
    """`aside` is to the left."""
    return point[0] + along[0] * ahead - along[1] * aside, point[1] + along[1] * ahead + along[0] * aside


def seen_from(origin: Point, along: Point, point: Point) -> Point:
    """How far ahead and aside a point lies: the inverse of moved()."""
    x, y = point[0] - origin[0], point[1] - origin[1]
    return x * along[0] + y * along[1], y * along[0] - x * along[1]


def distance_to_segment(point: Point, start: Point, end: Point) -> float:
    if start == end:
        return distance(point, start)
    ahead, aside = seen_from(start, towards(start, end), point)
    return distance((ahead, aside), (max(0, min(ahead, distance(start, end))), 0))


def free_spans(low: float, high: float, taken: list[Span], least: float) -> list[Span]:
    """What is left from `low` to `high`, without the pieces no longer than `least`."""
    spans = []
    for first, last in [*sorted(taken), (high, high)]:
        if tidy(min(first, high) - low) > least:
            spans.append((low, min(first, high)))
        low = max(low, last)
    return spans


def paired(numbers: list[float]) -> list[Point]:
    return [(numbers[at], numbers[at + 1]) for at in range(0, len(numbers) - 1, 2)]


def flattened(points: list[Point]) -> list[float]:
    return [tidy(number) for point in points for number in point]


def bounds(points: list[Point]) -> Box:
    xs, ys = [x for x, _y in points], [y for _x, y in points]
    return min(xs), min(ys), max(xs), max(ys)


def boxes_meet(first: Box, second: Box, margin: float = 0) -> bool:
    return (
        first[0] - margin <= second[2]
        and second[0] - margin <= first[2]
        and first[1] - margin <= second[3]
        and second[1] - margin <= first[3]
    )


def sides_of(corners: list[Point]) -> list[tuple[Point, Point]]:
    return [(corners[at - 1], corners[at]) for at in range(len(corners))]


def area_and_centre(corners: list[Point]) -> tuple[float, Point]:
    """Of a polygon whose corners run either way round."""
    twice = x = y = 0.0
    for (x1, y1), (x2, y2) in sides_of(corners):
        cross = x1 * y2 - x2 * y1
        twice, x, y = twice + cross, x + (x1 + x2) * cross, y + (y1 + y2) * cross
    return (abs(twice) / 2, (x / 3 / twice, y / 3 / twice)) if twice else (0, (0, 0))


def cuts(corners: list[Point], x: float) -> list[Span]:
    """The stretches of the vertical line at `x` that lie inside a polygon."""
    ys = sorted(
        [y1 + (y2 - y1) * (x - x1) / (x2 - x1) for (x1, y1), (x2, y2) in sides_of(corners) if (x1 > x) != (x2 > x)]
    )
    return paired(ys)


def contains(corners: list[Point], point: Point) -> bool:
    return bool([low for low, high in cuts(corners, point[0]) if low <= point[1] <= high])


def distance_to_edge(corners: list[Point], point: Point) -> float:
    return min([distance_to_segment(point, start, end) for start, end in sides_of(corners)])


def sides_cross(first: tuple[Point, Point], second: tuple[Point, Point]) -> bool:
    """Whether two segments pass through each other. Touching is not crossing."""

    def straddles(line: tuple[Point, Point], other: tuple[Point, Point]) -> bool:
        along = (line[1][0] - line[0][0], line[1][1] - line[0][1])
        return seen_from(line[0], along, other[0])[1] * seen_from(line[0], along, other[1])[1] < -1e-9

    return straddles(first, second) and straddles(second, first)


def clipped(corners: list[Point], axis: int, low: float, high: float) -> list[Point]:
    """The part of a polygon between two lines across an axis (0 is X)."""
    for limit, sign in ((low, 1), (high, -1)):
        kept = []
        for start, end in sides_of(corners):
            before, after = sign * (start[axis] - limit), sign * (end[axis] - limit)
            if before * after < 0:
                other = start[1 - axis] + (end[1 - axis] - start[1 - axis]) * before / (before - after)
                kept.append((other, limit) if axis else (limit, other))
            if after >= 0:
                kept.append(end)
        corners = kept
    return corners

"""The geometry of a capacity curve and its bilinear fit. Displacements in mm, shears in kN."""

from itertools import accumulate, pairwise
from typing import NamedTuple


class Point(NamedTuple):
    displacement: float
    shear: float


Curve = list[Point]

SECANT_SHARE = 0.6
ULTIMATE_SHARE = 0.8
# A curve whose area exceeds the triangle under its chord by less than this has not yielded: the rest is rounding.
STRAIGHT_TOLERANCE = 0.005


def capacity_curve(displacements: list[float], shears: list[float]) -> Curve | None:
    """The curve from its last unloaded point, or None if it never both moves and carries load.

    Analysis programs step backwards where a hinge drops its load. Such a step becomes a vertical drop.
    """
    pairs = [
        Point(_size(displacement), _size(shear)) for displacement, shear in zip(displacements, shears, strict=True)
    ]
    first = next((index for index, point in enumerate(pairs) if point.shear > 0 and point.displacement > 0), None)
    if first is None:
        return None
    start = pairs[first - 1].displacement if first else 0.0
    points = [Point(start if start < pairs[first].displacement else 0.0, 0.0), *pairs[first:]]
    furthest = accumulate((point.displacement for point in points), max)
    return [Point(displacement, point.shear) for displacement, point in zip(furthest, points, strict=True)]


def peak_index(curve: Curve) -> int:
    """The last of the highest points before the strength first falls to 80 %. A plateau counts to its end.

    What a model regains after such a fall does not count: the building may not last to regain it.
    """
    top = 0
    for index, point in enumerate(curve):
        if point.shear >= curve[top].shear:
            top = index
        elif point.shear <= ULTIMATE_SHARE * curve[top].shear:
            break
    return top


def regains_strength(curve: Curve) -> bool:
    """Whether the curve climbs back over 80 % of its peak after it first fell that far."""
    end, fell = ultimate(curve)
    return fell and any(point.displacement > end.displacement and point.shear > end.shear for point in curve)


def ultimate(curve: Curve) -> tuple[Point, bool]:
    """The last point, or where the curve first falls to 80 % of its peak; and whether it did fall."""
    top = peak_index(curve)
    floor = ULTIMATE_SHARE * curve[top].shear
    for before, after in pairwise(curve[top:]):
        if after.shear <= floor:
            return Point(_between(floor, before.shear, after.shear, before[0], after[0]), floor), True
    return curve[-1], False


def up_to(curve: Curve, displacement: float) -> Curve:
    """The curve cut where it first reaches a displacement."""
    for index, (before, after) in enumerate(pairwise(curve), 1):
        if after.displacement >= displacement:
            shear = _between(max(displacement, before[0]), before[0], after[0], before.shear, after.shear)
            return [*curve[:index], Point(displacement, shear)]
    return curve


def initial_stiffness(curve: Curve) -> float:
    """Ki in kN/mm, from the first loaded step."""
    return curve[1].shear / (curve[1].displacement - curve[0].displacement)


def yield_point(curve: Curve, target: float) -> Point:
    """The corner of the bilinear fit of ASCE 41-17, section 7.4.3.2, made up to the lesser of the target and the peak.

    A building that is still elastic at the target is fitted up to its peak, and one that is
    elastic up to its peak yields there.
    """
    top = peak_index(curve)
    rising = curve[: top + 1]
    return _equal_area_corner(up_to(rising, target)) or _equal_area_corner(rising) or curve[top]


def _equal_area_corner(curve: Curve) -> Point | None:
    """The first line meets the curve at 0.6 Vy, the second ends where the curve does, and the areas are equal."""
    start = curve[0].displacement
    span, end_shear = curve[-1].displacement - start, curve[-1].shear
    twice_area = sum((after[0] - before[0]) * (before.shear + after.shear) for before, after in pairwise(curve))
    if span <= 0 or twice_area <= (1 + STRAIGHT_TOLERANCE) * end_shear * span:
        return None

    def surplus(corner: Point) -> float:
        return corner.shear * span + end_shear * (span - (corner.displacement - start)) - twice_area

    # Each point of the curve, taken as the one at 0.6 Vy, fixes a corner. Between two of them the surplus is linear.
    corners = [Point(start + (point[0] - start) / SECANT_SHARE, point.shear / SECANT_SHARE) for point in curve]
    # ASCE 41 keeps Vy within the greatest shear on the curve.
    highest = max(point.shear for point in curve)
    for before, after in pairwise(corners):
        capped = after.shear >= highest
        if capped:
            after = Point(_between(highest, before.shear, after.shear, before[0], after[0]), highest)
        if surplus(after) >= 0:
            share = surplus(before) / (surplus(before) - surplus(after))
            after = Point(*(low + share * (high - low) for low, high in zip(before, after, strict=True)))
            break
        if capped:
            break
    return Point(min(after.displacement, start + span), after.shear)


def _size(value: float) -> float:
    """A push may run either way. Programs print their zero as 1e-13 or the like, which would pass for a first step."""
    return abs(round(value, 6))


def _between(x: float, x1: float, x2: float, y1: float, y2: float) -> float:
    return y1 + (y2 - y1) * (x - x1) / (x2 - x1)

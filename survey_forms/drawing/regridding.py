"""Correcting the spacings of a grid, so that what stands on its axes goes with them."""

from __future__ import annotations

from survey_forms.domain.geometry import flattened, paired, seen_from, tidy
from survey_forms.domain.neighbours import section_of
from survey_forms.drawing.footprints import position
from survey_forms.drawing.grids import label_at
from survey_forms.drawing.walls import changed, drawn_line, refit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from survey_forms.types.drawings import Axes, Point
    from survey_forms.types.survey import Element, Storey

# A typed wall that ends this near to two axes spans their bay.
_AT_AN_AXIS_M = 0.75


class Regridding:
    """Axes are matched by number. Where some are only added or only taken away, nothing moves."""

    def __init__(self, old: Axes, new: Axes) -> None:
        self._old, self._new = old, new
        self._shifts = [_shifts(old[way], new[way]) for way in (0, 1)]

    def point(self, point: Point) -> Point:
        """One that is off the axes keeps its distance from the nearest."""
        x, y = [tidy(point[way] + self._nearest(way, point[way])[1]) for way in (0, 1)]
        return x, y

    def points(self, numbers: list[float]) -> list[float]:
        return flattened([self.point(each) for each in paired(numbers)])

    def position(self, item: Any) -> dict[str, Any]:
        at = position(item)
        return dict(zip(("x_m", "y_m"), self.point(at), strict=True)) if at else {}

    def elements(self, storey: Storey) -> list[Element]:
        before = storey.get("elements") or []
        return refit(before, [self._element(each) for each in before], self._new)

    def _nearest(self, way: int, at: float) -> tuple[float, float]:
        return min(self._shifts[way], key=lambda axis: abs(axis[0] - at))

    def _element(self, element: Element) -> Element:
        line, centre = drawn_line(element), position(element)
        if centre is None:
            return element
        values, points = self.position(element), [centre]
        if line:
            points = [line.start, line.end]
            ends = [self.point(each) for each in points]
            # It keeps its share of the way between its ends, until refit() has found its faces.
            share = seen_from(line.start, line.along, centre)[0] / line.length
            x, y = [tidy(ends[0][way] + share * (ends[1][way] - ends[0][way])) for way in (0, 1)]
            values = {"ends_m": flattened(sorted(ends)), "x_m": x, "y_m": y}
        elif element.get("direction") in ("x", "y") and element.get("kind") != "column":
            values.update(self._stretched(element))
        if element.get("label") and element["label"] == label_at(self._old, *points):
            values["label"] = label_at(self._new, *[self.point(each) for each in points]) or element["label"]
        moved = changed(element, values)
        return element if moved == element else moved

    def _stretched(self, wall: Element) -> dict[str, float]:
        section, way = section_of(wall), "xy".index(wall["direction"])
        ends = [section.end(sign)[way] for sign in (-1, 1)] if section else []
        axes = [self._nearest(way, end) for end in ends]
        if not ends or max([abs(ends[side] - axes[side][0]) for side in (0, 1)]) > _AT_AN_AXIS_M:
            return {}
        length, middle = wall["length_m"] + axes[1][1] - axes[0][1], (sum(ends) + axes[0][1] + axes[1][1]) / 2
        return {"length_m": tidy(length), f"{wall['direction']}_m": tidy(middle)} if length > 0 else {}


def _shifts(old: list[float], new: list[float]) -> list[tuple[float, float]]:
    """Each old axis, and how far it moves. Those beyond the new ones go with the last."""
    if not old or set(old) <= set(new) or set(new) <= set(old):
        return [(0, 0)]
    matched = [min(number, len(new) - 1) for number in range(len(old))]
    return [(at, new[matched[number]] - old[matched[number]]) for number, at in enumerate(old)]

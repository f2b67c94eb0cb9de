"""Correcting the spacings of a grid, so that what stands on its axes goes with them."""

from __future__ import annotations

from survey_forms.domain.geometry import flattened, paired, seen_from, tidy
from survey_forms.domain.neighbours import section_of
from survey_forms.drawing.footprints import axes, grid, position
from survey_forms.drawing.grids import label_at
from survey_forms.drawing.walls import drawn_line
from survey_forms.engine.addresses import changed, get, items_in

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from survey_forms.types.drawings import Point
    from survey_forms.types.survey import Element, Record, Storey, SurveyDocument

# A typed wall that ends this near to two axes spans their bay.
_AT_AN_AXIS_M = 0.75


def carried(survey: SurveyDocument, grid_values: Record) -> SurveyDocument:
    """On other axes, given as the plan's fields. Every storey moves, since they share one grid."""
    moved = changed(survey, {"plan": changed(survey.get("plan") or {}, grid_values)})
    regridding = _Regridding(survey, moved)
    storeys = [regridding.storey(each) for each in items_in(survey, "storeys")]
    lists = {"storeys": storeys}
    for name in ("cracks", "observations"):
        lists[name] = [changed(each, regridding.position(each)) for each in items_in(survey, name)]
    return changed(moved, {name: items for name, items in lists.items() if items})


def axis_ids(survey: SurveyDocument, direction: str) -> list[int]:
    ids: list[int] | None = get(survey, ["plan", f"axis_ids_{direction}"])
    count = len(axes(survey, direction))
    return ids if ids and len(ids) == count else list(range(count))


def likely_matches(old: list[float], new: list[float]) -> tuple[list[int | None], bool]:
    """For each old axis its place among the new, or None if it is gone; and whether that is beyond doubt."""
    if len(old) == len(new):
        return list(range(len(old))), True
    nearest = [min([(abs(each - at), place) for place, each in enumerate(new)])[1] for at in old]
    owners = {
        place: min([(abs(new[place] - at), at) for at, each in zip(old, nearest, strict=True) if each == place])[1]
        for place in nearest
    }
    matches = [place if owners[place] == at else None for at, place in zip(old, nearest, strict=True)]
    return matches, set(old) <= set(new) or set(new) <= set(old)


def matched_ids(ids: list[int], matches: list[int | None], count: int) -> list[int] | None:
    """Those of `count` new axes. None where they count from 0."""
    kept = {place: name for name, place in zip(ids, matches, strict=True) if place is not None}
    fresh = [place for place in range(count) if place not in kept]
    new = [kept[place] if place in kept else max([-1, *ids]) + 1 + fresh.index(place) for place in range(count)]
    return None if new == list(range(count)) else new


class _Regridding:
    def __init__(self, old: SurveyDocument, new: SurveyDocument) -> None:
        self._old, self._new = grid(old), grid(new)
        self._shifts = [_shifts(old, new, direction) for direction in "xy"]

    def point(self, point: Point) -> Point:
        """One that is off the axes keeps its distance from the nearest."""
        x, y = [tidy(point[way] + self._nearest(way, point[way])[1]) for way in (0, 1)]
        return x, y

    def points(self, numbers: list[float]) -> list[float]:
        return flattened([self.point(each) for each in paired(numbers)])

    def position(self, item: Any) -> dict[str, Any]:
        at = position(item)
        return dict(zip(("x_m", "y_m"), self.point(at), strict=True)) if at else {}

    def storey(self, storey: Storey) -> Storey:
        courts = [
            changed(each, {"corners_m": self.points(each.get("corners_m") or [])})
            for each in items_in(storey, "courtyards")
        ]
        elements = [self._element(each) for each in items_in(storey, "elements")]
        values = {"outline_m": self.points(storey.get("outline_m") or []), "courtyards": courts, "elements": elements}
        return changed(storey, {name: value for name, value in values.items() if value})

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
        return changed(element, values)

    def _stretched(self, wall: Element) -> dict[str, float]:
        section, way = section_of(wall), "xy".index(wall["direction"])
        ends = [section.end(sign)[way] for sign in (-1, 1)] if section else []
        axes = [self._nearest(way, end) for end in ends]
        if not ends or max([abs(ends[side] - axes[side][0]) for side in (0, 1)]) > _AT_AN_AXIS_M:
            return {}
        length, middle = wall["length_m"] + axes[1][1] - axes[0][1], (sum(ends) + axes[0][1] + axes[1][1]) / 2
        return {"length_m": tidy(length), f"{wall['direction']}_m": tidy(middle)} if length > 0 else {}


def _shifts(before: SurveyDocument, after: SurveyDocument, direction: str) -> list[tuple[float, float]]:
    """Each old axis that is kept, and how far it moves."""
    old, new = axes(before, direction), axes(after, direction)
    has_ids = [1 for each in (before, after) if f"axis_ids_{direction}" in (each.get("plan") or {})]
    if not has_ids and (set(old) <= set(new) or set(new) <= set(old)):
        return [(0, 0)]
    places = dict(zip(axis_ids(after, direction), new, strict=True))
    kept = zip(axis_ids(before, direction), old, strict=True)
    return [(at, places[name] - at) for name, at in kept if name in places] or [(0, 0)]

"""Where a finger means, on a plan. `pixel` is the size of one of the screen's, in metres."""

from __future__ import annotations

from survey_forms.domain.elements import SLIVER_M, pier_spans
from survey_forms.domain.geometry import distance, seen_from, tidy
from survey_forms.domain.neighbours import section_of
from survey_forms.drawing.grids import GridError
from survey_forms.i18n import _
from survey_forms.numbers import format_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from survey_forms.types.drawings import Axes, Point
    from survey_forms.types.survey import Element, Opening

_TO_A_POINT_PX, _TO_A_LINE_PX = 36, 14
_STEP_M = 0.05


def snapped(point: Point, pixel: float, axes: Axes, known: list[Point], last: Point | None = None) -> Point:
    """To a crossing of axes or a `known` point. Away from those, in line with an axis or with the `last` point."""
    reach = _TO_A_POINT_PX * pixel
    near = [each for each in known if abs(each[0] - point[0]) < reach and abs(each[1] - point[1]) < reach]
    if axes[0] and axes[1]:
        near.insert(0, (_nearest(axes[0], point[0]), _nearest(axes[1], point[1])))
    best = min(near, key=lambda each: distance(each, point)) if near else None
    if best and distance(best, point) <= reach:
        return best
    x, y = [_aligned(point[way], [*axes[way], *([last[way]] if last else [])], pixel) for way in (0, 1)]
    return x, y


def _nearest(places: list[float], at: float) -> float:
    return min(places, key=lambda place: abs(place - at))


def _aligned(at: float, lines: list[float], pixel: float) -> float:
    if lines and abs(_nearest(lines, at) - at) <= _TO_A_LINE_PX * pixel:
        return _nearest(lines, at)
    return tidy((at / _STEP_M + 0.5) // 1 * _STEP_M)


def with_opening(wall: Element, opening: Opening, point: Point, pixel: float) -> list[Opening]:
    """The wall's openings with one more, in the pier at that point: in its middle, at an end, or else just there.

    One without a width takes the whole pier. A parapet takes the place of all others.
    """
    section, others = section_of(wall), wall.get("openings") or []
    if opening["kind"] == "parapet" or section is None:
        return [opening]
    ahead = seen_from(section.end(-1), section.along, point)[0]
    ahead = max(0, min(ahead, wall["length_m"]))
    piers = [span for span in pier_spans(wall) if span[0] <= ahead <= span[1]]
    if not piers:
        raise GridError(_("There is an opening there already. Change it under “Edit”."))
    low, high = piers[0]
    width = opening.get("width_m") or tidy(high - low)
    if width > high - low + SLIVER_M:
        raise GridError(_("It does not fit: the wall there is {length} m long.", length=format_number(high - low, 2)))
    width = min(width, tidy(high - low))
    start = opening.get("start_m")
    if start is None:
        start = _aligned(ahead - width / 2, [(low + high - width) / 2, low, high - width], pixel)
        start = max(low, min(start, high - width))
    elif not [1 for first, last in pier_spans(wall) if first <= start and tidy(start + width) <= last + SLIVER_M]:
        raise GridError(_("At that distance it would run into another opening, or past the wall's end."))
    return [*others, {**opening, "start_m": tidy(start), "width_m": width}]

"""A wall that stops at columns' faces is one panel for each bay, whichever was drawn first."""

from __future__ import annotations

from survey_forms.domain.elements import SLIVER_M
from survey_forms.domain.geometry import distance_to_segment, flattened, paired, tidy
from survey_forms.drawing.footprints import position
from survey_forms.drawing.grids import label_at
from survey_forms.drawing.walls import drawn_line, is_framed
from survey_forms.engine.addresses import changed, items_in
from survey_forms.limits import MAX_ID_LENGTH
from survey_forms.numbers import is_number
from survey_forms.schema.storeys import FITTED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection
    from typing import Any

    from survey_forms.drawing.walls import Layout
    from survey_forms.types.drawings import Axes, Point
    from survey_forms.types.survey import Crack, Element

# A panel's id names its wall and the column that it starts from, so that colleagues' tablets make the same one.
_FROM = "~"
_PART_OF_AN_ID = MAX_ID_LENGTH // 2 - 2
_OF_ONE_PANEL = (*FITTED, "id", "number", "label", "ends_m", "openings")


def _wall_of(panel_id: str) -> str:
    return panel_id.partition(_FROM)[0][-_PART_OF_AN_ID:]


def _between(wall: Element, start: Point, end: Point, axes: Axes) -> Element:
    """A label that somebody typed stays."""
    is_named = wall.get("label") not in (None, label_at(axes, *paired(wall["ends_m"])))
    return changed(
        wall, {"ends_m": flattened([start, end]), "label": wall["label"] if is_named else label_at(axes, start, end)}
    )


def cut(wall: Element, layout: Layout, axes: Axes, taken: Collection[str]) -> list[Element]:
    """At the columns that stand in it. The first panel keeps its id. A wall whose length was typed is never cut."""
    if wall["id"] not in layout.lines or is_framed(wall):
        return []
    line, (start, values) = layout.lines[wall["id"]], layout.fit(wall["id"])
    inside = sorted(
        [(span, each["id"]) for span, each in layout.crossed(wall["id"]) if span[0] > 0 and span[1] < line.length]
    )
    if not inside or wall.get("length_m") != values["length_m"]:
        return []
    stops = [0, *[(low + high) / 2 for (low, high), _id in inside], line.length]
    faces = [start, *[face for span, _id in inside for face in span], start + values["length_m"]]
    panels: list[Element] = []
    for at, (low, high) in enumerate(paired(faces)):
        if high - low > SLIVER_M:
            x, y = line.at((low + high) / 2)
            own = [_part_of(each, low - start, high - start) for each in items_in(wall, "openings")]
            panel: dict[str, Any] = {
                "length_m": tidy(high - low),
                "x_m": x,
                "y_m": y,
                "openings": [each for each in own if each] or None,
            }
            if panels:
                name = _wall_of(wall["id"]) + _FROM + inside[at - 1][1][-_PART_OF_AN_ID:]
                while name in taken:
                    name += _FROM
                panel.update(id=name, number=None)
            panels.append(changed(_between(wall, line.at(stops[at]), line.at(stops[at + 1]), axes), panel))
    return panels


def _part_of(opening: Any, low: float, high: float) -> Any:
    """What lies in one panel, if any."""
    start, width = opening.get("start_m"), opening.get("width_m")
    if not (is_number(start) and is_number(width)):
        return opening
    first, last = max(start, low), min(start + width, high)
    part = {"start_m": tidy(first - low), "width_m": tidy(last - first), "follows": None}
    return changed(opening, part) if last - first > SLIVER_M else None


def joined(layout: Layout, among: list[str], axes: Axes) -> list[tuple[Element, str]]:
    """Each wall that takes a panel back because the column between them is gone, with that panel's id."""
    loose = [name for name in among if _FROM in name and name in layout.lines and not layout.columns_at(name)[0]]
    walls, found = {name: layout.walls[name] for name in layout.lines} if loose else {}, []
    for name in sorted(loose, key=lambda each: layout.lines[each].start):
        panel, line = walls[name], layout.lines[name]
        for wall in [each for each in walls.values() if _wall_of(each["id"]) == _wall_of(name)]:
            start, end = sorted(paired(wall["ends_m"]))
            if end == line.start and line.span_of(start, end) and _said(wall) == _said(panel) is not None:
                walls[wall["id"]] = _between(wall, start, line.end, axes)
                found.append((walls[wall["id"]], walls.pop(name)["id"]))
                break
    return found


def _said(panel: Element) -> object:
    """None unless all of it would hold as well for a longer wall."""
    openings = [changed(each, {"width_m": None, "id": None}) for each in items_in(panel, "openings")]
    if [1 for each in openings if each.get("kind") != "parapet" and each.get("follows") != ["width_m"]]:
        return None
    is_fitted = set(FITTED) <= set(panel.get("follows") or ())
    return [changed(panel, dict.fromkeys(_OF_ONE_PANEL)), openings] if is_fitted else None


def nearest_panel(crack: Crack, wall: Element, others: list[Element]) -> str:
    """The id of the wall, or of whichever of the others was cut from it and is nearer to the crack."""
    at, panels = position(crack), [each for each in [wall, *others] if _wall_of(each["id"]) == _wall_of(wall["id"])]
    lines = [(line, each["id"]) for each in panels for line in [drawn_line(each)] if line]
    return (
        min([(distance_to_segment(at, line.start, line.end), name) for line, name in lines])[1]
        if at and lines
        else wall["id"]
    )

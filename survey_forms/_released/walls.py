"""How the first release laid walls. The plan editor now uses survey_forms.drawing.walls."""

from survey_forms.domain.elements import SLIVER_M
from survey_forms.domain.geometry import free_spans
from survey_forms.drawing.footprints import footprint
from survey_forms.drawing.grids import DECIMALS, GridError
from survey_forms.i18n import _
from survey_forms.types.drawings import Box, Point, Span
from survey_forms.types.survey import Element


def walls_between(
    start: Point, end: Point, wall: Element, standing: list[Element], with_columns: bool = False
) -> tuple[list[Element], list[Element]]:
    """Panels like `wall`, still without ids, from one point to the other; and the columns that they replace.

    No section may count twice. So panels stop at the faces of columns, and of walls already on that line.
    `with_columns` takes the columns for the wall's own end columns or tie-columns: it runs through them instead.
    """
    if (start[0] == end[0]) == (start[1] == end[1]):
        raise GridError(_("A wall runs along X or Y. Tap another point on the same axis."))
    along = 0 if start[1] == end[1] else 1
    direction, line = "xy"[along], start[1 - along]
    low, high = sorted((start[along], end[along]))

    columns: list[tuple[Element, Span]] = []
    taken: list[Span] = []
    for element in standing:
        span = _span_on_line(footprint(element), along, line)
        if span and element.get("kind") == "column" and span[0] < high and span[1] > low:
            columns.append((element, span))
        elif span and element.get("kind") != "column" and element.get("direction") == direction:
            taken.append(span)
    if with_columns:
        low, high = min([low] + [span[0] for _c, span in columns]), max([high] + [span[1] for _c, span in columns])
    else:
        taken += [span for _column, span in columns]
        columns = []

    spans = free_spans(low, high, taken, SLIVER_M)
    if not spans:
        raise GridError(_("There is already a wall between those points."))
    panels: list[Element] = []
    replaced: list[Element] = []
    for first, last in spans:
        middle = round((first + last) / 2, DECIMALS)
        x, y = (middle, line) if along == 0 else (line, middle)
        panel: Element = {**wall, "direction": direction, "length_m": round(last - first, DECIMALS), "x_m": x, "y_m": y}
        inside = [(column, span) for column, span in columns if span[0] < last and span[1] > first]
        replaced += [column for column, _span in inside if column not in replaced]
        ends = sum(any(span[0] <= at <= span[1] for _column, span in inside) for at in (first, last))
        if ends and wall["kind"] == "concrete_wall":
            panel["end_columns"] = ends
        panels.append(panel)
    return panels, replaced


def _span_on_line(box: Box | None, along: int, line: float) -> Span | None:
    if box is None or not box[1 - along] <= line <= box[3 - along]:
        return None
    return box[along], box[along + 2]

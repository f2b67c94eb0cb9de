"""Axes from typed spacings, and the columns and walls that stand on them."""

from __future__ import annotations

from survey_forms.drawing.footprints import distance_to, footprint
from survey_forms.i18n import _
from survey_forms.numbers import column_letters, format_number, is_digits, parse_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from survey_forms.drawing.footprints import Box
    from survey_forms.types.drawings import Point
    from survey_forms.types.survey import Element

    Span = tuple[float, float]

MAX_BAYS = 60
SHORTEST_BAY_M, LONGEST_BAY_M = 0.3, 50
# Positions are kept to a tenth of a millimetre, which removes the noise of adding floats.
DECIMALS = 4
_TOUCHING_M = 0.001
_SLIVER_M = 0.05


class GridError(ValueError):
    """What was asked cannot be laid out. The message is translated, and meant for the surveyor."""


def parse_axes(text: str) -> list[float]:
    """Positions from 0 for spacings in metres, such as "6x5,75", "4,85 3,8 4,85" or "2x6 + 3.5"."""
    text = text.lower().replace("×", "x").replace("*", "x").replace(";", " ").replace("+", " ").replace("m", " ")
    positions = [0.0]
    for word in "x".join([part.strip() for part in text.split("x")]).split():
        bays, spacing = _bays(word.rstrip(","))
        if len(positions) - 1 + bays > MAX_BAYS:
            raise GridError(_("A grid takes at most {most} bays each way.", most=MAX_BAYS))
        start = positions[-1]
        positions += [round(start + spacing * bay, DECIMALS) for bay in range(1, bays + 1)]
    return positions


def format_axes(positions: list[float]) -> str:
    """The spacings between these positions, as `parse_axes` reads them."""
    runs: list[tuple[int, float]] = []
    for index in range(1, len(positions)):
        spacing = round(positions[index] - positions[index - 1], DECIMALS)
        runs.append((runs.pop()[0] + 1 if runs and runs[-1][1] == spacing else 1, spacing))
    return " ".join([(f"{bays}x" if bays > 1 else "") + format_number(spacing) for bays, spacing in runs])


def axis_name(direction: str, index: int) -> str:
    """Axes are numbered along x and lettered along y."""
    if direction == "x":
        return str(index + 1)
    return column_letters(index)


def point_name(axes_x: list[float], axes_y: list[float], point: Point) -> str:
    return axis_name("y", axes_y.index(point[1])) + axis_name("x", axes_x.index(point[0]))


def grid_columns(axes_x: list[float], axes_y: list[float], section: Element, standing: list[Element]) -> list[Element]:
    """A column like `section`, still without an id, at each crossing where no column or wall stands yet."""
    boxes = [box for box in map(footprint, standing) if box]
    columns: list[Element] = []
    for row, y in enumerate(axes_y):
        on_row = [box for box in boxes if box[1] - _TOUCHING_M <= y <= box[3] + _TOUCHING_M]
        for place, x in enumerate(axes_x):
            if not any(distance_to(box, x, y) <= _TOUCHING_M for box in on_row):
                label = axis_name("y", row) + axis_name("x", place)
                columns.append({"kind": "column", "label": label, **section, "x_m": x, "y_m": y})
    return columns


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

    spans = _free_spans(low, high, taken)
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


def _bays(word: str) -> tuple[int, float]:
    parts = word.split("x")
    if len(parts) == 2 and not _is_count(parts[0]):
        parts.reverse()
    readings = parse_number(parts[-1])
    if not readings or len(parts) > 2 or (len(parts) == 2 and not _is_count(parts[0])):
        raise GridError(_("Cannot read “{word}”. Separate the spacings with spaces.", word=word))
    # Of the two readings of "5,750", only one can be a bay.
    spacings = [reading for reading in readings if SHORTEST_BAY_M <= reading <= LONGEST_BAY_M]
    if not spacings:
        limits = {"least": format_number(SHORTEST_BAY_M), "most": LONGEST_BAY_M}
        raise GridError(_("“{word}”: a spacing is in metres, from {least} to {most}.", word=word, **limits))
    return int(parts[0]) if len(parts) == 2 else 1, spacings[0]


def _is_count(text: str) -> bool:
    return is_digits(text) and len(text) < 6 and int(text) > 0


def _span_on_line(box: Box | None, along: int, line: float) -> Span | None:
    if box is None or not box[1 - along] <= line <= box[3 - along]:
        return None
    return box[along], box[along + 2]


def _free_spans(low: float, high: float, taken: list[Span]) -> list[Span]:
    spans = []
    for first, last in [*sorted(taken), (high, high)]:
        if min(first, high) - low > _SLIVER_M:
            spans.append((low, min(first, high)))
        low = max(low, last)
    return spans

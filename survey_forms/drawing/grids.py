"""Axes from typed spacings, and the columns that stand on them."""

from __future__ import annotations

from survey_forms.drawing.footprints import distance_to, footprint
from survey_forms.i18n import _
from survey_forms.numbers import column_letters, format_number, is_digits, parse_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from survey_forms.types.drawings import Axes, Point
    from survey_forms.types.survey import Element

MAX_BAYS = 60
SHORTEST_BAY_M, LONGEST_BAY_M = 0.3, 50
# Positions are kept to a tenth of a millimetre, which removes the noise of adding floats.
DECIMALS = 4
_TOUCHING_M = 0.001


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


def label_at(axes: Axes, *points: Point) -> str | None:
    """As in B3 for a column, or B3-B4 for a wall. None off the grid's crossings."""
    if [1 for x, y in points if x not in axes[0] or y not in axes[1]]:
        return None
    return "-".join([point_name(*axes, point) for point in points])


def grid_columns(axes_x: list[float], axes_y: list[float], section: Element, standing: list[Element]) -> list[Element]:
    """A column like `section`, still without an id, at each crossing where nothing stands yet.

    A drawn wall is no obstacle: it is fitted to the new columns.
    """
    boxes = [box for box in [footprint(each) for each in standing if not each.get("ends_m")] if box]
    columns: list[Element] = []
    for row, y in enumerate(axes_y):
        on_row = [box for box in boxes if box[1] - _TOUCHING_M <= y <= box[3] + _TOUCHING_M]
        for place, x in enumerate(axes_x):
            if not any(distance_to(box, x, y) <= _TOUCHING_M for box in on_row):
                label = axis_name("y", row) + axis_name("x", place)
                columns.append({"kind": "column", "label": label, **section, "x_m": x, "y_m": y})
    return columns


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

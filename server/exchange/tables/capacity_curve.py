"""Capacity curves: the displacement and base-shear tables of a pushover analysis."""

from dataclasses import dataclass
from itertools import accumulate
from math import isclose
from typing import NamedTuple

from server.exchange.errors import FileError, excerpt
from server.exchange.tables.cells import overflow_problem
from server.exchange.tables.choices import Choices
from server.exchange.tables.headers import Column
from server.exchange.tables.quantities import Numbers, column_unit
from server.exchange.tables.reader import Row, Table, read_table
from server.exchange.tables.sheets import Cell, CellError, cell_text
from survey_forms.i18n import N_, _
from survey_forms.numbers import format_number, parse_number
from survey_forms.schema.fields import LARGEST
from survey_forms.schema.studies import MAX_CURVE_POINTS
from survey_forms.units import units_like

# Millimetres and kilonewtons in one of each.
DISPLACEMENT_UNITS = units_like("mm")
FORCE_UNITS = {"tonf" if unit == "tf" else unit: size for unit, size in units_like("kN").items()}
_MAX_OFFERED = 50
# An analysis steps back a little where a hinge sheds load. Further than this share of the curve, it is no pushover.
_LARGEST_STEP_BACK = 0.25

_DISPLACEMENT = Column(
    "displacement",
    (
        *("displ", "disp", "monitored displ", "monitored displacement", "roof displacement", "top displacement"),
        *("desplazamiento", "desplazamiento de techo", "desplazamiento en el techo", "desplazamiento monitoreado"),
    ),
    required=True,
    units=tuple(DISPLACEMENT_UNITS),
    label=N_("Roof displacement"),
    unit="mm",
)
_SHEAR = Column(
    "base_shear",
    (
        *("base force", "base reaction", "shear", "force"),
        *(
            "cortante",
            "cortante basal",
            "cortante en la base",
            "corte basal",
            "fuerza",
            "fuerza basal",
            "fuerza cortante",
        ),
    ),
    required=True,
    units=(*FORCE_UNITS, "tf"),
    label=N_("Base shear"),
    unit="kN",
)
_LOAD_CASE = Column("load_case", ("output case", "case", "caso", "caso de carga"), label=N_("Load case"))
_STEP = Column("step", ("paso", "step num", "step number", "punto", "point"), label=N_("Step"))
COLUMNS = (_DISPLACEMENT, _SHEAR, _LOAD_CASE, _STEP)


class _Point(NamedTuple):
    row: Row
    displacement: float
    shear: float


@dataclass(frozen=True)
class Curve:
    """From the origin, with positive values. Displacements never decrease, but repeat where strength drops at once."""

    displacements_mm: list[float]
    shears_kn: list[float]
    load_case: str | None
    notes: list[str]


def read_capacity_curve(data: bytes, choices: Choices | None = None) -> Curve:
    table = read_table(data, COLUMNS, choices)
    # A wrong unit moves a curve by a factor of ten or a thousand, so none is ever assumed.
    for column in (_DISPLACEMENT, _SHEAR):
        column_unit(table, column.name, column.unit, assumed=False)
    case, steps = _one_case(table, _steps_only(table))
    points = _without_a_last_total(table, _one_push(table, _points(table, steps)))
    if len(points) >= MAX_CURVE_POINTS:
        raise FileError(_("A curve must have fewer than {limit} points. Save fewer steps.", limit=MAX_CURVE_POINTS))
    rows = [point.row for point in points]
    displacements, shears = [point.displacement for point in points], [point.shear for point in points]
    if len(rows) < 2 or not any(displacements) or not any(shears):
        raise FileError(_("The table needs at least two points, with displacement and base shear."))
    notes = []
    if min(displacements) < -max(displacements) or min(shears) < -max(shears):
        notes.append(_("The push is in the negative direction: its signs were reversed."))
    displacements, shears = _positive(displacements), _positive(shears)
    if shears[0] <= max(shears) * 1e-6:
        if start := displacements[0]:
            notes.append(
                _("Displacements are measured from the first step, at {start} mm.", start=format_number(start, 3))
            )
        displacements, shears, rows = [value - start for value in displacements[1:]], shears[1:], rows[1:]
    displacements, shears, mended = _forwards(table, rows, displacements, shears)
    return Curve(
        [0.0, *displacements], [0.0, *shears], case, [*notes, *mended, *table.remarks, *map(str, table.left_out)]
    )


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(isinstance(cell, str) and parse_number(cell))


def _steps_only(table: Table) -> list[Row]:
    """Where the first column numbers the steps, a row with a word there, such as “Peak”, is none."""
    first = _STEP.name if _STEP.name in table.headings else table.titles[0]
    marks = [row.cells.get(first, row.others.get(first)) for row in table.rows]
    if first in (_DISPLACEMENT.name, _SHEAR.name) or 2 * sum(map(_is_number, marks)) <= len(marks):
        return table.rows
    reason = _("Left out, as it is not a numbered step.")
    return [
        row
        for row, mark in zip(table.rows, marks, strict=True)
        if _is_number(mark) or not table.leave_out(row.number, reason)
    ]


def _one_case(table: Table, rows: list[Row]) -> tuple[str | None, list[Row]]:
    cases: dict[str, list[Row]] = {}
    name = ""
    for row in rows:
        # Some tables name the case on its first row only.
        if isinstance(cell := row.cells.get(_LOAD_CASE.name), str | float):
            name = cell_text(cell)
        cases.setdefault(name, []).append(row)
    if not any(cases):
        return None, rows
    offered = {name: excerpt(name) for name in list(cases)[:_MAX_OFFERED]}
    case = next(iter(cases)) if len(cases) == 1 else table.choices.ask("case", _("Which load case?"), offered.items())
    if case is None:
        raise FileError(_("Name one of the file's load cases: {names}.", names=", ".join(offered.values())))
    return excerpt(case), cases[case]


def _points(table: Table, rows: list[Row]) -> list[_Point]:
    numbers, points, problems = Numbers(table, (_DISPLACEMENT.name, _SHEAR.name)), [], []
    for row in rows:
        values = []
        for column in () if row.overflows else (_DISPLACEMENT, _SHEAR):
            try:
                if column.name not in row.cells:
                    raise CellError(_("This is needed."))
                values.append(numbers.read(row.cells[column.name], column.unit, column=column.name))
                if not abs(values[-1]) <= LARGEST:
                    raise CellError(_("{value} is too large.", value=excerpt(row.cells[column.name])))
            except CellError as error:
                problems.append(table.problem(str(error), row.number, column.name))
        problems += [overflow_problem(row)] if row.overflows else []
        points += [_Point(row, *values)] if len(values) == 2 else []
    if problems:
        raise FileError(_("The table has errors."), problems)
    return points


def _one_push(table: Table, points: list[_Point]) -> list[_Point]:
    """Another curve begins under a repeated header, where the steps start again, and at the origin."""
    pushes: list[list[_Point]] = []
    for at, point in enumerate(points):
        last = points[at - 1]
        steps = [parse_number(str(each.row.cells.get(_STEP.name)))[:1] for each in (last, point)]
        from_origin = point.displacement == point.shear == 0 and last.displacement != 0 and at + 1 < len(points)
        if not at or point.row.part != last.row.part or from_origin or (all(steps) and steps[1] < steps[0]):
            pushes.append([])
        pushes[-1].append(point)
    if len(pushes) < 2:
        return points
    options = {
        str(number): _("Rows {first} to {last}", first=push[0].row.number, last=push[-1].row.number)
        for number, push in enumerate(pushes[:_MAX_OFFERED], start=1)
    }
    answer = table.choices.ask("curve", _("Which curve?"), [*options.items(), ("all", _("They are all one curve"))])
    if answer is None:
        raise FileError(_("The table holds several curves: {names}.", names="; ".join(options.values())))
    return points if answer == "all" else pushes[int(answer) - 1]


def _without_a_last_total(table: Table, points: list[_Point]) -> list[_Point]:
    """A row of sums or of maxima with no word beside it would lend the curve a strength that it has lost."""
    if len(points) < 4:
        return points
    *steps, last = [(abs(point.displacement), abs(point.shear)) for point in points]
    columns = list(zip(*steps, strict=True))
    for summary in (sum, max) if last != steps[-1] else ():
        if all(isclose(summary(column), value) for column, value in zip(columns, last, strict=True)):
            reason = _("Left out, as it holds the sums or the maxima of the rows above.")
            return points[:-1] if table.leave_out(points[-1].row.number, reason) else points
    return points


def _positive(values: list[float]) -> list[float]:
    return [-value for value in values] if min(values) < -max(values) else values


def _forwards(
    table: Table, rows: list[Row], displacements: list[float], shears: list[float]
) -> tuple[list[float], list[float], list[str]]:
    """A step back keeps its shear at the furthest displacement reached: dropping it would hide a loss of strength."""
    furthest = list(accumulate(displacements, max, initial=0.0))[1:]
    far = _LARGEST_STEP_BACK * furthest[-1]
    for at, (row, value, reached, shear) in enumerate(zip(rows, displacements, furthest, shears, strict=True)):
        # Unloading after the furthest point is how many analyses end. Loading again after that is another push.
        unloading = at > 0 and reached == furthest[-1] and furthest[0] < reached and shear <= shears[at - 1]
        has_gone_back = reached - value > far or (at > 0 and furthest[at - 1] - displacements[at - 1] > far)
        if (has_gone_back and not unloading) or shear < -_LARGEST_STEP_BACK * max(shears):
            problem = table.problem(_("The curve turns back here."), row.number)
            raise FileError(_("The table must hold one push in one direction, in the order of its steps."), [problem])
    notes = []
    if steps := sum(value < reached for value, reached in zip(displacements, furthest, strict=True)):
        notes.append(_("Steps that go back were kept at the furthest displacement reached: {count}.", count=steps))
    return [round(value, 6) for value in furthest], [round(max(0.0, shear), 6) for shear in shears], notes

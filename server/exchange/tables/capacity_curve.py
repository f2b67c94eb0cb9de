"""Capacity curves: the displacement and base-shear tables of a pushover analysis."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from server.exchange.errors import FileError, FileProblem, excerpt
from server.exchange.tables.cells import CellError, Numbers, cell_text, overflow_problem
from server.exchange.tables.reader import Column, Row, Table, heading_key, read_table
from survey_forms.i18n import _
from survey_forms.numbers import format_number
from survey_forms.schema.fields import LARGEST
from survey_forms.schema.studies import MAX_CURVE_POINTS

# Millimetres and kilonewtons in one of each.
DISPLACEMENT_UNITS = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4, "ft": 304.8}
FORCE_UNITS = {
    "kN": 1,
    "N": 0.001,
    "MN": 1000,
    "tonf": 9.80665,
    "kgf": 0.00980665,
    "kip": 4.4482216,
    "lb": 0.0044482216,
}
_OTHER_SPELLINGS = {"tf": "tonf", "ton": "tonf", "tnf": "tonf", "kg": "kgf", "kips": "kip", "lbf": "lb", "inch": "in"}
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
)
_LOAD_CASE = Column("load_case", ("output case", "case", "caso", "caso de carga"))
_AXES = (_DISPLACEMENT.name, _SHEAR.name)


@dataclass(frozen=True)
class Curve:
    """From the origin, with positive values. Displacements never decrease, but repeat where strength drops at once."""

    displacements_mm: list[float]
    shears_kn: list[float]
    load_case: str | None
    notes: list[str]


def read_capacity_curve(
    data: bytes, *, displacement_unit: str | None = None, force_unit: str | None = None, load_case: str | None = None
) -> Curve:
    """The units serve a file that names none, and `load_case` one that holds several."""
    table = read_table(data, (_DISPLACEMENT, _SHEAR, _LOAD_CASE))
    length = _unit(table, _DISPLACEMENT.name, DISPLACEMENT_UNITS, displacement_unit)
    force = _unit(table, _SHEAR.name, FORCE_UNITS, force_unit)
    case, rows = _one_case(table.rows, load_case)
    if len(rows) >= MAX_CURVE_POINTS:
        raise FileError(_("A curve must have fewer than {limit} points. Save fewer steps.", limit=MAX_CURVE_POINTS))
    displacements, shears = _columns(table, rows, (length, force))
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
    return Curve([0.0, *displacements], [0.0, *shears], case, notes + mended)


def _unit(table: Table, name: str, units: dict[str, float], chosen: str | None) -> tuple[str, float]:
    """Its name and factor. A wrong unit moves a curve by a factor of ten or a thousand, so none is ever assumed."""
    stated = [*table.units(name), (table.header_row, chosen)]
    known = {heading_key(unit): unit for unit in units}
    found = {}
    for row, text in stated:
        if text:
            unit = known.get(_OTHER_SPELLINGS.get(heading_key(text), heading_key(text)))
            if unit is None:
                message = _("“{value}” is not one of: {options}.", value=excerpt(text), options=", ".join(units))
                raise FileError(_("The curve's units are not clear."), [table.problem(message, row, name)])
            found[unit] = units[unit]
    if len(found) == 1:
        return found.popitem()
    if found:
        message = _("Two units are given: {units}.", units=", ".join(found))
    else:
        message = _("Choose the unit, or write it in a row under the header: {units}.", units=", ".join(units))
    raise FileError(_("The curve's units are not clear."), [table.problem(message, table.header_row, name)])


def _one_case(rows: list[Row], wanted: str | None) -> tuple[str | None, list[Row]]:
    cases: dict[str, list[Row]] = {}
    name = ""
    for row in rows:
        # Some tables name the case on its first row only.
        if isinstance(cell := row.cells.get(_LOAD_CASE.name), str | float):
            name = cell_text(cell)
        cases.setdefault(name, []).append(row)
    if not any(cases):
        return None, rows
    # Not folded: PUSH+X and PUSH-X are different cases.
    chosen = [name for name in cases if not wanted or name.casefold() == wanted.strip().casefold()]
    if len(chosen) != 1:
        names = ", ".join(excerpt(name) for name in list(cases)[:20])
        raise FileError(_("Name one of the file's load cases: {names}.", names=names))
    return excerpt(chosen[0]), cases[chosen[0]]


def _columns(table: Table, rows: list[Row], units: Sequence[tuple[str, float]]) -> tuple[list[float], list[float]]:
    numbers = Numbers(table, _AXES)
    columns: tuple[list[float], list[float]] = ([], [])
    problems: list[FileProblem] = []
    for row in rows:
        if row.overflows:
            problems.append(overflow_problem(row))
            continue
        for name, (unit, factor), values in zip(_AXES, units, columns, strict=True):
            try:
                if name not in row.cells:
                    raise CellError(_("This is needed."))
                values.append(numbers.read(row.cells[name], unit) * factor)
                if abs(values[-1]) > LARGEST:
                    raise CellError(_("{value} is too large.", value=excerpt(row.cells[name])))
            except CellError as error:
                problems.append(table.problem(str(error), row.number, name))
    if problems:
        raise FileError(_("The table has errors."), problems)
    return columns


def _positive(values: list[float]) -> list[float]:
    return [-value for value in values] if min(values) < -max(values) else values


def _forwards(
    table: Table, rows: list[Row], displacements: list[float], shears: list[float]
) -> tuple[list[float], list[float], list[str]]:
    """A step back keeps its shear at the furthest displacement reached: dropping it would hide a loss of strength."""
    furthest = list(accumulate(displacements, max, initial=0.0))[1:]
    for row, value, reached, shear in zip(rows, displacements, furthest, shears, strict=True):
        # Unloading after the furthest point is how many analyses end.
        unloading = reached == furthest[-1] and furthest[0] < reached
        turns_back = reached - value > _LARGEST_STEP_BACK * furthest[-1] and not unloading
        if turns_back or shear < -_LARGEST_STEP_BACK * max(shears):
            problem = table.problem(_("The curve turns back here."), row.number)
            raise FileError(_("The table must hold one push in one direction, in the order of its steps."), [problem])
    notes = []
    if steps := sum(value < reached for value, reached in zip(displacements, furthest, strict=True)):
        notes.append(_("Steps that go back were kept at the furthest displacement reached: {count}.", count=steps))
    return [round(value, 6) for value in furthest], [round(max(0.0, shear), 6) for shear in shears], notes

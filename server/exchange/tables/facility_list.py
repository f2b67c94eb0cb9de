"""Lists of facilities to be surveyed, which become assignments."""

from dataclasses import dataclass
from typing import Any

from server.exchange.errors import FileError, FileProblem
from server.exchange.tables.cells import RecordReader, field_column, in_every_language
from server.exchange.tables.reader import read_table
from server.exchange.tables.templates import write_template
from server.store.text import facility_key, fold
from survey_forms.checks.validation import place_problems
from survey_forms.checks.values import value_problem
from survey_forms.engine.places import place_at, root_place
from survey_forms.i18n import N_, _
from survey_forms.schema.building import FACILITY, LOCATION
from survey_forms.schema.fields import Text
from survey_forms.schema.site import SITE
from survey_forms.schema.survey import SURVEY
from survey_forms.types.problems import Problem
from survey_forms.types.survey import Site

# Each column, with the headings that registers of facilities give it.
_SYNONYMS = {
    "name": (*in_every_language(FACILITY.label), "nombre", "nombre oficial", "nombre establecimiento"),
    "code": ("codigo", "codigo vigente", "codigo establecimiento"),
    "locality": ("comuna", "nombre comuna", "municipio", "ciudad", "town", "city"),
    "block": (),
    "latitude": ("lat",),
    "longitude": ("lon", "lng", "long"),
    "zone": ("zona",),
    "soil": ("suelo",),
    "note": ("notes", "notas", "observaciones"),
    "surveyor": (),
}
_NOTE = Text("note", N_("Note"), multiline=True)
_SURVEYOR = Text("surveyor", N_("Surveyor"), N_("The user name of whoever is to survey it."))
_DECLARED = {field.name: field for group in (SURVEY, FACILITY, LOCATION, SITE) for field in group.fields}
FIELDS = [(_DECLARED | {"note": _NOTE, "surveyor": _SURVEYOR})[name] for name in _SYNONYMS]
COLUMNS = [field_column(field, *_SYNONYMS[field.name], required=field.name == "name") for field in FIELDS]


@dataclass(frozen=True)
class FacilityRow:
    row: int
    surveyor: str | None
    assignment: dict[str, Any]


@dataclass(frozen=True)
class FacilityList:
    """The good rows, the others with their problems, and the values that merely look wrong."""

    rows: list[FacilityRow]
    bad_rows: list[FacilityRow]
    problems: list[FileProblem]
    warnings: list[FileProblem]
    ignored_columns: list[str]


def facility_template(format: str, demand: str = "nch433") -> bytes:
    return write_template(format, _("Facilities"), [field.variant({"demand": demand}) for field in FIELDS])


def read_facility_list(data: bytes, demand: str = "nch433") -> FacilityList:
    """Zones and soils are read as those of the code that `demand` names."""
    table = read_table(data, COLUMNS)
    if not table.rows:
        raise FileError(_("The table has a header but no rows."))
    site: Site = {"demand": demand}
    reader = RecordReader(table, [field.variant(site) for field in FIELDS])
    listed = FacilityList([], [], [], [], table.ignored)
    first_seen: dict[tuple[str, ...], int] = {}
    for row in table.rows:
        values, faults = reader.read(row)
        assignment = _assignment(values, site)
        unread = {fault.column for fault in faults}
        for fault in [] if row.overflows else _value_problems(values, assignment):
            problem = table.problem(fault["message"], row.number, fault["address"][-1])
            # A cell that could not be read is not also missing.
            if problem.column not in unread:
                (faults if fault["severity"] == "error" else listed.warnings).append(problem)
        if not faults and (first := first_seen.setdefault(_identity(values), row.number)) != row.number:
            faults = [FileProblem(_("The same facility and block as in row {row}.", row=first), row.number)]
        listed.problems.extend(faults)
        (listed.bad_rows if faults else listed.rows).append(FacilityRow(row.number, values.get("surveyor"), assignment))
    return listed


def _identity(values: dict[str, Any]) -> tuple[str, ...]:
    name, code, locality, block = (values.get(part, "") for part in ("name", "code", "locality", "block"))
    return facility_key(name, code, locality), fold(block)


def _assignment(values: dict[str, Any], site: Site) -> dict[str, Any]:
    assignment: dict[str, Any] = {name: values[name] for name in ("block", "note") if name in values}
    for group in (FACILITY, LOCATION, SITE):
        if record := {name: value for name, value in values.items() if group.field(name)}:
            assignment[group.name] = {**site, **record} if group is SITE else record
    return assignment


def _value_problems(values: dict[str, Any], assignment: dict[str, Any]) -> list[Problem]:
    """As a survey's own values are checked, but the surveyor may still fill in the block and the site."""
    root = root_place({"facility": {}, **assignment})
    faults = [fault for place in root.walk() if place.group in (FACILITY, LOCATION) for fault in place_problems(place)]
    if "site" in assignment:
        faults += [fault for fault in place_problems(place_at(assignment, ["site"])) if fault["code"] != "required"]
    for field in (_DECLARED["block"], _NOTE):
        if field.name in values and (fault := value_problem(root, field, values[field.name])):
            faults.append(fault)
    return faults

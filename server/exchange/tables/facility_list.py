"""Registers of facilities, as ministries publish them and as programmes keep them."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

from server.exchange.errors import FileError, FileProblem
from server.exchange.tables.cells import RecordReader, field_column, in_every_language, says_nothing
from server.exchange.tables.choices import Choices
from server.exchange.tables.positions import POSITION, find_positions, read_position
from server.exchange.tables.reader import Row, Table, read_table
from server.exchange.tables.sheets import plain_text
from server.exchange.tables.templates import write_template
from server.store.facilities.namesakes import Namesakes, Spot
from server.store.text import code_key, facility_key, fold, rounded_code
from survey_forms.checks.validation import place_problems
from survey_forms.checks.values import value_problem
from survey_forms.engine.places import place_at, root_place
from survey_forms.i18n import N_, _
from survey_forms.numbers import parse_number
from survey_forms.schema.building import FACILITY, LOCATION
from survey_forms.schema.fields import Field, Number, Text
from survey_forms.schema.site import SITE
from survey_forms.schema.survey import SURVEY
from survey_forms.schema.use import USE
from survey_forms.types.problems import Problem
from survey_forms.types.survey import Site

# Each column, with the headings that registers give it. Of two in one file, the earlier is taken.
_SYNONYMS = {
    "name": "establecimiento glosa|nombre oficial|nombre del establecimiento|nombre establecimiento|nombre de la unidad"
    "|nombre sede|sede nombre|nombre"
    "|health facility|health facility name|official name|" + "|".join(in_every_language(FACILITY.label)),
    "code": "establecimiento codigo|codigo vigente|codigo establecimiento|codigo unico|codigo renipress|unicodigo|clues"
    "|codigo habilitacion|codigo"
    "|facility code|facility number|facility no|facility id|mfl code|hfr code|hf code",
    "locality": "comuna glosa|nombre comuna|comuna|distrito|municipio|muni nombre|canton|ciudad"
    "|town|city|ward|municipality|district",
    "block": "bloque|edificio|pabellon|building",
    "latitude": "lat",
    "longitude": "lon|lng|long",
    "zone": "zona",
    "soil": "suelo",
    "note": "notes|notas|observaciones",
    "surveyor": "",
    "region": "region glosa|nombre region|departamento|depa nombre|entidad|provincia|province|county",
    "type": "tipo establecimiento glosa|tipo de establecimiento|tipo establecimiento|tipologia|clasificacion"
    "|tipo de centro|facility type",
    "level": "nivel atencion estab glosa|nivel atencion|categoria|nivel",
    "beds": "numero de camas|n camas|total camas|dotacion de camas",
    "services": "servicios|uso|use",
    "occupants": "ocupantes|personas|people",
    "theatres": "quirofanos",
    "closed": "estado funcionamiento|estado de funcionamiento|estatus de operacion|estado"
    "|operating status|operation status|operational status|status",
}
_BEDS = Number("beds", N_("Beds"), whole=True, minimum=0, maximum=100_000)
REGISTER_FIELDS = (
    Text("region", N_("Region")),
    Text("type", N_("Type")),
    Text("level", N_("Level of care")),
    _BEDS,
)
_NOTE = Text("note", N_("Note"), multiline=True)
_OWN = (
    _NOTE,
    Text("surveyor", N_("Surveyor"), N_("The user name of whoever is to survey it.")),
    Text("closed", N_("Closed"), N_("Yes or no, or the register's own word, such as “closed”.")),
)
_DECLARED: dict[str, Field] = {
    each.name: each
    for group in (SURVEY.fields, FACILITY.fields, LOCATION.fields, SITE.fields, USE.fields, REGISTER_FIELDS, _OWN)
    for each in group
}
FIELDS = [_DECLARED[name] for name in _SYNONYMS]
COLUMNS = [
    field_column(
        each,
        *filter(None, _SYNONYMS[each.name].split("|")),
        required=each.name == "name",
        identifies=each.name in ("code", "locality", "latitude"),
    )
    for each in FIELDS
]
_CLOSED = re.compile(
    r"\b(cerrad[oa]|cierre|clausurad[oa]|inactiv[oa]|baja|no vigente|fuera de operacion|closed|inactive"
    r"|(no|non|not)[ -]?(operati|functional|funciona|in operation)\w*)\b"
)
_OPEN = re.compile(
    r"\b(vigente|activ[oa]|activad[oa]|operacion|operati\w+|functional|funciona\w*|abiert[oa]|open|active)\b"
)
# A building that is closed for a time will be used again, so it stays in the programme.
_FOR_A_TIME = re.compile(r"\b(tempora|transitori|provisori|provisional|parcial|partial)")
_YES_NO = {"si": True, "yes": True, "true": True, "no": False, "false": False}
_GROUPED = ("region", "type", "level")
_LONGEST_CELL = 2000
_OF_USE = ("services", "occupants", "theatres")


@dataclass(frozen=True)
class FacilityRow:
    """`assignment` is what a survey starts with, and `details` the register's other values."""

    row: int
    surveyor: str | None
    assignment: dict[str, Any]
    details: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class FacilityList:
    """The good rows, the others with their problems, and the values that merely look wrong.

    `ignored_columns` fill no field, and are kept as text.
    """

    rows: list[FacilityRow]
    bad_rows: list[FacilityRow]
    problems: list[FileProblem]
    warnings: list[FileProblem]
    ignored_columns: list[str]


def facility_template(format: str, demand: str = "nch433") -> bytes:
    return write_template(format, _("Facilities"), [each.variant({"demand": demand}) for each in FIELDS])


def read_facility_list(
    data: bytes, demand: str = "nch433", choices: Choices | None = None, country: str = ""
) -> FacilityList:
    """Zones and soils are read as those of the code that `demand` names, and positions checked against `country`."""
    table = _read_table(data, choices or Choices())
    find_positions(table, country)
    _find_status(table)
    if not table.rows:
        raise FileError(_("The table has a header but no rows."))
    site: Site = {"demand": demand}
    reader = RecordReader(table, [each.variant(site) for each in FIELDS])
    listed = FacilityList([], [], [], [], table.ignored)
    first_seen = Namesakes[int]()
    first_with_code: dict[str, tuple[str, int]] = {}
    for row in table.rows:
        values, faults = reader.read(replace(row, cells={**row.cells, **dict.fromkeys(("beds", *POSITION))}))
        doubts = read_position(reader, row, values, "" if values.keys() & {"zone", "soil"} else country)
        details, detail_doubts = _details(reader, row, values)
        if rounded := rounded_code(values.get("code", "")):
            message = _("A spreadsheet has rounded this code to {code}, so it is not kept.", code=values.pop("code"))
            details["rounded_code"], doubts = rounded, [*doubts, ("code", message)]
        elif "code" in values:
            values["code"] = re.sub(r"^([0-9]+)[.,]00?$", r"\1", values["code"])
        listed.warnings.extend(table.problem(text, row.number, name) for name, text in doubts + detail_doubts)
        assignment = _assignment(values, site)
        unread = {fault.column for fault in faults}
        for fault in [] if row.overflows else _value_problems(values, assignment):
            problem = table.problem(fault["message"], row.number, fault["address"][-1])
            # A cell that could not be read is not also missing.
            if problem.column not in unread:
                (faults if fault["severity"] == "error" else listed.warnings).append(problem)
        identity, spot = _identity(values)
        if not faults and (earlier := first_seen.find(identity, spot)):
            faults = [FileProblem(_("The same facility and block as in row {row}.", row=earlier[0]), row.number)]
        elif not faults:
            first_seen.add(identity, spot, row.number)
        if not faults and (code := code_key(values.get("code", ""))):
            name, first = first_with_code.setdefault(code, (fold(values["name"]), row.number))
            if name != fold(values["name"]):
                message = _(
                    "Row {row} gives this code another name. Both are kept, for a supervisor to compare.", row=first
                )
                listed.warnings.append(table.problem(message, row.number, "code"))
        listed.problems.extend(faults)
        found = FacilityRow(row.number, values.get("surveyor"), assignment, details)
        (listed.bad_rows if faults else listed.rows).append(found)
    for name in _GROUPED:
        _spell_alike(listed.rows, name)
    return listed


def _spell_alike(rows: list[FacilityRow], name: str) -> None:
    """“Región De Los Ríos” and “Región de los Ríos” would be two regions. The commonest spelling stands for all."""
    spellings = Counter(row.details[name] for row in rows if name in row.details)
    commonest = {fold(text): text for text, _count in reversed(spellings.most_common())}
    for row in rows:
        if name in row.details:
            row.details[name] = commonest[fold(row.details[name])]


def _read_table(data: bytes, choices: Choices) -> Table:
    """“Zona” may say rural or urban, and “Estado” may name a state. Such a column is only text."""
    table = read_table(data, COLUMNS, choices, keeps_others=True)
    # A register of whole facilities may list their services in words of its own.
    has_blocks = any("block" in row.cells for row in table.rows)
    mistaken = [name for name in _OF_USE if name in table.headings and not (has_blocks or name in choices.columns)]
    for name, fits in (
        ("zone", lambda text: re.search(r"\d", text)),
        ("closed", lambda text: _is_closed(text) is not None),
    ):
        texts = [str(row.cells[name]) for row in table.rows if name in row.cells]
        if texts and name not in choices.columns and not any(map(fits, texts)):
            mistaken.append(name)
    return read_table(data, COLUMNS, choices, keeps_others=True, unless_chosen=mistaken) if mistaken else table


def _find_status(table: Table) -> None:
    """Under a heading that is not known, its words give it away."""
    for title in table.unread if "closed" not in {*table.headings, *table.choices.columns} else ():
        words = {row.others[title] for row in table.rows if title in row.others}
        texts = [fold(word) for word in words if isinstance(word, str)] if len(words) < 10 else []
        if {_is_closed(text) for text in texts if text not in _YES_NO} >= {True, False}:
            return table.take(title, "closed")
    return None


def _is_closed(text: str, asks_if_closed: bool = True) -> bool | None:
    words = fold(text)
    if words in _YES_NO:
        return _YES_NO[words] == asks_if_closed
    if _FOR_A_TIME.search(words):
        return False
    return True if _CLOSED.search(words) else False if _OPEN.search(words) else None


def _details(reader: RecordReader, row: Row, values: dict[str, Any]) -> tuple[dict[str, Any], list[tuple[str, str]]]:
    """None of these is worth losing a facility for, so one that cannot be read is only left empty."""
    details: dict[str, Any] = {name: values[name][:_LONGEST_CELL] for name in _GROUPED if name in values}
    cells, doubts = dict(row.others), []
    if "beds" in row.cells and not says_nothing(row.cells["beds"]):
        beds = row.cells["beds"]
        counts = [beds] if isinstance(beds, float) else parse_number(str(beds))
        if counts and _BEDS.allows(counts[-1]):
            details["beds"] = int(counts[-1])
        else:
            doubts.append(("beds", _("Must be a whole number.")))
    use = {name: values[name] for name in _OF_USE if name in values}
    if values.get("block"):
        details["use"] = use | ({"beds": details.pop("beds")} if "beds" in details else {})
    else:
        doubts += [(name, _("This belongs to a block, and the row names none.")) for name in use]
    if "closed" in values:
        heading = reader.table.titles[reader.table.headings["closed"].index]
        details["closed"] = _is_closed(values["closed"], asks_if_closed=not _OPEN.search(fold(heading)))
        if fold(values["closed"]) not in _YES_NO:
            cells[heading] = values["closed"]
    further = {name: text[:_LONGEST_CELL] for name, cell in cells.items() if (text := plain_text(cell))}
    # One copy serves where it can, since a register may have millions of cells.
    return details | {"further": row.others if further == row.others else further}, doubts


def _identity(values: dict[str, Any]) -> tuple[tuple[str, ...], Spot]:
    """With a code, where it lies tells nothing more."""
    name, code, locality, block, region = (
        values.get(part, "") for part in ("name", "code", "locality", "block", "region")
    )
    spot = Spot("", None, None) if code_key(code) else Spot(region, values.get("latitude"), values.get("longitude"))
    return (facility_key(name, code, locality), fold(block)), spot


def _assignment(values: dict[str, Any], site: Site) -> dict[str, Any]:
    assignment: dict[str, Any] = {name: values[name] for name in ("block", "note") if name in values}
    for group in (FACILITY, LOCATION, SITE):
        # The site has a `region` of its own, which is Ecuador's.
        if record := {name: value for name, value in values.items() if group.field(name) and name != "region"}:
            assignment[group.name] = {**site, **record} if group is SITE else record
    return assignment


def _value_problems(values: dict[str, Any], assignment: dict[str, Any]) -> list[Problem]:
    """As a survey's own values are checked, but the surveyor may still fill in the block and the site."""
    root = root_place({"facility": {}, **assignment})
    faults = [
        fault for place in root.children() if place.group in (FACILITY, LOCATION) for fault in place_problems(place)
    ]
    if "site" in assignment:
        faults += [fault for fault in place_problems(place_at(assignment, ["site"])) if fault["code"] != "required"]
    for each in (_NOTE, *(_DECLARED[name] for name in ("block", *_OF_USE))):
        if each.name in values and (fault := value_problem(root, each, values[each.name])):
            faults.append(fault)
    return faults

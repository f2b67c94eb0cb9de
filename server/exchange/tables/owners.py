"""The columns that say which building a row belongs to, in a table that may hold several."""

from collections import defaultdict
from collections.abc import Sequence

from server.exchange.errors import FileError, excerpt
from server.exchange.tables.cells import in_every_language
from server.exchange.tables.headers import Column
from server.exchange.tables.reader import Row, Table
from server.exchange.tables.sheets import plain_text
from survey_forms.checks.values import is_uuid
from survey_forms.i18n import _
from survey_forms.types.survey import SurveyDocument

OWNER_COLUMNS = (
    Column("survey", in_every_language("Survey")),
    Column("facility", (*in_every_language("Facility"), "hospital")),
    Column("block", (*in_every_language("Block"), "bloque", "edificio", "pabellón", "building")),
)
_MAX_OFFERED = 100


def rows_of_one_building(table: Table, survey: SurveyDocument) -> Sequence[Row]:
    """Those that name this survey's id. If none does and there is a choice, a person makes it."""
    buildings, names, owner = defaultdict(list), {}, ["", "", ""]
    for row in table.rows:
        # A name may stand on its first row only.
        owner = [
            plain_text(row.cells.get(column.name)) or last for column, last in zip(OWNER_COLUMNS, owner, strict=True)
        ]
        key = owner[0] if is_uuid(owner[0]) else " · ".join(excerpt(part) for part in owner if part)
        buildings[key].append(row)
        names[key] = " · ".join(excerpt(part) for part in owner[1:] if part) if is_uuid(key) else key
    chosen = survey.get("id") if survey.get("id") in buildings else None
    if chosen is None and len(buildings) == 1 and not is_uuid(next(iter(buildings))):
        return table.rows
    if chosen is None:
        options = [(key or "-", name or key or "—") for key, name in names.items()][:_MAX_OFFERED]
        chosen = table.choices.ask("building", _("Which building's rows are this survey's?"), options)
    if chosen is None:
        raise FileError(_("The table has rows of other buildings, and none that is known to be this survey's."))
    rows = buildings.get(chosen) or buildings[""]
    if others := len(table.rows) - len(rows):
        table.remark(_("Rows of other buildings, which were left out: {count}.", count=others))
    return rows

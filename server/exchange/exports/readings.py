"""A row for each reading of each crack, in the blocks of the surveys that a filter selects."""

from collections.abc import Iterator
from datetime import date
from typing import IO

from sqlmodel import Session

from server.exchange.exports.columns import FIRST_DATE
from server.exchange.tables.writer import CsvSheet, XlsxSheet, workbook
from server.exchange.visit_overview import visit_of
from server.methods.crack_history import CrackHistories, Entry, mm_a_month
from server.methods.settings import resolve
from server.presentation.records import item_names
from server.progress import Progress, counted, unwatched
from server.store import audit
from server.store.accounts import usernames
from server.store.actors import Actor
from server.store.database import Store
from server.store.portfolio import PortfolioFilter, survey_ids
from server.store.surveys import get_survey, visits
from server.store.tables import Survey
from survey_forms.checks.values import is_date
from survey_forms.domain.damage import GRADE_LABELS, crack_grade
from survey_forms.domain.growth import growth_mm, has_reopened, is_growing
from survey_forms.engine.addresses import by_id, items_in
from survey_forms.engine.carrying import as_assessed
from survey_forms.engine.describing import display
from survey_forms.engine.numbering import number_of
from survey_forms.i18n import N_, _
from survey_forms.schema.observations import CRACKS
from survey_forms.states import STATE_LABELS
from survey_forms.types.survey import SurveyDocument

FORMATS = ("csv", "xlsx")
_COLUMNS = {
    "facility_name": N_("Facility name"),
    "facility_code": N_("Facility code"),
    "block": N_("Block"),
    "crack": N_("Crack"),
    "level": N_("Storey"),
    "element": N_("Element"),
    "member": N_("Cracked member"),
    "material": N_("Material"),
    "pattern": N_("Pattern"),
    "surveyed_on": N_("Date of the visit"),
    "state": N_("On this visit"),
    "width_mm": N_("Width (mm)"),
    "uncertainty_mm": N_("Uncertainty"),
    "measured_with": N_("Measured with"),
    "grade": N_("Damage grade"),
    "growth_mm": N_("Growth (mm)"),
    "mm_a_month": N_("Growth (mm a month)"),
    "growing": N_("Growing"),
    "note": N_("Note"),
    "surveyor": N_("Surveyor"),
    "status": N_("State"),
    "survey_id": N_("Survey"),
    "block_id": N_("Block's identifier"),
    "crack_id": N_("Identifier"),
}
Row = dict[str, object]


def export_readings(
    store: Store, format: str, output: IO[bytes], filters: PortfolioFilter, actor: Actor, progress: Progress = unwatched
) -> int:
    """Returns how many readings it holds. One block is in memory at a time."""
    with store.read() as session:
        ids = list(survey_ids(session, filters))
        rows = _rows(session, counted(ids, progress))
        if format == "csv":
            count = _fill(CsvSheet(output, list(_COLUMNS)), rows)
        else:
            with workbook(output) as book:
                sheet = XlsxSheet(book, _("Readings"), [_(label) for label in _COLUMNS.values()], [0])
                count = _fill(sheet, map(_in_words, rows))
    audit.record_reading(store, "exported", actor, format=format, surveys=len(ids), filter=filters.to_query())
    return count


def _fill(sheet: CsvSheet | XlsxSheet, rows: Iterator[Row]) -> int:
    count = 0
    for row in rows:
        sheet.append([row.get(name) for name in _COLUMNS])
        count += 1
    return count


def _in_words(row: Row) -> Row:
    choices = ("member", "material", "pattern", "state", "measured_with")
    words: Row = {name: display(CRACKS.field(name), row[name]) for name in choices if row.get(name)}
    labels = {"grade": GRADE_LABELS, "status": STATE_LABELS}
    day = str(row["surveyed_on"])
    words |= {"surveyed_on": date.fromisoformat(day)} if is_date(day) and day >= FIRST_DATE else {}
    words |= {"state": None} if row["state"] == "open" else {}
    return row | words | {name: _(labels[name][str(row[name])]) for name in labels if row.get(name)}


def _rows(session: Session, ids: Iterator[str]) -> Iterator[Row]:
    done: set[str] = set()
    for survey_id in (each for each in ids if each not in done):
        block = [each for each in visits(session, get_survey(session, survey_id)) if each.id not in done]
        done.update(each.id for each in block)
        yield from _block_rows(session, [each for each in block if each.first_submitted or each.id == survey_id])


def _block_rows(session: Session, block: list[Survey]) -> Iterator[Row]:
    """Crack by crack, and each from its first reading."""
    by_crack: dict[str, dict[str, Row]] = {}
    earlier: list[SurveyDocument] = []
    surveyors = usernames(session)
    for survey in block:
        shown = visit_of(session, survey)
        document, own = as_assessed(shown.survey, shown.result), by_id(shown.survey.get("cracks"))
        limit = resolve(shown.result["settings"] if shown.result else None)["crack_growth_mm"]
        names, histories = item_names(document), CrackHistories(document, earlier)
        levels = {storey["id"]: level for level, storey in enumerate(items_in(document, "storeys"), 1)}
        for index, crack in enumerate(items_in(document, "cracks")):
            if crack["id"] not in own:
                continue
            place: Row = {name: crack.get(name) for name in ("member", "material", "pattern")}
            place |= {name: getattr(survey, name) for name in ("facility_name", "facility_code", "block", "block_id")}
            place |= {"crack": number_of(crack, index), "crack_id": crack["id"]}
            place |= {"level": levels.get(crack.get("storey")), "element": names.get(crack.get("element"))}
            *before, latest = histories.of(crack)
            rows = by_crack.setdefault(crack["id"], {})
            for entry in (each for each in before if each.visit is None):
                rows.setdefault(entry.on, place | _reading(entry))
            growth = {"growth_mm": growth_mm(crack), "mm_a_month": mm_a_month(crack, latest.on)}
            if growth["growth_mm"] is not None or has_reopened(crack):
                growth["growing"] = is_growing(crack, limit) or has_reopened(crack)
            source = {"surveyor": surveyors.get(survey.owner_id), "status": survey.status, "survey_id": survey.id}
            rows[survey.id] = place | _reading(latest) | growth | source
        earlier.append(shown.survey)
    for rows in by_crack.values():
        yield from rows.values()


def _reading(entry: Entry) -> Row:
    crack = entry.crack
    values: Row = {name: crack.get(name) or None for name in ("width_mm", "uncertainty_mm", "measured_with", "note")}
    return values | {"surveyed_on": entry.on, "state": crack.get("state") or "open", "grade": crack_grade(crack)}

"""Exports of the surveys that a filter selects. One survey is in memory at a time."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from tempfile import TemporaryFile
from typing import IO, TypeVar

from sqlmodel import Session

from server.exchange.exports import columns as tables
from server.exchange.exports.columns import Exported, Heading, Values
from server.exchange.exports.forms import AnswerTable, answer_tables, sheet_name
from server.exchange.exports.geojson import write_features
from server.exchange.exports.photos import write_photos
from server.exchange.formats.export_file import write_export
from server.exchange.tables.writer import CsvSheet, XlsxSheet, workbook
from server.exchange.visit_overview import visit_of, with_records
from server.progress import Progress, counted, unwatched
from server.store import audit
from server.store.accounts import usernames
from server.store.actors import Actor
from server.store.database import Store
from server.store.forms import all_versions
from server.store.portfolio import PortfolioFilter, survey_ids
from server.store.surveys import get_survey
from survey_forms.i18n import _
from survey_forms.wording.indices import SCREENING_NOTICE

Cell = TypeVar("Cell")


@dataclass(frozen=True)
class Format:
    extension: str
    media_type: str


FORMATS = {
    "xlsx": Format("xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "csv": Format("csv", "text/csv"),
    "geojson": Format("geojson", "application/geo+json"),
    "json": Format("json", "application/json"),
}


def export(
    store: Store,
    format: str,
    output: IO[bytes],
    filters: PortfolioFilter,
    actor: Actor,
    with_photos: bool = False,
    progress: Progress = unwatched,
) -> int:
    """Write one moment's state, and return how many surveys it holds.

    Besides FORMATS there is "photos", for a ZIP of them. Of the others, only JSON can carry photos.
    """
    with store.read() as session:
        ids = list(survey_ids(session, filters))
        count, each_id = len(ids), counted(ids, progress)
        if format == "json":
            write_export(session, each_id, output, store.photos if with_photos else None)
        elif format == "photos":
            write_photos(session, each_id, output, store.photos)
        else:
            _TABLE_WRITERS[format](exported_surveys(session, each_id), output, answer_tables(all_versions(session)))
    audit.record_reading(store, "exported", actor, format=format, surveys=count, filter=filters.to_query())
    return count


def exported_surveys(session: Session, ids: Iterable[str]) -> Iterator[Exported]:
    names = usernames(session)
    for survey_id in ids:
        survey = get_survey(session, survey_id)
        shown = visit_of(session, survey)
        document = with_records(shown.survey, survey)
        yield Exported(document, shown.result, shown.figures, shown.outcome, survey, names.get(survey.owner_id))


def _with_answers(own: list[Cell], forms: list[list[Cell]]) -> list[Cell]:
    """Programs count on the positions of the answers too, so later columns follow them. So does each form's last."""
    answers = [cell for cells in forms for cell in cells[:-1]]
    return own[: tables.FIXED_COUNT] + answers + own[tables.FIXED_COUNT :] + [cells[-1] for cells in forms]


def _flat_names(forms: list[AnswerTable]) -> list[str]:
    answers = [table.headings() for table in forms if not table.repeat]
    return [heading.name for heading in _with_answers(tables.survey_headings(), answers)]


def _flat_row(survey: Exported, forms: list[AnswerTable]) -> Values:
    answers = [table.single_row(survey.document) for table in forms if not table.repeat]
    return _with_answers(tables.survey_row(survey, words=False), answers)


def _write_csv(surveys: Iterable[Exported], output: IO[bytes], forms: list[AnswerTable]) -> None:
    sheet = CsvSheet(output, _flat_names(forms))
    for survey in surveys:
        sheet.append(_flat_row(survey, forms))


def _write_geojson(surveys: Iterable[Exported], output: IO[bytes], forms: list[AnswerTable]) -> None:
    names = _flat_names(forms)
    rows = ((survey.document["id"], _flat_row(survey, forms)) for survey in surveys)
    write_features(((name, dict(zip(names, values, strict=True))) for name, values in rows), output)


def _write_xlsx(surveys: Iterable[Exported], output: IO[bytes], forms: list[AnswerTable]) -> None:
    with workbook(output) as book, ExitStack() as files:

        def sheet(title: str, headings: list[Heading], folded: range = range(0)) -> XlsxSheet:
            wide = [index for index, heading in enumerate(headings) if heading.wide]
            return XlsxSheet(book, title, [heading.label for heading in headings], wide, folded)

        # Released columns keep their places, so those between Is/Iso and the outcome are folded away.
        names = [heading.name for heading in tables.survey_headings()]
        main = sheet(_("Surveys"), tables.survey_headings(), range(names.index("ratio") + 1, names.index("outcome")))
        *details, items = (
            sheet(_(detail.title), tables.owner_headings() + detail.headings())
            for detail in (*tables.DETAILS, tables.ITEMS_BY_PRIORITY)
        )
        answers = [
            sheet(sheet_name(number, table.title), tables.owner_headings() + table.headings())
            for number, table in enumerate(forms, start=1)
        ]
        # Last, so that the other sheets keep their positions.
        details.append(sheet(_(tables.OBSERVED.title), tables.owner_headings() + tables.OBSERVED.headings()))
        # There are only nine priorities, so a file for each sorts any number of rows without holding them.
        waiting: dict[object, IO[str]] = defaultdict(lambda: files.enter_context(TemporaryFile("w+", encoding="ascii")))
        for survey in surveys:
            main.append(tables.survey_row(survey, words=True))
            owner = tables.owner_values(survey)
            for target, detail in zip(details, (*tables.DETAILS, tables.OBSERVED), strict=True):
                for row in detail.rows(survey):
                    target.append(owner + row)
            for target, table in zip(answers, forms, strict=True):
                for row in table.rows(survey.document, words=True):
                    target.append(owner + row)
            for row in tables.ITEMS_BY_PRIORITY.rows(survey):
                print(json.dumps(owner + row), file=waiting[row[0]])
        for rank in sorted(waiting, key=str):  # "None", the unrated, sorts after the digits
            waiting[rank].seek(0)
            for line in waiting[rank]:
                items.append(json.loads(line))
        book.set_properties({"title": _("Surveys"), "comments": _(SCREENING_NOTICE)})


_TABLE_WRITERS: dict[str, Callable[[Iterable[Exported], IO[bytes], list[AnswerTable]], None]] = {
    "xlsx": _write_xlsx,
    "csv": _write_csv,
    "geojson": _write_geojson,
}

"""Taking in a rescue file, a JSON export or a single survey, whichever the content turns out to be."""

import io
import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import partial
from typing import IO, Any, cast

from server.exchange.errors import FileError, at_most_a_page, by_path, excerpt
from server.exchange.formats.export_file import ExportReader, is_in_lines
from server.exchange.formats.rescue_file import (
    RESCUE_KIND,
    RescueArchive,
    rescued_surveys,
)
from server.exchange.formats.survey_file import EXPORT_KIND, read_json_object
from server.exchange.reading import MEGABYTE, read_limited, too_large
from server.exchange.table_kinds import IsTable, table_kind
from server.exchange.tables.reader import MAX_TABLE_BYTES
from server.store.actors import Actor
from server.store.database import Store
from server.store.errors import Invalid, TooLarge, Unavailable, WrongState
from server.store.examples import is_demo
from server.store.surveys import get_survey, head_of
from server.workflow.photos import missing_photos
from server.workflow.transfer.archives import ZIP_FAULTS, open_archive
from server.workflow.transfer.importing import (
    ImportedSurvey,
    ImportReport,
    Repeatable,
    import_surveys,
    is_long,
    plain_survey,
)
from server.workflow.transfer.unfinished import abandoned_imports, kept_until_done
from server.workflow.transfer.whole_survey import as_imported
from survey_forms.checks.drafts import shape_problems
from survey_forms.checks.validation import errors, unknown_keys
from survey_forms.i18n import N_, _
from survey_forms.limits import MAX_RESCUE_BYTES, MAX_RESCUE_MANIFEST_BYTES
from survey_forms.types.survey import SurveyDocument
from survey_forms.wording.indices import brief_list

MAX_IMPORT_BYTES = MAX_RESCUE_BYTES
_MAX_UNREADABLE_PHOTOS = 20
_OPENING_BYTES = 200
# What may come before the first sign of JSON, in any Unicode encoding.
_MARKS_AND_SPACE = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"

Photos = Iterable[tuple[str, IO[bytes]]]

log = logging.getLogger(__name__)


class IsLong(Exception):
    """Nothing was done, since only a short import was wanted."""


@dataclass(frozen=True)
class ImportSummary:
    new: int
    updated: int
    unchanged: int
    photos: int
    survey_ids: list[str]
    notes: list[str]

    def __str__(self) -> str:
        return _(
            "New surveys: {new}. Updated: {updated}. Already here: {unchanged}. New photos: {photos}.",
            new=self.new,
            updated=self.updated,
            unchanged=self.unchanged,
            photos=self.photos,
        )


def import_file(store: Store, stream: IO[bytes], actor: Actor, only_if_short: bool = False) -> ImportSummary:
    """All of the file or none of it, and nothing twice. The stream must be seekable."""
    return _import(_Intake(store, stream, actor, only_if_short))


def finish_imports(store: Store) -> None:
    """The long ones that a kill or a full disk interrupted. One that still cannot be written stays for later."""
    try:
        for stream, actor in abandoned_imports(store):
            try:
                summary = _import(_Intake(store, stream, actor, was_tried=True))
                log.warning("An interrupted import is now whole. %s", "\n".join([str(summary), *summary.notes]))
            except FileError as error:
                log.error("The file of an interrupted import is damaged. Import it again. %s", error)
    except Unavailable as error:
        log.warning("An interrupted import cannot be finished yet. %s", error)


def _import(intake: "_Intake") -> ImportSummary:
    store, stream = intake.store, intake.stream
    if stream.seek(0, io.SEEK_END) > MAX_IMPORT_BYTES:
        raise FileError(too_large(MAX_IMPORT_BYTES))
    stream.seek(0)
    try:
        report = intake.take_archive(stream) if stream.read(2) == b"PK" else intake.take_json(stream)
    except (Invalid, TooLarge, WrongState) as error:
        problems = by_path(error.problems)
        raise FileError(f"{intake.reading}: {error.message}" if intake.reading else error.message, problems) from error
    unchanged = len(report.surveys) - report.new_surveys - report.updated_surveys
    notes = intake.notes + _loose_ends(store, report.surveys)
    notes += [f"{_('Survey {id}', id=name)}: {refusal}" for name, refusal in report.overtaken.items()]
    if report.urgent_again:
        text = N_("Surveys that are urgent again, as the file lacks the decision that took them off the list: {count}.")
        notes.append(_(text, count=report.urgent_again))
    return ImportSummary(
        report.new_surveys, report.updated_surveys, unchanged, report.new_photos, report.surveys, notes
    )


@dataclass
class _Intake:
    """`reading` names the survey or photo in hand, so that a refusal can say which one it was."""

    store: Store
    stream: IO[bytes]
    actor: Actor
    only_if_short: bool = False
    was_tried: bool = False
    reading: str = ""
    notes: list[str] = field(default_factory=list)

    def take_archive(self, stream: IO[bytes]) -> ImportReport:
        try:
            with open_archive(stream) as archive:
                if "xl/workbook.xml" in archive.namelist():
                    raise _not_for_this_reader(stream)
                rescue = RescueArchive(archive)
                return self._take_rescue(rescue.manifest(), rescue.photos)
        except ZIP_FAULTS as error:
            raise FileError(_("The archive is damaged or incomplete: {reason}.", reason=excerpt(error))) from error

    def take_json(self, stream: IO[bytes]) -> ImportReport:
        stream.seek(0)
        if stream.read(_OPENING_BYTES).lstrip(_MARKS_AND_SPACE)[:1] not in (b"{", b"[", b""):
            raise _not_for_this_reader(stream)
        if is_in_lines(stream):
            return self._take_export(ExportReader(stream))
        document = read_json_object(read_limited(stream, MAX_RESCUE_MANIFEST_BYTES))
        if document.get("kind") == EXPORT_KIND:
            return self._take_export(ExportReader(document))
        if document.get("kind") == RESCUE_KIND:
            return self._take_rescue(document, tuple)
        if faults := shape_problems(document):
            raise FileError(_("The file is not a survey that can be stored."), by_path(faults))
        if lacks := by_path(errors(document)):
            self.notes += [_("The survey is not ready to submit, so it is a draft:"), *map(str, at_most_a_page(lacks))]
        return self._take([plain_survey(cast(SurveyDocument, document))])

    def _take_rescue(self, manifest: dict[str, Any], photos: Callable[[], Photos]) -> ImportReport:
        if manifest.get("demo") and not is_demo(self.store.folder):
            raise FileError(_("This file was made with the demo. Example data never enters a real server."))
        with self.store.read() as session:
            surveys = rescued_surveys(session, manifest, self.notes)
        return self._take(surveys, photos)

    def _take_export(self, export: ExportReader) -> ImportReport:
        return self._take(Repeatable(lambda: map(as_imported, export.surveys())), export.photos)

    def _take(self, surveys: Iterable[ImportedSurvey], photos: Callable[[], Photos] = tuple) -> ImportReport:
        """A tablet keeps any picture that it is given. One that is intact but unreadable must not strand the rest."""
        surveys = Repeatable(partial(self._surveys, surveys))
        if self.only_if_short and is_long(surveys):
            raise IsLong
        keeping_file = nullcontext if self.was_tried else partial(kept_until_done, self.store, self.stream, self.actor)
        unreadable: set[str] = set()
        while True:
            try:
                readable = self._photos(photos(), unreadable)
                return import_surveys(self.store, surveys, readable, self.actor, keeping_file, self.was_tried)
            except Invalid as error:
                if error.code != "not_an_image" or len(unreadable) == _MAX_UNREADABLE_PHOTOS:
                    raise
                unreadable.add(self.reading)
                self.notes.append(
                    _("{photo} was left out, as it is not a picture that can be read.", photo=self.reading)
                )

    def _surveys(self, surveys: Iterable[ImportedSurvey]) -> Iterator[ImportedSurvey]:
        for survey in surveys:
            self.reading = _("Survey {id}", id=excerpt(survey.id))
            yield survey

    def _photos(self, photos: Photos, unreadable: set[str]) -> Iterator[tuple[str, IO[bytes]]]:
        for sha256, content in photos:
            self.reading = f"photos/{sha256[:64]}"
            if self.reading not in unreadable:
                yield sha256, content


def _not_for_this_reader(stream: IO[bytes]) -> FileError:
    stream.seek(0)
    data = stream.read(MAX_TABLE_BYTES + 1)
    try:
        if kind := table_kind(data):
            return IsTable(kind, data)
    except FileError as error:
        if data.startswith(b"PK") or error.problems:
            return error
        if len(data) > MAX_TABLE_BYTES:
            return FileError(_("A table may take at most {limit} MB.", limit=MAX_TABLE_BYTES // MEGABYTE))
    return FileError(
        _("This kind of file cannot be imported. Choose a rescue file, a JSON export, a survey file or a workbook.")
    )


def _loose_ends(store: Store, survey_ids: list[str]) -> list[str]:
    conflicts = awaited = 0
    unread: dict[str, None] = {}
    with store.read() as session:
        for survey_id in survey_ids:
            survey = get_survey(session, survey_id)
            conflicts += survey.open_conflicts
            document = head_of(session, survey).document
            awaited += len(missing_photos(session, survey_id, document))
            unread |= dict.fromkeys(unknown_keys(document))
    notes = []
    if unread:
        text = N_("Keys that Grieta does not read, which keep their surveys from passing: {keys}.")
        notes.append(_(text, keys=brief_list(list(unread), excerpt)))
    if conflicts:
        notes.append(_("Conflicts to settle on the surveys' pages: {count}.", count=conflicts))
    if awaited:
        notes.append(_("Photos that are neither in the file nor on the server: {count}.", count=awaited))
    return notes

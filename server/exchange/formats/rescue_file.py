"""The ZIP in which a tablet hands over its unsent surveys and photos."""

from collections.abc import Iterator
from dataclasses import replace
from typing import IO, Any
from zipfile import ZipFile

from pydantic import BaseModel, Field
from sqlmodel import Session

from server.exchange.errors import FileError, excerpt
from server.exchange.formats.envelopes import check_format, parse_as
from server.exchange.formats.survey_file import read_json_object
from server.exchange.reading import MEGABYTE, check_unpacked_size
from server.store.photos.folder import SHA256_PATTERN, photo_too_large
from server.store.surveys import find_revision
from server.store.tables import SurveyJson
from server.workflow.conflicts import TabletConflict, as_conflicts
from server.workflow.revisions import Incoming, is_too_large
from server.workflow.teams import Handover
from server.workflow.transfer.backup import MANIFEST as BACKUP_MANIFEST
from server.workflow.transfer.importing import ImportedSurvey
from survey_forms.checks.drafts import shape_problems
from survey_forms.domain.outcomes import is_urgent
from survey_forms.i18n import _
from survey_forms.limits import (
    MAX_PHOTO_BYTES,
    MAX_RESCUE_BYTES,
    MAX_RESCUE_FILES,
    MAX_RESCUE_MANIFEST_BYTES,
    MAX_SURVEY_BYTES,
)
from survey_forms.types.survey import SurveyDocument

RESCUE_KIND = "grieta-rescue"
RESCUE_FORMAT = 1
_MANIFEST = "rescue.json"


class _Revision(BaseModel):
    id: str
    parent: str | None = None
    status: str
    survey: SurveyJson
    resolves: list[str] | None = None
    clashes: list[TabletConflict] | None = None
    by: str | None = None


class _Reply(BaseModel):
    id: str = Field(min_length=1, max_length=64)
    text: str
    reply_to: str | None = None


class _Survey(BaseModel):
    id: str
    revisions: list[_Revision] = Field(min_length=1)
    lineage: list[str] | None = Field(None, max_length=10_000)
    replies: list[_Reply] | None = None
    handover: Handover | None = None


class _Rescue(BaseModel):
    username: str | None = None
    surveys: list[_Survey]


def rescued_surveys(session: Session, manifest: dict[str, Any], notes: list[str]) -> list[ImportedSurvey]:
    """The revisions keep the ids that the tablet will itself send, so its later sync is a replay.

    One that is too large is left out, with a note, since a refusal would strand the other surveys.
    """
    check_format(manifest, RESCUE_FORMAT)
    rescue = parse_as(_Rescue, manifest)
    for survey in rescue.surveys:
        last = survey.revisions[-1]
        survey.revisions = _those_that_fit(survey.revisions)
        if last not in survey.revisions[-1:]:
            notes.append(_too_large(last.survey))
    if notes and not any(survey.revisions for survey in rescue.surveys):
        raise FileError(" ".join(notes))
    return [
        ImportedSurvey(
            id=survey.id,
            revisions=_revisions(session, survey),
            replies=[reply.model_dump() for reply in survey.replies or ()],
            username=survey.revisions[-1].by or rescue.username,
            handover=survey.handover,
        )
        for survey in rescue.surveys
        if survey.revisions
    ]


def _those_that_fit(revisions: list[_Revision]) -> list[_Revision]:
    kept, parents = [], dict[str | None, str | None]()
    for revision in revisions:
        revision.parent = parents.get(revision.parent, revision.parent)
        if is_too_large(revision.survey):
            parents[revision.id] = revision.parent
        else:
            kept.append(revision)
    return kept


def _too_large(survey: SurveyDocument) -> str:
    facility = survey.get("facility")
    names = (facility.get("name") if isinstance(facility, dict) else None, survey.get("block"))
    note = _(
        "The latest work on “{name}” was left out: a survey may take at most {limit} MB. Shorten it on its tablet.",
        name=excerpt(" · ".join(str(name) for name in names if name) or survey.get("id")),
        limit=MAX_SURVEY_BYTES // MEGABYTE,
    )
    is_known_urgent = not shape_problems(survey, merged=True) and is_urgent(survey)
    return f"{note} {_('It records urgent damage.')}" if is_known_urgent else note


def _revisions(session: Session, survey: _Survey) -> list[Incoming]:
    first, *later = (
        Incoming(each.id, each.parent, each.status, each.survey, each.resolves or (), as_conflicts(each.clashes))
        for each in survey.revisions
    )
    # A restored server may lack the parent. Merging from an older ancestor spares needless conflicts.
    ancestors = (first.parent, *reversed(survey.lineage or [])) if first.parent else ()
    known = next((name for name in ancestors if find_revision(session, survey.id, name)), first.parent)
    return [replace(first, parent=known), *later]


class RescueArchive:
    """Sizes are checked before anything is unpacked."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        members = archive.infolist()
        if len(members) > MAX_RESCUE_FILES:
            raise FileError(_("The archive has more than the limit of {limit} files.", limit=MAX_RESCUE_FILES))
        for member in members:
            # Windows PowerShell writes backslashes.
            member.filename = member.filename.replace("\\", "/")
        # Safari unpacks what it downloads, and packing that again puts everything in a folder.
        manifests = [member for member in members if member.filename.rpartition("/")[2] == _MANIFEST]
        if len(manifests) != 1:
            if BACKUP_MANIFEST in archive.namelist():
                raise FileError(_("This is a backup. Unpack it into a new data folder with grieta restore."))
            raise FileError(_("This is not a rescue file: it should hold one {name}.", name=_MANIFEST))
        self._manifest = manifests[0]
        check_unpacked_size(manifests, MAX_RESCUE_MANIFEST_BYTES)
        check_unpacked_size(members, MAX_RESCUE_BYTES)
        folder = self._manifest.filename.removesuffix(_MANIFEST) + "photos/"
        named = {
            member.filename.removeprefix(folder): member for member in members if member.filename.startswith(folder)
        }
        self._photos = {name: member for name, member in named.items() if SHA256_PATTERN.fullmatch(name)}
        if any(member.file_size > MAX_PHOTO_BYTES for member in self._photos.values()):
            raise photo_too_large()

    def manifest(self) -> dict[str, Any]:
        with self._archive.open(self._manifest) as file:
            manifest = read_json_object(file.read(MAX_RESCUE_MANIFEST_BYTES))
        if manifest.get("kind") != RESCUE_KIND:
            raise FileError(_("This is not a rescue file: it should hold one {name}.", name=_MANIFEST))
        return manifest

    def photos(self) -> Iterator[tuple[str, IO[bytes]]]:
        for sha256, member in self._photos.items():
            with self._archive.open(member) as file:
                yield sha256, file

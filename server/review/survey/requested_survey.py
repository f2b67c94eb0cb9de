"""One survey as a request sees it: the revision being read, its result, and the links around it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import quote

from flask import abort, render_template, request, url_for
from sqlmodel import col, select

from server.exchange.visit_overview import visit_of
from server.presentation.visit_sections import Visit
from server.review.survey.targets import Target, format_address
from server.store.accounts import usernames
from server.store.surveys import get_revision, get_survey, revision_numbers
from server.store.tables import Photo, Revision, Survey
from server.web.context import current_account, db
from server.workflow.alternatives import Proposal, edit_of, get_alternative, propose
from server.workflow.paper import is_from_paper
from server.workflow.permissions import may
from server.workflow.photos import erased_among
from survey_forms.engine.addresses import get
from survey_forms.engine.carrying import as_assessed
from survey_forms.engine.describing import NOTHING, describe
from survey_forms.types.results import ResultDocument
from survey_forms.types.survey import SurveyDocument

_FOR_ALTERNATIVES = ("elements", "element_template", "studies", "data", "remove")


@dataclass
class OpenedSurvey:
    row: Survey
    revision: Revision
    # Where it is an alternative that is being edited.
    proposal: Proposal | None = None

    @property
    def as_read(self) -> str:
        """What a form sends back, to say what it was drawn from."""
        return edit_of(self.proposal.row, self.row) if self.proposal else self.revision.id

    @cached_property
    def document(self) -> SurveyDocument:
        return self.proposal.drawn if self.proposal else self.revision.document

    @property
    def is_head(self) -> bool:
        return self.revision.id == self.row.head_id

    @cached_property
    def visit(self) -> Visit:
        return visit_of(db(), self.row, self.revision)

    @property
    def result(self) -> ResultDocument | None:
        return self.proposal.result if self.proposal else self.visit.result

    @cached_property
    def assessed(self) -> SurveyDocument:
        """With what it carries from earlier visits."""
        return as_assessed(self.document, self.result)

    @cached_property
    def numbers(self) -> dict[str, int]:
        return revision_numbers(db(), self.row.id)

    @property
    def number(self) -> int | str:
        return self.numbers.get(self.revision.id, self.revision.id[:8])

    @cached_property
    def arrived_photos(self) -> set[str]:
        named = [str(photo.get("sha256")) for photo in self.document.get("photos") or []]
        return set(db().exec(select(Photo.sha256).where(col(Photo.sha256).in_(named))))

    def has_photo(self, sha256: str) -> bool:
        """Its own, or an earlier visit's."""
        return sha256 in self.arrived_photos or db().get(Photo, sha256) is not None

    def is_erased(self, sha256: str) -> bool:
        return bool(erased_among(db(), [sha256]))

    def is_carried(self, address: Sequence[str]) -> bool:
        """Such a place is shown, but is not in the survey to be commented on or corrected."""
        return get(self.result, ["carried", *address[:1]]) is not None and not self.holds(address)

    @cached_property
    def is_from_paper(self) -> bool:
        return is_from_paper(db(), self.row.id)

    def who(self, user_id: int | None) -> str:
        return self._usernames.get(user_id, NOTHING)

    def describe(self, address: Sequence[str]) -> str:
        return describe(self.document, address)

    def holds(self, address: Sequence[str]) -> bool:
        return Target.find(self.document, address) is not None

    def url(self, endpoint: str = "show", **values: Any) -> str:
        if self.proposal and endpoint in _FOR_ALTERNATIVES:
            values["alternative"] = self.proposal.row.id
        elif self.proposal and endpoint == "show":
            endpoint = "alternatives"
        return url_for(f"review.survey.{endpoint}", survey_id=self.row.id, **values)

    def data_url(self, address: Sequence[str], endpoint: str = "data") -> str:
        """Asked for on every row of every table, where url_for() would be slow."""
        if self.proposal:
            return self.url(endpoint, at=format_address(address))
        return f"{self._path}/{endpoint}?at={quote(format_address(address))}"

    def render(self, template: str, **values: Any) -> str:
        return render_template(f"survey/{template}.html", survey=self, **values)

    @cached_property
    def _path(self) -> str:
        return self.url()

    @cached_property
    def _usernames(self) -> dict[int | None, str]:
        return usernames(db())


def open_survey(survey_id: str, revision_id: str | None = None) -> OpenedSurvey:
    row = get_survey(db(), survey_id)
    return OpenedSurvey(row, get_revision(db(), survey_id, revision_id or row.head_id))


def open_as_read(survey_id: str) -> OpenedSurvey:
    """The revision that a form was drawn from, so that an edit is merged with whatever arrived meanwhile."""
    if "alternative" in request.args:
        return open_for_editing(survey_id)
    return open_survey(survey_id, request.form["revision"] if request.method == "POST" else None)


def open_for_editing(survey_id: str) -> OpenedSurvey:
    """The survey or, where the address names one, its alternative."""
    survey = open_survey(survey_id)
    if "alternative" in request.args:
        if str(request.endpoint).rpartition(".")[2] not in _FOR_ALTERNATIVES or not may(current_account(), "correct"):
            abort(404)
        survey.proposal = propose(db(), get_alternative(db(), survey_id, request.args["alternative"]))
    return survey

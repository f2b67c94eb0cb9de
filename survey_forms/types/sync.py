"""What merging finds, and what the server tells a tablet. server/api/openapi.json describes the same answers."""

from typing import Any, NotRequired, TypedDict

from survey_forms.types.results import Outcome, ResultDocument
from survey_forms.types.survey import FacilityName, Location, Site, SurveyDocument


class Difference(TypedDict):
    address: list[str]
    old: Any
    new: Any


class MergeConflict(TypedDict):
    """First the value that the merged survey holds, then the other. None stands for a deleted value."""

    address: list[str]
    values: list[Any]


class Side(TypedDict):
    """Who entered one of a conflict's values, and when."""

    by: str
    at: str | None


class ConflictView(MergeConflict):
    id: str
    path: NotRequired[str]
    sides: list[Side]


class CommentView(TypedDict):
    id: str
    address: list[str] | None
    text: str
    by: str
    at: str | None
    reply_to: str | None
    resolved: bool


class MemberView(TypedDict):
    """`parts` are the sections and items that this person has changed."""

    username: str
    removed: bool
    parts: list[str]


class SurveyState(TypedDict):
    id: str
    head: str
    status: str
    archived: bool
    conflicts: list[ConflictView]
    comments: list[CommentView]
    missing_photos: list[str]
    team: NotRequired[list[MemberView]]
    handover: NotRequired[str | None]


class SurveyView(SurveyState):
    survey: SurveyDocument
    result: ResultDocument | None
    standing: NotRequired[Outcome | None]


class AssignmentView(TypedDict):
    id: str
    facility: FacilityName
    block: str | None
    block_id: str | None
    earlier_visits: list[str]
    search_text: str
    location: Location | None
    site: Site | None
    note: str | None
    surveyed: bool
    due_on: NotRequired[str]

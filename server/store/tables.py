"""The tables. A change here needs a migration; a test compares the two.

Columns under "Cached" are derived from the others. Only server.workflow.caches writes them.
"""

import json
import zlib
from collections.abc import Callable
from datetime import UTC, datetime
from secrets import token_hex
from typing import TYPE_CHECKING, Any, Optional

from sqlalchemy import JSON, Column, Index, UniqueConstraint
from sqlalchemy.types import UserDefinedType
from sqlmodel import Field, Relationship, SQLModel

from server.store.deltas import apply_delta
from survey_forms.states import NO_SEVERITY, NOT_SURVEYED, UNRANKED
from survey_forms.types.forms import FormDefinition
from survey_forms.types.results import ResultDocument, Settings
from survey_forms.types.survey import Site, SurveyDocument

Document = dict[str, Any]
Address = list[str]
if TYPE_CHECKING:
    SurveyJson = SurveyDocument
    ResultJson = ResultDocument
    SiteJson = Site
    FormJson = FormDefinition
    SettingsJson = Settings
else:
    # Pydantic would check a TypedDict at run time, but a draft may hold anything and must be kept whole.
    SurveyJson = ResultJson = SiteJson = SettingsJson = FormJson = Document


def now() -> datetime:
    return datetime.now(UTC)


def unpack(stored: bytes | str) -> Any:
    """Rows from before documents were compressed are text."""
    return json.loads(zlib.decompress(stored) if isinstance(stored, bytes) else stored)


class PackedJson(UserDefinedType[Any]):
    """JSON that is stored compressed."""

    cache_ok = True

    def get_col_spec(self, **_options: Any) -> str:
        return "JSON"

    def bind_processor(self, dialect: Any) -> Callable[[Any], bytes]:
        encoder = json.JSONEncoder(ensure_ascii=False, allow_nan=False, separators=(",", ":"))
        return lambda value: zlib.compress(encoder.encode(value).encode())

    def result_processor(self, dialect: Any, coltype: Any) -> Callable[[Any], Any]:
        return lambda stored: stored and unpack(stored)


class Numbered(SQLModel):
    """A row that SQLite numbers when it is first flushed."""

    id: int = Field(default=None, primary_key=True)


class Installation(Numbered, table=True):
    """The one row that describes this data folder."""

    epoch: str
    secret_key: str
    # The last number given out. It orders revisions, decisions, assignments and the tablets' feed, as no clock can.
    sequence: int = 0
    # The rules and methods that the cached columns were derived with.
    caches_version: str = ""
    # ISO 3166, as in PE.
    country: str | None = None
    default_site: SiteJson | None = Field(default=None, sa_type=JSON)
    method_settings: Document = Field(default_factory=dict, sa_type=JSON)
    priority_settings: Document = Field(default_factory=dict, sa_type=JSON)
    tile_url: str = ""
    tile_attribution: str = ""
    # The headings of the registers' further columns, in the order in which they were first seen.
    register_columns: list[str] = Field(default_factory=list, sa_type=JSON)


class Letterhead(Numbered, table=True):
    """The one row that says whose the reports are. `logo` is a PNG."""

    institution: str = ""
    signer_name: str = ""
    signer_registration: str = ""
    logo: bytes | None = None


class User(Numbered, table=True):
    username: str
    username_key: str = Field(unique=True)
    role: str
    # For reports.
    full_name: str = ""
    # Those that a viewer may see. With none, all.
    regions: list[str] = Field(default_factory=list, sa_type=JSON)
    # None for somebody known only from an imported file.
    password_hash: str | None = None
    # Part of the sign-in cookie, so that changing it ends every page session.
    session_key: str
    disabled: bool = False
    created_at: datetime = Field(default_factory=now)

    @property
    def is_supervisor(self) -> bool:
        return self.role == "supervisor"


class Device(Numbered, table=True):
    """A user's sign-in on one tablet."""

    user_id: int = Field(foreign_key="user.id", index=True)
    token_hash: str = Field(unique=True)
    # The tablet's own id, so that signing in again does not list it twice.
    key: str | None = None
    name: str = ""
    created_at: datetime = Field(default_factory=now)
    last_contact_at: datetime = Field(default_factory=now)
    expires_at: datetime
    revoked_at: datetime | None = None
    # As the tablet last reported them. `origin` is the address that its app was installed from.
    version: str | None = None
    origin: str | None = None
    unsent_surveys: int | None = None
    unsent_photos: int | None = None

    @property
    def is_active(self) -> bool:
        return self.revoked_at is None and self.expires_at > now()


class OneTimeCode(SQLModel, table=True):
    code_hash: str = Field(primary_key=True)
    purpose: str
    user_id: int | None = Field(default=None, foreign_key="user.id")
    expires_at: datetime


class FacilityRecord(SQLModel, table=True):
    """A hospital or health centre. One that was merged stays, so that its id and its name still lead somewhere."""

    __tablename__ = "facility"

    id: str = Field(primary_key=True)
    name: str = ""
    code: str = ""
    locality: str = ""
    region: str = ""
    type: str = ""
    level: str = ""
    beds: int | None = None
    closed: bool = False
    latitude: float | None = None
    longitude: float | None = None
    site: SiteJson | None = Field(default=None, sa_type=JSON)
    note: str = ""

    name_key: str = Field(default="", index=True)
    code_key: str = Field(default="", index=True)
    locality_key: str = Field(default="", index=True)
    search_text: str = ""

    # From a register or a supervisor, and so on the list whether or not it has surveys.
    registered: bool = False
    # Made for a survey and not yet touched by a supervisor, so it follows what that survey says.
    provisional: bool = False
    merged_into: str | None = None
    # The blocks that it had when somebody said that it has no others.
    confirmed_blocks: list[str] | None = Field(default=None, sa_type=JSON)
    confirmed_by: str = ""
    confirmed_at: datetime | None = None

    # Cached. `rank` is the lowest Is/Iso of any block, and `worst_rank` that of the block that gives the outcome.
    active: bool = True
    outcome: str = NOT_SURVEYED
    severity: int = NO_SEVERITY
    rank: float = UNRANKED
    worst_rank: float = UNRANKED
    blocks: int = 0
    blocks_assessed: int = 0
    blocks_complete: bool = False

    @property
    def finished(self) -> bool:
        return self.blocks_complete and self.blocks_assessed == self.blocks


class FacilityValue(SQLModel, table=True):
    """A cell of one of a register's further columns. A column's cells lie together, for filtering and grouping."""

    __table_args__ = ({"sqlite_with_rowid": False},)

    heading: str = Field(primary_key=True)
    facility_id: str = Field(primary_key=True)
    value: str


class BlockRecord(SQLModel, table=True):
    """A part of a facility that stands by itself. One that is not `listed` counts only while it has a survey."""

    __tablename__ = "block"

    id: str = Field(primary_key=True)
    facility_id: str = Field(foreign_key="facility.id", index=True)
    name: str = ""
    name_key: str = ""
    listed: bool = False
    merged_into: str | None = None
    # What the desk or a register last said that it is for, whole, and when. A later survey's word goes over it.
    entered_use: Document | None = Field(default=None, sa_type=JSON)
    use_entered_at: float | None = None

    # Cached: server.workflow.block_priority says what these mean. The settings turn them into a score.
    counts: bool = False
    survey_id: str | None = None
    outcome: str | None = None
    determination: str | None = None
    reasons: list[str] = Field(default_factory=list, sa_type=JSON)
    is_quick: bool = False
    ratio: float | None = None
    best_ratio: float | None = None
    index_shortfall: float = 0
    floor: str | None = None
    use: Document = Field(default_factory=dict, sa_type=JSON)
    beds: int = 0
    people: int | None = None
    use_class: int | None = None
    stage: str = "screened"
    action: str | None = Field(default=None, index=True)


class StageChange(Numbered, table=True):
    """What has been done about a block. It is never changed or removed: the last one entered holds."""

    block_id: str = Field(foreign_key="block.id", index=True)
    stage: str
    on: str
    note: str = ""
    by: str = ""
    created_at: datetime = Field(default_factory=now)


class Duplicate(SQLModel, table=True):
    """Two facilities that may be one. The lower id comes first."""

    one_id: str = Field(primary_key=True)
    other_id: str = Field(primary_key=True, index=True)
    reason: str
    dismissed: bool = False


class Act(Numbered, table=True):
    """A merge, a split, an import or a removal, with what server.workflow.undo needs to take it back."""

    action: str
    subject: str
    by: str = ""
    created_at: datetime = Field(default_factory=now)
    sequence: int = 0
    undone: bool = False
    # Those of a merge or a split.
    facility_id: str | None = Field(default=None, index=True)
    other_id: str | None = Field(default=None, index=True)
    changes: Document = Field(default_factory=dict, sa_type=PackedJson)


class Located(SQLModel):
    """The block that a survey or an assignment is linked to."""

    facility_id: str = ""
    block_id: str = ""

    # Cached, from the facility's and the block's records.
    facility_name: str = ""
    facility_code: str = ""
    locality: str = ""
    block: str = ""
    block_key: str = ""
    latitude: float | None = None
    longitude: float | None = None
    search_text: str = ""


class Survey(Located, table=True):
    """One visit to a block. It holds all that lists need, so that they never open a document."""

    __table_args__ = (
        # The list's order, and then all that it can be filtered by, so that a search never opens a row.
        Index(
            "ix_survey_portfolio",
            *("archived", "facility_severity", "facility_rank", "facility_id", "severity", "rank"),
            *("superseded", "status", "outcome", "verdict", "urgent", "approved_as_safe", "owner_id", "search_text"),
        ),
        Index(
            "ix_survey_counts",
            *("archived", "status", "verdict", "urgent", "superseded", "outcome", "approved_as_safe"),
            *("owner_id", "search_text"),
        ),
        Index("ix_survey_urgent", "urgent", "archived", "updated_at", "superseded", "owner_id", "search_text"),
        Index("ix_survey_by_owner", "owner_id", "status", "archived"),
        Index("ix_survey_block", "facility_id", "block_id"),
    )

    id: str = Field(primary_key=True)
    owner_id: int | None = Field(default=None, foreign_key="user.id", index=True)
    head_id: str = ""
    created_at: datetime = Field(default_factory=now)
    updated_at: datetime = Field(default_factory=now)
    # What the head said of its facility and of its block when it was last linked. The link holds until that changes.
    facility_claim: str = ""
    block_claim: str = ""

    # Copied from the head. `entered` has the names and the position as the surveyor gave them.
    entered: Document = Field(default_factory=dict, sa_type=JSON)
    surveyed_on: str = ""
    previous_survey: str | None = Field(default=None, index=True)
    storeys: int = 0
    is_quick: bool = Field(default=False, index=True)
    damage_grade: str = "none"
    damage_category: int | None = None
    # Its valid values, and when they last changed, in seconds since 1970.
    use: Document = Field(default_factory=dict, sa_type=JSON)
    use_entered_at: float | None = None

    # Cached: server.workflow.standing.VisitStanding says what these mean.
    status: str = "draft"
    archived: bool = False
    approval_id: int | None = None
    approved_as_safe: bool = False
    first_submitted: int | None = None
    open_conflicts: int = 0
    urgent: bool = False
    urgent_held: bool = False
    superseded: bool = False
    result_id: int | None = None
    figures_id: int | None = None
    result_basis: str | None = Field(default=None, index=True)
    verdict: str | None = None
    ratio: float | None = None
    reasons: list[str] = Field(default_factory=list, sa_type=JSON)
    own_outcome: str | None = None
    outcome: str | None = None
    block_outcome: str | None = None
    determination: str | None = None
    determination_id: str | None = None
    # The list's order: this survey's place, and that of its facility's worst block.
    severity: int = NO_SEVERITY
    rank: float = UNRANKED
    facility_severity: int = NO_SEVERITY
    facility_rank: float = UNRANKED


class Revision(SQLModel, table=True):
    """A whole survey as somebody sent it, or as the server merged it. Its content never changes."""

    __table_args__ = (UniqueConstraint("survey_id", "id"),)

    number: int = Field(default=None, primary_key=True)
    sequence: int = 0
    survey_id: str = Field(foreign_key="survey.id")
    id: str
    parent_id: str | None = None
    merged_with: str | None = None
    kind: str
    status: str
    was_head: bool = False
    # Handed in by somebody who was taken off the team, and not yet accepted or declined by a supervisor.
    waiting: bool = Field(default=False, index=True)
    # The conflicts that came with it. They open if it is accepted.
    waiting_conflicts: list[Any] | None = Field(default=None, sa_type=JSON)
    author_id: int | None = Field(default=None, foreign_key="user.id")
    created_at: datetime = Field(default_factory=now)
    # Hashes of the document, and of its urgent damage. `damage` is empty if it shows none.
    content: str = ""
    damage: str = ""
    # The document or, where there is a `base`, its difference from that revision's.
    stored: Document = Field(default_factory=dict, sa_column=Column("document", PackedJson, nullable=False))
    base_number: int | None = None
    base: Optional["Revision"] = Relationship(
        sa_relationship_kwargs={"primaryjoin": "foreign(Revision.base_number) == remote(Revision.number)"}
    )

    @property
    def document(self) -> SurveyDocument:
        document: SurveyDocument = apply_delta(self.base.stored, self.stored) if self.base else self.stored  # type: ignore[assignment]
        return document


class Form(SQLModel, table=True):
    """One version of a programme's own form, named after its content. New surveys get those that are `published`."""

    id: str = Field(primary_key=True)
    name: str
    published: bool = Field(default=False, index=True)
    by: str = ""
    created_at: datetime = Field(default_factory=now)
    definition: FormJson = Field(sa_type=JSON)


class FormFile(SQLModel, table=True):
    """The XLSForm that a version was published from."""

    form_id: str = Field(foreign_key="form.id", primary_key=True)
    name: str
    content: bytes


class Reassessment(Numbered, table=True):
    by_id: int | None = Field(default=None, foreign_key="user.id")
    created_at: datetime = Field(default_factory=now)


class Result(Numbered, table=True):
    """What the methods made of a revision. Its document never changes."""

    revision_number: int = Field(foreign_key="revision.number", index=True)
    method_version: str
    outcome: str | None = None
    # None for a building that gets no index.
    verdict: str | None = None
    is_min: float | None = None
    iso: float | None = None
    # Is/Iso with every unknown value at its favourable end.
    best_ratio: float | None = None
    # On base isolators, where its index does not apply.
    isolated: bool = False
    # The codes of the outcome's reasons. None if the document is damaged.
    reasons: list[str] | None = Field(default=None, sa_type=JSON)
    # Cached. It passed by an earlier version of the methods, and would not by this one.
    pass_withdrawn: bool = False
    # Cached. A hash of the earlier visits that its document's `carried` was last held against.
    carried_from: str = ""
    created_at: datetime = Field(default_factory=now)
    replaces_id: int | None = Field(default=None, foreign_key="result.id")
    reassessment_id: int | None = Field(default=None, foreign_key="reassessment.id", index=True)
    # Whether a figure or conclusion differs from that of the result it replaces.
    differs: bool = False
    settings: SettingsJson = Field(sa_type=JSON)
    document: ResultJson = Field(sa_type=JSON)


class Conflict(SQLModel, table=True):
    survey_id: str = Field(foreign_key="survey.id", primary_key=True)
    id: str = Field(primary_key=True)
    created_at: datetime = Field(default_factory=now)
    resolved_in: str | None = None
    address: Address = Field(sa_type=JSON)
    # The value that the merged survey holds, then the other; `sides` says who entered each, and when.
    values: list[Any] = Field(sa_type=JSON)
    sides: list[Any] = Field(sa_type=JSON)


class Comment(SQLModel, table=True):
    survey_id: str = Field(foreign_key="survey.id", primary_key=True)
    id: str = Field(primary_key=True)
    address: Address | None = Field(default=None, sa_type=JSON)
    text: str
    author_id: int | None = Field(default=None, foreign_key="user.id")
    created_at: datetime = Field(default_factory=now)
    reply_to: str | None = None
    resolved: bool = False


class Decision(Numbered, table=True):
    """A supervisor's word on a survey: approved, returned, cleared (of urgency), archived or unarchived.

    It is never changed or removed, and counts only while what it rests on still stands.
    """

    survey_id: str = Field(foreign_key="survey.id", index=True)
    sequence: int = 0
    decision: str
    revision_id: str
    result_id: int | None = Field(default=None, foreign_key="result.id")
    # What that result said. There is no outcome in a decision from before there were outcomes.
    outcome: str | None = None
    verdict: str | None = None
    is_min: float | None = None
    iso: float | None = None
    # Of an approval: the earlier visits that it replaces, each with its last revision at the time.
    replaces: dict[str, str] = Field(default_factory=dict, sa_type=JSON)
    # Of a clearing: the later visit that shows the damage to be past. None if the damage was edited away.
    rests_on: str | None = None
    note: str = ""
    by_id: int | None = Field(default=None, foreign_key="user.id")
    created_at: datetime = Field(default_factory=now)


class Alternative(SQLModel, table=True):
    """A proposal beside a survey. `parts` stand in place of those of the revision that it was last drawn on."""

    id: str = Field(primary_key=True)
    survey_id: str = Field(foreign_key="survey.id", index=True)
    name: str
    revision_id: str
    parts: Document = Field(sa_type=PackedJson)
    new_concrete_kgf_cm2: float | None = None
    # Raised by each edit, so that two editors cannot overwrite each other.
    version: int = 1
    removed: bool = False
    by: str = ""
    created_at: datetime = Field(default_factory=now)


class Determination(SQLModel, table=True):
    """An engineer's conclusion about the block of a survey. Only its withdrawal is ever written afterwards."""

    id: str = Field(primary_key=True)
    survey_id: str = Field(foreign_key="survey.id", index=True)
    outcome: str
    # The codes of the reasons that it answers, and all that stood against the block: see standing.Block.findings.
    answers: list[str] = Field(sa_type=JSON)
    findings: dict[str, float] = Field(sa_type=JSON)
    why: str
    actions: str
    engineer: str
    registration: str
    document_name: str = ""
    by: str = ""
    created_at: datetime = Field(default_factory=now)
    withdrawn_by: str = ""
    withdrawn_at: datetime | None = None


class DeterminationFile(SQLModel, table=True):
    """As it was sent."""

    determination_id: str = Field(foreign_key="determination.id", primary_key=True)
    content: bytes


class UpgradeChange(SQLModel, table=True):
    """How a survey stood before an upgrade that changed its standing. It stays until a supervisor has seen it."""

    survey_id: str = Field(foreign_key="survey.id", primary_key=True)
    status: str
    block_outcome: str | None = None


class Member(SQLModel, table=True):
    """A user on a survey's team. `sequence` is the position of its last change in that user's feed."""

    __table_args__ = (Index("ix_member_feed", "user_id", "sequence"),)

    survey_id: str = Field(foreign_key="survey.id", primary_key=True)
    user_id: int = Field(foreign_key="user.id", primary_key=True)
    # "active", or "removed" by a supervisor.
    state: str = "active"
    # The sequence at which they first joined.
    since: int = 0
    sequence: int = 0
    # It travels in this user's rescue files, and lets whoever is handed one join the team.
    handover: str | None = Field(default_factory=lambda: token_hex(16))
    # The sections and items that this user has changed, as in "plan" or "storeys/s2".
    parts: list[str] | None = Field(default=None, sa_type=JSON)
    # All that a removed member may still see of the survey.
    last_revision_id: str | None = None


class Photo(SQLModel, table=True):
    __table_args__ = {"sqlite_with_rowid": False}

    sha256: str = Field(primary_key=True)
    size_bytes: int
    media_type: str
    width_px: int
    height_px: int


class PhotoHolder(SQLModel, table=True):
    """A user showed that they have this photo, by sending its bytes."""

    __table_args__ = {"sqlite_with_rowid": False}

    sha256: str = Field(foreign_key="photo.sha256", primary_key=True)
    user_id: int = Field(foreign_key="user.id", primary_key=True)


class SurveyPhoto(SQLModel, table=True):
    """A revision of the survey names this photo. It is `held` once somebody entitled to the photo put it there."""

    __table_args__ = {"sqlite_with_rowid": False}

    survey_id: str = Field(foreign_key="survey.id", primary_key=True)
    sha256: str = Field(primary_key=True, index=True)
    held: bool = False
    # The sequence at which it stopped being in the head. None while it is.
    removed: int | None = None


class ErasedPhoto(SQLModel, table=True):
    """A supervisor erased it for good, so it is never asked for or stored again."""

    sha256: str = Field(primary_key=True)


class Assignment(Numbered, Located, table=True):
    """A facility, or one of its blocks, that is to be surveyed."""

    __table_args__ = (
        UniqueConstraint("facility_id", "block_key"),
        Index("ix_assignment_held", "facility_id", "user_id"),
    )

    user_id: int | None = Field(default=None, foreign_key="user.id", index=True)
    site: SiteJson | None = Field(default=None, sa_type=JSON)
    note: str = ""
    created_at: datetime = Field(default_factory=now)
    # Only a survey that is first submitted after this fulfils it.
    sequence: int = 0
    # How often the block's cracks are to be read.
    every_days: int | None = None
    # Cached. `due_on` is that many days after its latest visit.
    surveyed: bool = False
    due_on: str | None = Field(default=None, index=True)


class TableMapping(SQLModel, table=True):
    """What a supervisor last said that the columns under one row of headings are."""

    headings_key: str = Field(primary_key=True)
    choices: dict[str, str] = Field(sa_type=JSON)


class AuditEntry(Numbered, table=True):
    at: datetime = Field(default_factory=now)
    username: str = ""
    action: str = Field(index=True)
    survey_id: str | None = Field(default=None, index=True)
    detail: Document = Field(default_factory=dict, sa_type=JSON)

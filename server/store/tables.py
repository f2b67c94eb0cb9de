"""The tables. A change here needs a migration; a test compares the two."""

from datetime import UTC, datetime
from secrets import token_hex
from typing import TYPE_CHECKING, Any

from sqlalchemy import JSON, Index, UniqueConstraint
from sqlmodel import Field, SQLModel

from server.store.packed_json import PackedJson
from survey_forms.states import OUTCOME_LABELS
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

# Sorts a survey with no result after every ranked one, which NULL would not do inside an index.
UNRANKED = 1e9
# A survey's `severity` is its outcome's place here.
SEVERITIES = (*OUTCOME_LABELS, None)
NO_SEVERITY = SEVERITIES.index(None)
NOT_SURVEYED = "not_surveyed"


def now() -> datetime:
    return datetime.now(UTC)


class Numbered(SQLModel):
    """A row that SQLite numbers when it is first flushed."""

    id: int = Field(default=None, primary_key=True)


class Installation(Numbered, table=True):
    """The one row that describes this data folder."""

    epoch: str
    secret_key: str
    # The last position given out in the tablets' feed.
    sequence: int = 0
    # ISO 3166, as in PE.
    country: str | None = None
    default_site: SiteJson | None = Field(default=None, sa_type=JSON)
    method_settings: Document = Field(default_factory=dict, sa_type=JSON)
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

    # Kept by server.store.summary.
    active: bool = True
    outcome: str = NOT_SURVEYED
    severity: int = NO_SEVERITY
    rank: float = UNRANKED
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


class Twin(SQLModel, table=True):
    """Two facilities that may be one. The lower id comes first."""

    one_id: str = Field(primary_key=True)
    other_id: str = Field(primary_key=True, index=True)
    reason: str
    dismissed: bool = False


class Regrouping(Numbered, table=True):
    """A merge or a split, with the rows as they stood before it."""

    action: str
    facility_id: str = Field(index=True)
    other_id: str = Field(index=True)
    subject: str
    by: str = ""
    created_at: datetime = Field(default_factory=now)
    undone: bool = False
    before: Document = Field(sa_type=JSON)


class Located(SQLModel):
    """The columns that name a block, shared by surveys and assignments."""

    facility_name: str = ""
    facility_code: str = ""
    locality: str = ""
    block: str = ""
    latitude: float | None = None
    longitude: float | None = None
    facility_id: str = ""
    block_id: str = ""
    block_key: str = ""
    search_text: str = ""


class Survey(Located, table=True):
    """A survey's state, and a copy of what lists need from its head, so that they never open a document."""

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
        Index("ix_survey_block", "facility_id", "block_key", "surveyed_on"),
    )

    id: str = Field(primary_key=True)
    owner_id: int | None = Field(default=None, foreign_key="user.id", index=True)
    head_id: str = ""
    status: str = "draft"
    archived: bool = False
    result_id: int | None = None
    # The `basis` of that result; "" for a submitted head that could not be assessed; None for a draft.
    result_basis: str | None = Field(default=None, index=True)
    open_conflicts: int = 0
    created_at: datetime = Field(default_factory=now)
    updated_at: datetime = Field(default_factory=now)

    surveyed_on: str = ""
    previous_survey: str | None = Field(default=None, index=True)
    storeys: int = 0
    # What the head said of its facility and of its block when it was last linked. The link holds until that changes.
    facility_claim: str = ""
    block_claim: str = ""
    first_submitted_at: datetime | None = None
    # On the urgent list. It is `held` there if the head no longer shows the damage, until a supervisor acts.
    urgent: bool = False
    urgent_held: bool = False
    urgent_since: datetime | None = None
    # A supervisor has accepted that a later visit takes its place.
    urgent_cleared: bool = False
    damage_grade: str = "none"
    damage_category: int | None = None
    verdict: str | None = None
    vulnerability: str | None = None
    is_min: float | None = None
    iso: float | None = None
    ratio: float | None = None
    outcome: str | None = None
    # That of the latest result, which a draft keeps along with its `rank`.
    last_outcome: str | None = None
    # It was approved as "safe" before there were outcomes, does not pass, and has had no decision since.
    approved_as_safe: bool = False
    severity: int = NO_SEVERITY
    rank: float = UNRANKED
    # A later visit to this block has a result.
    superseded: bool = False
    # Those of the facility's worst survey that is neither archived nor superseded.
    facility_severity: int = NO_SEVERITY
    facility_rank: float = UNRANKED


class Revision(SQLModel, table=True):
    """A whole survey as somebody sent it, or as the server merged it. Its content never changes."""

    __table_args__ = (UniqueConstraint("survey_id", "id"),)

    number: int = Field(default=None, primary_key=True)
    survey_id: str = Field(foreign_key="survey.id")
    id: str
    parent_id: str | None = None
    merged_with: str | None = None
    kind: str
    status: str
    was_head: bool = False
    author_id: int | None = Field(default=None, foreign_key="user.id")
    created_at: datetime = Field(default_factory=now)
    document: SurveyJson = Field(sa_type=PackedJson)
    # Where the column holds only a difference, the revision that it is from: see server.store.packing.
    base_number: int | None = None


class Form(SQLModel, table=True):
    """One version of a programme's own form, named after its content. New surveys get those that are `published`."""

    id: str = Field(primary_key=True)
    name: str
    published: bool = Field(default=False, index=True)
    by: str = ""
    created_at: datetime = Field(default_factory=now)
    definition: FormJson = Field(sa_type=JSON)


class Reassessment(Numbered, table=True):
    by_id: int | None = Field(default=None, foreign_key="user.id")
    created_at: datetime = Field(default_factory=now)


class Result(Numbered, table=True):
    revision_number: int = Field(foreign_key="revision.number", index=True)
    method_version: str
    outcome: str | None = None
    # None for a building that gets no index.
    verdict: str | None = None
    is_min: float | None = None
    iso: float | None = None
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


class Review(Numbered, table=True):
    survey_id: str = Field(foreign_key="survey.id", index=True)
    decision: str
    revision_id: str
    result_id: int | None = Field(default=None, foreign_key="result.id")
    # The outcome that the supervisor saw. None for a decision from before there were outcomes.
    outcome: str | None = None
    note: str = ""
    by_id: int | None = Field(default=None, foreign_key="user.id")
    created_at: datetime = Field(default_factory=now)


class Access(SQLModel, table=True):
    """A user made or was given a survey. `sequence` is the position of its last change in that user's feed."""

    __table_args__ = (Index("ix_access_feed", "user_id", "sequence"),)

    survey_id: str = Field(foreign_key="survey.id", primary_key=True)
    user_id: int = Field(foreign_key="user.id", primary_key=True)
    sequence: int = 0
    # It travels in this user's rescue files, and lets whoever is handed one join the team.
    handover: str | None = Field(default_factory=lambda: token_hex(16))
    # The sections and items that this user has changed, as in "plan" or "storeys/s2".
    parts: list[str] | None = Field(default=None, sa_type=JSON)
    # Set when the user is taken off the survey: all that they may still see of it.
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
    assigned_at: datetime | None = None
    surveyed_at: datetime | None = None


class TableImport(Numbered, table=True):
    """A spreadsheet that was taken in, with what it takes to undo that."""

    file_name: str
    by: str
    created_at: datetime = Field(default_factory=now)
    undone: bool = False
    before: Document = Field(sa_type=JSON)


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

"""A register's file as entries for the store, and the changes that they would make, in words."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from sqlmodel import Session

from server.exchange.errors import FileProblem
from server.exchange.tables.choices import Choices
from server.exchange.tables.facility_list import FIELDS, FacilityRow, read_facility_list
from server.store.accounts import list_users
from server.store.facilities.records import Facility
from server.store.installation import get_installation, starting_site
from server.store.text import fold
from server.workflow.facilities.register import Change, Entry, Plan, Planned
from survey_forms.engine.describing import display
from survey_forms.i18n import N_, _
from survey_forms.schema.site import DEMANDS, SITE

FIELD_LABELS = {each.name: each.label for each in FIELDS} | {"site": SITE.label, "registered": N_("On the list")}


@dataclass(frozen=True)
class Reading:
    entries: list[Entry]
    problems: list[FileProblem]
    warnings: list[FileProblem]
    ignored_columns: list[str]


class ChangeText(NamedTuple):
    row: int
    facility: str
    what: str
    old: str
    new: str


def default_code(session: Session) -> str:
    return (starting_site(get_installation(session)) or {}).get("demand", "nch433")


def read_register(session: Session, data: bytes, choices: Choices | None = None) -> Reading:
    """The file's good rows, but for those that name a surveyor who has no account to use."""
    installation = get_installation(session)
    site = starting_site(installation)
    country = installation.country or (DEMANDS[site["demand"]].country if site else "")
    listed = read_facility_list(data, default_code(session), choices, country)
    users = {user.username_key: user for user in list_users(session) if not user.disabled}
    entries, problems = [], list(listed.problems)
    bad = {row.row for row in listed.bad_rows}
    for row in (*listed.rows, *listed.bad_rows):
        surveyor = users.get(fold(row.surveyor or ""))
        if row.surveyor and surveyor is None:
            message = _("There is no active account named {username}.", username=row.surveyor)
            problems.append(FileProblem(message, row.row, _("Surveyor")))
        elif row.row not in bad:
            entries.append(Entry(row.row, _facility(row), surveyor))
    problems.sort(key=lambda problem: problem.row or 0)
    return Reading(entries, problems, listed.warnings, listed.ignored_columns)


def changes_in_words(plan: Plan) -> Iterator[ChangeText]:
    """Every change to a facility that is on record."""
    return (_in_words(planned, change) for planned in plan.changed for change in planned.changes)


def plan_summary(plan: Plan) -> str:
    return _(
        "New: {new}. Changed: {changed}. Unchanged: {unchanged}. Not in this file, and kept: {absent}.",
        new=len(plan.new),
        changed=len(plan.changed),
        unchanged=plan.unchanged,
        absent=len(plan.absent),
    )


def _in_words(planned: Planned, change: Change) -> ChangeText:
    declared = SITE if change.name == "site" and not change.further else None
    old, new = (display(declared, None if value == "" else value) for value in (change.old, change.new))
    facility = " · ".join(filter(None, (planned.record.name, planned.record.code, change.block)))
    return ChangeText(
        planned.entries[0].row, facility, change.name if change.further else _(FIELD_LABELS[change.name]), old, new
    )


def _facility(row: FacilityRow) -> Facility:
    given = row.assignment
    rest = {name: given[name] for name in ("block", "site", "note") if name in given}
    return Facility(**given["facility"], **given.get("location", {}), **rest, **row.details)

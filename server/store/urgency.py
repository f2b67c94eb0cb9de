"""A survey leaves the urgent list only by a supervisor's act, which the audit log records."""

from sqlmodel import Session

from server.store import audit, summary
from server.store.errors import Invalid, WrongState
from server.store.surveys import block_surveys, get_survey
from server.store.tables import Survey, User
from server.store.visits import later_visits, started_from
from survey_forms.i18n import _

MAX_REASON_LENGTH = 2000


def replaced_by(session: Session, survey: Survey) -> list[Survey]:
    """The urgent visits that approving this one takes off the list.

    A date may be mistyped, so it must also have been started from them, or have arrived after their damage did.
    """
    visits = block_surveys(session, survey)
    later, ancestors = later_visits(visits), started_from(survey, visits)
    return [
        visit
        for visit in visits
        if visit.urgent and not (visit.urgent_cleared or visit.archived) and survey in later[visit.id]
        if visit in ancestors or (visit.urgent_since and visit.urgent_since <= survey.created_at)
    ]


def can_clear(session: Session, survey: Survey) -> bool:
    """Damage that is still the block's latest word cannot be waved away."""
    if not survey.urgent or survey.superseded:
        return False
    return survey.urgent_held or bool(later_visits(block_surveys(session, survey))[survey.id])


def take_off_list(session: Session, survey_id: str, reason: str, by: User | None) -> None:
    survey = get_survey(session, survey_id)
    if not can_clear(session, survey):
        raise WrongState(_("It stays urgent until its damage is corrected or a later visit has a result."), "urgent")
    if not 0 < len(reason.strip()) <= MAX_REASON_LENGTH:
        raise Invalid(_("Say why it is no longer urgent, in at most {most} characters.", most=MAX_REASON_LENGTH))
    clear(session, survey, by, reason=reason.strip())


def clear_on_approval(session: Session, approved: Survey, by: User | None) -> None:
    for survey in [*replaced_by(session, approved), *([approved] if approved.urgent_held else [])]:
        clear(session, survey, by, revision=approved.head_id)


def clear(session: Session, survey: Survey, by: User | None, **detail: str) -> None:
    if survey.urgent_held:
        survey.urgent = survey.urgent_held = False
        if survey.last_outcome == "urgent":
            survey.last_outcome = None
        summary.copy_outcome(survey)
    else:
        survey.urgent_cleared = True
    audit.record(session, "urgency_cleared", by, survey.id, **detail)
    summary.rank_facility(session, survey.facility_id)

"""The report of one survey."""

from sqlmodel import Session

from server.exchange.errors import excerpt
from server.exchange.facility_overview import HELD
from server.exchange.report.content import Report, made_on, moment_text
from server.presentation.blocks import Fact
from server.presentation.sections import all_sections
from server.presentation.visit_sections import Visit
from server.store.accounts import usernames
from server.store.reviews import reviews_of
from server.store.surveys import head_of, result_of, results_of, revision_numbers, visits
from server.store.tables import Result, Revision, Survey
from survey_forms.i18n import _
from survey_forms.states import STATE_LABELS


def block_report(session: Session, survey: Survey, revision: Revision) -> Report:
    document = revision.document
    result = next(reversed(results_of(session, revision)), None)
    this_visit = Visit(document, result.document if result else None)
    all_visits = [this_visit if visit.id == survey.id else _visit(session, visit) for visit in visits(session, survey)]
    names = usernames(session)
    approval, remarks = _approval(session, survey, revision, result)
    facility = document.get("facility") or {}
    place = [
        f"{_('Block')}: {excerpt(document['block'])}" if document.get("block") else None,
        *(excerpt(value) for value in (facility.get("locality"), facility.get("code")) if value),
        _("Visit of {date}", date=excerpt(document["surveyed_on"])) if document.get("surveyed_on") else None,
    ]
    number = revision_numbers(session, survey.id).get(revision.id, "—")
    record = [
        approval,
        *remarks,
        # The start of the survey's address on the server, which is enough to tell it from any other.
        Fact(_("Reference"), survey.id[:8]),
        Fact(_("Revision"), f"{number} · {moment_text(revision.created_at)}"),
        Fact(_("Surveyor"), names.get(survey.owner_id, "—")),
        Fact(_("Version of the methods"), result.method_version if result else "—"),
        made_on(),
    ]
    return Report(
        title=" ".join(str(facility.get("name") or _("Unnamed facility")).split())[:500],
        subtitle=" · ".join(filter(None, place)),
        footer=f"{_('Revision')} {number} · {approval.value}",
        record=record,
        sections=all_sections(document, this_visit.result, visits=all_visits),
    )


def _visit(session: Session, survey: Survey) -> Visit:
    result = result_of(session, survey)
    return Visit(head_of(session, survey).document, result.document if result else None)


def _approval(session: Session, survey: Survey, revision: Revision, result: Result | None) -> tuple[Fact, list[Fact]]:
    """The approval, and whatever else a signer must know of this revision's standing."""
    is_head = revision.id == survey.head_id
    remarks = []
    if not is_head:
        remarks.append(Fact(_("Note"), _("A later revision has replaced this one."), "warn"))
    if is_head and survey.open_conflicts:
        remarks.append(
            Fact(_("Note"), _("Values in conflict, not yet settled: {count}.", count=survey.open_conflicts), "warn")
        )
    if is_head and survey.urgent_held:
        remarks.append(Fact(_("Note"), _(HELD), "bad"))
    if survey.archived:
        remarks.append(Fact(_("Note"), _("This survey is in the archive."), "warn"))
    reviews = [review for review in reviews_of(session, survey.id) if review.revision_id == revision.id]
    if not reviews or reviews[-1].decision != "approved" or (is_head and survey.status != "approved"):
        state = _(STATE_LABELS[survey.status if is_head else revision.status])
        return Fact(_("Approval"), _("Not approved ({state})", state=state.lower()), "warn"), remarks
    review = reviews[-1]
    if result and review.result_id != result.id:
        remarks.append(Fact(_("Note"), _("The result was calculated again after the approval."), "warn"))
    if result and review.outcome is None and result.outcome != "passes":
        remarks.append(Fact(_("Note"), _("It was approved before this outcome was worked out."), "warn"))
    if review.note:
        remarks.append(Fact(_("Note"), review.note))
    by = usernames(session).get(review.by_id, "—")
    return Fact(_("Approval"), _("Approved by {name} on {date}", name=by, date=moment_text(review.created_at))), remarks

"""The report of one survey."""

from collections.abc import Collection

from sqlmodel import Session

from server.exchange.errors import excerpt
from server.exchange.report.content import Report, made_on, moment_text
from server.exchange.visit_overview import earlier_documents, visit_lines, visit_of
from server.presentation.blocks import Fact
from server.presentation.brief import for_the_report
from server.presentation.sections import all_sections
from server.store.accounts import names_in_full
from server.store.surveys import result_of, results_of, reviews_of, revision_numbers, visits
from server.store.tables import Decision, Result, Revision, Survey
from survey_forms.engine.carrying import as_assessed
from survey_forms.i18n import _
from survey_forms.states import STATE_LABELS


def block_report(session: Session, survey: Survey, revision: Revision, annexes: Collection[str] = ()) -> Report:
    document = revision.document
    is_head = revision.id == survey.head_id
    result = result_of(session, survey) if is_head else next(reversed(results_of(session, revision)), None)
    this_visit = visit_of(session, survey, revision)
    all_visits = visits(session, survey)
    lines, earlier = visit_lines(session, all_visits), earlier_documents(session, survey, all_visits)
    names = names_in_full(session)
    approval, remarks = _approval(session, survey, revision, result)
    number = revision_numbers(session, survey.id).get(revision.id, "—")
    record = [
        approval,
        *remarks,
        Fact(_("Revision"), f"{number} · {moment_text(revision.created_at)}"),
        Fact(_("Surveyor"), names.get(survey.owner_id, "—")),
        Fact(_("Version of the methods"), result.method_version if result else "—"),
        made_on(),
    ]
    sections = all_sections(
        document, this_visit.result, visits=lines, earlier=earlier, standing=this_visit, advice="advice" in annexes
    )
    return Report(
        *title_of(survey, document.get("surveyed_on")),
        footer=f"{_('Revision')} {number} · {approval.value}",
        record=record,
        sections=for_the_report(sections, as_assessed(document, this_visit.result), this_visit.result, annexes),
    )


def title_of(survey: Survey, day: str | None = None) -> tuple[str, str]:
    """With the line under it."""
    day = day or survey.surveyed_on
    place = [
        f"{_('Block')}: {excerpt(survey.block)}" if survey.block else None,
        *(excerpt(value) for value in (survey.locality, survey.facility_code) if value),
        _("Visit of {date}", date=excerpt(day)) if day else None,
    ]
    return " ".join((survey.facility_name or _("Unnamed facility")).split())[:500], " · ".join(filter(None, place))


def _approval(session: Session, survey: Survey, revision: Revision, result: Result | None) -> tuple[Fact, list[Fact]]:
    """The approval, and whatever else a signer must know of this revision's standing."""
    is_head = revision.id == survey.head_id
    remarks = []
    if is_head and survey.open_conflicts:
        remarks.append(
            Fact(_("Note"), _("Values in conflict, not yet settled: {count}.", count=survey.open_conflicts), "warn")
        )
    reviews = [review for review in reviews_of(session, survey.id) if review.revision_id == revision.id]
    review = next(reversed(reviews), None)
    if is_head:
        review = session.get(Decision, survey.approval_id) if survey.approval_id else None
    if review is None or review.decision != "approved":
        state = _(STATE_LABELS[survey.status if is_head else revision.status])
        return Fact(_("Approval"), _("Not approved ({state})", state=state.lower()), "warn"), remarks
    if result and result.reassessment_id and review.result_id != result.id:
        remarks.append(Fact(_("Note"), _("The result was calculated again after the approval."), "warn"))
    if result and review.outcome is None and result.outcome != "passes":
        remarks.append(Fact(_("Note"), _("It was approved before this outcome was worked out."), "warn"))
    if review.note:
        remarks.append(Fact(_("Note"), review.note))
    by = names_in_full(session).get(review.by_id, "—")
    return Fact(
        _("Approval"), _("Data approved by {name} on {date}", name=by, date=moment_text(review.created_at))
    ), remarks

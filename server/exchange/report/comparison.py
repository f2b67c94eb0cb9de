"""A survey's alternatives beside the building as it is."""

from collections.abc import Sequence

from sqlmodel import Session

from server.exchange.report.block import title_of
from server.exchange.report.content import Report, made_on
from server.methods import METHOD_VERSION, assess
from server.presentation.blocks import Fact, Section
from server.presentation.comparison import Case, comparison_sections
from server.store.errors import WrongState
from server.store.installation import get_installation
from server.store.surveys import revision_numbers
from server.store.tables import Survey
from server.workflow.alternatives import Proposal, as_it_is
from survey_forms.i18n import N_, _

MOST_COMPARED = 3


def compare(session: Session, survey: Survey, proposals: Sequence[Proposal]) -> list[Section]:
    """All by today's methods and settings. One that is unfinished is left out."""
    older = _("The survey has changed since this was drawn. It is shown on today's survey: check that it still fits.")
    cases = [
        Case(each.row.name, each.survey, each.result, older if each.is_on_an_older_survey else "")
        for each in proposals
        if each.result
    ]
    if not cases:
        return []
    built = as_it_is(session, survey)
    return comparison_sections(
        Case(_("As it is"), built, assess(built, get_installation(session).method_settings)), cases
    )


def comparison_report(session: Session, survey: Survey, proposals: Sequence[Proposal]) -> Report:
    if not (sections := compare(session, survey, proposals)):
        raise WrongState(_("There is no finished alternative to compare."))
    revision = str(revision_numbers(session, survey.id).get(survey.head_id, "—"))
    record = [Fact(_("Revision"), revision), Fact(_("Version of the methods"), METHOD_VERSION), made_on()]
    title, subtitle = title_of(survey)
    return Report(title, subtitle, _("Proposals, not built"), record, sections, N_("Alternatives, not built"))

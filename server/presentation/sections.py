"""Every section about a survey, in the order in which the page and the report show them."""

from collections.abc import Sequence
from dataclasses import replace

from server.methods.settings import resolve
from server.presentation import method_sections
from server.presentation.blocks import Block, Bullets, Heading, Paragraph, Section
from server.presentation.conclusion import outcome_blocks
from server.presentation.crack_sections import CrackSheets
from server.presentation.form_sections import form_sections
from server.presentation.input_sections import input_sections
from server.presentation.observation_sections import Observations
from server.presentation.visit_sections import Visit, VisitLine, visit_sections
from survey_forms.domain.outcomes import is_urgent
from survey_forms.engine.addresses import index_of
from survey_forms.engine.carrying import as_assessed
from survey_forms.i18n import _
from survey_forms.states import OUTCOME_LABELS, OUTCOME_TONES
from survey_forms.types.results import ResultDocument
from survey_forms.types.survey import SurveyDocument
from survey_forms.wording.conclusion import conclusion

_SECTION_BY_KEY = {
    "condition": "damage",
    "cracks": "cracks",
    "observations": "observations",
    "earlier": "visits",
    "non_structural": "non-structural",
    "checklist": "non-structural",
    "notes": "notes",
    "photos": "photos",
}


def all_sections(
    survey: SurveyDocument,
    result: ResultDocument | None,
    *,
    visits: Sequence[VisitLine] = (),
    earlier: Sequence[SurveyDocument] | None = (),
    standing: Visit | None = None,
    advice: bool = True,
) -> list[Section]:
    """The conclusion always comes first. `visits` are the block's, oldest first. `advice` reruns the method.

    `standing` is this visit as the server has it. `earlier` are the documents of the visits before it, for the cracks'
    sheets. With None there are no sheets.
    """
    this = standing or Visit(survey, result)
    survey = as_assessed(survey, result)
    observations, sheets = Observations(survey), crack_sheets(survey, result, earlier or ())
    structural = (each for each in survey.get("cracks") or [] if each.get("member") != "non_structural")
    leading, further, arithmetic = [_no_result(this)], [], []
    if result is not None:
        leading = method_sections.leading_sections(survey, result)
        if advice:
            leading += method_sections.advice_sections(survey, result)
        further = _folded(method_sections.further_sections(survey, result))
        arithmetic = _folded(method_sections.arithmetic_sections(survey, result))
    if this.notice:
        leading[0] = replace(leading[0], blocks=_under_notice(this, leading[0].blocks))
    leading[0] = replace(leading[0], blocks=[*this.determination, *leading[0].blocks])
    return [
        *leading,
        observations.damage_section(any(map(sheets.is_moving, structural))),
        *sheets.sections(with_sheets=earlier is not None),
        *visit_sections(survey, visits),
        *observations.note_sections(),
        *observations.non_structural_sections(),
        *form_sections(survey),
        *further,
        *input_sections(survey, result),
        *observations.photo_sections(),
        *arithmetic,
    ]


def crack_sheets(
    survey: SurveyDocument, result: ResultDocument | None, earlier: Sequence[SurveyDocument]
) -> CrackSheets:
    return CrackSheets(survey, earlier, resolve(result["settings"] if result else None)["crack_growth_mm"])


def section_of(survey: SurveyDocument, address: Sequence[str]) -> str:
    """The id of the section that shows what was entered at an address."""
    if len(address) > 1 and address[0] == "storeys":
        return f"storey-{(index_of(survey['storeys'], address[1]) or 0) + 1}"
    if len(address) > 1 and address[0] == "forms":
        return f"form-{address[1]}"
    return _SECTION_BY_KEY.get(address[0], "inputs") if address else "inputs"


def _folded(sections: list[Section]) -> list[Section]:
    return [replace(section, folded=True) for section in sections]


def _no_result(visit: Visit) -> Section:
    """Damage that was seen cannot wait for the survey to be finished, and a failure outlasts editing."""
    words = conclusion(visit.figures, visit.survey, visit.outcome)
    blocks = outcome_blocks(words) if visit.outcome or is_urgent(visit.survey) else []
    if visit.figures:
        blocks += [Heading(_("The figures before its last edits")), Bullets(words["lines"][1:])]
    else:
        text = _(
            "The indices are calculated when the surveyor submits a complete survey. What follows is the work so far."
        )
        blocks.append(Paragraph(text, title=_("No result yet")))
    return Section("conclusion", _("Conclusion"), blocks)


def _under_notice(visit: Visit, blocks: Sequence[Block]) -> list[Block]:
    """How the block stands today comes first. A pass that no longer holds is neither green nor advice."""
    if visit.block_outcome is None:
        return [Paragraph(visit.notice, "warn"), *blocks]
    today = _("This block today: {outcome}", outcome=_(OUTCOME_LABELS[visit.block_outcome]))
    tone = "info" if visit.block_outcome == "passes" else OUTCOME_TONES[visit.block_outcome]
    if visit.outcome and visit.outcome["code"] == "passes" != visit.block_outcome:
        # Its headline, and the heading and list of what to do next.
        blocks = [Paragraph(_("At the time, this visit found no reason for a study."), "muted"), *blocks[3:]]
    return [Paragraph(visit.notice, tone, today), *blocks]

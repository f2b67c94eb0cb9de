"""Every section about a survey, in the order in which the page and the report show them."""

from collections.abc import Sequence
from dataclasses import replace

from server.presentation import method_sections
from server.presentation.blocks import Paragraph, Section
from server.presentation.conclusion import outcome_blocks
from server.presentation.form_sections import form_sections
from server.presentation.input_sections import input_sections
from server.presentation.observation_sections import Observations
from server.presentation.visit_sections import Visit, visit_sections
from survey_forms.domain.damage import is_urgent
from survey_forms.engine.addresses import index_of
from survey_forms.i18n import _
from survey_forms.types.results import ResultDocument
from survey_forms.types.survey import SurveyDocument
from survey_forms.wording.conclusion import conclusion

_SECTION_BY_KEY = {
    "condition": "damage",
    "cracks": "cracks",
    "non_structural": "non-structural",
    "checklist": "non-structural",
    "notes": "notes",
    "photos": "photos",
}


def all_sections(
    survey: SurveyDocument, result: ResultDocument | None, *, visits: Sequence[Visit] = (), advice: bool = True
) -> list[Section]:
    """The conclusion always comes first. `visits` are the block's, oldest first. `advice` reruns the method."""
    observations = Observations(survey)
    leading, further, arithmetic = [_no_result(survey)], [], []
    if result is not None:
        leading = method_sections.leading_sections(survey, result)
        if advice:
            leading += method_sections.advice_sections(survey, result)
        further = _folded(method_sections.further_sections(survey, result))
        arithmetic = _folded(method_sections.arithmetic_sections(survey, result))
    return [
        *leading,
        *observations.damage_sections(),
        *visit_sections(survey, visits),
        *observations.note_sections(),
        *observations.non_structural_sections(),
        *form_sections(survey),
        *further,
        *input_sections(survey, result),
        *observations.photo_sections(),
        *arithmetic,
    ]


def section_of(survey: SurveyDocument, address: Sequence[str]) -> str:
    """The id of the section that shows what was entered at an address."""
    if len(address) > 1 and address[0] == "storeys":
        return f"storey-{(index_of(survey['storeys'], address[1]) or 0) + 1}"
    if len(address) > 1 and address[0] == "forms":
        return f"form-{address[1]}"
    return _SECTION_BY_KEY.get(address[0], "inputs") if address else "inputs"


def _folded(sections: list[Section]) -> list[Section]:
    return [replace(section, folded=True) for section in sections]


def _no_result(survey: SurveyDocument) -> Section:
    """Damage that was seen cannot wait for the survey to be finished."""
    blocks = outcome_blocks(conclusion(None, survey)) if is_urgent(survey) else []
    text = _("The indices are calculated when the surveyor submits a complete survey. What follows is the work so far.")
    return Section("conclusion", _("Conclusion"), [*blocks, Paragraph(text, title=_("No result yet"))])

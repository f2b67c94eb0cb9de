"""The methods' sections, in the groups in which a page or report places them."""

from dataclasses import replace

from server.presentation.blocks import Block, Facts, Paragraph, Section, Table
from server.presentation.conclusion import conclusion_section, doubt_sections, unknown_value_sections
from server.presentation.methods.advice import advice_section, what_if_section
from server.presentation.methods.arithmetic import arithmetic_section
from server.presentation.methods.assumptions import assumptions_section
from server.presentation.methods.views import VIEWS
from survey_forms.engine.quick import with_storeys_above
from survey_forms.schema.scope import is_quick
from survey_forms.types.results import ResultDocument
from survey_forms.types.survey import SurveyDocument

__all__ = ["advice_sections", "arithmetic_sections", "further_sections", "leading_sections", "what_if_section"]


def leading_sections(survey: SurveyDocument, result: ResultDocument) -> list[Section]:
    conclusion = [conclusion_section(result, survey), *doubt_sections(survey, result), *unknown_value_sections(result)]
    return conclusion + _sections(survey, result, leading=True)


def advice_sections(survey: SurveyDocument, result: ResultDocument) -> list[Section]:
    """Advice on a quick survey would size walls for storeys that nobody has seen."""
    return [advice_section(survey, result)] if result["hirosawa"] and not is_quick(survey) else []


def further_sections(survey: SurveyDocument, result: ResultDocument) -> list[Section]:
    """An optional study has a section only once it has been added."""
    return _sections(survey, result, leading=False)


def arithmetic_sections(survey: SurveyDocument, result: ResultDocument) -> list[Section]:
    return [
        *([arithmetic_section(with_storeys_above(survey), result)] if result["hirosawa"] else []),
        assumptions_section(result),
    ]


def _sections(survey: SurveyDocument, result: ResultDocument, leading: bool) -> list[Section]:
    sections = [
        view.section(survey, result)
        for key, view in VIEWS.items()
        if view.leads == leading and (result.get(key) or key in result["not_computed"])
    ]
    if result.get("outcome", {}).get("code") == "passes":
        return sections
    return [replace(section, blocks=[_without_green(block) for block in section.blocks]) for section in sections]


def _without_green(block: Block) -> Block:
    """One check that passes must not make a block look as if it did."""
    match block:
        case Paragraph(tone="good"):
            return replace(block, tone="info")
        case Facts(facts):
            return Facts([replace(fact, tone="plain") if fact.tone == "good" else fact for fact in facts])
        case Table(rows=rows):
            return replace(block, rows=[replace(row, tone="info") if row.tone == "good" else row for row in rows])
    return block

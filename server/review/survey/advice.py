"""Why a block fails, what would help, and what other inputs would give. Nothing here is saved."""

from copy import copy

from flask import request
from flask.typing import ResponseReturnValue

from server.methods.advice import WHAT_IF, advised_buildings
from server.methods.method import computed
from server.methods.settings import resolve
from server.methods.unknowns import filled_in
from server.presentation import method_sections
from server.review import controls
from server.review.survey.alternatives import ADVISED
from server.review.survey.requested_survey import open_survey
from survey_forms.schema.fields import Group
from survey_forms.types.results import ResultDocument
from survey_forms.types.survey import SurveyDocument


def show(survey_id: str) -> ResponseReturnValue:
    survey = open_survey(survey_id)
    if not (survey.result and survey.result["hirosawa"]) or survey.row.is_quick:
        return survey.render("advice")
    form = controls.read(_what_if_fields(survey.assessed, survey.result), request.args)
    changed = form.ok and form.value
    page = survey.render(
        "advice",
        sections=method_sections.advice_sections(survey.assessed, survey.result),
        advised=[(name, ADVISED[name]) for name in advised_buildings(survey.assessed, survey.result["settings"])],
        form=form,
        outcome=method_sections.what_if_section(survey.assessed, survey.result, form.value) if changed else None,
    )
    return page, 200 if form.ok else 422


def _what_if_fields(survey: SurveyDocument, result: ResultDocument) -> Group:
    """Each hints at its present value. A strength that the survey does not have could change nothing."""
    present = {
        **filled_in(survey, resolve(result["settings"]))["structure"],
        "iso": round(computed(result["hirosawa"])["iso"], 3),
    }
    fields = [copy(field) for field in WHAT_IF.fields]
    for field in fields:
        field.default = field.default or present.get(field.name)
    return Group(WHAT_IF.name, WHAT_IF.label, fields=[field for field in fields if field.default is not None])

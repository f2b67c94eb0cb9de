"""Adding to a survey what earlier visits found and it does not mention. A result holds that as `carried`."""

from __future__ import annotations

from survey_forms.engine.addresses import by_id, changed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from survey_forms.types.results import ResultDocument
    from survey_forms.types.survey import SurveyDocument


def with_carried(survey: SurveyDocument, carried: Any) -> SurveyDocument:
    """`carried` is part of a survey. An item that is there already takes its values, and None removes one."""
    values = {}
    for name, part in (carried or {}).items():
        own: Any = survey.get(name)
        if isinstance(part, list):
            held, added = by_id(own), by_id(part)
            part = [changed(each, added.get(each["id"], {})) for each in own or []]
            part += [each for each in carried[name] if each["id"] not in held]
        values[name] = changed(own or {}, part) or None if isinstance(part, dict) else part
    return changed(survey, values)


def as_assessed(survey: SurveyDocument, result: ResultDocument | None) -> SurveyDocument:
    return with_carried(survey, result.get("carried")) if result else survey

"""The priority of a non-structural item (outside the sources: PAHO's hospital guides)."""

from __future__ import annotations

from survey_forms.schema.non_structural import RATINGS, USUAL_ITEMS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from survey_forms.types.survey import NonStructuralItem, SurveyDocument


def priority(item: NonStructuralItem) -> int | None:
    """From 1, the most pressing, to 9: by consequence, then by vulnerability. None if unrated or repaired."""
    order = [] if item.get("state") == "repaired" else list(RATINGS)
    if item.get("consequence") not in order or item.get("vulnerability") not in order:
        return None
    return 3 * order.index(item["consequence"]) + order.index(item["vulnerability"]) + 1


def at_risk(survey: SurveyDocument) -> list[str]:
    """Of the checklist: as seen on this visit, or else on an earlier one."""
    answers, known = survey.get("checklist") or {}, (survey.get("earlier") or {}).get("at_risk") or []
    return [
        name
        for name in USUAL_ITEMS
        if answers.get(name) == "at_risk" or (name in known and answers.get(name) in (None, "not_seen"))
    ]

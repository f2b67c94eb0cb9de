"""The outcome is the worst of its reasons. Those that come from observed damage hold on a draft too."""

from __future__ import annotations

from survey_forms.domain.damage import EVACUATION_CATEGORIES, SEVERE_BEYOND, crack_grade, seen_condition, severe_signs
from survey_forms.numbers import is_positive

TYPE_CHECKING = False
if TYPE_CHECKING:
    from survey_forms.types.results import Outcome, Reason, ResultDocument
    from survey_forms.types.survey import SurveyDocument


# Worst first. With no reason at all, a block passes.
REASONS = {
    "urgent": ("evacuation_category", "severe_damage", "damage_removed", "other_visit_urgent"),
    "study": (
        "hirosawa_fails",
        "meli_fails",
        "shiga_fails",
        "too_few_walls",
        "drift_fails",
        "joint_fails",
        "pushover_fails",
        "soft_storey",
        "weak_storey",
        "captive_columns",
        "growing_crack",
        "strong_damage",
        "serious_deterioration",
        "earthen",
        "unreinforced_masonry",
        "unrestrained_walls",
        "other_visit_study",
    ),
    "inconclusive": (
        "doubtful_input",
        "unfinished_check",
        "retrofit_fails",
        "unknown_restraint",
        "slender_walls",
        "site_hazard",
        "unknown_value",
        "close_call",
        "infill_period",
        "irregular",
        "outside_scope",
        "quick_survey",
        "open_conflict",
        "returned",
        "pass_withdrawn",
        "edited",
        "other_visit_inconclusive",
    ),
}
# An app that reads only an earlier format has no words for these.
REASONS_OF_FORMAT_3 = (
    *("too_few_walls", "unrestrained_walls", "unfinished_check", "retrofit_fails"),
    *("unknown_restraint", "slender_walls", "site_hazard", "infill_period", "pass_withdrawn", "growing_crack"),
    *("captive_columns", "quick_survey"),
)
# These come of a survey's being quick, or of what it leaves unknown, and say nothing of the building.
NOT_FINDINGS = (
    *("quick_survey", "unknown_value", "close_call", "infill_period", "unknown_restraint", "unfinished_check"),
    *("outside_scope", "edited"),
)
OUTCOME_BY_REASON = {reason: outcome for outcome, reasons in REASONS.items() for reason in reasons}
_ORDER = {reason: place for place, reason in enumerate(OUTCOME_BY_REASON)}


def outcome_from(reasons: list[Reason]) -> Outcome:
    ordered = sorted(reasons, key=lambda reason: _ORDER[reason["code"]])
    return {"code": OUTCOME_BY_REASON[ordered[0]["code"]] if ordered else "passes", "reasons": ordered}


def reason_codes(outcome: Outcome) -> list[str]:
    """Each once, worst first."""
    return list({reason["code"]: None for reason in outcome["reasons"]})


def damage_reasons(survey: SurveyDocument) -> list[Reason]:
    """Of what was seen on this visit."""
    condition = seen_condition(survey)
    reasons: list[Reason] = []
    if condition.get("damage_category") in EVACUATION_CATEGORIES:
        address = ["condition", "damage_category"]
        reasons.append({"code": "evacuation_category", "address": address, "value": condition["damage_category"]})
    for sign in severe_signs(condition):
        if sign in SEVERE_BEYOND:
            reasons.append({"code": "severe_damage", "address": ["condition", sign], "value": condition[sign]})
        else:
            reasons.append({"code": "severe_damage", "address": ["condition", "findings"], "detail": sign})
    levels = {storey["id"]: index + 1 for index, storey in enumerate(survey.get("storeys") or [])}
    for crack in survey.get("cracks") or []:
        grade = crack_grade(crack)
        if grade in ("strong", "severe") and is_positive(crack.get("width_mm")):
            address = ["cracks", crack["id"], "width_mm"]
            reasons.append({"code": f"{grade}_damage", "address": address, "value": crack["width_mm"]})
            if crack.get("storey") in levels:
                reasons[-1]["level"] = levels[crack["storey"]]
    return reasons


def urgent_reasons(survey: SurveyDocument) -> list[Reason]:
    """The one rule of urgency: a revision is urgent if it has any of these."""
    return [reason for reason in damage_reasons(survey) if reason["code"] in REASONS["urgent"]]


def is_urgent(survey: SurveyDocument) -> bool:
    return bool(urgent_reasons(survey))


def outcome_of(survey: SurveyDocument, result: ResultDocument | None) -> Outcome | None:
    """A survey with no result has an outcome only if its damage is urgent."""
    stored: Outcome | None = result.get("outcome") if result else None
    if stored:
        return stored
    return outcome_from(damage_reasons(survey)) if is_urgent(survey) else None

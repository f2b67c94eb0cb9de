"""Damage grades (Iglesias et al. 1987) and categories, by Boroschek et al. (1996), table 3.4 and annex B.

Safe on drafts.
"""

from __future__ import annotations

from survey_forms.i18n import N_, _
from survey_forms.numbers import is_number, is_positive
from survey_forms.schema.observations import FINDING_LABELS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from survey_forms.types.results import Tone
    from survey_forms.types.survey import Condition, Crack, SurveyDocument

GRADE_LABELS = {
    "none": N_("No damage"),
    "non_structural": N_("Non-structural damage"),
    "light": N_("Light structural damage"),
    "strong": N_("Strong structural damage"),
    "severe": N_("Severe structural damage"),
}
GRADES = tuple(GRADE_LABELS)

# A crack is strong from the first width to the second, both included.
CRACK_LIMITS_MM = {"concrete": (0.5, 1), "masonry": (3, 10)}
SEVERE_FINDINGS = (
    "masonry_breached",
    "concrete_crushed",
    "ties_broken",
    "bars_buckled",
    "capitals_cracked",
    "columns_out_of_plumb",
)
SEVERE_BEYOND = {"tilt_percent": 1, "settlement_cm": 20}

CATEGORY_ACTIONS = {
    0: N_("No action is needed."),
    1: N_("People may stay. Repair the finishes."),
    2: N_("People may stay. Repair the finishes to preserve the building."),
    3: N_("Shore and evacuate. Restore and strengthen before people return."),
    4: N_("Shore and evacuate. Demolish, or rebuild extensively."),
    5: N_("Clear the site and rebuild."),
}
EVACUATION_CATEGORIES = (3, 4, 5)


def category_advice(survey: SurveyDocument, category: int, has_growing_cracks: bool) -> tuple[str, Tone]:
    """With its tone. A low category must not tell people to stay where the rest of the survey says otherwise."""
    action = _(CATEGORY_ACTIONS[category])
    if category in EVACUATION_CATEGORIES:
        return action, "bad"
    if damage_grade(survey) == "severe":
        return _("That category's action does not apply: there is severe damage. Evacuate and shore."), "bad"
    if has_growing_cracks:
        caution = _("That is not enough while cracks are growing: an engineer must study them first.")
        return f"{action} {caution}", "warn"
    return action, "plain"


def counted_width(crack: Crack) -> float | None:
    """Today's, or the last one of a crack that was not seen."""
    if crack.get("state") == "repaired":
        return None
    last = crack.get("previous_width_mm") if crack.get("state") == "not_accessible" else None
    widths = [width for width in (crack.get("width_mm"), last) if is_positive(width)]
    return max(widths) if widths else None


def is_repaired(crack: Crack) -> bool:
    """On this visit, or on an earlier one with nobody having seen it open since."""
    if crack.get("state") == "not_accessible":
        return bool(crack.get("repaired_on")) and counted_width(crack) is None
    return crack.get("state") == "repaired"


def crack_grade(crack: Crack) -> str | None:
    """None while the crack lacks what its grade depends on."""
    if is_repaired(crack):
        return "none"
    if crack.get("member") == "non_structural":
        return "non_structural"
    width = counted_width(crack)
    limits = CRACK_LIMITS_MM.get(crack.get("material") or "")
    if limits is None or width is None:
        return None
    if width < limits[0]:
        return "light"
    return "strong" if width <= limits[1] else "severe"


def severe_signs(condition: Condition) -> list[str]:
    """The findings, and the names of the measures, that make the damage severe whatever the cracks."""
    signs = [finding for finding in condition.get("findings") or [] if finding in SEVERE_FINDINGS]
    return signs + [
        name for name, limit in SEVERE_BEYOND.items() if is_number(condition.get(name)) and condition[name] > limit
    ]


def _with_findings(condition: Condition, names: list[str]) -> Condition:
    ticked = condition.get("findings") or []
    more = [name for name in FINDING_LABELS if name in names and name not in ticked] if names else []
    return {**condition, "findings": ticked + more} if more else condition


def _observed(survey: SurveyDocument, *states: str | None) -> list[str]:
    return [each.get("finding") or "" for each in survey.get("observations") or [] if each.get("state") in states]


def seen_condition(survey: SurveyDocument) -> Condition:
    """As on this visit. A finding that has a place counts whether or not it is ticked."""
    return _with_findings(survey.get("condition") or {}, _observed(survey, None, "open"))


def counted_condition(survey: SurveyDocument) -> Condition:
    """With whatever earlier visits found that nobody has said is gone."""
    earlier, seen = survey.get("earlier") or {}, seen_condition(survey)
    repaired = earlier.get("repaired") or []
    known = (earlier.get("findings") or []) + _observed(survey, "not_accessible")
    condition: Condition = {**_with_findings(seen, [name for name in known if name not in repaired])}
    for name in SEVERE_BEYOND:
        if seen.get(name) is None and earlier.get(name) is not None and name not in repaired:
            condition[name] = earlier[name]
    if seen.get("damage_category") is None and earlier.get("damage_category") in EVACUATION_CATEGORIES:
        condition["damage_category"] = earlier["damage_category"]
    return condition


def damage_grade(survey: SurveyDocument) -> str:
    if severe_signs(counted_condition(survey)):
        return "severe"
    grades = [crack_grade(crack) or "none" for crack in survey.get("cracks") or []]
    return max(["none", *grades], key=GRADES.index)

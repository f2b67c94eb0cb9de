"""Damage grades (Iglesias et al. 1987) and categories, by Boroschek et al. (1996), table 3.4 and annex B.

Safe on drafts.
"""

from __future__ import annotations

from survey_forms.i18n import N_
from survey_forms.numbers import is_number, is_positive

TYPE_CHECKING = False
if TYPE_CHECKING:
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


def crack_grade(crack: Crack) -> str | None:
    """None while the crack lacks what its grade depends on."""
    if crack.get("member") == "non_structural":
        return "non_structural"
    width = crack.get("width_mm")
    limits = CRACK_LIMITS_MM.get(crack.get("material") or "")
    if limits is None or not is_positive(width):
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


def damage_grade(survey: SurveyDocument) -> str:
    if severe_signs(survey.get("condition") or {}):
        return "severe"
    grades = [crack_grade(crack) or "none" for crack in survey.get("cracks") or []]
    return max(["none", *grades], key=GRADES.index)

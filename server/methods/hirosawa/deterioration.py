"""The deterioration index T (Boroschek et al. 1996, table 3.3)."""

from survey_forms.domain.damage import damage_grade
from survey_forms.types.indices import DeteriorationCause
from survey_forms.types.survey import Crack, SurveyDocument

T_BY_FINDING = {
    "tilted_by_settlement": 0.7,
    "fire_unrepaired": 0.7,
    "leaks_with_corrosion": 0.8,
    "fire_repaired": 0.8,
    "stores_chemicals": 0.8,
    "on_fill": 0.9,
    "repaired_deformation": 0.9,
    "deformed_members": 0.9,
    "inclined_column_cracks": 0.9,
    "wall_cracks": 0.9,
    "leaks": 0.9,
}
T_BY_DAMAGE_GRADE = {"severe": 0.8, "strong": 0.9}


def implied_findings(cracks: list[Crack]) -> set[str]:
    """A recorded crack counts even where the surveyor did not also tick the finding."""
    implied = set()
    for crack in cracks:
        if crack["member"] == "wall":
            implied.add("wall_cracks")
        elif crack["member"] == "column" and crack["pattern"] == "diagonal":
            implied.add("inclined_column_cracks")
    return implied


def causes(survey: SurveyDocument) -> list[DeteriorationCause]:
    """Everything that lowers T, the worst first. T is the lowest value, not a product."""
    ticked = survey["condition"]["findings"]
    implied = implied_findings(survey.get("cracks") or [])
    found: list[DeteriorationCause] = [
        {"code": code, "t": t, "source": "finding" if code in ticked else "crack"}
        for code, t in T_BY_FINDING.items()
        if code in ticked or code in implied
    ]
    grade = damage_grade(survey)
    if grade in T_BY_DAMAGE_GRADE:
        found.append({"code": grade, "t": T_BY_DAMAGE_GRADE[grade], "source": "damage_grade"})
    return sorted(found, key=lambda cause: cause["t"])

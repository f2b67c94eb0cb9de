"""Which strengths and weights a survey needs, which of those nobody knows, and its plaster. Safe on drafts."""

from __future__ import annotations

from survey_forms.numbers import is_positive, ratio
from survey_forms.schema.building import SOURCE_FIELDS, SYSTEMS_WITHOUT_INDEX
from survey_forms.schema.scope import is_quick
from survey_forms.schema.storeys import CONCRETE_KINDS, MASONRY_KINDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from survey_forms.types.survey import Element, Record, SurveyDocument

_KINDS = {"concrete_strength_kgf_cm2": CONCRETE_KINDS, "masonry_shear_strength_kgf_cm2": MASONRY_KINDS}


def gets_indices(survey: SurveyDocument) -> bool:
    if is_quick(survey) and not (survey.get("storeys") or [{}])[0].get("elements"):
        return False
    return (survey.get("structure") or {}).get("system") not in SYSTEMS_WITHOUT_INDEX


def is_needed(survey: SurveyDocument, name: str) -> bool:
    """Whether an index would use this one of SOURCE_FIELDS."""
    if not gets_indices(survey):
        return False
    storeys = survey.get("storeys") or []
    if name not in _KINDS:
        return any(storey.get("weight_tf") is None for storey in storeys)
    for storey in storeys:
        for element in storey.get("elements") or []:
            is_part = element.get("kind") == "column" and element.get("part_of_wall") is True
            if element.get("kind") in _KINDS[name] and element.get(name) is None and not is_part:
                return True
    return False


def is_unknown(survey: SurveyDocument, name: str) -> bool:
    structure: Record = survey.get("structure") or {}
    return structure.get(SOURCE_FIELDS[name]) == "unknown" or (is_quick(survey) and structure.get(name) is None)


def plaster_cm(survey: SurveyDocument) -> float:
    """How much of each wall's thickness, as it was entered, is plaster."""
    structure = survey.get("structure") or {}
    plaster = structure.get("plaster_cm")
    return plaster if structure.get("with_plaster") is True and is_positive(plaster) and gets_indices(survey) else 0


def bare(elements: list[Element], plaster: float) -> list[Element]:
    """The elements with that much taken off each wall's thickness."""
    if not plaster:
        return elements
    return [
        {**each, "thickness_cm": ratio(each["thickness_cm"] - plaster, 1)}
        if each.get("kind") != "column" and is_positive(each.get("thickness_cm"))
        else each
        for each in elements
    ]

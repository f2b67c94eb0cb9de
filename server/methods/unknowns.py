"""Strengths and weights that nobody knows, and the values that stand in for them along a range."""

from math import ceil, floor
from typing import NamedTuple, cast

from survey_forms.domain.materials import is_needed, is_unknown
from survey_forms.types.results import Settings
from survey_forms.types.survey import Structure, SurveyDocument


class Unknown(NamedTuple):
    """`field` is the survey's. The two ends name settings. Values in between have `decimals`."""

    name: str
    field: str
    unfavourable: str
    favourable: str
    decimals: int

    def value(self, settings: Settings, share: float) -> float:
        """That share of the way to the favourable end, rounded towards it."""
        start, end = float(settings[self.unfavourable]), float(settings[self.favourable])
        if share == 0:
            return start
        scale = 10.0**self.decimals
        scaled = round((start + share * (end - start)) * scale, 6)
        return min(end, ceil(scaled) / scale) if end > start else max(end, floor(scaled) / scale)


UNKNOWNS = (
    Unknown(
        "concrete_strength",
        "concrete_strength_kgf_cm2",
        "unknown_concrete_low_kgf_cm2",
        "unknown_concrete_high_kgf_cm2",
        0,
    ),
    Unknown(
        "masonry_strength",
        "masonry_shear_strength_kgf_cm2",
        "unknown_masonry_low_kgf_cm2",
        "unknown_masonry_high_kgf_cm2",
        1,
    ),
    Unknown("weight", "unit_weight_tf_m2", "unknown_weight_high_tf_m2", "unknown_weight_low_tf_m2", 2),
)


def unknowns_of(survey: SurveyDocument) -> list[Unknown]:
    """Only those that an index of this survey uses."""
    return [each for each in UNKNOWNS if is_unknown(survey, each.field) and is_needed(survey, each.field)]


def filled_in(survey: SurveyDocument, settings: Settings, share: float = 0) -> SurveyDocument:
    """The survey with each unknown value that share of the way from its unfavourable end to its favourable one."""
    values = {each.field: each.value(settings, share) for each in UNKNOWNS if is_unknown(survey, each.field)}
    return {**survey, "structure": survey["structure"] | cast(Structure, values)} if values else survey

"""What nobody knows of a building, and the values that stand in for it."""

from collections.abc import Mapping
from math import ceil, floor
from typing import Any, NamedTuple

from server.methods.demands import required_index
from server.methods.roof_weight import storey_weight_tf
from survey_forms.domain.materials import bare, gets_indices, is_needed, is_unknown, plaster_cm
from survey_forms.engine.quick import with_storeys_above
from survey_forms.schema.site import CHILE_SOIL_LETTERS, DEMANDS, UNKNOWN_SOIL
from survey_forms.schema.storeys import EITHER_MASONRY, ROOFS_WITHOUT_SLAB
from survey_forms.types.results import Settings
from survey_forms.types.survey import SurveyDocument

# Finer than the last decimal of each default range, so no value is passed over.
STEPS = 256
STRUCTURE_FIELDS = {
    "concrete_strength": "concrete_strength_kgf_cm2",
    "masonry_strength": "masonry_shear_strength_kgf_cm2",
    "weight": "unit_weight_tf_m2",
}
# The settings that hold the unfavourable and the favourable end, and the decimals of the values in between.
_RANGES = {
    "concrete_strength": ("unknown_concrete_low_kgf_cm2", "unknown_concrete_high_kgf_cm2", 0),
    "masonry_strength": ("unknown_masonry_low_kgf_cm2", "unknown_masonry_high_kgf_cm2", 1),
    "weight": ("unknown_weight_high_tf_m2", "unknown_weight_low_tf_m2", 2),
}


class Unknown(NamedTuple):
    """`values` run from the unfavourable end to the favourable one."""

    name: str
    address: list[str]
    values: list[Any]


def as_it_resists(survey: SurveyDocument) -> SurveyDocument:
    """With no plaster, and with the storeys that a quick survey leaves out."""
    survey = with_storeys_above(survey)
    plaster = plaster_cm(survey)
    if not plaster:
        return survey
    return {
        **survey,
        "structure": {**survey["structure"], "with_plaster": False},
        "storeys": [{**storey, "elements": bare(storey["elements"], plaster)} for storey in survey["storeys"]],
    }


def is_weighed_from_its_parts(survey: SurveyDocument) -> bool:
    """Of the top storey. Any other carries a floor, whatever its `roof` says."""
    top = survey["storeys"][-1]
    has_no_weight = top.get("weight_tf") is None and is_unknown(survey, STRUCTURE_FIELDS["weight"])
    return gets_indices(survey) and has_no_weight and top.get("roof") in ROOFS_WITHOUT_SLAB


def unknowns_of(survey: SurveyDocument, settings: Settings) -> list[Unknown]:
    """Only those that an index of this survey uses. Its plaster must have been taken off."""
    if not gets_indices(survey):
        return []
    *lower, top = survey["storeys"]
    with_slabs: SurveyDocument = {**survey, "storeys": lower} if is_weighed_from_its_parts(survey) else survey
    found = []
    for name, field in STRUCTURE_FIELDS.items():
        if is_unknown(survey, field) and is_needed(with_slabs if name == "weight" else survey, field):
            unfavourable, favourable, decimals = _RANGES[name]
            values = _between(settings[unfavourable], settings[favourable], decimals)
            found.append(Unknown(name, ["structure", field], values))
    if is_weighed_from_its_parts(survey):
        heavy, light = (storey_weight_tf(top, settings, end) for end in ("high", "low"))
        found.append(Unknown("roof_weight", ["storeys", top["id"], "weight_tf"], _between(heavy, light, 1)))
    if survey["site"].get("soil") == UNKNOWN_SOIL and (soils := _soils_by_demand(survey)):
        found.append(Unknown("soil", ["site", "soil"], soils))
    doubtful_walls = (
        ["storeys", storey["id"], "elements", element["id"], "kind"]
        for storey in survey["storeys"]
        for element in storey["elements"]
        if element["kind"] == EITHER_MASONRY
    )
    if first := next(doubtful_walls, None):
        found.append(Unknown("confinement", first, ["unreinforced_wall", "confined_wall"]))
    return found


def _between(start: float, end: float, decimals: int) -> list[float]:
    """Both ends, and round values between them."""
    scale, towards_end = 10.0**decimals, ceil if end > start else floor
    rounded = (towards_end(round((start + step / STEPS * (end - start)) * scale, 6)) / scale for step in range(STEPS))
    inside = dict.fromkeys(value for value in rounded if min(start, end) < value < max(start, end))
    return [float(start), *inside, float(end)]


def _soils_by_demand(survey: SurveyDocument) -> list[str]:
    """Those that the code tabulates for this zone, from the highest demand."""
    site = survey["site"]
    code = DEMANDS[site["demand"]]
    classes = [soil for field in code.fields if field.name == "soil" for soil in getattr(field, "options", ())]
    tabulated = [
        soil
        for soil in classes
        if soil not in (UNKNOWN_SOIL, *CHILE_SOIL_LETTERS) and not code.needs_site_study({**site, "soil": soil})
    ]
    return sorted(tabulated, key=lambda soil: required_index({**survey, "site": {**site, "soil": soil}})["iso"])[::-1]


def with_values(survey: SurveyDocument, values: Mapping[str, Any]) -> SurveyDocument:
    """A copy in which the unknowns of these names have these values."""
    structure: Any = {field: values[name] for name, field in STRUCTURE_FIELDS.items() if name in values}
    filled: SurveyDocument = {**survey, "structure": {**survey["structure"], **structure}}
    if "soil" in values:
        filled["site"] = {**survey["site"], "soil": values["soil"]}
    if "confinement" in values:
        filled["storeys"] = [
            {
                **storey,
                "elements": [
                    {**each, "kind": values["confinement"]} if each["kind"] == EITHER_MASONRY else each
                    for each in storey["elements"]
                ],
            }
            for storey in survey["storeys"]
        ]
    if "roof_weight" in values:
        filled["storeys"] = [*filled["storeys"][:-1], {**filled["storeys"][-1], "weight_tf": values["roof_weight"]}]
    return filled


def filled_in(survey: SurveyDocument, settings: Settings) -> SurveyDocument:
    """What the methods read: bare walls, and each unknown at its unfavourable end."""
    survey = as_it_resists(survey)
    # A strength that no element uses yet serves the advice on new walls.
    ends = {name: settings[_RANGES[name][0]] for name, field in STRUCTURE_FIELDS.items() if is_unknown(survey, field)}
    return with_values(survey, ends | {each.name: each.values[0] for each in unknowns_of(survey, settings)})

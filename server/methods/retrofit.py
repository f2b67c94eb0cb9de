"""What a proposal changes in a building, and what follows from that: the concrete that it takes, and its weight."""

from math import fsum
from typing import Any, NamedTuple

from server.methods.building import CM2_PER_M2
from server.methods.unknowns import is_weighed_from_its_parts
from survey_forms.checks.agreement import fitting_system
from survey_forms.domain.elements import count, has_section, pier_spans, section_area_cm2, sections_m2
from survey_forms.engine.addresses import by_id
from survey_forms.schema.site import PERIOD_PER_STOREY_S
from survey_forms.schema.storeys import CONCRETE_KINDS, ELEMENTS
from survey_forms.types.results import Settings
from survey_forms.types.survey import Element, Storey, Structure, SurveyDocument

_OF_THE_ELEMENT = [*(field.name for field in ELEMENTS.typed_fields if field.name != "label"), "openings"]


class StoreyChange(NamedTuple):
    """`changed` are the new and altered elements. Nothing that is taken away is credited."""

    changed: list[Element]
    removed: list[Element]
    concrete_m3: float
    weight_tf: float


def change_of(built: Storey | None, proposed: Storey, settings: Settings) -> StoreyChange:
    old, new = by_id((built or {}).get("elements")), by_id(proposed.get("elements"))
    changed = [
        each
        for name, each in new.items()
        if any(each.get(key) != old.get(name, {}).get(key) for key in _OF_THE_ELEMENT)
    ]

    def gain(of_concrete: float, of_masonry: float) -> float:
        def amount(element: Element | None, storey: Storey | None) -> float:
            if not (element and storey and has_section(element)):
                return 0
            return _volume_m3(element, storey) * (of_concrete if element["kind"] in CONCRETE_KINDS else of_masonry)

        return fsum(max(0, amount(each, proposed) - amount(old.get(each["id"]), built)) for each in changed)

    weight = gain(settings["concrete_density_tf_m3"], settings["masonry_density_high_tf_m3"])
    return StoreyChange(changed, [each for name, each in old.items() if name not in new], gain(1, 0), weight)


def _volume_m3(element: Element, storey: Storey) -> float:
    """Over the storey's whole height, and without the stretches that have openings."""
    is_pierced = element["kind"] != "column" and element.get("openings")
    solid = fsum(end - start for start, end in pier_spans(element)) / element["length_m"] if is_pierced else 1
    return solid * section_area_cm2(element) / CM2_PER_M2 * storey["height_m"] * count(element)


def as_if_built(
    built: SurveyDocument, proposed: SurveyDocument, settings: Settings, new_concrete_kgf_cm2: float | None = None
) -> SurveyDocument:
    """The valid proposal as a survey would record it. A storey that is new, or weighed by parts, has its own weight."""
    before, storeys, has_more = by_id(built["storeys"]), list[Any](), False
    for storey in proposed["storeys"]:
        old = before.get(storey["id"])
        weight = change_of(old, storey, settings).weight_tf
        has_more = has_more or weight > 0
        is_weighed = storey is proposed["storeys"][-1] and is_weighed_from_its_parts(proposed)
        storeys.append({**storey})
        if old and weight and not is_weighed:
            storeys[-1]["added_weight_tf"] = round((storey.get("added_weight_tf") or 0) + weight, 3)
        if (
            old
            and old.get("stiffness_x_tf_m") is not None
            and all(old.get(name) == storey.get(name) for name in ("stiffness_x_tf_m", "stiffness_y_tf_m"))
        ):
            # The model behind them was of the building as it is.
            storeys[-1].setdefault("modelled_sections_m2", sections_m2(old))
        if new_concrete_kgf_cm2:
            was_concrete = {each["id"] for each in (old or {}).get("elements") or [] if each["kind"] in CONCRETE_KINDS}
            storeys[-1]["elements"] = [
                {"concrete_strength_kgf_cm2": new_concrete_kgf_cm2, **each}
                if each["kind"] in CONCRETE_KINDS and each["id"] not in was_concrete
                else each
                for each in storey.get("elements") or []
            ]
    whole: SurveyDocument = {**proposed, "storeys": storeys}
    return {**whole, "structure": _stiffened(built["structure"], whole)} if has_more else whole


def _stiffened(built: Structure, proposed: SurveyDocument) -> Structure:
    """New walls shorten the period, which can only raise the demand. What the engineer has changed stays."""
    structure, fitting = proposed["structure"].copy(), fitting_system(proposed)
    system = structure["system"]
    if fitting and system == built["system"] and PERIOD_PER_STOREY_S[fitting] < PERIOD_PER_STOREY_S[system]:
        structure["system"] = fitting
        if (period := structure.get("period_s")) and period == built.get("period_s"):
            structure["period_s"] = min(period, PERIOD_PER_STOREY_S[fitting] * len(proposed["storeys"]))
    return structure

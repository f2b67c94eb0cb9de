"""Estimates of lateral stiffness and of the centre of rigidity, from the elements' sections."""

from collections import defaultdict
from math import fsum, sqrt

from server.methods.building import CM_PER_M, KGF_PER_TF, Building, Level, missing
from survey_forms.domain.elements import (
    clear_height_m,
    count,
    is_round,
    members,
    own_strength,
    section_area_cm2,
    share,
    sides_cm,
)
from survey_forms.schema.storeys import CONCRETE_KINDS, DIRECTIONS
from survey_forms.types.indices import Lack
from survey_forms.types.results import Settings
from survey_forms.types.survey import Element, Storey, SurveyDocument

ACROSS = {"x": "y", "y": "x"}
# A circle's I is A·D²/16, which is that of a rectangle of its area that is this many diameters deep.
_ROUND_DEPTH = sqrt(12 / 16)


def member_stiffness(height: float, depth: float, area: float, e: float, g: float) -> float:
    """Beam theory for a rectangle fixed at both ends, in bending and shear: 1 / (h³/12EI + 1.2 h/GA); kgf and cm."""
    inertia = area * depth**2 / 12
    return 1 / (height**3 / (12 * e * inertia) + 1.2 * height / (g * area))


def element_stiffnesses(storey: Storey, direction: str, settings: Settings) -> list[tuple[Element, float]]:
    """Each element that resists in this direction, with the stiffness of all its pieces in tf/m, at f'c = 1."""
    found = []
    for element in members(storey):
        if not (part := share(element, direction)):
            continue
        depth = sides_cm(element)[DIRECTIONS.index(direction) if element["kind"] == "column" else 0]
        if is_round(element):
            depth *= _ROUND_DEPTH
        e = settings["concrete_modulus_factor" if element["kind"] in CONCRETE_KINDS else "masonry_modulus_kgf_cm2"]
        height = clear_height_m(element, storey, direction) * CM_PER_M
        one = member_stiffness(height, depth, section_area_cm2(element), e, settings["shear_modulus_ratio"] * e)
        found.append((element, one * part * count(element) * CM_PER_M / KGF_PER_TF))
    return found


def rigidity_line_m(stiffnesses: list[tuple[Element, float]], direction: str) -> float | None:
    """Where, across the direction, the resultant of these placed elements acts."""
    if not stiffnesses:
        return None
    moment = fsum(stiffness * element[f"{ACROSS[direction]}_m"] for element, stiffness in stiffnesses)
    return moment / fsum(stiffness for _, stiffness in stiffnesses)


def storey_stiffness(
    building: Building, level: Level, direction: str, settings: Settings
) -> tuple[float, float | None]:
    """The estimate in tf/m, and where its resultant acts if every element has a position of its own."""
    key = ("stiffness", direction)
    if key not in level.sums:
        # Concrete's stiffness goes with √f'c, so each material is summed once.
        parts = defaultdict(list)
        for each in element_stiffnesses(level.storey, direction, settings):
            is_concrete = each[0]["kind"] in CONCRETE_KINDS
            parts[is_concrete, own_strength(each[0]) if is_concrete else None].append(each)
        level.sums[key] = [
            (
                *material,
                fsum(each[1] for each in part),
                None if count_unplaced(level) else rigidity_line_m(part, direction),
            )
            for material, part in parts.items()
        ]
    found = [
        (total * (sqrt(building.concrete(own)) if is_concrete else 1), line)
        for is_concrete, own, total, line in level.sums[key]
    ]
    total = fsum(stiffness for stiffness, _line in found)
    if len(found) < 2 or found[0][1] is None:
        return total, found[0][1] if found else None
    return total, fsum(stiffness * line for stiffness, line in found) / total


def count_unplaced(level: Level) -> int:
    if "unplaced" not in level.sums:
        level.sums["unplaced"] = sum(each.get("x_m") is None or count(each) > 1 for each in members(level.storey))
    return int(level.sums["unplaced"])


def missing_stiffnesses(survey: SurveyDocument) -> list[Lack]:
    """The entered stiffnesses that the storeys lack."""
    names = ("stiffness_x_tf_m", "stiffness_y_tf_m")
    return [lack for storey in survey["storeys"] for lack in missing(storey, ["storeys", storey["id"]], names)]

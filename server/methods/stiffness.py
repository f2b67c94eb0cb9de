"""Estimates of lateral stiffness and of the centre of rigidity, from the elements' sections."""

from dataclasses import replace
from math import fsum, sqrt

from server.methods.building import CM_PER_M, KGF_PER_TF, Building, Level, missing
from survey_forms.domain.elements import clear_height_m, count, is_round, members, section_area_cm2, share, sides_cm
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


def element_stiffnesses(
    building: Building, storey: Storey, direction: str, settings: Settings
) -> list[tuple[Element, float]]:
    """Each element that resists in this direction, with the stiffness of all its pieces in tf/m."""
    concrete_modulus = settings["concrete_modulus_factor"] * sqrt(building.concrete_strength or 0)
    found = []
    for element in members(storey):
        if not (part := share(element, direction)):
            continue
        depth = sides_cm(element)[DIRECTIONS.index(direction) if element["kind"] == "column" else 0]
        if is_round(element):
            depth *= _ROUND_DEPTH
        e = concrete_modulus if element["kind"] in CONCRETE_KINDS else settings["masonry_modulus_kgf_cm2"]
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
        # Concrete's stiffness goes with √f'c, so each material is summed once, concrete at f'c = 1.
        found = element_stiffnesses(replace(building, concrete_strength=1), level.storey, direction, settings)
        concrete = [each for each in found if each[0]["kind"] in CONCRETE_KINDS]
        masonry = [each for each in found if each[0]["kind"] not in CONCRETE_KINDS]
        level.sums[key] = [
            (fsum(each[1] for each in part), None if count_unplaced(level) else rigidity_line_m(part, direction))
            for part in (concrete, masonry)
        ]
    (per_root, concrete_line), (of_masonry, masonry_line) = level.sums[key]
    of_concrete = per_root * sqrt(building.concrete_strength or 0)
    total = of_concrete + of_masonry
    if concrete_line is None or masonry_line is None:
        return total, masonry_line if concrete_line is None else concrete_line
    return total, (of_concrete * concrete_line + of_masonry * masonry_line) / total


def count_unplaced(level: Level) -> int:
    if "unplaced" not in level.sums:
        level.sums["unplaced"] = sum(each.get("x_m") is None or count(each) > 1 for each in members(level.storey))
    return int(level.sums["unplaced"])


def missing_stiffnesses(survey: SurveyDocument) -> list[Lack]:
    """The entered stiffnesses that the storeys lack."""
    names = ("stiffness_x_tf_m", "stiffness_y_tf_m")
    return [lack for storey in survey["storeys"] for lack in missing(storey, ["storeys", storey["id"]], names)]

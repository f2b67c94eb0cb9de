"""Bearing masonry that may fall outwards, which no index sees. The rules are our reading."""

from collections.abc import Iterator

from server.methods.building import CM_PER_M
from survey_forms.domain.elements import clear_height_m, members
from survey_forms.numbers import ratio
from survey_forms.schema.storeys import BEARING_MASONRY_KINDS, ROOFS_WITHOUT_SLAB
from survey_forms.types.results import Reason, Settings
from survey_forms.types.survey import Element, Storey, SurveyDocument


def slenderness(wall: Element, storey: Storey) -> float:
    """Clear height over thickness, which NSR-10, section D.10.3.3, limits for confined masonry; no units."""
    return ratio(clear_height_m(wall, storey) * CM_PER_M, wall["thickness_cm"])


def reasons(survey: SurveyDocument, settings: Settings) -> Iterator[Reason]:
    """Of a survey whose plaster has been taken off. Each storey names its most slender wall."""
    for level, storey in enumerate(survey["storeys"], 1):
        address = ["storeys", storey["id"]]
        walls = [each for each in members(storey) if each["kind"] in BEARING_MASONRY_KINDS]
        if not walls:
            continue
        if storey.get("roof") in ROOFS_WITHOUT_SLAB and storey.get("ring_beam") != "yes":
            code = "unrestrained_walls" if storey.get("ring_beam") == "no" else "unknown_restraint"
            yield {"code": code, "level": level, "address": [*address, "ring_beam"]}
        worst, wall_id = max((slenderness(wall, storey), wall["id"]) for wall in walls)
        if worst > settings["slender_wall_ratio"]:
            yield {"code": "slender_walls", "level": level, "address": [*address, "elements", wall_id], "value": worst}

"""A quick survey as the methods read it, and as the start of a full one."""

from __future__ import annotations

from survey_forms.engine.addresses import changed
from survey_forms.limits import MAX_STOREYS
from survey_forms.numbers import is_positive
from survey_forms.schema.building import SOURCE_FIELDS
from survey_forms.schema.scope import is_quick
from survey_forms.schema.site import SITE, UNKNOWN_SOIL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from survey_forms.types.survey import SurveyDocument

_OF_THE_TOP = ("roof", "ring_beam")


def with_unknowns(survey: SurveyDocument) -> SurveyDocument:
    """What a quick survey does not give, nobody knows."""
    structure: Any = survey.get("structure") or {}
    site: Any = survey.get("site") or {}
    sources = {source: "unknown" for name, source in SOURCE_FIELDS.items() if structure.get(name) is None}
    soil = SITE.field("soil")
    lacks_soil = soil and soil.shows(site) and site.get("soil") is None
    return changed(
        survey, {"structure": structure | sources, "site": site | {"soil": UNKNOWN_SOIL} if lacks_soil else site}
    )


def with_storeys_above(survey: SurveyDocument) -> SurveyDocument:
    """Of a valid survey: if it is quick, each storey is its ground storey, id and all. Twice gives the same as once."""
    if not is_quick(survey):
        return survey
    given: Any = survey["storeys"][-1]
    area = given.get("area_m2") or survey["plan"]["length_x_m"] * survey["plan"]["length_y_m"]
    # Drift needs every storey's own stiffness.
    top = changed(given, {"area_m2": area, "elements": given.get("elements") or [], "stiffness_x_tf_m": None})
    below = changed(top, dict.fromkeys(_OF_THE_TOP))
    return changed(with_unknowns(survey), {"storeys": [*[below] * (int(survey["storey_count"]) - 1), top]})


def completed(survey: SurveyDocument, new_id: Callable[[], str]) -> SurveyDocument:
    """The storeys above begin empty: a copy that nobody has looked at could hide a soft storey."""
    storeys: list[Any] = list(survey.get("storeys") or [])
    count = survey.get("storey_count")
    if len(storeys) == 1 and is_positive(count) and count > 1:
        top = {name: storeys[0][name] for name in _OF_THE_TOP if name in storeys[0]}
        storeys = [
            changed(storeys[0], dict.fromkeys(_OF_THE_TOP)),
            *[{"id": new_id()} for _level in range(1, min(int(count), MAX_STOREYS))],
        ]
        storeys[-1] |= top
    return changed(with_unknowns(survey), {"scope": None, "storeys": storeys or None})

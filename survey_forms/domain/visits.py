"""A new visit to a block that was surveyed before, or to its neighbour.

What was built carries over, and what was observed does not. Both are listed by what is kept,
so a field that is added to the format later can never pass an old observation off as new.
"""

from __future__ import annotations

from survey_forms.numbers import is_number
from survey_forms.schema.survey import new_survey

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from survey_forms.types.survey import Crack, Record, SurveyDocument

_BUILT = (
    "facility",
    "block",
    "block_id",
    "location",
    "structure",
    "site",
    "plan",
    "storeys",
    "confirmations",
    "last_crack",
)
_CRACK_IDENTITY = ("id", "storey", "element", "member", "material", "pattern", "x_m", "y_m", "follows", "number")
_EARLIER_READING = ("previous_width_mm", "previous_on", "previous_photo")
_ITEM_IDENTITY = ("id", "name", "category", "service", "storey")


def next_visit(survey: SurveyDocument, new_id: str, today: str) -> SurveyDocument:
    """A draft that shares no object with `survey`. Ids are kept, so a crack can be followed from visit to visit."""
    built: SurveyDocument = _kept(survey, _BUILT)
    visit: SurveyDocument = {**new_survey(new_id, today), **built, "previous_survey": survey["id"]}
    for storey in visit.get("storeys") or []:
        # Any stiffness adds the drift study, and optional studies start empty.
        storey.pop("stiffness_x_tf_m", None)
        storey.pop("stiffness_y_tf_m", None)
    if visit.get("confirmations"):
        # What was built stays confirmed. A new reading does not, even if it repeats the old one.
        cracks = [crack["id"] for crack in survey.get("cracks") or []]
        visit["confirmations"] = [
            each
            for each in visit["confirmations"]
            if each.get("subject") not in cracks and not str(each.get("field")).startswith("condition.")
        ]
    visit["cracks"] = [
        _kept(crack, _CRACK_IDENTITY) | _last_reading(survey, crack) for crack in survey.get("cracks") or []
    ]
    if survey.get("non_structural"):
        visit["non_structural"] = [_kept(item, _ITEM_IDENTITY) for item in survey["non_structural"]]
    return visit


def shared_by_blocks(survey: SurveyDocument) -> Any:
    """What another block of the same facility starts from. The site and the materials are only offered."""
    shared = _kept(survey, ("facility",))
    shared["location"] = _kept(survey.get("location") or {}, ("latitude", "longitude"))
    return {name: value for name, value in shared.items() if value}


def _last_reading(survey: SurveyDocument, crack: Crack) -> Any:
    if not is_number(crack.get("width_mm")):
        return _kept(crack, _EARLIER_READING)
    photos = survey.get("photos") or []
    measured = [photo for photo in photos if photo["id"] == crack.get("measured_photo")]
    shown = measured or [photo for photo in photos if photo.get("subject") == crack["id"]]
    reading = {
        "previous_width_mm": crack["width_mm"],
        "previous_on": survey.get("surveyed_on"),
        "previous_photo": shown[-1].get("sha256") if shown else None,
    }
    return _kept(reading, _EARLIER_READING)


def _kept(record: Record, names: tuple[str, ...]) -> Any:
    return {name: _copy(record[name]) for name in names if record.get(name) is not None}


def _copy(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _copy(part) for name, part in value.items()}
    return [_copy(part) for part in value] if isinstance(value, list) else value

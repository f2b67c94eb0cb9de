"""A new visit to a block that was surveyed before, or to its neighbour.

What was built carries over. What was observed carries over only as earlier, or as not seen, and keeps counting until
somebody says that it is gone. Both are listed by what is kept, so a field that is added to the format later can
never pass an old observation off as new.
"""

from __future__ import annotations

from survey_forms.domain.damage import SEVERE_BEYOND, counted_condition, counted_width, is_repaired
from survey_forms.domain.elements import sections_m2
from survey_forms.domain.growth import (
    HISTORY,
    as_history,
    first_reading,
    is_known,
    is_much_narrower,
    is_newly_repaired,
    own_reading,
)
from survey_forms.domain.non_structural_priority import at_risk
from survey_forms.engine.addresses import copied, items_in
from survey_forms.engine.numbering import renumbered
from survey_forms.numbers import is_positive
from survey_forms.schema.observations import STUDY_LABELS
from survey_forms.schema.survey import new_survey

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from survey_forms.types.survey import Confirmation, Crack, Earlier, Record, Storey, SurveyDocument

_BUILT = ("facility", "block", "block_id", "location", "structure", "site", "plan", "storeys", "studies")
_PLACE = ("id", "storey", "element", "x_m", "y_m", "number")
_CRACK = (*_PLACE, "member", "material", "pattern", "follows")
_OBSERVATION = (*_PLACE, "finding", "note")
_ITEM = ("id", "name", "category", "service", "storey", "vulnerability", "consequence", "note")
STIFFNESSES = ("stiffness_x_tf_m", "stiffness_y_tf_m")
# Before the field of a confirmation that was given for an earlier visit's reading.
_OF_EARLIER = "earlier."
_LONGEST_NOTES = 2000


def counted(survey: SurveyDocument) -> SurveyDocument:
    """As the methods read it: what was not seen has its last value, and a repaired crack is gone."""
    cracks, condition = survey.get("cracks") or [], survey.get("condition") or {}
    unseen = {crack["id"] for crack in cracks if crack.get("state") == "not_accessible"}
    confirmations: list[Confirmation] = []
    for each in survey.get("confirmations") or []:
        field = str(each.get("field")).removeprefix(_OF_EARLIER)
        if field == each.get("field"):
            confirmations.append(each)
        elif each["subject"] in unseen if each.get("subject") else condition.get(field.partition(".")[2]) is None:
            confirmations.append({**each, "field": field})
    return {
        **survey,
        "condition": counted_condition(survey),
        "cracks": [_as_last_read(each) if each["id"] in unseen else each for each in cracks if not is_repaired(each)],
        "confirmations": confirmations,
    }


def _as_last_read(crack: Crack) -> Any:
    last = {"width_mm": counted_width(crack), "uncertainty_mm": crack.get("previous_uncertainty_mm"), "state": None}
    return {name: value for name, value in {**crack, **last}.items() if value is not None}


def next_visit(survey: SurveyDocument, new_id: str, today: str) -> SurveyDocument:
    """A draft that shares no object with `survey`. Ids are kept, so a crack can be followed from visit to visit."""
    built: SurveyDocument = _kept(survey, (*_BUILT, "scope", "storey_count", "last_crack"))
    visit: SurveyDocument = {**new_survey(new_id, today), **built, "previous_survey": survey["id"]}
    for storey in visit.get("storeys") or []:
        if has_stiffness(storey):
            storey.setdefault("modelled_sections_m2", sections_m2(storey))
    photos, confirmations = _last_photos(survey), counted(survey)["confirmations"]
    cracks = survey.get("cracks") or []
    visit["cracks"] = [_known_crack(each, survey, photos, confirmations) for each in cracks]
    observed = {crack["id"] for crack in cracks}
    earlier, unseen = _still_counting(survey), {"state": "not_accessible"}
    more: Any = {
        "earlier": earlier,
        **_known_observations(survey, earlier.get("findings") or [], photos),
        "non_structural": [
            _kept(each, _ITEM) | unseen
            for each in survey.get("non_structural") or []
            if each.get("state") != "repaired"
        ],
        # What was built stays confirmed. A new reading does not, even if it repeats the old one.
        "confirmations": [
            {**copied(each), "field": _OF_EARLIER + str(each.get("field"))}
            if each.get("subject") in observed or str(each.get("field")).startswith("condition.")
            else copied(each)
            for each in confirmations
        ],
    }
    visit.update(_kept({name: more[name] or None for name in more}, tuple(more)))
    return visit


def has_stiffness(storey: Storey) -> bool:
    return bool([name for name in STIFFNESSES if storey.get(name) is not None])


def studies_in(survey: SurveyDocument) -> list[str]:
    stiffness = ["stiffness"] if [1 for each in survey.get("storeys") or [] if has_stiffness(each)] else []
    return stiffness + [name for name in STUDY_LABELS if (survey.get("studies") or {}).get(name) is not None]


def _still_counting(survey: SurveyDocument) -> Earlier:
    condition = counted_condition(survey)
    found: Any = {name: condition[name] for name in SEVERE_BEYOND if is_positive(condition.get(name))}
    lists = {"findings": condition.get("findings"), "at_risk": at_risk(survey), "studies": studies_in(survey)}
    found.update({name: list(codes) for name, codes in lists.items() if codes})
    categories = {**_kept(survey.get("earlier") or {}, ("damage_category",)), **_kept(condition, ("damage_category",))}
    earlier: Earlier = found | categories
    return earlier


def _last_photos(survey: SurveyDocument) -> dict[object, Any]:
    """The hash of each photo by its own id, and of the last one of each subject by the subject's."""
    photos = survey.get("photos") or []
    return {name: each.get("sha256") for each in photos for name in (each["id"], each.get("subject")) if name}


def _last_photo(item: Record, photos: dict[object, Any]) -> Any:
    """With no new one it keeps the old, which still shows where it is."""
    sha256 = photos.get(item.get("measured_photo")) or photos.get(item["id"]) or item.get("previous_photo")
    return {"previous_photo": sha256} if sha256 else {}


def _known_observations(survey: SurveyDocument, findings: list[str], photos: dict[object, Any]) -> Record:
    """Those that are gone leave the list, and the others keep their numbers."""
    known = [
        _kept(each, _OBSERVATION) | _last_photo(each, photos) | {"state": "not_accessible"}
        for each in items_in(survey, "observations")
        if each.get("state") != "repaired" and each.get("finding") in (None, *findings)
    ]
    numbered: Record = renumbered({"observations": known}, "observations", survey)
    return numbered


def _known_crack(crack: Crack, survey: SurveyDocument, photos: dict[object, Any], given: list[Confirmation]) -> Any:
    notes, note = str(crack.get("previous_note") or ""), str(crack.get("note") or "")
    if note and is_known(crack):
        # The first note says where it is. A later one tells of its own day.
        note = f"{survey.get('surveyed_on')}: {note}"
    to_find_it = {
        "previous_note": (notes if note in notes else f"{notes}\n{note}").strip()[:_LONGEST_NOTES] or None,
        "previous_length_m": crack.get("length_m") or crack.get("previous_length_m"),
    }
    known = _kept(crack, _CRACK) | _kept(to_find_it, tuple(to_find_it)) | _last_photo(crack, photos)
    reading = own_reading(crack, survey.get("surveyed_on"))
    if is_repaired(crack):
        on = survey.get("surveyed_on") if is_newly_repaired(crack) else crack["repaired_on"]
        return known | {"state": "not_accessible"} | as_history(None, None, on)
    # A much smaller reading takes the last one's place only once somebody has confirmed it.
    is_doubted = is_much_narrower(crack) and not [
        1 for each in given if each.get("subject") == crack["id"] and each.get("values") == [crack["width_mm"]]
    ]
    if reading is None or is_doubted:
        return known | _kept(crack, HISTORY)
    return known | as_history(first_reading(crack) or reading, reading, crack.get("repaired_on"))


def shared_by_blocks(survey: SurveyDocument) -> Any:
    """What another block of the same facility starts from. The site and the materials are only offered."""
    shared = _kept(survey, ("facility",))
    shared["location"] = _kept(survey.get("location") or {}, ("latitude", "longitude"))
    return {name: value for name, value in shared.items() if value}


def _kept(record: Record, names: tuple[str, ...]) -> Any:
    return {name: copied(record[name]) for name in names if record.get(name) is not None}

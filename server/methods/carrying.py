"""Silence is not a repair: what earlier visits found, and a later one does not mention. The rules are our reading.

All that the visits so far have left is a `start`: the draft that a repeat visit would begin from.
"""

from collections.abc import Iterator
from typing import Any, cast

from survey_forms.domain.damage import counted_condition, counted_width, crack_grade, severe_signs
from survey_forms.domain.growth import HISTORY, as_history, carried_reading, first_reading, is_known
from survey_forms.domain.non_structural_priority import at_risk
from survey_forms.editing.consequences import with_numbers
from survey_forms.engine.addresses import by_id, changed, get, items_in
from survey_forms.engine.carrying import with_carried
from survey_forms.engine.numbering import number_of, renumbered
from survey_forms.engine.unlinking import unlinked
from survey_forms.engine.visits import STIFFNESSES, next_visit
from survey_forms.types.survey import Crack, Record, SurveyDocument

# It ends the id of a carried crack where a later file has given that id to another.
RENAMED = "~"
_MEASURES = ("tilt_percent", "settlement_cm", "damage_category")
_LISTS = ("findings", "at_risk", "studies")
_PRIVATE = ("note", "previous_note", "previous_photo")


def is_alike(one: Record, other: Record) -> bool:
    return all(one.get(name) == other.get(name) for name in ("member", "material"))


def left_unsaid(start: SurveyDocument, survey: SurveyDocument, has_source: bool) -> SurveyDocument:
    """What `with_carried` must add to the survey.

    If `start` holds the visit that the survey was started from, it outranks what the survey copied from there, since
    that visit may have been corrected.
    """
    storeys = _storey_ids(start, survey)
    own = _elements(survey) if has_source else {}
    start = unlinked(start, {name: each for name, each in _elements(start).items() if name not in own})
    repaired = get(survey, ["earlier", "repaired"]) or []
    names = [each.get("name") for each in items_in(survey, "non_structural")]
    carried: Any = {
        "earlier": _earlier(start.get("earlier") or {}, survey.get("earlier") or {}, has_source),
        "storeys": [] if "stiffness" in repaired else list(_stiffnesses(start, survey, storeys)),
        "studies": {
            name: study
            for name, study in (start.get("studies") or {}).items()
            if name not in repaired and get(survey, ["studies", name]) is None
        },
        "non_structural": [
            each
            for each in _absent(start, survey, "non_structural", storeys)
            if each.get("vulnerability") != "low" and each.get("name") not in names
        ],
        "observations": _numbered(start, survey, "observations", _absent(start, survey, "observations", storeys)),
        "cracks": _cracks(start, survey, storeys, has_source),
    }
    subjects, given = set(_ids_within(carried)), by_id(survey.get("confirmations"))
    fields = (*(f"studies.{name}." for name in carried["studies"]), *["earlier.condition."] * bool(carried["earlier"]))
    carried["confirmations"] = [
        each
        for each in items_in(start, "confirmations")
        if each["id"] not in given and (each.get("subject") in subjects or str(each.get("field")).startswith(fields))
    ]
    return cast(SurveyDocument, {name: part for name, part in carried.items() if part})


def for_the_result(survey: SurveyDocument, carried: SurveyDocument) -> SurveyDocument:
    """Only what a conclusion reads. It reaches whoever made the survey, so a colleague's notes and photos stay out."""
    whole: Any = with_carried(survey, carried)
    changes_nothing = (counted_condition(whole), at_risk(whole)) == (counted_condition(survey), at_risk(survey))
    kept = changed(carried, {"observations": None})
    if changes_nothing and not ("studies" in carried or "storeys" in carried):
        kept = changed(kept, {"earlier": None})
    for name in {"cracks", "non_structural"} & kept.keys():
        public = [{key: value for key, value in each.items() if key not in _PRIVATE} for each in items_in(kept, name)]
        kept = changed(kept, {name: public})
    return kept if kept.keys() - {"confirmations"} else {}


def start_after(
    start: SurveyDocument, survey: SurveyDocument, has_source: bool, *, is_trusted: bool, is_cleared: bool
) -> SurveyDocument:
    """What is left after one more visit.

    One that is not trusted adds what it found, and takes nothing away. Of one that a supervisor has cleared, the
    urgent damage is past.
    """
    if not is_trusted and "earlier" in survey:
        survey = changed(survey, {"earlier": changed(survey["earlier"], {"repaired": None})})
    survey = with_carried(survey, left_unsaid(start, survey, has_source))
    following = next_visit(survey if is_trusted else _without_improvements(survey), "", "")
    return _without_urgent(following) if is_cleared else following


def _without_improvements(survey: SurveyDocument) -> SurveyDocument:
    earlier: Record = survey.get("earlier") or {}
    condition: Record = survey["condition"]
    lower = [name for name in _MEASURES if (condition.get(name) or 0) < (earlier.get(name) or 0)]

    def is_better(item: Any) -> bool:
        if item.get("previous_width_mm"):
            return bool((counted_width(item) or 0) < item["previous_width_mm"])
        return bool(item.get("state") == "repaired" and "member" not in item)

    lists = {
        name: [{**each, "state": "not_accessible"} if is_better(each) else each for each in items_in(survey, name)]
        for name in ("cracks", "observations", "non_structural")
    }
    checklist = changed(survey.get("checklist") or {}, dict.fromkeys(earlier.get("at_risk") or ()))
    return changed(survey, {**lists, "checklist": checklist, "condition": changed(condition, dict.fromkeys(lower))})


def _without_urgent(start: SurveyDocument) -> SurveyDocument:
    earlier: Any = start.get("earlier") or {}
    signs = severe_signs(earlier)
    findings = [name for name in earlier.get("findings") or [] if name not in signs]
    past = {**dict.fromkeys(signs), "damage_category": None, "findings": findings or None}
    left: SurveyDocument = {
        **start,
        "earlier": changed(earlier, past),
        "cracks": [each for each in start["cracks"] if crack_grade({**each, "state": "not_accessible"}) != "severe"],
        "observations": [each for each in start.get("observations") or [] if each.get("finding") not in signs],
    }
    return with_numbers(left, start)


def _elements(survey: SurveyDocument) -> dict[str, Any]:
    return by_id([each for storey in items_in(survey, "storeys") for each in items_in(storey, "elements")])


def _storey_ids(start: SurveyDocument, survey: SurveyDocument) -> dict[str, str]:
    """For each of the earlier storeys, the survey's own: that with its id, or else that on its level."""
    own = [each["id"] for each in items_in(survey, "storeys")]
    return {
        each["id"]: each["id"] if each["id"] in own else own[min(level, len(own) - 1)]
        for level, each in enumerate(items_in(start, "storeys") if own else [])
    }


def _earlier(known: Record, own: Record, has_source: bool) -> Record:
    own_word: Record = {} if has_source else own
    values: dict[str, Any] = {}
    for name in _LISTS:
        values[name] = list(dict.fromkeys([*(own_word.get(name) or ()), *(known.get(name) or ())])) or None
    for name in _MEASURES:
        values[name] = max((side[name] for side in (known, own_word) if side.get(name) is not None), default=None)
    if own.get("damage_category") is None:
        # It judges a whole visit, so it is asked again and not carried. Only an approval replaces an urgent one.
        del values["damage_category"]
    return {name: value for name, value in values.items() if value != own.get(name)}


def _stiffnesses(start: SurveyDocument, survey: SurveyDocument, storeys: dict[str, str]) -> Iterator[Record]:
    own = by_id(survey.get("storeys"))
    for storey in items_in(start, "storeys")[: len(own)]:
        name = storeys[storey["id"]]
        values = {key: storey[key] for key in STIFFNESSES if key in storey and own[name].get(key) is None}
        if values:
            yield {"id": name, **values, "modelled_sections_m2": storey["modelled_sections_m2"]}


def _unseen(item: Record, storeys: dict[str, str]) -> Any:
    return changed(item, {"state": "not_accessible", "storey": storeys.get(item.get("storey", ""))})


def _absent(start: SurveyDocument, survey: SurveyDocument, name: str, storeys: dict[str, str]) -> list[Any]:
    own = by_id(items_in(survey, name))
    return [_unseen(each, storeys) for each in items_in(start, name) if each["id"] not in own]


def _numbered(start: SurveyDocument, survey: SurveyDocument, name: str, absent: list[Any]) -> list[Any]:
    """They keep their numbers, with a suffix where the survey has given the same one."""
    own = items_in(survey, name)
    numbers = {each["id"]: number_of(each, index) for index, each in enumerate(items_in(start, name))}
    arriving = [{"number": numbers.get(each["id"]), **each} for each in absent]
    numbered: list[Any] = items_in(renumbered({name: own + arriving}, name, survey, {name: arriving}), name)
    return numbered[len(own) :]


def _cracks(start: SurveyDocument, survey: SurveyDocument, storeys: dict[str, str], has_source: bool) -> list[Any]:
    own, corrected, absent = by_id(survey.get("cracks")), [], []
    taken = {*own, *by_id(start.get("cracks"))}
    for index, known in enumerate(start.get("cracks") or []):
        name, crack = known["id"], own.get(known["id"])
        if crack and (has_source or is_known(crack) or is_alike(crack, known)):
            history = _history(known, crack, has_source)
            if differing := {key: history.get(key) for key in HISTORY if history.get(key) != crack.get(key)}:
                corrected.append({"id": name, **differing})
            continue
        while crack and name in taken:
            name += RENAMED
        absent.append(_unseen({**known, "id": name, "number": number_of(known, index)}, storeys))
    return corrected + _numbered(start, survey, "cracks", absent)


def _history(known: Crack, crack: Crack, has_source: bool) -> Any:
    repaired_on, claimed = (each.get("repaired_on") or "" for each in (known, crack))
    if claimed != repaired_on:
        return crack if claimed > repaired_on and not has_source else known
    firsts = [first_reading(known), carried_reading(crack, "first") if has_source else first_reading(crack)]
    lasts = [carried_reading(known, "previous"), None if has_source else carried_reading(crack, "previous")]
    first = min(filter(None, firsts), key=lambda each: each["on"], default=None)
    return as_history(first, max(filter(None, lasts), key=lambda each: each["on"], default=None), repaired_on)


def _ids_within(value: object) -> Iterator[str]:
    if isinstance(value, dict):
        yield from [value["id"]] if "id" in value else []
        value = list(value.values())
    for part in value if isinstance(value, list) else ():
        yield from _ids_within(part)

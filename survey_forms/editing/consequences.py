"""What follows from an edit, wherever it is made: on the tablet, at the desk, in a table or by a merge.

Nothing here changes its arguments, and a result shares with them whatever did not change.
"""

from __future__ import annotations

from survey_forms.engine.addresses import by_id, changed, get, items_in
from survey_forms.engine.describing import display
from survey_forms.engine.following import following
from survey_forms.engine.numbering import renumbered
from survey_forms.engine.unlinking import references, removed_items, unlinked
from survey_forms.i18n import _
from survey_forms.numbers import is_number
from survey_forms.schema.storeys import CONCRETE_KINDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from survey_forms.engine.addresses import Address
    from survey_forms.engine.places import Place
    from survey_forms.types.problems import Problem
    from survey_forms.types.survey import Crack, Record, Storey, SurveyDocument

GRID_FIELDS = ("axes_x_m", "axes_y_m", "axis_ids_x", "axis_ids_y")


def with_consequences(before: SurveyDocument, after: SurveyDocument) -> SurveyDocument:
    """`after` is `before` as a person has edited it."""
    edited = derive(before, _with_grid(after, grid_of(before)), by_hand=True)
    moved = on_grid(edited, grid_of(after))
    return with_numbers(unlinked(moved, removed_items(before, moved)), before)


def grid_of(survey: SurveyDocument) -> Record:
    return {name: get(survey, ["plan", name]) for name in GRID_FIELDS}


def _with_grid(survey: SurveyDocument, grid: Record) -> SurveyDocument:
    return survey if grid_of(survey) == grid else changed(survey, {"plan": changed(survey.get("plan") or {}, grid)})


def on_grid(survey: SurveyDocument, grid: Record) -> SurveyDocument:
    """With what stands on its axes moved to these."""
    if grid_of(survey) == grid:
        return survey
    from survey_forms.drawing.regridding import carried

    return derive(survey, carried(survey, grid), by_hand=False)


def with_numbers(
    survey: SurveyDocument, before: SurveyDocument, arriving: SurveyDocument | None = None
) -> SurveyDocument:
    was, theirs, storeys = by_id(before.get("storeys")), by_id(get(arriving, ["storeys"])), []
    for storey in items_in(survey, "storeys"):
        earlier = was.get(storey["id"], {})
        storeys.append(
            storey if storey is earlier else renumbered(storey, "elements", earlier, theirs.get(storey["id"]))
        )
    numbered: SurveyDocument = renumbered(
        renumbered(survey, "cracks", before, arriving), "observations", before, arriving
    )
    return changed(numbered, {"storeys": storeys}) if storeys else numbered


def derive(before: SurveyDocument, after: SurveyDocument, by_hand: bool) -> SurveyDocument:
    """Works out again the values that follow whatever differs between the two."""
    was = by_id(before.get("storeys"))
    storeys = [_storey(was.get(each["id"], {}), each, after, by_hand) for each in items_in(after, "storeys")]
    survey = changed(after, {"storeys": storeys}) if storeys else after
    if survey.get("plan") and _plan_and_outline(survey) != _plan_and_outline(before):
        plan, earlier = survey["plan"], before.get("plan") or {}
        is_typed = by_hand or "follows" not in plan
        plan = following(plan, _of_plan(survey), earlier, lambda _plan: _of_plan(before), is_typed, with_absent=True)
        survey = changed(survey, {"plan": plan})
    return _with_cracks(before, survey, by_hand)


def _plan_and_outline(survey: SurveyDocument) -> list[object]:
    ground: Storey = (survey.get("storeys") or [{}])[0]
    return [survey.get("plan"), ground.get("outline_m"), ground.get("courtyards")]


def typed_over(place: Place) -> list[Problem]:
    """A note on each number of the plan, a storey or a drawn wall that stands in place of the drawing's."""
    notes: list[Problem] = []
    for name, drawn in _given_at(place.survey, place.address).items():
        typed = place.record.get(name)
        if is_number(drawn) and is_number(typed) and typed != drawn and name not in (place.record.get("follows") or ()):
            text = display(place.group.field(name), drawn)
            note = place.warning(name, "typed_over", _("Typed. The drawing gives {value}.", value=text))
            notes.append({**note, "suggestions": [{"value": drawn, "text": text}]})
    return notes


def _given_at(survey: SurveyDocument, address: Address) -> Record:
    record: Any = get(survey, address) or {}
    if list(address) == ["plan"]:
        return _of_plan(survey)
    if len(address) != 4 or not record.get("ends_m"):
        return _of_storey(record)
    from survey_forms.drawing.fitting import given_to_wall

    return given_to_wall(get(survey, address[:2]), record)


def _outline(storey: Any) -> Any:
    if not storey.get("outline_m"):
        return None
    from survey_forms.domain.outlines import outline_of

    return outline_of(storey)


def _of_storey(storey: Record) -> Record:
    outline = _outline(storey)
    return outline.storey_values() if outline else {}


def _of_plan(survey: SurveyDocument) -> Record:
    """The plan's measures are those of the ground storey."""
    outline = _outline((survey.get("storeys") or [{}])[0])
    return outline.plan_values() if outline else {}


def _storey(was: Storey, storey: Storey, survey: SurveyDocument, by_hand: bool) -> Storey:
    if storey is was or storey == was:
        return storey
    if [
        1 for each in items_in(storey, "elements") + items_in(was, "elements") if "ends_m" in each or "openings" in each
    ]:
        from survey_forms.drawing.fitting import refit
        from survey_forms.drawing.footprints import grid

        pinned = {target for _address, target in references(survey)}
        elements = refit(was, storey, grid(survey), by_hand, pinned)
        storey = changed(storey, {"elements": elements}) if "elements" in storey else storey
    is_typed = by_hand or "follows" not in storey
    derived: Storey = following(storey, _of_storey(storey), was, _of_storey, is_typed)
    return derived


def _with_cracks(before: SurveyDocument, survey: SurveyDocument, by_hand: bool) -> SurveyDocument:
    cracks = items_in(survey, "cracks")
    if not [1 for crack in cracks if crack.get("element")]:
        return survey
    old, new = [
        by_id([each for storey in items_in(side, "storeys") for each in items_in(storey, "elements")])
        for side in (before, survey)
    ]
    was, derived = by_id(before.get("cracks")), []
    for crack in cracks:
        earlier, crack = was.get(crack["id"], {}), _on_its_panel(crack, old, new)
        host, last_host = new.get(crack.get("element") or ""), old.get(earlier.get("element") or "")
        if host and (host is not last_host or crack is not earlier):
            blank = ("member", "material") if crack["element"] != earlier.get("element") else ()
            is_typed = by_hand or ("follows" not in crack and bool(earlier))
            crack = following(
                crack,
                _of_crack(host),
                earlier,
                lambda each: _of_crack(old.get(each.get("element") or "")),
                is_typed,
                blank,
            )
        derived.append(crack)
    return changed(survey, {"cracks": derived})


def _of_crack(host: Record | None) -> Record:
    kind = host.get("kind") if host else None
    if kind is None:
        return {}
    return {
        "member": "column" if kind == "column" else "wall",
        "material": "concrete" if kind in CONCRETE_KINDS else "masonry",
    }


def _on_its_panel(crack: Crack, old: Record, new: Record) -> Crack:
    """Where its wall has just been cut at a column."""
    name = crack.get("element") or ""
    if name not in old or name not in new or old[name].get("ends_m") == new[name].get("ends_m"):
        return crack
    from survey_forms.drawing.panels import nearest_panel

    return changed(crack, {"element": nearest_panel(crack, new[name], [new[each] for each in new if each not in old])})

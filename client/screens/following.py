"""What the screens of a crack and of an observation share: finding it again, and saying what became of it."""

from __future__ import annotations

from client.photos.pictures import picture
from client.platform.background import after_paint
from client.platform.dom import button, el, hint, notice
from client.screens.sections import GRADE_TONES, add_item
from client.widgets.choices import ChoiceControl
from survey_forms.domain.damage import GRADE_LABELS, counted_width, crack_grade, is_repaired
from survey_forms.domain.growth import GROWTH_MM, first_reading, growth_mm, has_reopened, is_growing, is_known
from survey_forms.engine.addresses import get, items_in
from survey_forms.engine.describing import display
from survey_forms.i18n import N_, _
from survey_forms.numbers import format_number, is_number
from survey_forms.schema.fields import STATES, Choice
from survey_forms.schema.observations import CRACKS, FINDING_LABELS, OBSERVATIONS, photo_precision

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.types.survey import Crack, Record

_AFTER_A_REPAIR = {"open": N_("Opened again"), "not_accessible": N_("Not seen"), "repaired": N_("Still repaired")}


def growth_limit(view: View) -> float:
    limit: float = view.workspace.defaults.get("crack_growth_mm") or GROWTH_MM
    return limit


def last_storey(view: View) -> Record:
    """People walk a storey at a time, so a new one starts on the last one's storey, or on the only storey."""
    cracks, storeys = items_in(view.survey, "cracks"), items_in(view.survey, "storeys")
    storey = cracks[-1].get("storey") if cracks else storeys[0]["id"] if len(storeys) == 1 else None
    return {"storey": storey} if storey else {}


def add_observation(view: View, values: Record) -> None:
    add_item(view, OBSERVATIONS, ["observations"], {**last_storey(view), **values}, "observation")


def round_stops(view: View) -> list[tuple[list[str], Record]]:
    """The cracks and observations of earlier visits, each with its address, in order of storey."""
    known = [(["cracks", each["id"]], each) for each in items_in(view.survey, "cracks") if is_known(each)]
    known += [(["observations", each["id"]], each) for each in items_in(view.survey, "observations") if "state" in each]
    levels = {storey["id"]: level for level, storey in enumerate(items_in(view.survey, "storeys"))}
    return sorted(known, key=lambda stop: levels.get(stop[1].get("storey"), len(levels)))


def describe_place(view: View, item: Record) -> str:
    names = [name for name in ("storey", "element" if item.get("element") else "member", "pattern") if item.get(name)]
    parts = [display(CRACKS.field(name), item[name], view.survey).split(" › ")[-1] for name in names]
    return " · ".join(([_(FINDING_LABELS[item["finding"]])] if item.get("finding") in FINDING_LABELS else []) + parts)


def to_find_it(view: View, item: Record) -> Node:
    """Its pin on the plan and its last photo, either of which fills the screen at a tap, and what was noted."""
    pictures = el("div", "to-find")
    if item.get("previous_photo"):
        pictures.append(_enlarging(picture(view, item["previous_photo"], "full", _("Last photo"))))

    def add_plan() -> None:
        from survey_forms.drawing.plan import draw_storey
        from survey_forms.drawing.primitives import to_svg

        drawing = draw_storey(view.survey, item["storey"], only_pin=item["id"]) if view.alive else None
        if drawing:
            plan.innerHTML = to_svg(drawing)
        else:
            plan.parentNode.remove()

    if get(view.survey, ["storeys", item.get("storey") or ""]) and (item.get("element") or "x_m" in item):
        plan = el("span", "picture plan")
        pictures.prepend(_enlarging(plan))
        after_paint(add_plan)
    return el("div", "", pictures, el("p", "note", item["previous_note"]) if item.get("previous_note") else None)


def _enlarging(content: Node) -> Node:
    def switch() -> None:
        node.setAttribute("aria-expanded", "false" if node.getAttribute("aria-expanded") == "true" else "true")

    node = button("", switch, "enlarging", aria_expanded="false")
    node.bind("keydown", lambda event: node.setAttribute("aria-expanded", "false") if event.key == "Escape" else None)
    node.append(content, el("span", "unseen", _("Enlarge")))
    return node


def last_reading(crack: Crack) -> Node | None:
    if crack.get("previous_width_mm") is None:
        return hint(_("Found repaired on {date}.", date=crack["repaired_on"])) if crack.get("repaired_on") else None
    parts = [display(CRACKS.field("width_mm"), crack["previous_width_mm"])]
    if is_number(crack.get("previous_length_m")):
        parts.append(_("{length} m long", length=format_number(crack["previous_length_m"])))
    day = el("span", "hint", str(crack.get("previous_on") or ""))
    return el("p", "last-reading", _("Last time: {value}", value=" · ".join(parts)), " ", day)


def state_tiles(label: str, state: str | None, on_state: Callable[[str], None], options: dict[str, str]) -> Node:
    field = Choice("state", "", options=options, required=True)
    control = ChoiceControl(field, on_state)
    control.node.querySelector("legend").prepend(label)
    control.node.classList.add("states")
    control.show(state)
    return control.node


def set_state(view: View, state: str) -> None:
    """Of the screen's own crack or observation."""
    draft, item = view.change(), get(view.survey, view.address)
    draft.set([*view.address, "state"], None if view.address[0] == "cracks" and state == "open" else state)
    lost = [name for name in ("width_mm", *photo_precision(item)) if state != "open" and name in item]
    for name in lost:
        draft.set([*view.address, name], None)
    ticked = get(view.survey, ["condition", "findings"]) or []
    if state == "open" and item.get("finding") not in (None, *ticked):
        draft.set(["condition", "findings"], [*ticked, item["finding"]])
    view.offer_undo(_("Values that no longer apply were cleared.") if lost else "")


def ask_state(view: View) -> Node:
    def answer(state: str) -> None:
        set_state(view, state)
        view.redraw()

    item = get(view.survey, view.address)
    was_repaired = item.get("repaired_on") and item.get("previous_width_mm") is None
    return state_tiles(
        _("On this visit"), item.get("state") or "open", answer, _AFTER_A_REPAIR if was_repaired else STATES
    )


def forget_measurement(view: View) -> None:
    """A width entered by hand is no longer the one that was measured on a photo."""
    for name in photo_precision(get(view.survey, view.address)):
        view.draft.set([*view.address, name], None)


def growth_words(view: View, crack: Crack) -> tuple[str, str]:
    """With their tone. No words where there is nothing to compare."""
    growth, first = growth_mm(crack), first_reading(crack)
    if has_reopened(crack):
        return _("It has opened again since its repair."), "warn"
    if not first or growth is None:
        return "", ""
    if is_growing(crack, growth_limit(view)):
        text = N_("Growing: {growth} mm wider than at first ({width} mm on {date}).")
        width = format_number(first["width_mm"])
        return _(text, growth=format_number(growth), width=width, date=first["on"] or "—"), "warn"
    return (_("{growth} mm wider than at first.", growth=format_number(growth)) if growth > 0 else ""), ""


def verdict(view: View, crack: Crack) -> list[Node]:
    grade = crack_grade(crack)
    if is_repaired(crack):
        return []
    if grade is None or (is_known(crack) and counted_width(crack) is None):
        lacking = (
            _("Give the width to see the damage grade.")
            if crack.get("material")
            else _("Give the material and the width to see the damage grade.")
        )
        return [] if is_known(crack) else [notice(lacking, "plain")]
    text, tone = growth_words(view, crack)
    label = _(GRADE_LABELS[grade])
    if tone:
        notices = [notice(text, ("bad" if grade == "severe" else tone) + " headline", hint(label))]
    else:
        notices = [notice(label, GRADE_TONES[grade] + " headline"), hint(text) if text else None]
    if crack.get("state") == "not_accessible":
        notices.append(hint(_("It counts with its last width.")))
    if is_number(crack.get("uncertainty_mm")):
        from survey_forms.domain.measuring import grade_warning

        margin = format_number(crack["uncertainty_mm"])
        text = (
            _("Measured on a photo, ± {margin} mm.", margin=margin) if crack.get("measured_photo") else f"± {margin} mm"
        )
        notices.append(hint(text))
        warning = grade_warning(crack)
        notices.append(notice(warning, "warn") if warning else None)
    return notices

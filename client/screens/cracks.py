"""The list of cracks and observations, and one of them with its place, grade and photos."""

from __future__ import annotations

from client.photos.gallery import Gallery
from client.platform.dom import actions, button, card, el, fill, hint, link, notice, row, tag
from client.screens import following
from client.screens.sections import GRADE_TONES, add_item, item_screen, item_tags, section
from client.widgets.form import SurveyForm
from client.widgets.paging import paged
from survey_forms.domain.damage import GRADE_LABELS, crack_grade, is_repaired
from survey_forms.domain.growth import is_known
from survey_forms.engine.addresses import get, items_in
from survey_forms.engine.describing import display, name_of
from survey_forms.i18n import _
from survey_forms.schema.fields import STATES
from survey_forms.schema.observations import CRACKS, FINDING_LABELS, OBSERVATIONS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.types.survey import Crack, Record

_DESCRIPTION = ("storey", "member", "material", "pattern")


def show_all(view: View) -> None:
    to_read = round_link(view)
    add = actions(
        to_read,
        button(_("Add a crack"), lambda: _add(view), "" if to_read else "primary"),
        button(_("Add an observation"), lambda: following.add_observation(view, {})),
    )
    listed = [
        (items, *pair) for items in (CRACKS, OBSERVATIONS) for pair in enumerate(items_in(view.survey, items.name))
    ]

    def draw(entry: Any, _position: int) -> Node:
        items, index, item = entry
        detail = [
            following.describe_place(view, item),
            str(item.get("previous_note") or item.get("note") or "").split("\n")[0][:60],
        ]
        if item.get("width_mm") is not None:
            detail.insert(1, display(CRACKS.field("width_mm"), item["width_mm"]))
        route = view.link("crack" if items is CRACKS else "observation", item["id"])
        tags = _crack_tags(view, item) if items is CRACKS else [_state_tag(item)]
        return row(route, name_of(items, item, index), " · ".join([each for each in detail if each]), *tags)

    section(view, "cracks", hint(_(CRACKS.help)), add, paged(view, listed, draw))


def round_link(view: View) -> Node | None:
    """To its first stop or, once it is begun, to the first crack that has no new reading."""
    stops = following.round_stops(view)
    if not stops:
        return None
    unread = [address for address, item in stops if _is_unread(item)]
    is_begun = [1 for _address, item in stops if item.get("width_mm") is not None]
    route = view.link("round", *(unread[0] if unread and is_begun else stops[0][0]))
    return link(_("Read the cracks"), route, "button primary" if unread or not is_begun else "button")


def _is_unread(crack: Record) -> bool:
    return is_known(crack) and crack.get("width_mm") is None and crack.get("state") in (None, "open")


def _add(view: View) -> None:
    add_item(view, CRACKS, ["cracks"], following.last_storey(view), "crack")


def _state_tag(item: Record) -> Node | None:
    return tag(_(STATES[item["state"]])) if item.get("state") in STATES else None


def _crack_tags(view: View, crack: Crack) -> list[Node]:
    if _is_unread(crack):
        return [tag(_("Needs a new reading"), "warn")]
    grade = None if is_repaired(crack) else crack_grade(crack)
    return [
        tag(_("Repaired")) if is_repaired(crack) else _state_tag(crack),
        tag(_("Growing"), "warn") if is_known(crack) and following.growth_words(view, crack)[1] else None,
        tag(_(GRADE_LABELS[grade]), GRADE_TONES[grade]) if grade else None,
        item_tags(view, ["cracks", crack["id"]]),
    ]


def show_one(view: View) -> None:
    crack, verdict = get(view.survey, view.address), el("div", "grade", role="status", id="crack-grade")

    def update(edited: str) -> None:
        if edited == "width_mm":
            following.forget_measurement(view)
        if edited in ("width_mm", "storey"):
            rest.refresh()
        fill(verdict, *following.verdict(view, get(view.survey, view.address)))

    is_followed = is_known(crack) or "state" in crack
    description = SurveyForm(view, view.address, _DESCRIPTION, update)
    width = SurveyForm(view, view.address, ("width_mm",), update)
    shown = (*_DESCRIPTION, "width_mm", *(["state"] if is_followed else []))
    rest = SurveyForm(view, view.address, [field.name for field in CRACKS.fields if field.name not in shown])
    view.draw(lambda: update(""))
    earlier = [following.to_find_it(view, crack), following.last_reading(crack), _state(view)] if is_followed else []
    nodes = [
        None
        if view.survey.get("storeys")
        else notice(_("Add the storeys first, or choose this crack's storey later.")),
        card("", *earlier, width.node, verdict) if earlier else None,
        card("", description.node, *([] if earlier else [width.node, verdict])),
    ]

    def below() -> list[Node]:
        photos = Gallery(view, view.address[1], measurable=True).node
        return [card(_("Photos"), photos), card("", rest.node, _pinning(view))]

    from_the_plan = view.router.way_back if "/drawing/" in view.router.way_back else ""
    another = button(_("Add another"), lambda: view.go(from_the_plan) if from_the_plan else _add(view))
    item_screen(view, view.link("cracks"), nodes, another, below=below)


def show_observation(view: View) -> None:
    item = get(view.survey, view.address)
    title = _(FINDING_LABELS[item["finding"]]) if item.get("finding") in FINDING_LABELS else ""
    earlier = [following.to_find_it(view, item), _state(view)] if "state" in item else []
    form = SurveyForm(view, view.address, ("storey", "element", "note"))
    nodes = [card(title, *earlier, form.node, _pinning(view)), card(_("Photos"), Gallery(view, item["id"]).node)]
    same = {"finding": item["finding"]} if item.get("finding") else {}
    item_screen(
        view, view.link("cracks"), nodes, button(_("Add another"), lambda: following.add_observation(view, same))
    )


def _state(view: View) -> Node:
    """An undo or a colleague may change it."""
    view.on_change(lambda addresses: view.redraw() if [*view.address, "state"] in addresses else None)
    return following.ask_state(view)


def _pinning(view: View) -> Node:
    def go() -> None:
        storey = get(view.survey, [*view.address, "storey"])
        if storey:
            view.go(view.link("drawing", storey, *view.address))
        else:
            view.notify(_("Choose its storey first."))

    return actions(button(_("Pin it on the plan"), go))

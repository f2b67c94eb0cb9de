"""The list of storeys, and one storey with its columns and walls."""

from __future__ import annotations

from browser import window

from client.navigation.routes import SURVEY_SCREENS, load_later
from client.platform.dom import actions, button, card, el, fill, hint, link, row
from client.screens.areas import Areas
from client.screens.element_summary import element_row
from client.screens.sections import add_item, is_full, item_screen, item_tags, section
from client.widgets.form import SurveyForm
from client.widgets.paging import paged
from survey_forms.engine.addresses import get, index_of
from survey_forms.engine.describing import display, name_of
from survey_forms.i18n import _
from survey_forms.schema.storeys import ELEMENTS, STOREYS, WALL_KINDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.types.survey import Storey

# What an empty storey above takes with the elements, unless it has its own.
_COPIED = ("height_m", "area_m2", "mass_centre_x_m", "mass_centre_y_m", "outline_m", "courtyards")


def show_all(view: View) -> None:
    storeys = view.survey.get("storeys") or []
    add = button(
        _("Add a storey"), lambda: add_item(view, STOREYS, ["storeys"], {}, "storey"), "" if storeys else "primary"
    )
    top = ([each for each in storeys if each.get("elements")] or storeys)[-1:]
    copy = button(_("Copy the top storey"), lambda: copy_upward(view, top[0]["id"]), "primary") if top else None
    rows = paged(view, storeys, lambda storey, index: _storey_row(view, storey, index))
    section(view, "storeys", hint(_(STOREYS.help)), rows, actions(copy, add))


def _storey_row(view: View, storey: Storey, index: int) -> Node:
    sizes = [display(STOREYS.field(name), storey[name]) for name in ("height_m", "area_m2") if storey.get(name)]
    areas = Areas(view)
    areas.add_up(storey.get("elements") or [])
    tags = item_tags(view, ["storeys", storey["id"]])
    heading = row(view.link("storey", storey["id"]), name_of(STOREYS, storey, index), " · ".join(sizes), tags)
    return el("div", "storey", heading, areas.node)


def show_one(view: View) -> None:
    storey_id = view.address[1]
    areas, rows = Areas(view), el("div")

    def draw_elements() -> None:
        storey = get(view.survey, view.address)
        elements = storey.get("elements") or []
        areas.add_up(elements)
        fill(rows, paged(view, elements, lambda element, index: element_row(view, storey, element, index)))

    def add(kinds: tuple[str, ...]) -> None:
        elements = get(view.survey, [*view.address, "elements"]) or []
        # A wall is most likely of the last wall's kind. Its measures are never assumed.
        last = next((element["kind"] for element in reversed(elements) if element.get("kind") in kinds), None)
        kind = kinds[0] if len(kinds) == 1 else last
        add_item(view, ELEMENTS, [*view.address, "elements"], {"kind": kind} if kind else {}, "element", storey_id)

    def below() -> list[Node]:
        buttons = actions(
            button(_("Add a wall"), lambda: add(WALL_KINDS)),
            button(_("Add a column"), lambda: add(("column",))),
            link(_("Draw on the plan"), view.link("drawing", storey_id), "button"),
            # Above the list, which grows as it is scrolled and would push it away.
            button(_("Copy this storey upward"), lambda: copy_upward(view, storey_id)),
        )
        elements = card(_(ELEMENTS.label), hint(_(ELEMENTS.help)), areas.node, buttons, rows)
        elements.setAttribute("data-field", "elements")
        return [elements]

    load_later(view, [SURVEY_SCREENS["element"], SURVEY_SCREENS["drawing"]])
    storey = get(view.survey, view.address)
    has_roof = storey is view.survey["storeys"][-1] or storey.get("roof")
    form = SurveyForm(view, view.address, [each.name for each in STOREYS.fields if has_roof or each.name != "roof"])
    draw_elements()
    view.on_change(lambda addresses: draw_elements() if addresses else None)
    item_screen(view, view.link("storeys"), [card("", form.node)], below=below)


def copy_upward(view: View, storey_id: str, screen: str = "storey") -> None:
    """Fills the storey above if that has no elements yet, and otherwise makes a new one. Goes to that screen of it."""
    from client.workspace.editing import copy_item, copy_storey

    storeys, elements = view.survey["storeys"], get(view.survey, ["storeys", storey_id, "elements"]) or []
    level = (index_of(storeys, storey_id) or 0) + 2
    if is_full(view, ELEMENTS, len(elements)):
        return
    if elements and level <= len(storeys) and not storeys[level - 1].get("elements"):
        draft, above, copy = view.change(), storeys[level - 1], copy_item(storeys[level - 2], view.workspace.new_id)
        for name in ["elements", *[each for each in _COPIED if each in copy and each not in above]]:
            draft.set(["storeys", above["id"], name], copy[name])
        view.offer_undo(_("Elements copied to storey {level}.", level=level))
        view.go(view.link(screen, above["id"]))
        return
    if is_full(view, STOREYS, 1):
        return
    question = _("There is a storey {level} already. Put a new one under it?", level=level)
    if level > len(storeys) or window.confirm(question):
        copy_id = copy_storey(view.change(), storey_id, view.workspace.new_id)
        view.offer_undo(_("Storey {level} added, as a copy.", level=level))
        view.go(view.link(screen, copy_id))

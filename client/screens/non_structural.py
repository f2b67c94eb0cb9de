"""The list of non-structural items, and one item with its priority and photos."""

from __future__ import annotations

from client.photos.gallery import Gallery
from client.platform.dom import actions, button, card, el, fill, hint, notice, row, tag
from client.screens.sections import add_item, item_screen, item_tags, section
from client.widgets.form import SurveyForm
from client.widgets.paging import paged
from survey_forms.domain.non_structural_priority import priority
from survey_forms.engine.addresses import get
from survey_forms.engine.describing import name_of
from survey_forms.i18n import _
from survey_forms.schema.fields import STATES
from survey_forms.schema.non_structural import CHECKLIST, NON_STRUCTURAL, USUAL_ITEMS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.types.survey import NonStructuralItem


def show_all(view: View) -> None:
    add = actions(button(_("Add an item"), lambda: _add(view), "primary"))
    rows = paged(view, view.survey.get("non_structural") or [], lambda item, index: _item_row(view, item, index))
    to_rate = actions()

    def offer_rating(_edited: str = "") -> None:
        answers = get(view.survey, ["checklist"]) or {}
        listed = [item.get("name") for item in view.survey.get("non_structural") or []]
        at_risk = [USUAL_ITEMS[name] for name in USUAL_ITEMS if answers.get(name) == "at_risk"]
        fill(to_rate, *[_rating_button(view, _(each[0]), each[1]) for each in at_risk if _(each[0]) not in listed])

    offer_rating()
    form = SurveyForm(view, ["checklist"], on_edit=offer_rating)
    checklist = card(_(CHECKLIST.label), hint(_(CHECKLIST.help)), form.node, to_rate)
    checklist.classList.add("checklist")
    view.on_change(lambda addresses: view.redraw() if [1 for at in addresses if at[:1] != ["checklist"]] else None)
    section(view, "items", checklist, el("h2", "", _("Items in detail")), hint(_(NON_STRUCTURAL.help)), add, rows)


def _rating_button(view: View, name: str, category: str) -> Node:
    values = {"name": name, "category": category}
    return button(
        _("Rate: {name}", name=name), lambda: add_item(view, NON_STRUCTURAL, ["non_structural"], values, "item")
    )


def _add(view: View) -> None:
    add_item(view, NON_STRUCTURAL, ["non_structural"], {}, "item")


def _item_row(view: View, item: NonStructuralItem, index: int) -> Node:
    rank = priority(item)
    return row(
        view.link("item", item["id"]),
        name_of(NON_STRUCTURAL, item, index),
        str(item.get("service") or ""),
        tag(_("Priority {rank}", rank=rank)) if rank else None,
        tag(_(STATES[item["state"]])) if item.get("state") in STATES else None,
        item_tags(view, ["non_structural", item["id"]]),
    )


def show_one(view: View) -> None:
    outcome = el("div", role="status", id="item-priority")

    def update(_edited: str = "") -> None:
        rank = priority(get(view.survey, view.address))
        fill(outcome, notice(_("Priority {rank} of 9, where 1 is the most pressing.", rank=rank)) if rank else None)

    update()
    nodes = [
        card("", SurveyForm(view, view.address, on_edit=update).node, outcome),
        card(_("Photos"), Gallery(view, view.address[1]).node),
    ]
    item_screen(view, view.link("items"), nodes, button(_("Add another"), lambda: _add(view)))

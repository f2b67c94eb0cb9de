"""The list of non-structural items, and one item with its priority and photos."""

from __future__ import annotations

from client.photos.gallery import Gallery
from client.platform.dom import actions, button, card, el, fill, hint, notice, row, tag
from client.screens.sections import add_item, item_screen, item_tags, section
from client.widgets.form import SurveyForm
from client.widgets.paging import paged
from survey_forms.domain.priority import priority
from survey_forms.engine.addresses import get
from survey_forms.engine.describing import name_of
from survey_forms.i18n import _
from survey_forms.schema.non_structural import NON_STRUCTURAL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.types.survey import NonStructuralItem


def show_all(view: View) -> None:
    add = actions(button(_("Add an item"), lambda: _add(view), "primary"))
    rows = paged(view, view.survey.get("non_structural") or [], lambda item, index: _item_row(view, item, index))
    section(view, "items", hint(_(NON_STRUCTURAL.help)), add, rows)


def _add(view: View) -> None:
    add_item(view, NON_STRUCTURAL, ["non_structural"], {}, "item")


def _item_row(view: View, item: NonStructuralItem, index: int) -> Node:
    rank = priority(item)
    return row(
        view.link("item", item["id"]),
        name_of(NON_STRUCTURAL, item, index),
        str(item.get("service") or ""),
        tag(_("Priority {rank}", rank=rank)) if rank else None,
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

"""One column or wall."""

from __future__ import annotations

from client.platform.dom import button, card, el, fill
from client.screens.areas import Areas
from client.screens.element_summary import class_tags
from client.screens.sections import add_item, item_screen
from client.widgets.element_form import ElementForm
from survey_forms.engine.addresses import copied, get
from survey_forms.engine.describing import item_name
from survey_forms.i18n import _
from survey_forms.schema.storeys import ELEMENTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.navigation.view import View

_OWN_TO_ONE_PIECE = ("label", "x_m", "y_m", "ends_m", "with_columns", "part_of_wall", "follows", "number")


def show(view: View) -> None:
    storey_address = view.address[:2]
    classes, areas = el("div", "tags", role="status"), Areas(view)

    def update(edited: str) -> None:
        storey = get(view.survey, storey_address)
        element = get(view.survey, view.address)
        if edited:
            areas.update()
        else:
            areas.add_up(storey["elements"], element)
        fill(classes, *class_tags(storey, element))
        if edited in ("kind", "label"):
            name_screen()
            view.router.frame.show_title(*view.heading)

    def name_screen() -> None:
        view.title(f"{item_name(view.survey, storey_address)} › {item_name(view.survey, view.address)}", back)

    def add_like(names: tuple[str, ...] | None) -> None:
        element = copied(get(view.survey, view.address))
        kept = names or [name for name in element if name not in _OWN_TO_ONE_PIECE]
        values = {name: element[name] for name in kept if name in element}
        add_item(view, ELEMENTS, view.address[:-1], values, "element", storey_address[1])
        view.notify(_("This is a new element. The last one is saved."))

    back = view.link("storey", storey_address[1])
    update("")
    item_screen(
        view,
        back,
        [areas.node, card("", ElementForm(view, view.address, update).node, classes)],
        button(_("Add another"), lambda: add_like(("kind",))),
        button(_("Copy"), lambda: add_like(None)),
    )
    name_screen()

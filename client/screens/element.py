"""One column or wall."""

from __future__ import annotations

from client.platform.dom import button, card, el, fill, row, tag
from client.screens.areas import Areas
from client.screens.sections import add_item, item_screen, item_tags
from client.widgets.form import SurveyForm
from survey_forms.domain.elements import CLASS_LABELS, can_classify, element_class
from survey_forms.engine.addresses import get
from survey_forms.engine.describing import display, item_name, name_of
from survey_forms.i18n import _
from survey_forms.schema.storeys import CONCRETE_KINDS, DIRECTIONS, ELEMENTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.types.survey import Element, Storey

_OWN_TO_ONE_PIECE = ("label", "x_m", "y_m")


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
        fill(classes, *_class_tags(storey, element))
        if edited in ("kind", "label"):
            name_screen()
            view.router.frame.show_title(*view.heading)

    def name_screen() -> None:
        view.title(f"{item_name(view.survey, storey_address)} › {item_name(view.survey, view.address)}", back)

    def add_like(names: tuple[str, ...] | None) -> None:
        element = get(view.survey, view.address)
        kept = names or [name for name in element if name not in _OWN_TO_ONE_PIECE]
        values = {name: element[name] for name in kept if name in element}
        add_item(view, ELEMENTS, view.address[:-1], values, "element", storey_address[1])
        view.notify(_("This is a new element. The last one is saved."))

    back = view.link("storey", storey_address[1])
    update("")
    item_screen(
        view,
        back,
        [areas.node, card("", SurveyForm(view, view.address, on_edit=update).node, classes)],
        button(_("Add another"), lambda: add_like(("kind",))),
        button(_("Copy"), lambda: add_like(None)),
    )
    name_screen()


def element_row(view: View, storey: Storey, element: Element, index: int) -> Node:
    names = ("size_x_cm", "size_y_cm") if element.get("kind") == "column" else ("length_m", "thickness_cm")
    parts = [" × ".join([display(ELEMENTS.field(name), element.get(name)) for name in names])]
    if element.get("direction"):
        parts.insert(0, display(ELEMENTS.field("direction"), element["direction"]))
    if element.get("count") not in (None, 1):
        parts.append(_("count: {count}", count=element["count"]))
    is_short = element.get("kind") == "column" and "short_column" in _classes(storey, element).values()
    return row(
        view.link("element", storey["id"], element["id"]),
        name_of(ELEMENTS, element, index),
        " · ".join(parts),
        tag(_(CLASS_LABELS["short_column"]), "warn") if is_short else None,
        item_tags(view, ["storeys", storey["id"], "elements", element["id"]]),
    )


def _classes(storey: Storey, element: Element) -> dict[str, str | None]:
    """By direction. A masonry wall's class is its kind, which is in view already."""
    if element.get("kind") not in CONCRETE_KINDS or not can_classify(element, storey):
        return {}
    return {direction: element_class(element, storey, direction) for direction in DIRECTIONS}


def _class_tags(storey: Storey, element: Element) -> list[Node]:
    return [
        tag(f"{direction.upper()}: {_(CLASS_LABELS[name])}", "warn" if name == "short_column" else "")
        for direction, name in _classes(storey, element).items()
        if name
    ]

"""One column or wall."""

from __future__ import annotations

from client.platform.dom import button, card, el, fill, row, tag
from client.screens.areas import Areas
from client.screens.sections import add_item, item_screen, item_tags
from client.widgets.element_form import ElementForm
from client.workspace.editing import unshared
from survey_forms.domain.elements import CLASS_LABELS, can_classify, counted_as, is_round
from survey_forms.engine.addresses import get
from survey_forms.engine.describing import display, item_name, name_of
from survey_forms.i18n import _
from survey_forms.schema.storeys import CONCRETE_KINDS, DIRECTIONS, ELEMENTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.types.survey import Element, Storey

_OWN_TO_ONE_PIECE = ("label", "x_m", "y_m", "ends_m", "with_columns", "part_of_wall")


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

    def settled(changed: list[str]) -> None:
        if changed[1:]:
            update("")

    def name_screen() -> None:
        view.title(f"{item_name(view.survey, storey_address)} › {item_name(view.survey, view.address)}", back)

    def add_like(names: tuple[str, ...] | None) -> None:
        element = unshared(get(view.survey, view.address))
        kept = names or [name for name in element if name not in _OWN_TO_ONE_PIECE]
        values = {name: element[name] for name in kept if name in element}
        add_item(view, ELEMENTS, view.address[:-1], values, "element", storey_address[1])
        view.notify(_("This is a new element. The last one is saved."))

    back = view.link("storey", storey_address[1])
    update("")
    item_screen(
        view,
        back,
        [areas.node, card("", ElementForm(view, view.address, update, settled).node, classes)],
        button(_("Add another"), lambda: add_like(("kind",))),
        button(_("Copy"), lambda: add_like(None)),
    )
    name_screen()


def element_row(view: View, storey: Storey, element: Element, index: int) -> Node:
    names = ("size_x_cm", "size_y_cm") if element.get("kind") == "column" else ("length_m", "thickness_cm")
    parts = [" × ".join([display(ELEMENTS.field(name), element.get(name)) for name in names])]
    if is_round(element):
        parts = ["Ø " + display(ELEMENTS.field("diameter_cm"), element["diameter_cm"])]
    for name in [each for each in ("direction", "angle_deg") if each in element]:
        parts.insert(0, display(ELEMENTS.field(name), element[name]))
    if element.get("openings"):
        parts.append(_("openings: {count}", count=len(element["openings"])))
    if element.get("part_of_wall"):
        parts.append(_("Part of a wall"))
    if element.get("count") not in (None, 1):
        parts.append(_("count: {count}", count=element["count"]))
    is_short = "short_column" in [name for _direction, name in _classes(storey, element)]
    return row(
        view.link("element", storey["id"], element["id"]),
        name_of(ELEMENTS, element, index),
        " · ".join(parts),
        tag(_(CLASS_LABELS["short_column"]), "warn") if is_short else None,
        item_tags(view, ["storeys", storey["id"], "elements", element["id"]]),
    )


def _classes(storey: Storey, element: Element) -> list[tuple[str, str]]:
    """By direction. A masonry wall's class is its kind, which is in view already."""
    if element.get("kind") not in CONCRETE_KINDS or not can_classify(element, storey):
        return []
    return [(direction, name) for direction in DIRECTIONS for name in counted_as(element, storey, direction)]


def _class_tags(storey: Storey, element: Element) -> list[Node]:
    return [
        tag(f"{direction.upper()}: {_(CLASS_LABELS[name])}", "warn" if name == "short_column" else "")
        for direction, name in _classes(storey, element)
    ]

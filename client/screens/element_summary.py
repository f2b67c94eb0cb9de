"""A column or wall in brief: its row in a storey's list, and the classes in which it counts."""

from __future__ import annotations

from client.platform.dom import row, tag
from client.screens.sections import item_tags
from survey_forms.domain.elements import CLASS_LABELS, can_classify, counted_as, is_round
from survey_forms.engine.describing import display, name_of, plaster_note
from survey_forms.i18n import _
from survey_forms.schema.storeys import CONCRETE_KINDS, DIRECTIONS, ELEMENTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.types.survey import Element, Storey


def element_row(view: View, storey: Storey, element: Element, index: int) -> Node:
    names = ("size_x_cm", "size_y_cm") if element.get("kind") == "column" else ("length_m", "thickness_cm")
    parts = [" × ".join([display(ELEMENTS.field(name), element.get(name)) for name in names])]
    if is_round(element):
        parts = ["Ø " + display(ELEMENTS.field("diameter_cm"), element["diameter_cm"])]
    for name in [each for each in ("direction", "angle_deg") if each in element]:
        parts.insert(0, display(ELEMENTS.field(name), element[name]))
    parts += [note for note in [plaster_note(view.survey, element)] if note]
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


def class_tags(storey: Storey, element: Element) -> list[Node]:
    return [
        tag(f"{direction.upper()}: {_(CLASS_LABELS[name])}", "warn" if name == "short_column" else "")
        for direction, name in _classes(storey, element)
    ]

"""The mode that changes or removes many elements at once."""

from __future__ import annotations

from client.platform.dom import actions, button, card, el, fill, hint
from client.tools.layout import is_ready
from client.tools.plan.mode import Mode, number_like
from client.widgets.form import LooseForm
from survey_forms.engine.addresses import changed
from survey_forms.i18n import N_, _
from survey_forms.schema.fields import Choice, Group
from survey_forms.schema.storeys import ELEMENTS, KIND_LABELS, WALL_KINDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.platform.dom import Node
    from client.tools.plan.mode import Editor
    from survey_forms.schema.fields import Field
    from survey_forms.types.drawings import Point
    from survey_forms.types.survey import Element

_NUMBERS = (
    *("size_x_cm", "size_y_cm", "diameter_cm", "thickness_cm", "length_m"),
    *("clear_height_m", "clear_height_x_m", "clear_height_y_m", "horizontal_steel_percent"),
)


class ManyMode(Mode):
    def __init__(self, editor: Editor) -> None:
        Mode.__init__(self, editor)
        self._chosen: set[str] = set()
        # What a change was applied to stays in view, but is no part of the next choice.
        self._is_applied = False
        self._details = el("div", "")

    def show(self) -> None:
        self.canvas.viewport.on_drag, self.canvas.viewport.drags_a_box = self._drag, True
        shortcuts = actions(
            button(_("All columns"), lambda: self._choose_kinds(("column",))),
            button(_("All walls"), lambda: self._choose_kinds(WALL_KINDS)),
            button(_("Choose none"), lambda: self._choose(set())),
        )
        fill(self.layout.panel, self._details, shortcuts)
        self._choose(set())

    def tap(self, point: Point) -> None:
        element_id = self.canvas.element_at(point)
        if element_id:
            self._choose(self._so_far() ^ {element_id})

    def refresh(self) -> None:
        # The form stays only while something is being typed in it.
        if not self._details.querySelector("input[type=text]:focus"):
            self._choose(self._chosen, self._is_applied)

    def _so_far(self) -> set[str]:
        return set() if self._is_applied else self._chosen

    def _drag(self, start: Point, end: Point) -> None:
        self._choose(self._so_far() | set(self.canvas.elements_within(start, end)))

    def _choose_kinds(self, kinds: tuple[str, ...]) -> None:
        self._choose({element["id"] for element in self.canvas.elements if element.get("kind") in kinds})

    def _elements(self) -> list[Element]:
        return [element for element in self.canvas.elements if element["id"] in self._chosen]

    def _choose(self, element_ids: set[str], is_applied: bool = False) -> None:
        self._chosen, self._is_applied = element_ids, is_applied
        elements = self._elements()
        self.canvas.highlight(element_ids)
        if elements:
            self.layout.say(_("Chosen: {name}", name=len(elements)))
            fill(self._details, self._form(elements))
        else:
            self.layout.say(_("Tap elements, or drag a box around them."))
            fill(self._details)

    def _form(self, elements: list[Element]) -> Node:
        fields = _common_fields({element.get("kind") for element in elements})
        shared = {}
        for field in fields:
            values = {element.get(field.name) for element in elements}
            if len(values) == 1 and None not in values:
                shared[field.name] = values.pop()
        typed = dict(shared)
        form = LooseForm(Group("many", "", fields=fields), typed)

        def apply() -> None:
            if is_ready(form):
                self._apply({f.name: typed.get(f.name) for f in fields if typed.get(f.name) != shared.get(f.name)})

        form.on_done = apply

        def remove() -> None:
            self.remove_elements({element["id"] for element in self._elements()})
            self._choose(set())

        buttons = actions(
            button(_("Apply to {count}", count=len(elements)), apply, "primary"),
            button(_("Remove {count}", count=len(elements)), remove, "danger"),
        )
        advice = _("Only what you change here is applied. A value that differs between them shows empty.")
        buttons.classList.add("pinned")
        return card("", form.node, hint(advice), buttons)

    def _apply(self, values: dict[str, Any]) -> None:
        if not values:
            self.layout.say(_("Change a value first."), wrong=True)
            return
        if values.get("kind"):
            values.update({field.name: None for field in ELEMENTS.fields if not field.shows(values)})
        for field in ELEMENTS.fields:
            if field.is_replaced(values):
                values[field.name] = None
        chosen = self._chosen
        self.view.change()
        self.put([changed(each, values) if each["id"] in chosen else each for each in self.canvas.elements])
        self.done(_("Elements changed: {count}.", count=len(self._elements())))
        self._choose(chosen, is_applied=True)


def _common_fields(kinds: set[str | None]) -> list[Field]:
    """Those that apply to every one of these kinds."""
    fields: list[Field] = []
    if all(kind in WALL_KINDS for kind in kinds):
        fields.append(Choice("kind", N_("Kind"), options={kind: KIND_LABELS[kind] for kind in WALL_KINDS}))
    for field in ELEMENTS.fields:
        if field.name in _NUMBERS and all(field.shows({"kind": kind}) for kind in kinds):
            fields.append(number_like(field.name))
    return fields

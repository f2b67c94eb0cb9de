"""The widgets that are tapped: choices, yes or no, findings, and references to other items."""

from __future__ import annotations

from client.platform.dom import el, fill
from client.widgets.controls import Control
from client.widgets.figures import figure
from survey_forms.engine.addresses import get, items_in
from survey_forms.engine.describing import name_of
from survey_forms.i18n import N_, _
from survey_forms.schema.fields import Choice, ChoiceSet, Reference
from survey_forms.schema.storeys import ELEMENTS, STOREYS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from client.platform.dom import Node
    from survey_forms.schema.fields import Field
    from survey_forms.types.survey import Record, SurveyDocument

_YES_NO = {True: N_("Yes"), False: N_("No")}
_LONGEST_SIDE_BY_SIDE = 24


class ChoiceControl(Control):
    """Radio buttons drawn as tiles. Tapping the chosen one again clears a field that is optional."""

    def __init__(self, field: Field, on_value: Callable[[Any], None]) -> None:
        Control.__init__(self, field, on_value)
        self._value: Any = None
        self.boxes: list[tuple[Any, Node]] = []
        self.tiles = el("div", "choices pictured" if field.figure in ("system", "roof", "signs") else "choices")
        self.lay_out(self.tiles, grouped=True)
        self.offer(self.options())

    def options(self) -> list[tuple[Any, str]]:
        if isinstance(self.field, Choice):
            return [(value, self.field.explained(value)) for value in self.field.options]
        return [(value, _(label)) for value, label in _YES_NO.items()]

    def offer(self, options: list[tuple[Any, str]]) -> None:
        self.boxes = []
        self.tiles.classList.toggle(
            "stacked", max([0] + [len(text) for _value, text in options]) > _LONGEST_SIDE_BY_SIDE
        )
        fill(self.tiles, *[self._tile(value, text) for value, text in options])

    def box_type(self) -> str:
        return "radio"

    def tapped(self, value: Any) -> None:
        self.choose(None if value == self._value and not self.field.required else value)

    def show(self, value: Any) -> None:
        self._value = value
        for option, box in self.boxes:
            box.checked = option == value

    def _tile(self, value: Any, text: str) -> Node:
        box = el("input", type=self.box_type(), name=self.id, value=str(value).lower())
        box.bind("click", lambda _event: self.tapped(value))
        self.boxes.append((value, box))
        return el(
            "label",
            "",
            box,
            figure(f"{self.field.figure}:{value}") if self.field.figure else None,
            el("span", "", text),
        )


class ChoiceSetControl(ChoiceControl):
    """Its first box stores the empty list, which is not the same as not having looked."""

    def options(self) -> list[tuple[Any, str]]:
        none = [("none", _("None found"))] if isinstance(self.field, ChoiceSet) and self.field.offers_none else []
        return none + ChoiceControl.options(self)

    def box_type(self) -> str:
        return "checkbox"

    def tapped(self, value: Any) -> None:
        chosen = self._value or []
        if value == "none":
            self.choose(None if self._value == [] else [])
        else:
            self.choose(([code for code in chosen if code != value] if value in chosen else [*chosen, value]) or None)

    def show(self, value: Any) -> None:
        self._value = value
        for option, box in self.boxes:
            box.checked = value == [] if option == "none" else option in (value or [])


class ReferenceControl(Control):
    """A menu of the survey's storeys, or of the elements on the record's own storey."""

    def __init__(
        self, field: Field, on_value: Callable[[Any], None], survey: SurveyDocument, record: Callable[[], Record]
    ):
        Control.__init__(self, field, on_value)
        self._survey = survey
        self._record = record
        self._listed: object = None
        self._menu = el("select", id=self.id)
        self._menu.bind("change", lambda _event: on_value(self._menu.value or None))
        self.lay_out(self._menu)

    def show(self, value: Any) -> None:
        items, declared = items_in(self._survey, "storeys"), STOREYS
        storey_id = None
        if isinstance(self.field, Reference) and self.field.target == "elements":
            storey_id = self._record().get("storey")
            items, declared = get(items, [storey_id or "", "elements"]) or [], ELEMENTS
        if self._listed != (storey_id, len(items)):
            self._listed = (storey_id, len(items))
            options = [el("option", "", name_of(declared, item, n), value=item["id"]) for n, item in enumerate(items)]
            fill(self._menu, el("option", "", "—", value=""), *options)
        self._menu.value = value or ""

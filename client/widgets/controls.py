"""What every field's widget shares, and the widgets that are typed in."""

from __future__ import annotations

from client.platform.dom import button, el, fill, hint
from client.widgets.figures import figure
from survey_forms.i18n import _
from survey_forms.numbers import format_number, is_number, parse_number
from survey_forms.schema.fields import Number, Text, input_type

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from client.platform.dom import Node
    from survey_forms.schema.fields import Field
    from survey_forms.types.problems import Problem

_made = [0]


class Control:
    """A field's label, help, input and message. It reports each new value and keeps none."""

    def __init__(self, field: Field, on_value: Callable[[Any], None]) -> None:
        _made[0] += 1
        self.id = f"control-{_made[0]}"
        self.field = field
        self.on_value = on_value
        self.node: Node = None
        self._needed = el("span", "needed")
        self._message = el("div", "message", id=self.id + "-message", aria_live="polite")
        self._problem: Problem | None = None

    def lay_out(self, *inputs: Node, grouped: bool = False) -> None:
        field = self.field
        label = el("legend", "", _(field.label)) if grouped else el("label", "", _(field.label), for_=self.id)
        label.append(self._needed)
        drawing = figure(field.figure)
        words = hint(_(field.help)) if field.help else None
        explanation = el("div", "explained", words, drawing) if drawing else words
        self.node = el("fieldset" if grouped else "div", "field", label, explanation, *inputs, self._message)
        self.node.setAttribute("data-field", field.name)
        if grouped and field.required:
            self.node.setAttribute("data-required", "")

    def show(self, value: Any) -> None:
        raise NotImplementedError

    def choose(self, value: Any) -> None:
        self.show(value)
        self.on_value(value)

    def show_problem(self, problem: Problem | None, answers: Callable[[Problem], list[Node]] | None = None) -> None:
        """`answers` makes the buttons that settle it."""
        if problem == self._problem:
            return
        self._problem = problem
        # A field not yet reached is no mistake, so it gets a quiet mark and no red text.
        empty = problem is not None and problem["code"] == "required"
        self._needed.textContent = _("needed") if empty else ""
        if problem is None or (empty and self.field.required):
            self.node.removeAttribute("data-problem")
            fill(self._message, *(answers(problem) if problem and answers else []))
            return
        self.node.setAttribute("data-problem", "note" if problem["code"] == "typed_over" else problem["severity"])
        fill(self._message, el("p", "", problem["message"]), *(answers(problem) if answers else []))


class TextControl(Control):
    def __init__(self, field: Field, on_value: Callable[[Any], None]) -> None:
        Control.__init__(self, field, on_value)
        multiline = isinstance(field, Text) and field.multiline
        self.input = el("textarea" if multiline else "input", id=self.id, aria_describedby=self.id + "-message")
        self.input.setAttribute("autocomplete", "off")
        if not multiline:
            self.input.setAttribute("type", input_type(field))
            self.input.setAttribute("enterkeyhint", "next")
        self.input.bind("input", lambda _event: self.typed(self.input.value))
        self.lay_out(*self.parts())

    def typed(self, text: str) -> None:
        self.on_value(self.read(text))

    def parts(self) -> list[Node]:
        return [self.input]

    def read(self, text: str) -> Any:
        return text.strip() or None

    def show(self, value: Any) -> None:
        # Text that already means this value stays as it was typed, and the caret with it.
        if self.read(self.input.value) != value:
            self.input.value = "" if value is None else format_number(value) if is_number(value) else str(value)


class NumberControl(TextControl):
    field: Number

    def parts(self) -> list[Node]:
        field = self.field
        self._worked_out: Node = None
        # The decimal keypad of an iPhone has no minus sign.
        self.input.setAttribute("inputmode", "text" if field.minimum < 0 else "numeric" if field.whole else "decimal")
        if is_number(field.default):
            self.input.setAttribute("placeholder", format_number(field.default))
        entry = self._entry = el("div", "entry", self.input, el("span", "unit", field.unit) if field.unit else None)
        if field.whole and field.default is not None:
            entry.prepend(button("−", lambda: self._step(-1), "step", aria_label=_("One fewer")))
            entry.append(button("+", lambda: self._step(1), "step", aria_label=_("One more")))
        return [entry, el("div", "common", *[self._common(value) for value in field.common]) if field.common else None]

    def read(self, text: str) -> Any:
        """Text that is not yet one number is kept as text: a draft loses nothing, and the form asks about it."""
        readings = self.field.readings(text)
        return readings[0] if len(readings) == 1 and abs(readings[0]) < 1e15 else text.strip() or None

    def typed(self, text: str) -> None:
        value = self.read(text)
        self._say_worked_out(value if is_number(value) and not parse_number(text) else None)
        self.on_value(value)

    def show(self, value: Any) -> None:
        if self._worked_out and self.read(self.input.value) != value:
            self._say_worked_out(None)
        TextControl.show(self, value)

    def _say_worked_out(self, value: float | None) -> None:
        """What a sum or another unit came to, which is what is kept."""
        if value is not None and not self._worked_out:
            self._worked_out = el("output", "worked-out", for_=self.id)
            self._entry.after(self._worked_out)
        if self._worked_out:
            self._worked_out.textContent = "" if value is None else f"= {format_number(value)} {self.field.unit}"

    def _common(self, value: float) -> Node:
        return button(format_number(value), lambda: self.choose(value))

    def _step(self, by: int) -> None:
        value = self.read(self.input.value)
        if not is_number(value):
            value = self.field.default
        self.choose(max(self.field.minimum, value + by))

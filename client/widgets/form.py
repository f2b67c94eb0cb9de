"""Forms, made from the fields' declarations."""

from __future__ import annotations

from browser import window

from client.platform.background import after_paint
from client.platform.dom import button, el
from client.widgets.choices import ChoiceControl, ChoiceSetControl, ReferenceControl
from client.widgets.controls import NumberControl, TextControl
from client.widgets.keyboard import next_on_enter, offer_full_keyboard
from survey_forms.engine.addresses import field_at, get
from survey_forms.engine.places import Place, place_at
from survey_forms.i18n import _
from survey_forms.schema.fields import Choice, ChoiceSet, Flag, Group, Number, Reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from client.navigation.view import View
    from client.platform.dom import Node
    from client.widgets.controls import Control
    from survey_forms.engine.addresses import Address
    from survey_forms.schema.fields import Field
    from survey_forms.types.problems import Problem, Suggestion
    from survey_forms.types.survey import Record

# "1" on the way to "15" is no cause for a warning, so messages wait for a pause. Saving never waits.
_PAUSE_MS = 600


class Form:
    """Makes each control when it first shows. `on_edit` gets the name of the field that was edited."""

    def __init__(self, fields: list[Field], on_edit: Callable[[str], object] | None, view: View | None = None) -> None:
        self._fields = fields
        self._on_edit = on_edit
        self._controls: dict[str, Control] = {}
        self._timer = 0
        # What Enter does when nothing further is needed.
        self.on_done: Callable[[], object] | None = None
        self.node = el("div", "form")
        self._fold: Node = None
        rare = [field.name for field in fields if field.rare]
        record = self.record()
        self._open = bool([name for name in rare if (view and name == view.field) or record.get(name) is not None])
        if rare:
            self._fold = el("details", "", el("summary", "", _("More details")))
            self._fold.open = self._open
            self._fold.bind("toggle", lambda _event: self._unfold())
            self.node.append(self._fold)
        self.node.bind("keydown", lambda event: next_on_enter(event, self.on_done))
        self.node.bind("focusin", offer_full_keyboard)
        if view is None or view.is_whole:
            self._show_values()
        else:
            for field in [each for each in fields if (self._open or not each.rare) and self.present(each, record)]:
                view.draw(lambda field=field: self._show_field(field, record or self.record()))  # type: ignore[misc]
        # After the rest of the screen is drawn.
        after_paint(lambda: after_paint(self.check))

    def record(self) -> Record:
        raise NotImplementedError

    def write(self, name: str, value: Any) -> None:
        raise NotImplementedError

    def place(self) -> Place:
        raise NotImplementedError

    def present(self, field: Field, record: Record) -> Field | None:
        """The declaration that holds now, unless the field does not apply."""
        return field.variant(record) if field.shows(record) else None

    def show_consequences(self, field: Field) -> None:
        """The effect that an edit to this field has on the other fields."""
        if field.rivals or isinstance(field, (Choice, Flag, Reference)):
            self._show_values()

    def problems(self) -> list[Problem]:
        from survey_forms.checks.validation import place_problems

        return place_problems(self.place())

    def make_control(self, field: Field, on_value: Callable[[Any], None]) -> Control:
        if isinstance(field, ChoiceSet):
            return ChoiceSetControl(field, on_value)
        if isinstance(field, (Choice, Flag)):
            return ChoiceControl(field, on_value)
        return NumberControl(field, on_value) if isinstance(field, Number) else TextControl(field, on_value)

    def refresh(self) -> None:
        self._show_values()
        self.check()

    def check(self) -> list[Problem]:
        window.clearTimeout(self._timer)
        problems = self.problems()
        for name, control in self._controls.items():
            own = [problem for problem in problems if problem["address"][-1] == name]
            control.show_problem(min(own, key=lambda problem: problem["severity"]) if own else None, self.answers)
        return problems

    def answers(self, problem: Problem) -> list[Node]:
        """A button for each suggestion. One may be a value for another field, such as the structural system."""

        def offer(suggestion: Suggestion) -> Node:
            control = self._controls[suggestion.get("field") or problem["address"][-1]]
            return button(_("Use {value}", value=suggestion["text"]), lambda: control.choose(suggestion["value"]))

        suggestions = problem.get("suggestions", [])
        return [offer(each) for each in suggestions if "field" not in each or each["field"] in self._controls]

    def _unfold(self) -> None:
        if not self._open:
            self._open = True
            self.refresh()

    def _show_values(self) -> None:
        record = self.record()
        for field in self._fields:
            self._show_field(field, record)

    def _show_field(self, declared: Field, record: Record) -> None:
        field = self.present(declared, record) if self._open or not declared.rare else None
        control = self._controls.get(declared.name)
        if field is not None and (control is None or control.field is not field):
            old, control = control, self.make_control(field, self._receiver(field))
            self._controls[field.name] = control
            if old:
                old.node.replaceWith(control.node)
            else:
                self._place(declared, control.node)
        if control is not None:
            control.node.hidden = field is None
            control.show(record.get(declared.name))

    def _place(self, field: Field, node: Node) -> None:
        later = self._fields[self._fields.index(field) + 1 :]
        drawn = [each.name for each in later if each.rare == field.rare and each.name in self._controls]
        if drawn:
            self._controls[drawn[0]].node.before(node)
        elif self._fold and not field.rare:
            self._fold.before(node)
        else:
            (self._fold if field.rare else self.node).append(node)

    def _receiver(self, field: Field) -> Callable[[Any], None]:
        def receive(value: Any) -> None:
            self.write(field.name, value)
            self.show_consequences(field)
            if self._on_edit:
                self._on_edit(field.name)
            window.clearTimeout(self._timer)
            self._timer = window.setTimeout(self.check, _PAUSE_MS)

        return receive


class LooseForm(Form):
    """A form that edits a plain dict, outside the survey.

    One whose values no later check will see `asks`: it is not ready until each warning is mended or confirmed.
    """

    def __init__(
        self, group: Group, record: dict[str, Any], on_edit: Callable[[str], object] | None = None, asks: bool = False
    ) -> None:
        self.asks = asks
        self._confirmed: dict[str, Any] = {}
        self._group = group
        self._record = record
        Form.__init__(self, group.fields, on_edit)

    def record(self) -> Record:
        return self._record

    def write(self, name: str, value: Any) -> None:
        if value is None:
            self._record.pop(name, None)
        else:
            self._record[name] = value
            for field in [each for each in self._fields if name in each.rivals]:
                self._record.pop(field.name, None)

    def place(self) -> Place:
        return Place(self._group, self._record, [], "", None)

    def problems(self) -> list[Problem]:
        answered = [name for name in self._confirmed if self._confirmed[name] == self._record.get(name)]
        return [problem for problem in Form.problems(self) if problem["address"][-1] not in answered]

    def answers(self, problem: Problem) -> list[Node]:
        def confirm() -> None:
            if problem in self.check():
                name = problem["address"][-1]
                self._confirmed[name] = self._record.get(name)
                self.check()

        is_asked = self.asks and problem["severity"] == "warning"
        return Form.answers(self, problem) + ([button(_("Confirm that it is right"), confirm)] if is_asked else [])


class SurveyForm(Form):
    """The fields of one object of the open survey, or just those named. Every edit saves itself."""

    def __init__(
        self,
        view: View,
        address: Address,
        names: Sequence[str] | None = None,
        on_edit: Callable[[str], object] | None = None,
    ) -> None:
        self._view = view
        self._address = list(address)
        group = field_at(address)
        assert isinstance(group, Group)
        self._group = group
        fields = [field for field in group.typed_fields if names is None or field.name in names]
        Form.__init__(self, fields, on_edit, view)
        view.on_change(self._changed)

    def record(self) -> Record:
        return get(self._view.survey, self._address) or {}

    def write(self, name: str, value: Any) -> None:
        view = self._view
        before = self.record()
        record = {**before, name: value}
        # A zone or a soil means something only under its own code, so a field that changes its variant goes too.
        stranded = [
            field
            for field in self._group.fields
            if field.name in record and field.depends_on(name) and not field.still_applies(before, record)
        ]
        if not stranded:
            view.type_at([*self._address, name], value)
            return
        # Values that no longer apply would linger unseen, so they go, and a slip of the finger can be undone.
        draft = view.change()
        draft.set([*self._address, name], value)
        for field in stranded:
            draft.set([*self._address, field.name], None)
        view.show_consequences(view.offer_undo(_("Values that no longer apply were cleared.")))

    def problems(self) -> list[Problem]:
        problems = Form.problems(self)
        if "follows" not in self.record() and not (self.record().get("ends_m") or self.record().get("outline_m")):
            return problems
        from survey_forms.editing.consequences import typed_over

        known = [problem["address"] for problem in problems]
        return problems + [note for note in typed_over(self.place()) if note["address"] not in known]

    def answers(self, problem: Problem) -> list[Node]:
        def confirm() -> None:
            # As the value stands now: a key may have been pressed since the warning was drawn.
            if problem in self.check():
                self._view.confirm([problem])
                self.check()

        confirming = [button(_("Confirm that it is right"), confirm)] if "confirmation" in problem else []
        return Form.answers(self, problem) + confirming

    def place(self) -> Place:
        return place_at(self._view.survey, self._address)

    def make_control(self, field: Field, on_value: Callable[[Any], None]) -> Control:
        if isinstance(field, Reference):
            control: Control = ReferenceControl(field, on_value, self._view.survey, self.record)
        else:
            control = Form.make_control(self, field, on_value)
        control.node.append(*self._view.remarks([*self._address, field.name]))
        return control

    def _changed(self, addresses: list[list[str]]) -> None:
        if addresses and self.node.isConnected:
            self.refresh()
            if self._on_edit:
                self._on_edit("")

"""A declared field as a form control, and what was entered in it read back as a value.

The `control` macro draws a Control.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from werkzeug.datastructures import MultiDict

from survey_forms.checks.values import value_problem
from survey_forms.engine.describing import describe
from survey_forms.engine.places import item_addresses, root_place
from survey_forms.i18n import _
from survey_forms.numbers import format_number, is_number
from survey_forms.schema.fields import (
    Choice,
    ChoiceSet,
    Field,
    Flag,
    Group,
    Number,
    NumberList,
    Reference,
    Text,
    input_type,
)
from survey_forms.types.survey import SurveyDocument

# The box that says "looked, and found none".
_NONE = "none"


@dataclass(frozen=True)
class Control:
    """`options` are those of a choice or, for an ambiguous number, the readings to choose between."""

    field: Field
    name: str
    widget: str
    value: Any = None
    text: str = ""
    options: tuple[tuple[str, str], ...] = ()
    children: tuple["Control", ...] = ()
    error: str | None = None
    warning: str | None = None

    @property
    def ok(self) -> bool:
        return self.error is None and all(child.ok for child in self.children)

    @property
    def warnings(self) -> list[str]:
        """Values that are possible but unusual. They never block."""
        own = [f"{self.label}: {self.warning}"] if self.warning else []
        return own + [warning for child in self.children for warning in child.warnings]

    @property
    def label(self) -> str:
        return _(self.field.label)

    @property
    def help(self) -> str:
        hint = _("Separate the numbers with semicolons.") if isinstance(self.field, NumberList) else ""
        return f"{_(self.field.help)} {hint}".strip()

    @property
    def placeholder(self) -> str | None:
        return format_number(self.field.default) if is_number(self.field.default) else None

    @property
    def ticked(self) -> list[str]:
        return [_key(value) for value in self.value or self._nothing] if isinstance(self.value, list) else []

    @property
    def _nothing(self) -> list[str]:
        return [_NONE] if isinstance(self.field, ChoiceSet) and self.field.offers_none else []

    def with_errors(self, errors: dict[str, str]) -> "Control":
        """This group, with errors that were found across its fields, by field name."""
        marked = (replace(child, error=child.error or errors.get(child.field.name)) for child in self.children)
        return replace(self, children=tuple(marked))


def show(field: Field, value: Any, name: str | None = None, survey: SurveyDocument | None = None) -> Control:
    """The control holding a value. The survey supplies the items that a reference may name."""
    name = name or field.name
    if isinstance(field, Group):
        record = value if isinstance(value, dict) else {}
        children = (show(part, value, f"{name}.{key}", survey) for part, key, value in _parts(field, record))
        return Control(field, name, "group", value, children=tuple(children))
    options = tuple((_key(option), label) for option, label in _options(field, survey).items())
    if isinstance(field, ChoiceSet):
        nothing = [(_NONE, _("None found"))] if field.offers_none else []
        return Control(field, name, "checkboxes", value, options=(*nothing, *options))
    if isinstance(field, Choice | Flag | Reference):
        return Control(field, name, "select", value, _key(value), (("", _("(not set)")), *options))
    return Control(field, name, _text_widget(field), value, _as_typed(field, value))


def read(
    field: Field,
    form: "MultiDict[str, str]",
    name: str | None = None,
    survey: SurveyDocument | None = None,
    partial: bool = False,
) -> Control:
    """The control as it was sent. Use its value if it is `ok`; if not, draw it again and it says why.

    In a `partial` group, a field that depends on a choice may stay empty.
    """
    blank = show(field, None, name, survey)
    if isinstance(field, Group):
        return _read_group(blank, form, survey, partial)
    text = form.get(blank.name, "").replace("\r\n", "\n").strip()
    offered = {_key(option): option for option in _options(field, survey)}
    value: Any
    if isinstance(field, ChoiceSet):
        ticked = dict.fromkeys(form.getlist(blank.name))
        if not ticked and field.offers_none and not field.required:
            return blank
        value = [offered.get(key, key) for key in ticked if key != _NONE or not field.offers_none]
    elif not text:
        return replace(blank, error=_("This is needed.") if field.required else None)
    elif isinstance(field, NumberList):
        value = [_number(field, part) for part in re.split(r"[;\n]", text) if part.strip()]
    elif isinstance(field, Number):
        # An answer counts only for the text that it was asked about.
        answered = form.get(f"{blank.name}.asked") == text
        value = _number(field, text, form.get(f"{blank.name}.meant") if answered else None)
    else:
        value = offered.get(text, text)
    return _checked(replace(blank, value=value, text=text), survey)


def _read_group(blank: Control, form: "MultiDict[str, str]", survey: SurveyDocument | None, partial: bool) -> Control:
    entered = [read(child.field, form, child.name, survey) for child in blank.children]
    chosen = {each.field.name: each.value for each in entered if each.widget == "select" and not each.field.when}
    typed = {each.field.name: each.text for each in entered if each.text and each.field.shows(chosen)}
    children = [
        each
        if each.field.shows(chosen)
        and (each.text or not ((partial and each.field.when) or each.field.is_replaced(typed)))
        else replace(each, value=None, error=None, warning=None)
        for each in entered
    ]
    record = {each.field.name: each.value for each in children if each.value is not None}
    return replace(blank, value=record or None, children=tuple(children))


def _checked(control: Control, survey: SurveyDocument | None) -> Control:
    problem = value_problem(root_place(survey or {}), control.field, control.value)
    if problem is None:
        return control
    if problem["severity"] == "warning":
        return replace(control, warning=problem["message"])
    if problem["code"] == "ambiguous" and control.widget == "number":
        readings = tuple((_key(each["value"]), each["text"]) for each in problem["suggestions"])
        control = replace(control, options=readings)
    return replace(control, value=None, error=problem["message"])


def _number(field: Number, text: str, meant: str | None = None) -> float | str:
    """The number, or else the text itself, for validation to say what is wrong with it."""
    readings = field.readings(text)
    if len(readings) > 1:
        readings = [reading for reading in readings if _key(reading) == meant]
    return readings[0] if readings else text


def _as_typed(field: Field, value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(_as_typed(field, part) for part in value)
    if isinstance(field, Number) and is_number(value):
        text = format_number(value)
        # 1,125 sent back untouched must not raise the question whether it is 1125.
        return text + "0" if len(field.readings(text)) > 1 else text
    return "" if value is None else str(value)


def _text_widget(field: Field) -> str:
    if isinstance(field, NumberList) or (isinstance(field, Text) and field.multiline):
        return "textarea"
    if isinstance(field, Number):
        return "number"
    return input_type(field)


def _parts(group: Group, record: dict[str, Any]) -> Iterator[tuple[Field, str, Any]]:
    """Each control's field, key and value. A variant has its own, so that no value passes from one to another."""
    for field in group.typed_fields:
        variants = list((field.variants or {None: field}).items())
        holder = field.variant(record) if field.shows(record) else variants[0][1]
        for index, (choice, variant) in enumerate(variants):
            key = f"{choice}.{field.name}" if index else field.name
            yield variant, key, record.get(field.name) if variant is holder else None


def _options(field: Field, survey: SurveyDocument | None) -> dict[Any, str]:
    if isinstance(field, Choice):
        return {value: field.explained(value) for value in field.options}
    if isinstance(field, Flag):
        return {True: _("Yes"), False: _("No")}
    if isinstance(field, Reference) and survey:
        return {address[-1]: describe(survey, address) for address in item_addresses(survey, field.target)}
    return {}


def _key(value: Any) -> str:
    """A stored value as a form spells it. 3.0 and 3 are the same option."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else str(value)

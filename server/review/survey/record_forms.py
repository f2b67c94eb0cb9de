"""The form that edits a place in the survey: one sheet of controls for each record that it touches."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from werkzeug.datastructures import MultiDict

from server.review.controls import Control, read, show
from server.review.survey.targets import Target
from survey_forms.engine.addresses import field_at, get, put
from survey_forms.engine.describing import item_name
from survey_forms.schema.building import SOURCE_FIELDS
from survey_forms.schema.fields import ChoiceSet, Field, Group
from survey_forms.schema.storeys import STOREYS
from survey_forms.schema.studies import DRIFT
from survey_forms.types.survey import SurveyDocument

# The drift study's main inputs belong to the storeys.
_STIFFNESSES = [field for field in STOREYS.fields if field.name.startswith("stiffness_")]


@dataclass(frozen=True)
class Sheet:
    title: str
    address: list[str]
    control: Control


def sheet_of(survey: SurveyDocument, name: str, title: str, address: list[str], fields: list[Field]) -> Sheet:
    return Sheet(title, address, show(Group(name, "", fields=fields), get(survey, address), survey=survey))


def sheets_for(survey: SurveyDocument, target: Target) -> list[Sheet]:
    sheet = partial(sheet_of, survey)
    sheets = []
    if target.field is DRIFT:
        for level, storey in enumerate(survey.get("storeys") or [], 1):
            address = ["storeys", storey["id"]]
            sheets.append(sheet(f"storey{level}", item_name(survey, address), address, _STIFFNESSES))
    if target.is_record and isinstance(target.field, Group):
        sheets.append(sheet("value", "", target.address, target.field.typed_fields))
    elif target.field and not target.is_list:
        sheets.append(
            sheet("value", "", target.parent, _changed_together(target.field, field_at(target.parent, survey)))
        )
    return [each for each in sheets if each.control.children]


def _changed_together(field: Field, group: Field | None) -> list[Field]:
    """A field cannot change alone if it is half of a pair, or if a choice decides which fields apply."""
    decider = field.when[0] if field.when else field.name
    sourced = next((pair for pair in SOURCE_FIELDS.items() if field.name in pair), ())
    return [
        other
        for other in (group.typed_fields if isinstance(group, Group) else [])
        if other.name in (decider, field.pair, *sourced) or other.depends_on(decider)
    ]


def fill_in(sheet: Sheet, form: "MultiDict[str, str]", edited: SurveyDocument) -> Sheet:
    """Write into `edited` what the supervisor changed, and nothing else: a draft's half-typed values stay."""
    entered = read(sheet.control.field, form, survey=edited)
    record = entered.value or {}
    children, changes = [], []
    for was, now in zip(sheet.control.children, entered.children, strict=True):
        field = now.field
        if isinstance(field, ChoiceSet) and was.value is None and now.name not in form:
            # Boxes that nobody has ticked do not say that there was nothing to find.
            changed = False
        elif field.shows(record):
            changed = _typed(was) != _typed(now)
        else:
            changed = (field.when is None or field.when[0] in record) and was.value is not None
        if changed and now.ok:
            changes.append(now)
        children.append(now if changed or not field.shows(record) else was)
    # What no longer applies goes first, as another variant of that field may take its place.
    for control in sorted(changes, key=lambda control: control.value is not None):
        for name in control.field.lapsing_in(get(edited, sheet.address) or {}):
            if name not in [each.field.name for each in changes]:
                put(edited, [*sheet.address, name], None)
        put(edited, [*sheet.address, control.field.name], control.value)
    return replace(sheet, control=replace(entered, children=tuple(children)))


def _typed(control: Control) -> object:
    if isinstance(control.field, ChoiceSet):
        return set(control.ticked)
    # A browser drops the line breaks of a one-line input, and rewrites those of a text area.
    return control.text.replace("\r", "").replace("\n", "\n" if control.widget == "textarea" else "").strip()


def with_problems(sheet: Sheet, problems: Sequence[Mapping[str, Any]]) -> Sheet:
    own = {each["address"][-1]: each["message"] for each in problems if each["address"][:-1] == sheet.address}
    return replace(sheet, control=sheet.control.with_errors(own))


def clear(sheet: Sheet, edited: SurveyDocument) -> None:
    for child in sheet.control.children:
        put(edited, [*sheet.address, child.field.name], None)

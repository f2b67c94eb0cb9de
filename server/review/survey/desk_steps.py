"""The steps of typing a paper survey, in the order of the field sheet, and the controls of each."""

from dataclasses import dataclass, replace
from functools import partial
from secrets import token_hex

from werkzeug.datastructures import MultiDict

from server.exchange.exports.columns import SURVEY_PARTS
from server.review.controls import read
from server.review.survey.record_forms import Sheet, fill_in, sheet_of
from server.review.survey.targets import format_address
from survey_forms.engine.addresses import field_at, get, items_in, put
from survey_forms.engine.describing import describe, item_name
from survey_forms.engine.places import item_addresses
from survey_forms.i18n import N_, _
from survey_forms.limits import MAX_ID_LENGTH
from survey_forms.schema.fields import Field, Items, Reference
from survey_forms.schema.forms import FORMS
from survey_forms.schema.non_structural import NON_STRUCTURAL
from survey_forms.schema.observations import CRACKS, OBSERVATIONS, PHOTOS
from survey_forms.schema.scope import asked, is_quick
from survey_forms.schema.storeys import OPENINGS, STOREYS
from survey_forms.schema.survey import SURVEY
from survey_forms.types.survey import SurveyDocument

BLANK_ROWS = 8
# More would make the page slow, and its form too large to send.
MAX_ROWS = 300
_MOST_MENU_ENTRIES = 20_000
BUILDING, SUBMIT = "building", "submit"
Form = MultiDict[str, str]


# A new opening's row says which wall it is in.
_WALL = Reference("wall", N_("Wall"), target="elements", required=True)


@dataclass(frozen=True)
class Step:
    """It fills the list `items` or, with none, the record at its `address`."""

    name: str
    title: str
    address: list[str]
    items: Items | None = None


def steps_of(survey: SurveyDocument) -> list[Step]:
    def listing(name: str, address: list[str], title: str = "") -> Step:
        items = field_at(address, survey)
        assert isinstance(items, Items)
        return Step(name, title or _(items.label), address, items)

    steps = [Step(BUILDING, _("The building"), []), listing(STOREYS.name, [STOREYS.name])]
    for storey in item_addresses(survey, STOREYS.name):
        steps.append(listing(f"storey-{storey[1]}", [*storey, "elements"], item_name(survey, storey)))
    if not is_quick(survey):
        steps += [Step(OPENINGS.name, _(OPENINGS.label), [], OPENINGS)] if _walls(survey) else []
        steps += [listing(items.name, [items.name]) for items in (CRACKS, OBSERVATIONS, NON_STRUCTURAL)]
    for section in items_in(survey, FORMS.name):
        form, address = FORMS.of(section), [FORMS.name, section["id"]]
        steps.append(Step(f"form-{section['id']}", _(form.label), address))
        steps += [listing(f"form-{section['id']}-{each.name}", [*address, each.name]) for each in form.subgroups]
    return [*steps, listing(PHOTOS.name, [PHOTOS.name]), Step(SUBMIT, _("Submit"), [])]


def step_of(steps: list[Step], address: list[str]) -> Step:
    within = [step for step in steps if step.address and address[: len(step.address)] == step.address]
    within += [step for step in steps if step.items is OPENINGS and OPENINGS.name in address[4:5]]
    return within[-1] if within else steps[0]


def _walls(survey: SurveyDocument) -> list[list[str]]:
    return [
        [STOREYS.name, storey["id"], "elements", element["id"]]
        for storey in items_in(survey, STOREYS.name)
        for element in items_in(storey, "elements")
        if OPENINGS.shows(element)
    ]


def sheets_of(survey: SurveyDocument, step: Step, form: Form, with_rare: bool) -> list[Sheet]:
    """A row's controls are named by its id, since browsers and saved drafts put values back by name."""
    sheet = partial(sheet_of, survey)
    if step.name == BUILDING:
        *visit, notes = asked(SURVEY, survey)
        parts = [
            sheet(part.name, _(part.label), [part.name], fields)
            for part in SURVEY_PARTS
            if (fields := asked(part, survey))
        ]
        return [parts[0], sheet("visit", _("Visit"), [], visit), *parts[1:], sheet("notes", "", [], [notes])]
    if step.items is None:
        return (
            [sheet("answers", "", step.address, FORMS.of(get(survey, step.address)).typed_fields)]
            if step.address
            else []
        )
    lists = [[*wall, OPENINGS.name] for wall in _walls(survey)] if step.items is OPENINGS else [step.address]
    held = {
        format_address(at[3::2] if step.items is OPENINGS else at[-1:]): at
        for each in lists
        for item in get(survey, each) or []
        for at in [[*each, item["id"]]]
    }
    if len(held) > MAX_ROWS:
        return []
    # The blank rows' ids come back with the form, so that sending it twice adds nothing twice.
    blank = form.getlist("new") or [token_hex(4) for _row in range(0 if step.items is PHOTOS else BLANK_ROWS)]
    blank = [
        each
        for each in dict.fromkeys(blank[:BLANK_ROWS])
        if each.isalnum() and each not in held and len(each) <= MAX_ID_LENGTH
    ]
    fields = _columns(survey, step.items, list(held.values()), with_rare)
    rows = [
        sheet(f"row-{key}", describe(survey, at[:4]) if step.items is OPENINGS else "", at, fields)
        for key, at in held.items()
    ]
    first = [_WALL] if step.items is OPENINGS else []
    rows += [sheet(f"row-{each}", "", [*step.address, each], [*first, *fields]) for each in blank]
    return [_offering_walls(survey, each) for each in rows] if first else rows


def _columns(survey: SurveyDocument, items: Items, held: list[list[str]], with_rare: bool) -> list[Field]:
    """Those of the field sheet, and any other that a row has."""
    used = {name for address in held for name in get(survey, address)}
    usual = [each for each in asked(items, survey) or items.typed_fields if not each.rare]
    fields = [each for each in items.typed_fields if with_rare or each in usual or each.name in used]
    if (len(held) + BLANK_ROWS) * len(list(item_addresses(survey, "elements"))) > _MOST_MENU_ENTRIES:
        fields = [each for each in fields if not (isinstance(each, Reference) and each.target == "elements")]
    return sorted(fields, key=lambda each: each.rare)


def _offering_walls(survey: SurveyDocument, sheet: Sheet) -> Sheet:
    first, *others = sheet.control.children
    if first.field is not _WALL:
        return sheet
    walls = {"", *(address[-1] for address in _walls(survey))}
    menu = replace(first, options=tuple(each for each in first.options if each[0] in walls))
    return replace(sheet, control=replace(sheet.control, children=(menu, *others)))


def key_of(sheet: Sheet) -> str:
    return sheet.control.name.removeprefix("row-")


def filled(sheet: Sheet, step: Step, form: Form, edited: SurveyDocument) -> Sheet:
    """Writes it into `edited`. A row that is ticked goes, and so does a new one that was left blank."""
    if step.items is None:
        return fill_in(sheet, form, edited)
    if sheet.control.children[0].field is _WALL:
        return _new_opening(sheet, form, edited)
    was = get(edited, sheet.address)
    if was and key_of(sheet) in form.getlist("remove"):
        put(edited, sheet.address, None)
    else:
        put(edited, sheet.address, was or {"id": sheet.address[-1]})
        sheet = fill_in(sheet, form, edited)
        if not was and len(get(edited, sheet.address)) == 1:
            put(edited, sheet.address, None)
    if get(edited, sheet.address[:-1]) == []:
        put(edited, sheet.address[:-1], None)
    return sheet


def _new_opening(sheet: Sheet, form: Form, edited: SurveyDocument) -> Sheet:
    entered = _offering_walls(edited, replace(sheet, control=read(sheet.control.field, form, survey=edited)))
    if not any(control.text for control in entered.control.children):
        return sheet
    opening = dict(entered.control.value or {})
    wall = next((each for each in _walls(edited) if each[-1] == opening.get(_WALL.name)), None)
    if wall is None:
        return replace(entered, control=entered.control.with_errors({_WALL.name: _("This is needed.")}))
    del opening[_WALL.name]
    put(edited, [*wall, OPENINGS.name, key_of(sheet)], {"id": key_of(sheet), **opening})
    return entered

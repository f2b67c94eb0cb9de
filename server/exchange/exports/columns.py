"""Surveys as flat tables. The columns follow from the field declarations and the methods' result columns."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any, NamedTuple

from server.exchange.tables.openings import OPENINGS_CELL, openings_text
from server.presentation.result_columns import STOREY_COLUMNS, SURVEY_COLUMNS, storey_values, survey_values
from server.store.tables import Survey
from survey_forms.checks.values import is_date
from survey_forms.domain.damage import GRADE_LABELS, crack_grade, damage_grade
from survey_forms.domain.elements import CLASS_LABELS, can_classify, counted_as
from survey_forms.domain.non_structural_priority import priority
from survey_forms.domain.outcomes import reason_codes
from survey_forms.engine.addresses import get, items_in
from survey_forms.engine.carrying import as_assessed
from survey_forms.engine.describing import label_with_unit
from survey_forms.engine.numbering import number_of
from survey_forms.i18n import N_, _
from survey_forms.numbers import is_digits
from survey_forms.schema.fields import Choice, Date, Field, Group, Items, NumberList, Text
from survey_forms.schema.non_structural import NON_STRUCTURAL
from survey_forms.schema.observations import CRACKS, OBSERVATIONS
from survey_forms.schema.scope import count_of_storeys
from survey_forms.schema.storeys import DIRECTIONS, ELEMENTS, STOREYS
from survey_forms.schema.survey import SURVEY
from survey_forms.states import OUTCOME_LABELS, STATE_LABELS
from survey_forms.types.results import Outcome, ResultDocument
from survey_forms.types.survey import Record, Storey, SurveyDocument
from survey_forms.wording.reasons import REASON_LABELS

Values = list[object]

# Excel has no dates before this one.
FIRST_DATE = "1900-03-01"


@dataclass(frozen=True)
class Exported:
    """A survey's head, which may be a half-typed draft, under its facility's and block's names, and how it stands."""

    document: SurveyDocument
    result: ResultDocument | None
    figures: ResultDocument | None
    outcome: Outcome | None
    row: Survey
    surveyor: str | None


class Heading(NamedTuple):
    """`name` is for programs and never changes; `label` is for people."""

    name: str
    label: str
    wide: bool = False


@cache
def _exported_fields(group: Group) -> list[Field]:
    fields = [field for field in group.fields if not (isinstance(field, Group | NumberList) or field.hidden)]
    return sorted((each for each in fields if each.name not in ("format", "with_columns")), key=lambda each: each.since)


# The groups that a survey has one of, the facility first.
SURVEY_PARTS = [part for part in SURVEY.subgroups if not (part.holds_items or part.internal)]
_FACILITY, *_BUILDING = SURVEY_PARTS
_LISTS = [field for field in SURVEY.fields if isinstance(field, Items) and not field.internal]
# Programs and formulas count on these positions. Any other column comes after them.
_FIXED_COLUMNS = (
    "facility_name facility_code facility_locality id block surveyed_on previous_survey status urgent damage_grade "
    "verdict vulnerability is_min iso ratio governing_level governing_direction sd t meli_density_min_percent "
    "meli_damage shiga_passes irregularities stiffness_source drift_passes joint_needed_cm joint_passes "
    "pushover_as_built_meets pushover_retrofitted_meets hinges_pass el_salvador_x el_salvador_y el_salvador_hazard "
    "method_version latitude longitude accuracy_m system concrete_strength_kgf_cm2 masonry_shear_strength_kgf_cm2 "
    "unit_weight_tf_m2 year_built period_s demand zone soil eso z u on_slope length_x_m length_y_m symmetric "
    "projection_area_percent basement_area_m2 joint_width_cm joint_height_m wing_length_m wing_width_m "
    "narrowest_width_m full_width_m atrium_area_m2 atrium_offset_m findings tilt_percent settlement_cm "
    "damage_category storeys cracks non_structural photos surveyor revision archived notes facility_id block_id "
    "outcome outcome_reasons hassan_sozen_column_percent hassan_sozen_wall_x_percent hassan_sozen_wall_y_percent "
    "hassan_sozen_priority_percent concrete_strength_source masonry_strength_source weight_source aa av region sa_g "
    "corner_period_s ceilings partitions glazing gas_cylinders generator tanks shelving heavy_equipment"
)
FIXED_COUNT = len(_FIXED_COLUMNS.split())


def _headings(group: Group, prefix: str = "") -> list[Heading]:
    return [
        Heading(
            prefix + field.name, label_with_unit(field), isinstance(field, Text) and (field.multiline or field.required)
        )
        for field in _exported_fields(group)
    ]


def _values(group: Group, record: Record | None, words: bool) -> Values:
    """Defaults are written out, so that a column of counts can be summed. What does not apply is left empty."""
    record = record or {}
    return [
        _value(field.variant(record), record.get(field.name), words) if field.shows(record) else None
        for field in _exported_fields(group)
    ]


def _value(field: Field, value: Any, words: bool) -> object:
    if value is None:
        value = field.default
    if isinstance(value, list):
        return "; ".join(str(_value(field, part, words)) for part in value) or (_("None found") if words else "none")
    if words and isinstance(field, Choice) and field.offers(value):
        return _(field.options[value])
    if words and isinstance(field, Date) and is_date(value) and value >= FIRST_DATE:
        return date.fromisoformat(value)
    return value


def _worded(code: str | None, labels: dict[str, str], words: bool = True) -> str | None:
    return _(labels[code]) if words and code else code


def survey_headings() -> list[Heading]:
    """In a CSV, the answers to a programme's forms come after the first FIXED_COUNT."""
    headings = _declared_headings()
    return [headings[index] for index in _column_order()]


def survey_row(survey: Exported, words: bool) -> Values:
    """With `words`, translated labels and dates stand in place of codes and text."""
    values = _declared_row(survey, words)
    return [values[index] for index in _column_order()]


@cache
def _column_order() -> list[int]:
    names = [heading.name for heading in _declared_headings()]
    fixed = [names.index(name) for name in _FIXED_COLUMNS.split()]
    return fixed + [index for index in range(len(names)) if index not in fixed]


def _declared_headings() -> list[Heading]:
    return [
        *_headings(_FACILITY, "facility_"),
        *_headings(SURVEY)[:-1],
        Heading("status", _("State")),
        Heading("current", _("Counts for its block")),
        Heading("block_outcome", _("Outcome of its block"), wide=True),
        Heading("outcome", _("Outcome"), wide=True),
        Heading("outcome_reasons", _("Reasons for the outcome"), wide=True),
        Heading("determination", _("Determination"), wide=True),
        Heading("urgent", _("Urgent")),
        Heading("damage_grade", _("Damage grade")),
        *(Heading(column.name, _(column.label)) for column in SURVEY_COLUMNS),
        *(heading for part in _BUILDING for heading in _headings(part)),
        *(Heading(items.name, _(items.label)) for items in _LISTS),
        Heading("surveyor", _("Surveyor")),
        Heading("revision", _("Revision"), wide=True),
        Heading("archived", _("Archived")),
        _headings(SURVEY)[-1],
    ]


def _declared_row(survey: Exported, words: bool) -> Values:
    document = survey.document
    *identity, notes = _values(SURVEY, document, words)
    return [
        *_values(_FACILITY, document.get("facility"), words),
        *identity,
        _worded(survey.row.status, STATE_LABELS, words),
        not (survey.row.superseded or survey.row.archived),
        _worded(survey.row.block_outcome, OUTCOME_LABELS, words),
        *_outcome_values(survey, words),
        _worded(survey.row.determination, OUTCOME_LABELS, words),
        survey.row.outcome == "urgent",
        _worded(damage_grade(as_assessed(document, survey.result)), GRADE_LABELS, words),
        *survey_values(survey.figures, words),
        *(value for part in _BUILDING for value in _values(part, get(document, [part.name]), words)),
        *(count_of_storeys(document) if items is STOREYS else len(items_in(document, items.name)) for items in _LISTS),
        survey.surveyor,
        survey.row.head_id,
        survey.row.archived,
        notes,
    ]


def _outcome_values(survey: Exported, words: bool) -> Values:
    outcome = survey.outcome
    if outcome is None:
        return [None, None]
    reasons = "; ".join(_(REASON_LABELS[code]) if words else code for code in reason_codes(outcome))
    return [_worded(outcome["code"], OUTCOME_LABELS, words), reasons or None]


@dataclass(frozen=True)
class Detail:
    """A sheet with any number of rows for each survey. `title` is untranslated."""

    title: str
    headings: Callable[[], list[Heading]]
    rows: Callable[[Exported], Iterable[Values]]


def owner_headings() -> list[Heading]:
    """What begins every row of a detail sheet."""
    return [Heading("id", _("Survey")), Heading("facility", _("Facility"), wide=True), Heading("block", _("Block"))]


def owner_values(survey: Exported) -> Values:
    document = survey.document
    return [document["id"], (document.get("facility") or {}).get("name"), document.get("block")]


def _storeys(survey: Exported) -> Iterator[tuple[int, Storey]]:
    return enumerate(survey.document.get("storeys") or [], start=1)


def _storey_headings() -> list[Heading]:
    return [*(Heading(column.name, _(column.label)) for column in STOREY_COLUMNS), *_headings(STOREYS)]


def _storey_rows(survey: Exported) -> Iterator[Values]:
    for values in storey_values(survey.result, words=True) if survey.result else ():
        level = values[0]
        yield [*values, *_values(STOREYS, survey.document["storeys"][level - 1], True)]


# The columns that format 2 added come after all of format 1's, whose positions formulas count on.
_FIRST_ELEMENT_FIELDS = sum(field.since == 1 for field in _exported_fields(ELEMENTS))
_BEFORE_OPENINGS = sum(field.since <= 2 for field in _exported_fields(ELEMENTS))


def _element_headings() -> list[Heading]:
    classes = (Heading(f"class_{axis}", _("Class along {axis}", axis=axis.upper()), wide=True) for axis in DIRECTIONS)
    own = _headings(ELEMENTS)
    own.insert(_BEFORE_OPENINGS, Heading(OPENINGS_CELL.name, _(OPENINGS_CELL.label), wide=True))
    own[_FIRST_ELEMENT_FIELDS:_FIRST_ELEMENT_FIELDS] = [*classes, Heading("id", _("Identifier"))]
    return [Heading("level", _("Storey")), *own]


def _element_rows(survey: Exported) -> Iterator[Values]:
    for level, storey in _storeys(survey):
        for element in storey.get("elements") or []:
            known = can_classify(element, storey)
            classes = [counted_as(element, storey, axis) if known else [] for axis in DIRECTIONS]
            texts = ["; ".join(_(CLASS_LABELS[name]) for name in names) or None for names in classes]
            own = _values(ELEMENTS, element, True)
            own.insert(_BEFORE_OPENINGS, openings_text(element))
            own[_FIRST_ELEMENT_FIELDS:_FIRST_ELEMENT_FIELDS] = [*texts, element["id"]]
            yield [level, *own]


def _on_their_levels(survey: Exported, items: Items) -> list[Any]:
    """The items, each with its storey's number in place of the storey's id."""
    levels = {storey["id"]: level for level, storey in _storeys(survey)}
    return [item | {"storey": levels.get(item.get("storey"))} for item in items_in(survey.document, items.name)]


def _crack_headings() -> list[Heading]:
    return [Heading("number", _("Crack")), Heading("grade", _("Damage grade")), *_headings(CRACKS)]


def _crack_rows(survey: Exported) -> Iterator[Values]:
    for index, crack in enumerate(_on_their_levels(survey, CRACKS)):
        number = number_of(crack, index)
        yield [
            int(number) if is_digits(number) else number,
            _worded(crack_grade(crack), GRADE_LABELS),
            *_values(CRACKS, crack, True),
        ]


def _item_headings() -> list[Heading]:
    *first, state = _headings(NON_STRUCTURAL)
    return [Heading("priority", _("Priority")), *first, Heading("id", _("Identifier")), state]


def _item_rows(survey: Exported) -> Iterator[Values]:
    for item in _on_their_levels(survey, NON_STRUCTURAL):
        *first, state = _values(NON_STRUCTURAL, item, True)
        yield [priority(item), *first, item["id"], state]


def _observation_headings() -> list[Heading]:
    return [Heading("number", _(OBSERVATIONS.noun)), *_headings(OBSERVATIONS)]


def _observation_rows(survey: Exported) -> Iterator[Values]:
    for index, item in enumerate(_on_their_levels(survey, OBSERVATIONS)):
        yield [number_of(item, index), *_values(OBSERVATIONS, item, True)]


DETAILS = (
    Detail(N_("Storey results"), _storey_headings, _storey_rows),
    Detail(N_("Elements"), _element_headings, _element_rows),
    Detail(CRACKS.label, _crack_headings, _crack_rows),
)
# Its rows begin with their priority, by which the whole sheet is sorted.
ITEMS_BY_PRIORITY = Detail(NON_STRUCTURAL.label, _item_headings, _item_rows)
OBSERVED = Detail(OBSERVATIONS.label, _observation_headings, _observation_rows)

"""A quick survey's ground storey as further columns of its row, so that one sheet holds a row a block."""

from server.exchange.errors import FileProblem
from server.exchange.tables.cells import RecordReader
from server.exchange.tables.reader import Row
from survey_forms.engine.addresses import changed, items_in
from survey_forms.i18n import N_, _
from survey_forms.schema.fields import Choice, Field, Number
from survey_forms.schema.scope import QUICK_FIELDS, is_quick
from survey_forms.schema.storeys import ELEMENTS, KIND_LABELS, MASONRY_KINDS, STOREYS
from survey_forms.types.survey import Record, SurveyDocument

# What each group of columns stands for, and the labels of its count and sizes.
_GROUPS: dict[str, tuple[Record, dict[str, str]]] = {
    "columns": (
        {"kind": "column"},
        {
            "count": N_("Columns: count"),
            "size_x_cm": N_("Columns: side along X"),
            "size_y_cm": N_("Columns: side along Y"),
        },
    ),
    "concrete_x": (
        {"kind": "concrete_wall", "direction": "x"},
        {
            "count": N_("Concrete walls X: count"),
            "length_m": N_("Concrete walls X: length"),
            "thickness_cm": N_("Concrete walls X: thickness"),
        },
    ),
    "concrete_y": (
        {"kind": "concrete_wall", "direction": "y"},
        {
            "count": N_("Concrete walls Y: count"),
            "length_m": N_("Concrete walls Y: length"),
            "thickness_cm": N_("Concrete walls Y: thickness"),
        },
    ),
    "masonry_x": (
        {"direction": "x"},
        {
            "count": N_("Masonry walls X: count"),
            "length_m": N_("Masonry walls X: length"),
            "thickness_cm": N_("Masonry walls X: thickness"),
        },
    ),
    "masonry_y": (
        {"direction": "y"},
        {
            "count": N_("Masonry walls Y: count"),
            "length_m": N_("Masonry walls Y: length"),
            "thickness_cm": N_("Masonry walls Y: thickness"),
        },
    ),
}
_MASONRY = Choice("masonry_kind", N_("Kind of masonry"), options={kind: KIND_LABELS[kind] for kind in MASONRY_KINDS})


def _column(group: str, name: str, label: str) -> Number:
    field = ELEMENTS.field(name)
    assert isinstance(field, Number)
    return Number(f"{group}_{name}", label, unit=field.unit, whole=field.whole, minimum=0, usual=field.usual)


_OF_THE_STOREY = [field for field in STOREYS.fields if field.name in QUICK_FIELDS["storeys"]]
GROUND_FIELDS: list[Field] = [
    *_OF_THE_STOREY,
    *(_column(group, name, label) for group, (_kind, labels) in _GROUPS.items() for name, label in labels.items()),
    _MASONRY,
]


def apply_ground_storey(survey: SurveyDocument, reader: RecordReader, row: Row) -> list[FileProblem]:
    """A row that fills any of these is a quick survey. A count of 0 says that there are none."""
    values, problems = reader.read(row)
    if problems or not values:
        return problems
    if survey.get("scope") == "full" or (survey.get("storeys") and not is_quick(survey)):
        return [
            reader.table.problem(_("Only a quick survey has its storey on this sheet."), row.number, next(iter(values)))
        ]
    ground = (survey.get("storeys") or [{"id": "s1"}])[0]
    elements: dict[str, Record] = {each["id"]: each for each in items_in(ground, "elements")}
    for group, (kind, labels) in _GROUPS.items():
        sizes = {name: values.get(f"{group}_{name}") for name in labels}
        if any(sizes.values()) and sizes["count"] != 0:
            said = {"id": group, "kind": values.get(_MASONRY.name), **kind, **sizes}
            elements[group] = changed(elements.get(group, {}), said)
            lacking = [f"{group}_{name}" for name in labels if not sizes[name]] + (
                [] if said["kind"] else [_MASONRY.name]
            )
            for field in (each for each in GROUND_FIELDS if each.name in lacking):
                problems.append(FileProblem(f"{_(field.label)}: {_('This is needed.')}", row.number))
        elif f"{group}_count" in reader.fields:
            elements.pop(group, None)
    own = {field.name: values.get(field.name) for field in _OF_THE_STOREY if field.name in reader.fields}
    survey["scope"], survey["storeys"] = "quick", [changed(ground, own | {"elements": list(elements.values()) or None})]
    return problems

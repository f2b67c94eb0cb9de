"""A quick survey is the same document as a full one, and asks for less of it."""

from __future__ import annotations

from survey_forms.i18n import N_
from survey_forms.limits import MAX_STOREYS
from survey_forms.numbers import is_positive
from survey_forms.schema.fields import Choice, Number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from survey_forms.schema.fields import Field, Group
    from survey_forms.types.survey import Record

SCOPE = Choice(
    "scope", N_("Scope"), options={"full": N_("Full survey"), "quick": N_("Quick survey")}, default="full", since=3
)
STOREY_COUNT = Number("storey_count", N_("Number of storeys"), whole=True, minimum=1, maximum=MAX_STOREYS, since=3)
# By group, what a quick survey asks for. Its one storey is the ground storey, under the top storey's roof.
QUICK_FIELDS = {
    "survey": ("block", "surveyed_on", "scope", "storey_count", "notes"),
    "facility": ("name", "code", "locality"),
    "location": ("latitude", "longitude"),
    "use": ("services", "occupants", "beds"),
    "structure": ("system", "signs", "year_built"),
    "site": ("demand", "zone", "soil", "aa", "av", "region", "sa_g", "corner_period_s", "eso", "z", "u"),
    "plan": ("length_x_m", "length_y_m", "symmetric"),
    "storeys": ("height_m", "area_m2", "roof", "ring_beam"),
    "elements": ("kind", "direction", "length_m", "thickness_cm", "size_x_cm", "size_y_cm", "count"),
    "condition": ("findings", "damage_category"),
}
# A full survey needs these. Here the area is that of the plan's two lengths, and the soil unknown.
OPTIONAL_WHEN_QUICK = ("area_m2", "soil")


def is_quick(survey: Record) -> bool:
    return survey.get("scope") == "quick"


def count_of_storeys(survey: Record) -> int:
    said = survey.get("storey_count")
    return int(min(said, MAX_STOREYS)) if is_quick(survey) and is_positive(said) else len(survey.get("storeys") or [])


def asked(group: Group, survey: Record) -> list[Field]:
    """The fields that this survey's scope asks a person for."""
    names = QUICK_FIELDS.get(group.name, ()) if is_quick(survey) else None
    return [field for field in group.typed_fields if names is None or field.name in names]

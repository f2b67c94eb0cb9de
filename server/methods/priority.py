"""Which list a block is on, and its place there. It is an order, and no probability. The rules are our reading."""

from collections.abc import Collection, Mapping
from typing import Any

from survey_forms.i18n import N_, _
from survey_forms.schema.fields import Group, Number
from survey_forms.types.survey import Use

ACTIONS = ("secure", "study", "replace", "resolve")
_ACTION_BY_OUTCOME = {"urgent": "secure", "study": "study", "inconclusive": "resolve"}
_SERVICES = {
    3: ("emergency", "surgery", "intensive_care", "inpatient", "maternity", "lifeline"),
    2: ("outpatient", "diagnostics", "pharmacy"),
    1: ("support", "storage", "vacant"),
}
# The reasons that set a least shortfall, the gravest first.
FLOORS = {
    "high_floor": (
        *("evacuation_category", "severe_damage", "damage_removed", "earthen", "unreinforced_masonry"),
        *("unrestrained_walls", "soft_storey", "weak_storey", "captive_columns", "serious_deterioration"),
    ),
    "middle_floor": ("meli_fails", "pushover_fails", "strong_damage", "growing_crack"),
}
SETTINGS = Group(
    "priority",
    N_("Order of the lists"),
    fields=[
        *(
            Number(name, label, minimum=0, maximum=1, default=default)
            for name, label, default in (
                ("low_floor", N_("Least shortfall of a block that does not pass"), 0.05),
                ("middle_floor", N_("Least shortfall with a warning sign, or with no index"), 2 / 7),
                ("high_floor", N_("Least shortfall with a grave defect"), 5 / 7),
            )
        ),
        Number("importance_1", N_("Importance of support and storage"), maximum=1000, default=1),
        Number("importance_2", N_("Importance of outpatient care"), maximum=1000, default=2),
        Number("importance_3", N_("Importance of beds, theatres and critical services"), maximum=1000, default=3),
    ],
)


def resolve(given: Mapping[str, Any] | None) -> dict[str, float]:
    return {field.name: (given or {}).get(field.name, field.default) for field in SETTINGS.fields}


def problems(given: Mapping[str, Any]) -> dict[str, str]:
    values, fields = resolve(given), SETTINGS.fields
    return {
        fields[at].name: _("Must be less than “{other}”.", other=_(fields[at + 1].label))
        for at in (0, 1, 3, 4)
        if values[fields[at].name] >= values[fields[at + 1].name]
    }


def action_for(outcome: str | None, reasons: Collection[str]) -> str | None:
    return "replace" if outcome == "study" and "earthen" in reasons else _ACTION_BY_OUTCOME.get(outcome or "")


def floor_for(reasons: Collection[str], has_index: bool) -> str:
    """The name of the setting that gives the least shortfall."""
    found = (name for name, codes in FLOORS.items() if any(code in reasons for code in codes))
    return next(found, "low_floor" if has_index else "middle_floor")


def use_class(use: Use) -> int | None:
    if use.get("beds") or use.get("theatres"):
        return 3
    return next((grade for grade, names in _SERVICES.items() if set(names) & set(use.get("services", ()))), None)


def people_in(use: Use, facility_beds: int) -> int | None:
    """None if nobody has counted them. No beds does not mean nobody inside."""
    services = use.get("services", [])
    most = max(use.get("occupants", 0), use.get("beds", 0), facility_beds if "lifeline" in services else 0)
    return most if most or "occupants" in use or services == ["vacant"] else None

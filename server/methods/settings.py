"""The limits that no source could confirm. An installation may change them, and each result records them."""

from collections.abc import Mapping
from typing import Any, cast

from survey_forms.checks.validation import place_problems
from survey_forms.domain.growth import GROWTH_MM
from survey_forms.engine.places import Place
from survey_forms.i18n import N_, _
from survey_forms.schema.fields import Group, Number
from survey_forms.types.results import Settings


def _load(name: str, label: str, unit: str, default: float) -> Number:
    return Number(name, label, unit=unit, minimum=0.001, maximum=5, default=default)


SETTINGS = Group(
    "settings",
    N_("Unconfirmed limits of the methods"),
    fields=[
        Number(
            "meli_light_percent",
            N_("Meli: least density for light damage"),
            N_("A storey passes Meli's index from this density up."),
            unit="%",
            maximum=100,
            default=1.15,
        ),
        Number(
            "meli_moderate_percent", N_("Meli: least density for moderate damage"), unit="%", maximum=100, default=0.85
        ),
        Number(
            "meli_severe_percent",
            N_("Meli: least density for severe damage"),
            N_("Under this density, heavy damage is expected."),
            unit="%",
            maximum=100,
            default=0.5,
        ),
        Number(
            "area_ratio_limit",
            N_("Regularity: greatest ratio of floor areas"),
            N_("Between one storey and the next, either way."),
            minimum=1,
            maximum=10,
            default=1.3,
        ),
        Number(
            "eccentricity_limit_percent",
            N_("Regularity: greatest eccentricity"),
            N_("As a share of the plan's side."),
            unit="%",
            maximum=100,
            default=10,
        ),
        Number(
            "concrete_modulus_factor",
            N_("Stiffness estimate: concrete's E / √f'c"),
            N_("With both in kgf/cm²."),
            default=15_100,
        ),
        Number("masonry_modulus_kgf_cm2", N_("Stiffness estimate: masonry's E"), unit="kgf/cm²", default=30_000),
        Number("shear_modulus_ratio", N_("Stiffness estimate: G / E"), maximum=1, default=0.4),
        Number("spectrum_corner_ratio", N_("Pushover spectrum: T0 / Ts"), maximum=1, default=0.2),
        Number(
            "el_salvador_low_points",
            N_("El Salvador: least total for low vulnerability"),
            N_("From your own copy of the tables. While it is empty, no class is given."),
            pair="el_salvador_medium_points",
        ),
        Number(
            "el_salvador_medium_points",
            N_("El Salvador: least total for medium vulnerability"),
            pair="el_salvador_low_points",
        ),
        Number(
            "el_salvador_low_hazard",
            N_("El Salvador: greatest factor for low hazard"),
            N_("From your own copy of the tables. While it is empty, no class is given."),
            pair="el_salvador_medium_hazard",
        ),
        Number(
            "el_salvador_medium_hazard",
            N_("El Salvador: greatest factor for medium hazard"),
            pair="el_salvador_low_hazard",
        ),
        Number(
            "unknown_concrete_low_kgf_cm2",
            N_("Unknown f'c: low end"),
            unit="kgf/cm²",
            minimum=30,
            maximum=600,
            default=120,
        ),
        Number(
            "unknown_concrete_high_kgf_cm2",
            N_("Unknown f'c: high end"),
            unit="kgf/cm²",
            minimum=30,
            maximum=600,
            default=280,
        ),
        Number(
            "unknown_masonry_low_kgf_cm2", N_("Unknown τ0: low end"), unit="kgf/cm²", minimum=0.1, maximum=15, default=2
        ),
        Number(
            "unknown_masonry_high_kgf_cm2",
            N_("Unknown τ0: high end"),
            unit="kgf/cm²",
            minimum=0.1,
            maximum=15,
            default=6,
        ),
        Number(
            "unknown_weight_low_tf_m2", N_("Unknown weight: low end"), unit="tf/m²", minimum=0.1, maximum=5, default=0.8
        ),
        Number(
            "unknown_weight_high_tf_m2",
            N_("Unknown weight: high end"),
            unit="tf/m²",
            minimum=0.1,
            maximum=5,
            default=1.4,
        ),
        _load("light_roof_low_tf_m2", N_("Sheet roof and ceiling: low end"), "tf/m²", 0.03),
        _load("light_roof_high_tf_m2", N_("Sheet roof and ceiling: high end"), "tf/m²", 0.10),
        _load("tile_roof_low_tf_m2", N_("Tile roof and ceiling: low end"), "tf/m²", 0.10),
        _load("tile_roof_high_tf_m2", N_("Tile roof and ceiling: high end"), "tf/m²", 0.20),
        _load("masonry_density_low_tf_m3", N_("Density of masonry: low end"), "tf/m³", 1.35),
        _load("masonry_density_high_tf_m3", N_("Density of masonry: high end"), "tf/m³", 2.0),
        _load("concrete_density_tf_m3", N_("Density of concrete"), "tf/m³", 2.4),
        _load("plaster_tf_m2", N_("Plaster on masonry, at the high end"), "tf/m²", 0.05),
        Number("own_walls_low_share", N_("Share of a storey's own walls, at the low end"), maximum=1, default=0.5),
        Number(
            "slender_wall_ratio",
            N_("Bearing masonry: greatest height over thickness"),
            minimum=1,
            maximum=100,
            default=25,
        ),
        Number(
            "crack_growth_mm",
            N_("A crack is growing beyond"),
            N_("Over its first reading, and over the uncertainty of the readings."),
            unit="mm",
            maximum=10,
            default=GROWTH_MM,
        ),
    ],
)
DEFAULTS = {field.name: field.default for field in SETTINGS.fields}

# The first of each pair must be less than the second.
_ORDER = (
    ("meli_moderate_percent", "meli_light_percent"),
    ("meli_severe_percent", "meli_moderate_percent"),
    ("el_salvador_medium_points", "el_salvador_low_points"),
    ("el_salvador_low_hazard", "el_salvador_medium_hazard"),
    ("unknown_concrete_low_kgf_cm2", "unknown_concrete_high_kgf_cm2"),
    ("unknown_masonry_low_kgf_cm2", "unknown_masonry_high_kgf_cm2"),
    ("unknown_weight_low_tf_m2", "unknown_weight_high_tf_m2"),
    ("light_roof_low_tf_m2", "light_roof_high_tf_m2"),
    ("tile_roof_low_tf_m2", "tile_roof_high_tf_m2"),
    ("masonry_density_low_tf_m3", "masonry_density_high_tf_m3"),
)


def resolve(settings: Mapping[str, Any] | None) -> Settings:
    """Every setting: the given value, else its default."""
    given = settings or {}
    return cast(Settings, DEFAULTS | {name: given[name] for name in DEFAULTS if given.get(name) is not None})


def field_errors(group: Group, values: Mapping[str, object]) -> dict[str, str]:
    """What is wrong with values that belong to no survey, by field name, in the current language."""
    found = place_problems(Place(group, values, [], "", None))
    return {problem["address"][-1]: problem["message"] for problem in found if problem["severity"] == "error"}


def problems(settings: Mapping[str, Any]) -> dict[str, str]:
    values = resolve(settings)
    found = field_errors(SETTINGS, values)
    labels = {field.name: field.label for field in SETTINGS.fields}
    for lower, higher in _ORDER:
        if lower not in found and higher not in found and values[lower] and values[lower] >= values[higher]:
            found[lower] = _("Must be less than “{other}”.", other=_(labels[higher]))
    return found

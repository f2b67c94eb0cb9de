"""The seismic codes that a site may name, and what each asks for. Their equations are in server.methods.demands."""

from __future__ import annotations

from survey_forms.i18n import N_
from survey_forms.schema.fields import Choice, ChoiceSet, Field, Flag, Group, Number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from survey_forms.types.survey import Record, Site

# The estimate under the Chilean hospital study's equation 3.12.
PERIOD_PER_STOREY_S = {"frames": 0.10, "walls": 0.035, "mixed": 0.05}
# By zone, in g.
CHILE_A0 = {1: 0.2, 2: 0.3, 3: 0.4}
PERU_Z = {1: 0.10, 2: 0.25, 3: 0.35, 4: 0.45}
ECUADOR_Z = {1: 0.15, 2: 0.25, 3: 0.30, 4: 0.35, 5: 0.40, 6: 0.50}
# NCh433's older classes, and the newer ones that have their values.
CHILE_SOIL_LETTERS = {"I": "A", "II": "B", "III": "D", "IV": "E"}
UNKNOWN_SOIL = "unknown"
HAZARD_LABELS = {
    "liquefaction": N_("Liquefaction"),
    "landslide": N_("Landslide"),
    "fault_rupture": N_("Fault rupture"),
    "tsunami": N_("Tsunami"),
}


class Demand:
    """`country` is an ISO 3166 code. Each of `site_studies` holds values for which the code has no spectrum."""

    def __init__(self, label: str, fields: list[Field], country: str = "", site_studies: Sequence[Record] = ()) -> None:
        self.label = label
        self.fields = fields
        self.country = country
        self.site_studies = site_studies

    def needs_site_study(self, site: Site) -> bool:
        return any(all(site.get(name) == case[name] for name in case) for case in self.site_studies)


_ZONES = (N_("Zone 1"), N_("Zone 2"), N_("Zone 3"), N_("Zone 4"), N_("Zone 5"), N_("Zone 6"))


def _zone(accelerations: dict[int, float], help: str = "") -> Choice:
    options = {number: _ZONES[number - 1] for number in accelerations}
    return Choice("zone", N_("Seismic zone"), help, options=options, notes=accelerations, required=True)


def _soil(soils: dict[str, str], help: str = N_("From the soil report.")) -> Choice:
    classes = Choice("soil", N_("Soil type"), help, options={soil: soil for soil in soils}, notes=soils, required=True)
    return classes.with_option(UNKNOWN_SOIL, N_("Nobody knows it"), since=3)


def _importance(help: str = N_("The code gives hospitals 1.5."), common: Sequence[float] = (1.5,)) -> Number:
    return Number("u", N_("Importance factor U"), help, usual=(1, 2), common=common, required=True)


def _acceleration(name: str, label: str, help: str = "") -> Number:
    return Number(name, label, help, maximum=1, usual=(0.05, 0.5), required=True)


_PERU_ZONES = N_("Zone 4 is the coast, and zone 1 the lowland jungle.")
_HARD_ROCK, _ROCK, _VERY_DENSE, _VERY_STIFF = N_("hard rock"), N_("rock"), N_("very dense"), N_("very stiff")
_STIFF, _MEDIUM, _SOFT, _SPECIAL = N_("stiff"), N_("intermediate"), N_("soft"), N_("special")
_CHILE_SOILS = {"I": _ROCK, "II": _VERY_DENSE, "III": _MEDIUM, "IV": _SOFT}
_CHILE_SOILS |= {"A": _ROCK, "B": _VERY_DENSE, "C": N_("dense or firm"), "D": _MEDIUM, "E": N_("loose or soft")}
_PERU_SOILS_2018 = {"S0": _HARD_ROCK, "S1": _VERY_STIFF, "S2": _MEDIUM, "S3": _SOFT, "S4": _SPECIAL}
_PERU_SOILS_2026 = {"S0": _ROCK, "S1": _VERY_STIFF, "S2": _STIFF, "S3": _MEDIUM, "S4": _SOFT, "S5": _SPECIAL}
_LETTERED_SOILS = {"A": _HARD_ROCK, "B": _ROCK, "C": _VERY_DENSE, "D": _STIFF, "E": _SOFT, "F": _SPECIAL}

# A country's newest code comes last.
DEMANDS = {
    "nch433": Demand(
        N_("NCh433 (Chile)"),
        [
            _zone(CHILE_A0),
            _soil(_CHILE_SOILS, N_("From the soil report: I to IV in older ones, A to E in newer ones.")),
        ],
        "CL",
    ),
    "custom": Demand(
        N_("Own factors"),
        [
            Number("eso", N_("Basic required strength Eso"), usual=(0.1, 2), required=True),
            Number(
                "z",
                N_("Zone factor Z"),
                N_("Hirosawa's relative factor, from 0.5 to 1 in the most seismic zone. Not a code's acceleration."),
                minimum=0.5,
                maximum=1,
                required=True,
            ),
            Number("u", N_("Importance factor U"), usual=(1, 2), default=1),
            Flag("on_slope", N_("On a slope"), default=False),
        ],
    ),
    "e030_2018": Demand(
        N_("E.030-2018 (Peru)"),
        [_zone(PERU_Z, _PERU_ZONES), _soil(_PERU_SOILS_2018), _importance()],
        "PE",
        [{"soil": "S4"}],
    ),
    "e030_2026": Demand(
        N_("E.030-2026 (Peru)"),
        [_zone(PERU_Z, _PERU_ZONES), _soil(_PERU_SOILS_2026, N_("Not the classes of 2018.")), _importance()],
        "PE",
        [{"soil": "S4", "zone": 4}, {"soil": "S5"}],
    ),
    "nsr10": Demand(
        N_("NSR-10 (Colombia)"),
        [
            _acceleration(
                "aa",
                N_("Peak acceleration coefficient Aa"),
                N_("The municipality's. Where a city has a microzonation, choose “Another spectrum”."),
            ),
            _acceleration("av", N_("Peak velocity coefficient Av")),
            _soil(_LETTERED_SOILS),
            _importance(
                N_("1.5 with surgery, intensive care, neonatal or emergency services; otherwise 1.1."), (1.5, 1.1)
            ),
        ],
        "CO",
        [{"soil": "F"}],
    ),
    "nec15": Demand(
        N_("NEC-15 (Ecuador)"),
        [
            _zone(ECUADOR_Z, N_("The code numbers them I to VI.")),
            _soil(_LETTERED_SOILS),
            Choice(
                "region",
                N_("Region"),
                options={
                    "coast": N_("Coast, except Esmeraldas"),
                    "highlands": N_("Highlands, Esmeraldas and Galápagos"),
                    "east": N_("East"),
                },
                required=True,
            ),
            _importance(),
        ],
        "EC",
        [{"soil": "F"}],
    ),
    "spectrum": Demand(
        N_("Another spectrum"),
        [
            Number(
                "sa_g",
                N_("Plateau of the spectrum Sa"),
                N_("Your code's elastic spectrum on this soil, without importance or reduction factors."),
                unit="g",
                usual=(0.2, 3),
                required=True,
            ),
            Number("corner_period_s", N_("End of the plateau"), unit="s", usual=(0.15, 3), required=True),
            _importance(N_("Your code's value for hospitals, often 1.5.")),
        ],
    ),
}


def _site_fields() -> list[Field]:
    """Each name once, in an order that suits every code."""
    names: list[str] = []
    variants: dict[str, dict[object, Field]] = {}
    for code, demand in DEMANDS.items():
        place = len(names)
        for field in demand.fields[::-1]:
            field.when = ("demand", (code,))
            if field.name not in variants:
                names.insert(place, field.name)
                variants[field.name] = {}
            place = names.index(field.name)
            variants[field.name][code] = field
    return [_shared(variants[name]) for name in names]


def _shared(variants: dict[object, Field]) -> Field:
    """The field that stands for several codes' declarations of one name."""
    first, *others = variants.values()
    if not others:
        return first
    options: dict[object, str] = {}
    for each in variants.values():
        options.update(each.options if isinstance(each, Choice) else {})
    shared = Choice(first.name, first.label, options=options) if options else Number(first.name, first.label)
    shared.when, shared.variants, shared.options_since = ("demand", tuple(variants)), variants, first.options_since
    return shared


_OF_A_DEMAND = _site_fields()
SITE = Group(
    "site",
    N_("Site"),
    required=True,
    # A zone or a soil means something only under its own code.
    wholes=[["demand", *[field.name for field in _OF_A_DEMAND]]],
    fields=[
        Choice(
            "demand",
            N_("Seismic demand"),
            N_("The earthquake that the block is compared with. The programme decides which."),
            options={code: demand.label for code, demand in DEMANDS.items()},
            required=True,
        ),
        *_OF_A_DEMAND,
        ChoiceSet("hazards", N_("Known hazards of the site"), options=HAZARD_LABELS, merges="set", since=3),
    ],
)

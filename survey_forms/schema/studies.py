"""The inputs of the optional studies.

None is required: an unfinished study never blocks a survey. Its result says what it lacks.
"""

from __future__ import annotations

from survey_forms.i18n import N_
from survey_forms.schema.fields import LARGEST, Choice, Flag, Group, Items, Number, NumberList, Text

MAX_CURVE_POINTS = 2_000
_CURVE_STATE = Choice(
    "state", N_("State of the building"), options={"as_built": N_("As built"), "retrofitted": N_("Retrofitted")}
).with_option("proposed", N_("With a retrofit that is only proposed"), since=3)
CURVE_STATE_LABELS: dict[str, str] = _CURVE_STATE.options

_DIRECTION = Choice("direction", N_("Direction"), options={"x": N_("Along X"), "y": N_("Along Y")})
_LABEL = Text("label", N_("Label"))
_RIGID_ROOF = ("rigid_roof", (True,))

DRIFT = Group(
    "drift",
    N_("Drift, joints and partitions"),
    N_("NCh433's static method. It needs the NCh433 demand, and every storey's stiffness from a structural model."),
    fields=[
        Number(
            "partition_gap_cm",
            N_("Gap around floating partitions"),
            N_("Optional: it is compared with the gap that the drift calls for."),
            unit="cm",
            minimum=0,
            usual=(0.2, 15),
        ),
        Text("note", N_("Source of the stiffnesses"), multiline=True),
    ],
)

CURVES = Items(
    "curves",
    N_("Capacity curves"),
    noun=N_("Curve"),
    limit=24,
    fields=[
        _LABEL,
        _DIRECTION,
        _CURVE_STATE,
        NumberList("displacements_mm", N_("Roof displacements"), unit="mm", minimum=-LARGEST, internal=True),
        NumberList("shears_kn", N_("Base shears"), unit="kN", minimum=-LARGEST, internal=True),
        Number(
            "period_s",
            N_("Elastic period Ti"),
            N_("In this direction. Needed to derive the performance point."),
            unit="s",
            usual=(0.02, 6),
        ),
        Number("yield_mm", N_("Yield displacement"), N_("If empty, it comes from a bilinear fit."), unit="mm"),
        Number("yield_shear_kn", N_("Yield shear"), N_("Used only with an entered yield displacement."), unit="kN"),
        Number(
            "point_mm",
            N_("Performance point"),
            N_("If empty, it comes from ASCE 41's coefficient method."),
            unit="mm",
        ),
    ],
)

HINGES = Items(
    "hinges",
    N_("Wrapped hinges"),
    N_("Plastic hinges confined with fibre-reinforced polymer."),
    noun=N_("Hinge"),
    limit=100,
    fields=[
        _LABEL,
        Number("concrete_strength_mpa", N_("Unconfined strength f'c"), unit="MPa", usual=(9, 60)),
        Number("concrete_modulus_mpa", N_("Concrete modulus Ec"), unit="MPa", usual=(10_000, 45_000)),
        Number("confined_strength_mpa", N_("Confined strength f'cc"), unit="MPa", usual=(9, 120)),
        Number("ultimate_strain", N_("Ultimate confined strain εccu"), maximum=1, usual=(0.003, 0.03)),
        Number("rotation_rad", N_("Plastic rotation demand θp"), unit="rad", minimum=0, usual=(0, 0.1)),
        Number("hinge_length_m", N_("Plastic hinge length Lp"), unit="m", usual=(0.05, 2)),
        Number("depth_m", N_("Effective depth d"), unit="m", usual=(0.1, 2)),
        Number("yield_strain", N_("Steel yield strain εy"), maximum=1, usual=(0.001, 0.004)),
        Number("yield_axis_m", N_("Neutral axis depth at yield"), unit="m", usual=(0.02, 1.5)),
        Number("ultimate_axis_m", N_("Neutral axis depth at ultimate"), unit="m", usual=(0.02, 1.5)),
    ],
)

PUSHOVER = Group(
    "pushover",
    N_("Performance from a pushover curve"),
    N_("Curves from your analysis program. The spectrum and coefficients are needed only to derive a point."),
    fields=[
        CURVES,
        Number("sds_g", N_("Short-period acceleration SDS"), unit="g", usual=(0.1, 3)),
        Number("sd1_g", N_("One-second acceleration SD1"), unit="g", usual=(0.04, 2.5)),
        Number("long_period_s", N_("Long-period transition TL"), unit="s", usual=(2, 16)),
        Choice(
            "site_class",
            N_("ASCE site class"),
            N_("Not the same as NCh433's soil letters."),
            options={letter: letter for letter in "ABCDEF"},
        ),
        Number("weight_kn", N_("Seismic weight W"), unit="kN"),
        Number("c0", N_("Roof displacement factor C0"), usual=(1, 1.6)),
        Number("cm", N_("Effective mass factor Cm"), usual=(0.7, 1)),
        HINGES,
    ],
)


def _points(name: str, label: str, help: str = "", when: tuple[str, tuple[bool]] | None = None) -> Number:
    return Number(name, label, help, minimum=-LARGEST, usual=(0, 3000), when=when)


def _factor(name: str, label: str) -> Number:
    return Number(name, label, minimum=0, usual=(0, 3))


def _wall_stiffness(name: str, label: str, help: str = "") -> Number:
    return Number(name, label, help, unit="tf/m", when=_RIGID_ROOF, rare=True)


SCORED_WALLS = Items(
    "walls",
    N_("Walls of the worksheet"),
    N_("List a wall to derive its share of openings, or where its details earn other points than the rest."),
    noun=N_("Worksheet wall"),
    limit=200,
    fields=[
        _LABEL,
        _DIRECTION,
        Number("count", N_("Count"), whole=True, minimum=1, default=1),
        Number("gross_area_m2", N_("Gross face area"), unit="m²"),
        Number("openings_area_m2", N_("Area of openings"), unit="m²", minimum=0),
        _points("main_points", N_("This wall's main details")),
        _points("foundation_points", N_("This wall's foundation details")),
    ],
)

EL_SALVADOR = Group(
    "el_salvador",
    N_("El Salvador point score"),
    N_("For masonry health units. Enter the points from your own copy of the method's tables."),
    fields=[
        Flag("rigid_roof", N_("Rigid roof")),
        _points("f1", N_("F1 Cracks and decay")),
        _points("f2", N_("F2 Maintenance")),
        _points("f3", N_("F3 Age")),
        _points("f4", N_("F4 Past earthquakes")),
        _points("f5", N_("F5 Wall thickness")),
        _factor("f5_correction", N_("F5 correction")),
        _points("f6", N_("F6 Wall height")),
        _factor("f6_correction", N_("F6 correction")),
        _points("f7", N_("F7 Openings")),
        _factor("f7_correction", N_("F7 correction")),
        _points("f9", N_("F9 Torsion"), when=_RIGID_ROOF),
        _points("f10", N_("F10 Plan aspect"), when=_RIGID_ROOF),
        _points("f11_x", N_("F11 Stiffness in plan, X"), when=_RIGID_ROOF),
        _points("f11_y", N_("F11 Stiffness in plan, Y"), when=_RIGID_ROOF),
        _points("f12_x", N_("F12 Plan shape, X"), when=_RIGID_ROOF),
        _points("f12_y", N_("F12 Plan shape, Y"), when=_RIGID_ROOF),
        _points("f13_x", N_("F13 Orthogonal stiffness, X"), when=_RIGID_ROOF),
        _points("f13_y", N_("F13 Orthogonal stiffness, Y"), when=_RIGID_ROOF),
        _points("neighbours", N_("FPO Neighbouring buildings")),
        _points("design", N_("FSD Structural design")),
        _points("main_points", N_("FDP Main details"), N_("Their sum, for each wall that has no points of its own.")),
        _points("foundation_points", N_("FCD Foundation details"), N_("Not used with a rigid roof.")),
        _factor("supervision", N_("FCS Supervision of the works")),
        _factor("zone_factor", N_("FPEL Zone factor")),
        _factor("site_factor", N_("FST Site factor")),
        _factor("liquefaction_factor", N_("FLI Liquefaction factor")),
        _wall_stiffness(
            "first_wall_x_tf_m", N_("Stiffness of the first X wall"), N_("Optional: the two walls that F11 compares.")
        ),
        _wall_stiffness("second_wall_x_tf_m", N_("Stiffness of the second X wall")),
        _wall_stiffness("first_wall_y_tf_m", N_("Stiffness of the first Y wall")),
        _wall_stiffness("second_wall_y_tf_m", N_("Stiffness of the second Y wall")),
        Number("shape_x_m", N_("Length Lo for F12, along X"), unit="m", minimum=0, when=_RIGID_ROOF, rare=True),
        Number("shape_y_m", N_("Length Bo for F12, along Y"), unit="m", minimum=0, when=_RIGID_ROOF, rare=True),
        SCORED_WALLS,
    ],
)

STUDIES = Group("studies", N_("Optional studies"), fields=[DRIFT, PUSHOVER, EL_SALVADOR])

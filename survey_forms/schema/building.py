"""The fields that describe the block as a whole."""

from survey_forms.i18n import N_
from survey_forms.schema.fields import LARGEST, Choice, ChoiceSet, Flag, Group, Number, NumberList, Text, follows

SYSTEM_LABELS = {
    "frames": N_("Frames"),
    "walls": N_("Walls"),
    "mixed": N_("Mixed"),
    "earthen": N_("Adobe or rammed earth"),
    "steel": N_("Steel"),
    "timber": N_("Timber"),
    "other": N_("Other"),
}
SYSTEMS_WITHOUT_INDEX = ("earthen", "steel", "timber", "other")
USUAL_CONCRETE_KGF_CM2 = (90, 600)
USUAL_MASONRY_KGF_CM2 = (1.1, 15)
# Each value that may be unknown, and the field that says where it comes from.
SOURCE_FIELDS = {
    "concrete_strength_kgf_cm2": "concrete_strength_source",
    "masonry_shear_strength_kgf_cm2": "masonry_strength_source",
    "unit_weight_tf_m2": "weight_source",
}


def _value_with_source(value: Number, source_label: str, help: str = "") -> tuple[Number, Choice]:
    source = Choice(
        SOURCE_FIELDS[value.name],
        source_label,
        help,
        options={
            "tested": N_("Tested"),
            "drawings": N_("Drawings"),
            "assumed": N_("Assumed"),
            "unknown": N_("Nobody knows it"),
        },
        unless={"system": SYSTEMS_WITHOUT_INDEX},
    )
    value.unless = {"system": SYSTEMS_WITHOUT_INDEX, source.name: ("unknown",)}
    return value, source


FACILITY = Group(
    "facility",
    N_("Facility"),
    required=True,
    fields=[
        Text("name", N_("Facility name"), required=True),
        Text("code", N_("Facility code"), N_("Its code in the health service's register, if it has one.")),
        Text("locality", N_("Locality")),
        Text("id", N_("Facility's identifier"), form="uuid", internal=True),
    ],
)

LOCATION = Group(
    "location",
    N_("Position"),
    wholes=[("latitude", "longitude", "accuracy_m")],
    fields=[
        Number(
            "latitude",
            N_("Latitude"),
            N_("South is negative."),
            unit="°",
            minimum=-90,
            maximum=90,
            pair="longitude",
            lapsing=lambda _location: ["accuracy_m"],
        ),
        Number(
            "longitude",
            N_("Longitude"),
            N_("West is negative."),
            unit="°",
            minimum=-180,
            maximum=180,
            pair="latitude",
            lapsing=lambda _location: ["accuracy_m"],
        ),
        Number("accuracy_m", N_("Accuracy"), unit="m", minimum=0, rare=True),
    ],
)

STRUCTURE = Group(
    "structure",
    N_("Structure"),
    required=True,
    fields=[
        Choice(
            "system",
            N_("Structural system"),
            N_(
                "Frames: concrete columns and beams, with or without infill. Walls: of concrete or bearing masonry. "
                "Mixed: both. The other kinds get no index."
            ),
            options=SYSTEM_LABELS,
            required=True,
            figure="system",
        ),
        ChoiceSet(
            "signs",
            N_("Warning signs"),
            options={
                "open_ground_storey": N_("Open ground storey, with walls above"),
                "captive_columns": N_("Columns left short by low walls"),
            },
            figure="signs",
            merges="set",
            since=3,
        ),
        Flag("isolated", N_("On base isolators"), default=False, since=3),
        *_value_with_source(
            Number(
                "concrete_strength_kgf_cm2",
                N_("Concrete strength f'c"),
                N_("Cylinder strength. Needed if there is any concrete column or wall. 1 MPa is 10.2 kgf/cm²."),
                unit="kgf/cm²",
                usual=USUAL_CONCRETE_KGF_CM2,
            ),
            N_("Source of f'c"),
            N_("If nobody knows it, do not guess: a range of values is tried."),
        ),
        *_value_with_source(
            Number(
                "masonry_shear_strength_kgf_cm2",
                N_("Masonry shear strength τ0"),
                N_("Basic shear strength. Needed if there is any masonry wall. 1 MPa is 10.2 kgf/cm²."),
                unit="kgf/cm²",
                usual=USUAL_MASONRY_KGF_CM2,
            ),
            N_("Source of τ0"),
        ),
        *_value_with_source(
            Number(
                "unit_weight_tf_m2",
                N_("Weight per floor area"),
                N_("For every storey whose weight is not entered. With slabs it is commonly near 1 tf/m²."),
                unit="tf/m²",
                usual=(0.3, 2),
            ),
            N_("Source of the weight"),
        ),
        Flag(
            "with_plaster",
            N_("Do your wall thicknesses include plaster?"),
            N_("Only the bare wall resists."),
            unless={"system": SYSTEMS_WITHOUT_INDEX},
            figure="plaster",
            since=3,
        ),
        Number(
            "plaster_cm",
            N_("Plaster, both faces together"),
            N_("It is taken off every wall's thickness."),
            unit="cm",
            usual=(1, 10),
            common=(2, 3, 4, 5),
            required=True,
            when=("with_plaster", (True,)),
            unless={"system": SYSTEMS_WITHOUT_INDEX},
            since=3,
        ),
        Number("year_built", N_("Year built"), whole=True, minimum=1, maximum=9999, usual=(1800, 2100)),
        Number(
            "period_s",
            N_("Fundamental period"),
            N_("Only if measured or calculated. Otherwise it is estimated from the system and the storeys."),
            unit="s",
            usual=(0.02, 6),
            unless={"system": SYSTEMS_WITHOUT_INDEX},
            rare=True,
        ),
    ],
)

PLAN = Group(
    "plan",
    N_("Floor plan"),
    required=True,
    wholes=[("axes_x_m", "axis_ids_x"), ("axes_y_m", "axis_ids_y")],
    fields=[
        Number(
            "length_x_m",
            N_("Length along X"),
            N_("Choose X along one façade and Y across it, and keep them for the whole block."),
            unit="m",
            usual=(2, 250),
            required=True,
            figure="axes",
        ),
        Number("length_y_m", N_("Length along Y"), unit="m", usual=(2, 250), required=True),
        Flag("symmetric", N_("Symmetric plan"), N_("Roughly symmetric about both axes."), required=True),
        Number(
            "projection_area_percent",
            N_("Area of projections"),
            N_("Share of the plan's area. A projection counts when its length is at least half its width."),
            unit="%",
            minimum=0,
            maximum=100,
            figure="projection",
        ),
        Number(
            "basement_area_m2",
            N_("Basement area"),
            N_("The mean of the basements. Leave it empty if there is none."),
            unit="m²",
            minimum=0,
            usual=(0, 30_000),
        ),
        Number(
            "joint_width_cm",
            N_("Joint width"),
            N_("The gap to the next block: 0 if they touch, empty if there is no joint."),
            unit="cm",
            minimum=0,
            usual=(0.5, 25),
            figure="joint",
        ),
        Number(
            "joint_height_m",
            N_("Joint height"),
            N_("Above the ground, where the joint was measured. If empty, the building's height."),
            unit="m",
            usual=(2, 200),
        ),
        Number(
            "wing_length_m",
            N_("Wing length"),
            N_("For L, T and U plans: the longest wing."),
            unit="m",
            usual=(1, 150),
            pair="wing_width_m",
            rare=True,
            figure="wing",
        ),
        Number("wing_width_m", N_("Wing width"), unit="m", usual=(1, 100), pair="wing_length_m", rare=True),
        Number(
            "narrowest_width_m",
            N_("Narrowest width"),
            N_("Where the plan narrows like a waist."),
            unit="m",
            usual=(1, 150),
            pair="full_width_m",
            rare=True,
            figure="waist",
        ),
        Number("full_width_m", N_("Full width"), unit="m", usual=(2, 250), pair="narrowest_width_m", rare=True),
        Number(
            "atrium_area_m2",
            N_("Atrium area"),
            N_("An inner court or void. A stair core with concrete walls is no atrium."),
            unit="m²",
            minimum=0,
            usual=(0, 10_000),
            rare=True,
        ),
        Number(
            "atrium_offset_m",
            N_("Atrium offset"),
            N_("From the centre of the plan to the centre of the atrium."),
            unit="m",
            minimum=0,
            usual=(0, 100),
            rare=True,
            figure="atrium",
        ),
        NumberList("axes_x_m", N_("Grid lines along X"), unit="m", minimum=-LARGEST, internal=True),
        NumberList("axes_y_m", N_("Grid lines along Y"), unit="m", minimum=-LARGEST, internal=True),
        # Which axis is which, once some have been added or removed. Until then they count from 0.
        *[NumberList(name, "", minimum=0, hidden=True, since=3) for name in ("axis_ids_x", "axis_ids_y")],
        follows(
            *("length_x_m", "length_y_m", "symmetric", "projection_area_percent", "wing_length_m", "wing_width_m"),
            *("narrowest_width_m", "full_width_m", "atrium_area_m2", "atrium_offset_m"),
        ),
    ],
)

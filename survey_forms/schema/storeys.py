"""The fields of storeys and of their columns and walls."""

from __future__ import annotations

from survey_forms.i18n import N_
from survey_forms.limits import MAX_COURTYARDS, MAX_ELEMENTS, MAX_OPENINGS, MAX_STOREYS
from survey_forms.schema.building import USUAL_CONCRETE_KGF_CM2, USUAL_MASONRY_KGF_CM2
from survey_forms.schema.fields import (
    LARGEST,
    Choice,
    Flag,
    Items,
    Number,
    NumberList,
    Text,
    follows,
    last_number,
    own_number,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

DIRECTIONS = ("x", "y")
CONCRETE_KINDS = ("column", "concrete_wall")
# Confined or plain: the surveyor cannot tell which.
EITHER_MASONRY = "masonry_wall"
BEARING_MASONRY_KINDS = ("confined_wall", "unreinforced_wall", EITHER_MASONRY)
MASONRY_KINDS = (*BEARING_MASONRY_KINDS, "infill_wall")
WALL_KINDS = ("concrete_wall", *MASONRY_KINDS)
# These may have end columns or tie-columns.
FRAMED_KINDS = ("concrete_wall", "confined_wall")
CONFINED_HELP = N_("Confined: reinforced, or with tie-columns at every end and crossing, at most 4 m apart.")
_KIND = Choice(
    "kind",
    N_("Kind"),
    CONFINED_HELP,
    options={
        "column": N_("Column"),
        "concrete_wall": N_("Concrete wall"),
        "confined_wall": N_("Confined masonry"),
        "unreinforced_wall": N_("Unreinforced masonry"),
        "infill_wall": N_("Infill wall"),
    },
    required=True,
).with_option(EITHER_MASONRY, N_("Masonry, cannot tell which"), since=3)
KIND_LABELS: dict[str, str] = _KIND.options
ROOFS_WITHOUT_SLAB = ("light", "tile")
OPENING_LABELS = {"window": N_("Window"), "door": N_("Door"), "parapet": N_("Parapet")}
USUAL_SIDE_CM = (12, 150)
USUAL_LENGTH_M = (0.3, 60)
USUAL_THICKNESS_CM = (8, 75)
USUAL_HEIGHT_M = (2, 12)
POSITION = ("x_m", "y_m")
# What a drawn wall's ends and columns give it, and what a parapet or window gives the column beside it.
FITTED = ("direction", "angle_deg", "length_m", "end_columns", *POSITION)
HELD_HEIGHTS = ("clear_height_x_m", "clear_height_y_m")

_COLUMN = ("kind", ("column",))
_WALL = ("kind", WALL_KINDS)
_CONCRETE_WALL = ("kind", ("concrete_wall",))
_DOOR_OR_WINDOW = ("kind", ("door", "window"))


def coordinate(name: str, label: str, pair: str, help: str = "") -> Number:
    return Number(name, label, help, unit="m", minimum=-LARGEST, usual=(-300, 300), pair=pair, rare=True)


def points(name: str, label: str, **more: Any) -> NumberList:
    """Points of the plan, as x, y, x, y and so on."""
    return NumberList(name, label, unit="m", minimum=-LARGEST, internal=True, since=2, **more)


def _side(name: str, label: str) -> Number:
    return Number(name, label, unit="cm", usual=USUAL_SIDE_CM, required=True, when=_COLUMN, rivals=["diameter_cm"])


OPENINGS = Items(
    "openings",
    N_("Doors and windows"),
    N_("Only the piers between openings count. A parapet has none."),
    noun=N_("Opening"),
    limit=MAX_OPENINGS,
    local=True,
    when=_WALL,
    since=2,
    fields=[
        Choice("kind", N_("Kind"), options=OPENING_LABELS, required=True),
        Number(
            "start_m",
            N_("Distance from the wall's start"),
            N_("To the opening's near edge. A wall starts on the left, or at the bottom if it runs along Y."),
            unit="m",
            minimum=0,
            required=True,
            when=_DOOR_OR_WINDOW,
        ),
        Number("width_m", N_("Opening's width"), unit="m", usual=(0.2, 30), required=True, when=_DOOR_OR_WINDOW),
        Number(
            "sill_m",
            N_("Height of the wall under it"),
            unit="m",
            minimum=0,
            usual=(0.1, 8),
            required=True,
            when=("kind", ("window", "parapet")),
        ),
        Number(
            "height_m",
            N_("Opening's height"),
            N_("If empty, it reaches the beam."),
            unit="m",
            usual=(0.2, 10),
            when=_DOOR_OR_WINDOW,
        ),
        follows("start_m", "width_m"),
    ],
)

ELEMENTS = Items(
    "elements",
    N_("Columns and walls"),
    N_(
        "Count only walls built to carry vertical and horizontal load down to the foundation, and infills tight "
        "against their frame. Never count parapets, or partitions isolated from the structure. Do not enter "
        "tie-columns, or a wall's end columns, again as columns."
    ),
    noun=N_("Element"),
    limit=MAX_ELEMENTS,
    required=True,
    merges="census",
    sort=lambda element: element.get("kind") == "column",
    wholes=[("kind", "size_x_cm", "size_y_cm", "diameter_cm"), ("direction", "angle_deg"), POSITION],
    fields=[
        _KIND,
        Choice(
            "direction",
            N_("Direction"),
            N_("The axis that the wall runs along."),
            options={"x": N_("Along X"), "y": N_("Along Y")},
            required=True,
            when=_WALL,
            rivals=["angle_deg"],
        ),
        Number(
            "angle_deg",
            N_("Angle"),
            N_("Only for a skewed wall, in place of its direction: from X towards Y."),
            unit="°",
            minimum=-360,
            maximum=360,
            when=_WALL,
            rivals=["direction"],
            rare=True,
            since=2,
        ),
        Number(
            "length_m",
            N_("Length"),
            N_("Leave out doors and windows, unless they are drawn in this wall."),
            unit="m",
            usual=USUAL_LENGTH_M,
            required=True,
            when=_WALL,
        ),
        Number(
            "thickness_cm",
            N_("Thickness"),
            N_("Without plaster, unless the survey says that it is included."),
            unit="cm",
            usual=USUAL_THICKNESS_CM,
            required=True,
            when=_WALL,
            figure="plaster",
        ),
        _side("size_x_cm", N_("Side along X")),
        _side("size_y_cm", N_("Side along Y")),
        Number(
            "diameter_cm",
            N_("Diameter"),
            N_("Only for a round column, in place of its sides."),
            unit="cm",
            usual=USUAL_SIDE_CM,
            when=_COLUMN,
            rivals=["size_x_cm", "size_y_cm"],
            since=2,
        ),
        Number(
            "count",
            N_("Count"),
            N_("How many like this one the storey has."),
            whole=True,
            minimum=1,
            usual=(1, 500),
            default=1,
        ),
        Number(
            "clear_height_m",
            N_("Clear height"),
            N_("From the floor to the underside of the beam. If empty, the storey's height."),
            unit="m",
            usual=(0.3, 12),
        ),
        Number(
            "clear_height_x_m",
            N_("Clear height along X"),
            N_("Only where a parapet or low wall holds the column in that direction and leaves it short."),
            unit="m",
            usual=(0.2, 12),
            when=_COLUMN,
            figure="short_column",
        ),
        Number("clear_height_y_m", N_("Clear height along Y"), unit="m", usual=(0.2, 12), when=_COLUMN),
        Choice(
            "end_columns",
            N_("End columns"),
            options={0: N_("At neither end"), 1: N_("At one end"), 2: N_("At both ends")},
            default=0,
            when=_CONCRETE_WALL,
        ),
        Number(
            "horizontal_steel_percent",
            N_("Horizontal steel"),
            N_("From the drawings. If unknown, it counts as under 1.2 %."),
            unit="%",
            minimum=0,
            maximum=100,
            usual=(0.05, 4),
            when=_CONCRETE_WALL,
        ),
        Text("label", N_("Label"), N_("A name to find it by, such as its grid lines.")),
        coordinate(
            "x_m", N_("Position X"), "y_m", N_("Of its centre, from the plan's corner. Only with a count of 1.")
        ),
        coordinate("y_m", N_("Position Y"), "x_m"),
        Flag(
            "part_of_wall",
            N_("Part of a wall"),
            N_("An end column or tie-column. It counts in its wall's length, and not as a column."),
            when=_COLUMN,
            rare=True,
            since=2,
        ),
        *[
            Number(
                name,
                label,
                N_("Only if it is not the building's."),
                unit="kgf/cm²",
                usual=usual,
                when=("kind", kinds),
                rare=True,
                since=3,
            )
            for name, label, usual, kinds in (
                ("concrete_strength_kgf_cm2", N_("Its own f'c"), USUAL_CONCRETE_KGF_CM2, CONCRETE_KINDS),
                ("masonry_shear_strength_kgf_cm2", N_("Its own τ0"), USUAL_MASONRY_KGF_CM2, MASONRY_KINDS),
            )
        ],
        # How it was drawn, so that it can be fitted again when its axes or columns change.
        points("ends_m", N_("Drawn between")),
        Flag("with_columns", N_("Drawn through its columns"), internal=True, since=2),
        OPENINGS,
        follows(*FITTED, *HELD_HEIGHTS, "part_of_wall"),
        own_number(),
    ],
)

COURTYARDS = Items(
    "courtyards",
    N_("Courtyards"),
    noun=N_("Courtyard"),
    limit=MAX_COURTYARDS,
    local=True,
    internal=True,
    since=2,
    fields=[points("corners_m", N_("Corners"), required=True)],
)

STOREYS = Items(
    "storeys",
    N_("Storeys"),
    N_("Start with the ground storey. Basements, tanks, lift rooms and stair heads are not storeys."),
    noun=N_("Storey"),
    limit=MAX_STOREYS,
    required=True,
    merges="levels",
    wholes=[("mass_centre_x_m", "mass_centre_y_m")],
    fields=[
        Number(
            "height_m", N_("Storey height"), N_("From floor to floor."), unit="m", usual=USUAL_HEIGHT_M, required=True
        ),
        Number("area_m2", N_("Floor area"), N_("Without the atrium."), unit="m²", usual=(8, 30_000), required=True),
        Number(
            "weight_tf",
            N_("Storey weight"),
            N_("This storey's alone. If empty, its area times the weight per floor area."),
            unit="tf",
        ),
        Number("added_weight_tf", N_("Weight added"), unit="tf", internal=True, since=3),
        Choice(
            "roof",
            N_("Roof"),
            N_("Over the top storey. If it carries tanks or snow, enter the storey's weight."),
            options={"slab": N_("Concrete slab"), "light": N_("Sheet on framing"), "tile": N_("Clay tile on framing")},
            figure="roof",
            since=3,
        ),
        Choice(
            "ring_beam",
            N_("Ring beam"),
            N_("Are the walls' tops and gables tied, and is the roof anchored to them?"),
            options={"yes": N_("Yes"), "no": N_("No"), "not_seen": N_("Not seen")},
            when=("roof", ROOFS_WITHOUT_SLAB),
            since=3,
        ),
        Choice(
            "stable_without",
            N_("Stays standing without"),
            N_("Only on an engineer's judgement: the storey carries its load once this group has failed."),
            options={
                "brittle_elements": N_("Masonry and short columns"),
                "concrete_walls": N_("Masonry, short columns and concrete walls"),
            },
            rare=True,
        ),
        Number(
            "stiffness_x_tf_m",
            N_("Stiffness along X"),
            N_("From a structural model."),
            unit="tf/m",
            rare=True,
            lapsing=lambda _storey: ["modelled_sections_m2"],
        ),
        Number("stiffness_y_tf_m", N_("Stiffness along Y"), unit="tf/m", rare=True),
        # The storey's sections when an earlier visit entered its stiffnesses.
        NumberList("modelled_sections_m2", "", minimum=0, hidden=True, since=3),
        coordinate("mass_centre_x_m", N_("Centre of mass X"), "mass_centre_y_m", N_("If empty, the plan's centre.")),
        coordinate("mass_centre_y_m", N_("Centre of mass Y"), "mass_centre_x_m"),
        points("outline_m", N_("Outline")),
        COURTYARDS,
        ELEMENTS,
        follows("area_m2", "mass_centre_x_m", "mass_centre_y_m"),
        last_number("last_element"),
    ],
)

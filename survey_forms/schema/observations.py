"""The fields of what was seen: condition, cracks, observations and photos, and what earlier visits found."""

from __future__ import annotations

from survey_forms.i18n import N_
from survey_forms.limits import MAX_CRACKS, MAX_MARKS, MAX_OBSERVATIONS, MAX_PHOTOS
from survey_forms.schema.fields import (
    Choice,
    ChoiceSet,
    Date,
    Group,
    Items,
    Number,
    Reference,
    Text,
    follows,
    own_number,
    state,
)
from survey_forms.schema.non_structural import USUAL_ITEMS
from survey_forms.schema.storeys import POSITION, coordinate, points

TYPE_CHECKING = False
if TYPE_CHECKING:
    from survey_forms.schema.fields import Field
    from survey_forms.types.survey import Record

FINDING_LABELS = {
    "tilted_by_settlement": N_("Tilted by uneven settlement"),
    "on_fill": N_("Built on artificial fill"),
    "repaired_deformation": N_("Repaired after earlier deformation"),
    "deformed_members": N_("Visibly deformed beams or columns"),
    "leaks_with_corrosion": N_("Leaks, with corroded bars"),
    "leaks": N_("Leaks, without corrosion"),
    "inclined_column_cracks": N_("Inclined cracks in columns"),
    "wall_cracks": N_("Cracks in walls"),
    "fire_unrepaired": N_("Fire, not repaired"),
    "fire_repaired": N_("Fire, repaired"),
    "stores_chemicals": N_("Stores chemicals"),
    "masonry_breached": N_("Holes broken through masonry walls"),
    "concrete_crushed": N_("Crushed concrete"),
    "ties_broken": N_("Broken ties"),
    "bars_buckled": N_("Buckled bars"),
    "capitals_cracked": N_("Cracked capitals or corbels"),
    "columns_out_of_plumb": N_("Columns out of plumb"),
}

CATEGORY_LABELS = {
    0: N_("0 · No damage"),
    1: N_("1 · Minor, non-structural: hairline cracks, a little fallen plaster"),
    2: N_("2 · Minor, structural: small wall cracks, much fallen plaster, strength about intact"),
    3: N_("3 · Moderate: deep masonry cracks, widely cracked concrete, strength partly lost"),
    4: N_("4 · Severe: walls split or fall, about 40 % of main members failed"),
    5: N_("5 · Collapse, in large part or whole"),
}

CONDITION = Group(
    "condition",
    N_("Condition"),
    required=True,
    fields=[
        ChoiceSet(
            "findings",
            N_("Findings"),
            N_("Mark all that you see or are told of, or that you found none."),
            options=FINDING_LABELS,
            merges="set",
            required=True,
        ),
        Number(
            "tilt_percent",
            N_("Tilt"),
            N_("The building's lean over its height."),
            unit="%",
            minimum=0,
            usual=(0, 10),
            merges="worse",
        ),
        Number("settlement_cm", N_("Settlement"), unit="cm", minimum=0, usual=(1, 150), merges="worse"),
        Choice("damage_category", N_("Observed damage category"), options=CATEGORY_LABELS, merges="worse"),
    ],
)


STUDY_LABELS = {
    "stiffness": N_("Entered stiffnesses"),
    "drift": N_("Drift, joints and partitions"),
    "pushover": N_("Performance from a pushover curve"),
    "el_salvador": N_("El Salvador point score"),
}


def _earlier_fields() -> list[Field]:
    measures = [field for field in CONDITION.fields if isinstance(field, Number)]
    options = {**FINDING_LABELS, **{field.name: field.label for field in measures}, **STUDY_LABELS}
    repaired = ChoiceSet("repaired", N_("Repaired, or no longer applies"), options=options, merges="set")
    repaired.offers_none = False
    return [
        ChoiceSet("findings", N_("Findings"), options=FINDING_LABELS, internal=True, merges="set"),
        *[
            Number(each.name, each.label, unit=each.unit, minimum=0, internal=True, merges="higher")
            for each in measures
        ],
        Choice(
            "damage_category", N_("Observed damage category"), options=CATEGORY_LABELS, internal=True, merges="higher"
        ),
        ChoiceSet(
            "at_risk",
            N_("At risk"),
            options={name: USUAL_ITEMS[name][0] for name in USUAL_ITEMS},
            internal=True,
            merges="set",
        ),
        ChoiceSet("studies", N_("Optional studies"), options=STUDY_LABELS, internal=True, merges="set"),
        repaired,
    ]


EARLIER = Group(
    "earlier",
    N_("Found on earlier visits"),
    N_("What is not seen keeps counting."),
    fields=_earlier_fields,
    internal=True,
    since=3,
)


def photo_precision(crack: Record) -> list[str]:
    """The fields that say that its width was measured on a photo."""
    return ["uncertainty_mm", "measured_photo"] + (["measured_with"] if crack.get("measured_with") == "photo" else [])


CRACKS = Items(
    "cracks",
    N_("Cracks"),
    N_("Record each crack at its widest point, whatever caused it."),
    noun=N_("Crack"),
    limit=MAX_CRACKS,
    wholes=[("width_mm", "uncertainty_mm", "measured_with", "measured_photo", "state"), POSITION],
    fields=[
        Reference("storey", N_("Storey"), target="storeys", required=True),
        Choice(
            "member",
            N_("Cracked member"),
            options={
                "column": N_("Column"),
                "wall": N_("Wall"),
                "beam": N_("Beam"),
                "slab": N_("Slab"),
                "non_structural": N_("Non-structural"),
            },
            merges="worse",
            worst=("column", "wall", "beam", "slab"),
            required=True,
        ),
        Choice(
            "material",
            N_("Material"),
            options={"concrete": N_("Concrete"), "masonry": N_("Masonry")},
            required=True,
            merges="worse",
            worst=("concrete",),
        ),
        Choice(
            "pattern",
            N_("Pattern"),
            options={
                "diagonal": N_("Diagonal"),
                "vertical": N_("Vertical"),
                "horizontal": N_("Horizontal"),
                "stepped": N_("Stepped"),
                "other": N_("Other"),
            },
            required=True,
            figure="pattern",
        ),
        Number(
            "width_mm",
            N_("Crack width"),
            unit="mm",
            usual=(0.1, 100),
            common=(0.1, 0.2, 0.3, 0.5, 0.8, 1, 1.5, 2, 3, 5, 10, 15),
            merges="worse",
            lapsing=photo_precision,
            unless={"state": ("not_accessible", "repaired")},
            required=True,
        ),
        Number("length_m", N_("Crack length"), unit="m", usual=(0.02, 20), rare=True),
        Choice(
            "measured_with",
            N_("Measured with"),
            options={"gauge": N_("Crack gauge"), "ruler": N_("Ruler"), "photo": N_("Photo"), "estimate": N_("By eye")},
            rare=True,
        ),
        Reference("element", N_("Element"), target="elements", rare=True),
        Text("note", N_("Note"), multiline=True),
        coordinate("x_m", N_("Position X"), "y_m"),
        coordinate("y_m", N_("Position Y"), "x_m"),
        Number("uncertainty_mm", N_("Uncertainty"), unit="mm", minimum=0, internal=True),
        Reference("measured_photo", N_("Measured on"), target="photos", internal=True),
        Number("previous_width_mm", N_("Last width"), unit="mm", internal=True),
        Date("previous_on", N_("Last read on"), internal=True),
        Text("previous_photo", N_("Last photo"), form="sha256", internal=True),
        state(),
        Number("first_width_mm", N_("First width"), unit="mm", internal=True, since=3),
        Date("first_on", N_("First read on"), internal=True, since=3),
        Date("repaired_on", N_("Found repaired on"), internal=True, since=3),
        Number("first_uncertainty_mm", "", minimum=0, hidden=True, since=3),
        Number("previous_uncertainty_mm", "", minimum=0, hidden=True, since=3),
        Number("previous_length_m", "", hidden=True, since=3),
        Text("previous_note", "", multiline=True, hidden=True, since=3),
        follows("member", "material"),
        own_number(),
    ],
)

OBSERVATIONS = Items(
    "observations",
    N_("Observations"),
    noun=N_("Observation"),
    limit=MAX_OBSERVATIONS,
    wholes=[POSITION],
    since=3,
    fields=[
        Reference("storey", N_("Storey"), target="storeys"),
        Reference("element", N_("Element"), target="elements"),
        Text("note", N_("Note"), multiline=True),
        Choice("finding", N_("Finding"), options=FINDING_LABELS, rare=True),
        coordinate("x_m", N_("Position X"), "y_m"),
        coordinate("y_m", N_("Position Y"), "x_m"),
        state(),
        Text("previous_photo", N_("Last photo"), form="sha256", internal=True),
        own_number(),
    ],
)

MARKS = Items(
    "marks",
    N_("Marks"),
    noun=N_("Mark"),
    limit=MAX_MARKS,
    internal=True,
    fields=[
        Choice(
            "kind",
            N_("Kind"),
            options={
                "arrow": N_("Arrow"),
                "line": N_("Line"),
                "text": N_("Text"),
                "scale": N_("Known length"),
                "width": N_("Crack width"),
            },
            required=True,
        ),
        # Fractions of the upright picture, so that they hold at any size.
        *[Number(name, name, minimum=0, maximum=1) for name in ("x1", "y1", "x2", "y2")],
        Text("text", N_("Text")),
        Number("length_mm", N_("Length"), unit="mm"),
    ],
)

PHOTOS = Items(
    "photos",
    N_("Photos"),
    noun=N_("Photo"),
    limit=MAX_PHOTOS,
    fields=[
        Text("sha256", N_("Fingerprint"), form="sha256", required=True, internal=True),
        Reference("subject", N_("Shows"), internal=True),
        Text("question", N_("Question"), internal=True, since=2),
        Text("caption", N_("Caption")),
        Text("taken_at", N_("Taken at"), internal=True),
        Number("latitude", N_("Latitude"), unit="°", minimum=-90, maximum=90, internal=True),
        Number("longitude", N_("Longitude"), unit="°", minimum=-180, maximum=180, internal=True),
        Number("width_px", N_("Picture width"), unit="px", whole=True, internal=True),
        Number("height_px", N_("Picture height"), unit="px", whole=True, internal=True),
        # Of a drawing under a storey's plan: where its upper left and upper right corners lie.
        points("placement_m", N_("Place under the plan")),
        MARKS,
    ],
)

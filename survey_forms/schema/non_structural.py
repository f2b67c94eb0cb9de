"""The fields of non-structural items."""

from survey_forms.i18n import N_
from survey_forms.limits import MAX_NON_STRUCTURAL
from survey_forms.schema.fields import Choice, Group, Items, Reference, Text, state

RATINGS = {"high": N_("High"), "medium": N_("Medium"), "low": N_("Low")}

_CHECKED = {
    "secured": N_("Secured"),
    "at_risk": N_("At risk"),
    "not_present": N_("Not present"),
    "not_seen": N_("Not seen"),
}
# What hospitals usually have: its label, its category, and what "secured" means for it.
USUAL_ITEMS = {
    "ceilings": (N_("Suspended ceilings and lights"), "architecture", N_("Braced, with lights on their own hangers.")),
    "partitions": (N_("Partitions"), "architecture", N_("Held at the top, so that they cannot topple.")),
    "glazing": (N_("Glazing"), "architecture", N_("Safety glass or film, with play in its frames.")),
    "gas_cylinders": (N_("Gas cylinders"), "service", N_("Chained or strapped to something fixed.")),
    "generator": (N_("Emergency generator"), "service", N_("Anchored, and so are its batteries and fuel.")),
    "tanks": (N_("Water and fuel tanks"), "service", N_("Anchored or braced, with flexible connections.")),
    "shelving": (N_("Shelving"), "equipment", N_("Fixed to a wall or the floor, with its contents held.")),
    "heavy_equipment": (N_("Heavy equipment"), "equipment", N_("Imaging, sterilisers and boilers are anchored.")),
}

CHECKLIST = Group(
    "checklist",
    N_("Non-structural checklist"),
    N_("“Secured” means all that you saw is as described. If any is not, it is “At risk”."),
    since=2,
    fields=[Choice(name, label, help, options=_CHECKED) for name, (label, _category, help) in USUAL_ITEMS.items()],
)

NON_STRUCTURAL = Items(
    "non_structural",
    N_("Non-structural items"),
    N_("Partitions, ceilings, equipment and services whose failure would hurt people or stop the hospital."),
    noun=N_("Item"),
    limit=MAX_NON_STRUCTURAL,
    fields=[
        Text("name", N_("What it is"), N_("For example: suspended ceiling, oxygen cylinders."), required=True),
        Choice(
            "category",
            N_("Category"),
            options={"architecture": N_("Architecture"), "equipment": N_("Equipment"), "service": N_("Basic service")},
            required=True,
        ),
        Text("service", N_("Hospital service"), N_("For example: emergency, laboratory.")),
        Reference("storey", N_("Storey"), target="storeys"),
        Choice(
            "vulnerability",
            N_("Vulnerability"),
            N_("How likely it is to fall, break or stop in an earthquake."),
            options=RATINGS,
            required=True,
        ),
        Choice(
            "consequence",
            N_("Consequence"),
            N_("How much harm its failure would do to people or to the service."),
            options=RATINGS,
            required=True,
        ),
        Text("note", N_("Note"), multiline=True),
        state(),
    ],
)

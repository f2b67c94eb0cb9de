"""The fields of non-structural items."""

from survey_forms.i18n import N_
from survey_forms.limits import MAX_NON_STRUCTURAL
from survey_forms.schema.fields import Choice, Items, Reference, Text

RATINGS = {"high": N_("High"), "medium": N_("Medium"), "low": N_("Low")}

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
    ],
)

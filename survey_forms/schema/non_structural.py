"""Non-structural items and their priority (outside the sources: PAHO's hospital guides)."""

from __future__ import annotations

from survey_forms.i18n import N_
from survey_forms.limits import MAX_NON_STRUCTURAL
from survey_forms.schema.fields import Choice, Items, Reference, Text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from survey_forms.schema.fields import Record

_RATINGS = {"high": N_("High"), "medium": N_("Medium"), "low": N_("Low")}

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
            options=_RATINGS,
            required=True,
        ),
        Choice(
            "consequence",
            N_("Consequence"),
            N_("How much harm its failure would do to people or to the service."),
            options=_RATINGS,
            required=True,
        ),
        Text("note", N_("Note"), multiline=True),
    ],
)


def priority(item: Record) -> int | None:
    """From 1, the most pressing, to 9: by consequence, then by vulnerability. None until both are rated."""
    order = list(_RATINGS)
    if item.get("consequence") not in order or item.get("vulnerability") not in order:
        return None
    return 3 * order.index(item["consequence"]) + order.index(item["vulnerability"]) + 1

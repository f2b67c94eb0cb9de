"""What a block is for. It changes no index and no outcome, only the block's place in a list."""

from survey_forms.i18n import N_
from survey_forms.schema.fields import ChoiceSet, Group, Number


class _Services(ChoiceSet):
    offers_none = False


SERVICES = _Services(
    "services",
    N_("Services in this block"),
    options={
        "emergency": N_("Emergency"),
        "surgery": N_("Surgery"),
        "intensive_care": N_("Intensive care"),
        "inpatient": N_("Inpatient wards"),
        "maternity": N_("Maternity"),
        "lifeline": N_("Power, water or gases"),
        "outpatient": N_("Outpatient care"),
        "diagnostics": N_("Diagnostics"),
        "pharmacy": N_("Pharmacy"),
        "support": N_("Kitchen, laundry, offices"),
        "storage": N_("Storage"),
        "vacant": N_("Vacant"),
    },
    merges="set",
)

USE = Group(
    "use",
    N_("Use of the block"),
    since=3,
    fields=[
        SERVICES,
        Number(
            "occupants",
            N_("People inside at a busy hour"),
            whole=True,
            minimum=0,
            maximum=100_000,
            common=(5, 10, 20, 50, 100, 200),
        ),
        Number("beds", N_("Beds in this block"), whole=True, minimum=0, maximum=100_000),
        Number("theatres", N_("Operating theatres"), whole=True, minimum=0, maximum=1000),
    ],
)

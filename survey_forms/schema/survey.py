"""The survey document: one visit to one structural block."""

from __future__ import annotations

from survey_forms.i18n import N_
from survey_forms.limits import MAX_CONFIRMATIONS
from survey_forms.schema.building import FACILITY, LOCATION, PLAN, STRUCTURE
from survey_forms.schema.fields import LARGEST, Date, Group, Items, Number, NumberList, Text, last_number
from survey_forms.schema.forms import FORMS
from survey_forms.schema.non_structural import CHECKLIST, NON_STRUCTURAL
from survey_forms.schema.observations import CONDITION, CRACKS, EARLIER, OBSERVATIONS, PHOTOS
from survey_forms.schema.scope import SCOPE, STOREY_COUNT
from survey_forms.schema.site import SITE
from survey_forms.schema.storeys import STOREYS
from survey_forms.schema.use import USE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from survey_forms.schema.fields import Field
    from survey_forms.types.survey import SurveyDocument

# A survey is written in the oldest format that holds it: see survey_forms.engine.versions.
FORMAT = 1


def _study_fields() -> list[Field]:
    from survey_forms.schema.studies import STUDIES

    return STUDIES.fields


CONFIRMATIONS = Items(
    "confirmations",
    N_("Confirmed values"),
    noun=N_("Confirmation"),
    limit=MAX_CONFIRMATIONS,
    internal=True,
    fields=[
        # Not a reference: removing the item must not leave an error behind.
        Text("subject", N_("Item"), internal=True),
        Text("field", N_("Field"), required=True),
        NumberList("values", N_("Value"), minimum=-LARGEST),
        Text("seen", N_("Compared with"), internal=True, since=3),
        Text("by", N_("Confirmed by"), required=True),
        Text("on", N_("Confirmed on")),
    ],
)

SURVEY = Group(
    "survey",
    N_("Survey"),
    fields=[
        Number("format", N_("Format"), required=True, internal=True, merges="higher"),
        Text("id", N_("Identifier"), form="uuid", required=True, internal=True),
        FACILITY,
        Text(
            "block",
            N_("Block"),
            N_("A part of the facility that stands by itself between joints. Each block has its own survey."),
            required=True,
        ),
        Date("surveyed_on", N_("Date of the visit"), required=True),
        SCOPE,
        STOREY_COUNT,
        Text("previous_survey", N_("Earlier visit"), form="uuid", internal=True),
        Text("block_id", N_("Block's identifier"), form="uuid", internal=True),
        LOCATION,
        USE,
        STRUCTURE,
        SITE,
        PLAN,
        STOREYS,
        CONDITION,
        CHECKLIST,
        CRACKS,
        last_number("last_crack"),
        OBSERVATIONS,
        last_number("last_observation"),
        EARLIER,
        NON_STRUCTURAL,
        PHOTOS,
        Text("notes", N_("Notes"), multiline=True),
        # Few surveys have studies, so the others never pay for loading their declarations.
        Group("studies", N_("Optional studies"), fields=_study_fields, internal=True),
        CONFIRMATIONS,
        FORMS,
    ],
)


def new_survey(survey_id: str, today: str) -> SurveyDocument:
    return {"format": FORMAT, "id": survey_id, "surveyed_on": today}

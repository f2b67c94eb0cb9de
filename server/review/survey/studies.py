"""The optional studies of a survey: which have been added, and what each still lacks."""

from server.presentation import method_sections
from server.review.survey.listing import lists_within
from server.review.survey.requested_survey import open_for_editing
from survey_forms.engine.addresses import get
from survey_forms.schema.fields import Group
from survey_forms.schema.studies import STUDIES


def show(survey_id: str) -> str:
    survey = open_for_editing(survey_id)
    further = method_sections.further_sections(survey.document, survey.result) if survey.result else []
    sections = {section.id.replace("-", "_"): section for section in further}
    studies = []
    for study in STUDIES.fields:
        assert isinstance(study, Group)
        address = ["studies", study.name]
        studies.append(
            {
                "field": study,
                "address": address,
                # Stiffnesses entered on a tablet bring the drift study with them.
                "added": get(survey.document, address) is not None or study.name in sections,
                "lists": lists_within(survey.document, study, address),
                "section": sections.get(study.name),
            }
        )
    return survey.render("studies", studies=studies)

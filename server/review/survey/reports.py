"""The report."""

from flask import request
from werkzeug import Response

from server.exchange.file_names import plain_name
from server.exchange.report import write_report
from server.review.sending import send_report
from server.review.survey.requested_survey import OpenedSurvey, open_survey
from server.web.context import current_account, current_store
from survey_forms.i18n import _


def report(survey_id: str, format: str = "pdf") -> Response:
    survey = open_survey(survey_id, request.args.get("revision"))
    return send_report(
        format,
        lambda output: write_report(
            current_store(),
            survey_id,
            output,
            current_account(),
            survey.revision.id,
            format,
            request.args.getlist("annex"),
        ),
        lambda: file_name(survey, _("report"), format),
    )


def word_report(survey_id: str) -> Response:
    return report(survey_id, "docx")


def file_name(survey: OpenedSurvey, kind: str, extension: str) -> str:
    row = survey.row
    return f"{plain_name(kind, row.facility_name, row.block, row.surveyed_on)}-r{survey.number}.{extension}"

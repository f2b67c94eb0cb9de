"""A supervisor's word that a doubtful value is right."""

from datetime import date
from uuid import uuid4

from flask import flash, redirect, request
from werkzeug import Response

from server.review.survey.opened import open_as_read
from server.review.survey.saving import save
from server.review.survey.targets import parse_address
from server.web.context import current_account
from survey_forms.checks.confirmations import alike, new_confirmations
from survey_forms.checks.validation import validate
from survey_forms.i18n import _


def confirm(survey_id: str) -> Response:
    """Of the value at an address as the supervisor read it, and of every other that raises the same question."""
    survey, address = open_as_read(survey_id), parse_address(request.args.get("at", ""))
    group = next((group for group in alike(validate(survey.document)) if group[0]["address"] == address), None)
    if group is None:
        flash(_("That value is no longer in doubt."), "info")
    else:
        given = new_confirmations(group, current_account().username, date.today().isoformat(), lambda: str(uuid4()))
        save(survey, survey.document | {"confirmations": [*(survey.document.get("confirmations") or []), *given]})
    return redirect(survey.url())

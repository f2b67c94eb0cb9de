"""Showing a survey's photos, and erasing one for good."""

from flask import abort, flash, redirect, request
from flask.typing import ResponseReturnValue
from werkzeug import Response

from server.review.asking import question_page
from server.review.survey.requested_survey import open_survey
from server.store.surveys import get_survey
from server.web.context import current_account, current_store, db
from server.web.photos import send_photo
from server.workflow.permissions import may
from server.workflow.photos import erase_photo, held_by_block
from survey_forms.i18n import _


def show(survey_id: str, sha256: str) -> Response:
    survey, size = get_survey(db(), survey_id), request.args.get("size")
    # A viewer must not reach another region's photo through a survey of their own.
    may_see = may(current_account(), "decide") or held_by_block(db(), [sha256], survey)
    if size not in (None, "thumb", "view") or not may_see:
        abort(404)
    return send_photo(sha256, size)


def erase(survey_id: str, sha256: str) -> ResponseReturnValue:
    survey = open_survey(survey_id)
    if "confirmed" not in request.form:
        warning = _("This cannot be undone. Backups, files already made and tablets keep their own copies.")
        return question_page(_("Erase this photo for good?"), [warning], survey.url())
    erase_photo(current_store(), survey_id, sha256, current_account())
    flash(_("The photo was erased."), "good")
    return redirect(survey.url())

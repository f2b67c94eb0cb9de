"""Approving, returning, archiving, handing over, the team, and settling a conflict."""

from flask import abort, flash, redirect, request
from flask.typing import ResponseReturnValue
from werkzeug import Response

from server.review.pages import attempt, surveyor_choices
from server.review.survey import page
from server.review.survey.effects import refusal_text
from server.review.survey.requested_survey import open_survey
from server.store.accounts import get_user
from server.store.errors import StoreError
from server.web.context import current_account, current_store, release_db
from server.workflow import decisions, revisions, teams
from survey_forms.i18n import N_, _

_DECISIONS = {
    "approve": (decisions.approve, N_("Revision {number} is approved.")),
    "return": (decisions.return_survey, N_("Revision {number} goes back to the surveyor, with the open comments.")),
}


def decide(survey_id: str) -> ResponseReturnValue:
    survey, note = open_survey(survey_id, request.form["revision"]), request.form.get("note", "")
    record, done = _DECISIONS.get(request.form["decision"]) or abort(400)
    try:
        with current_store().write() as session:
            record(
                session, survey_id, survey.revision.id, current_account(), note, request.form.get("seen", 0, type=int)
            )
    except StoreError as refusal:
        # Drawn again rather than redirected to, so that the note is not lost.
        flash(refusal_text(refusal, survey.document), "bad")
        release_db()
        return page.draw(open_survey(survey_id), note), refusal.status
    flash(_(done, number=survey.number), "good")
    return redirect(survey.url())


def archive(survey_id: str) -> Response:
    survey, archived = open_survey(survey_id), request.form.get("archived") == "yes"
    done = _("The survey is archived. Nothing was erased.") if archived else _("The survey is back in the portfolio.")
    with attempt(done) as session:
        decisions.set_archived(session, survey_id, archived, current_account())
    return redirect(survey.url())


def not_urgent(survey_id: str) -> Response:
    survey = open_survey(survey_id)
    with attempt(_("It is off the urgent list. The history keeps your reason.")) as session:
        decisions.clear_urgency(session, survey_id, request.form.get("reason", ""), current_account())
    return redirect(survey.url())


def give(survey_id: str) -> Response:
    survey = open_survey(survey_id)
    user_id = request.form.get("surveyor", type=int)
    if user_id is None or user_id not in dict(surveyor_choices()):
        flash(_("Choose the surveyor who is to have it."), "bad")
        return redirect(survey.url())
    with attempt(_("It reaches the tablet of {name} at its next sync.", name=survey.who(user_id))) as session:
        teams.hand_over(session, survey_id, user_id, current_account())
    return redirect(survey.url())


def change_team(survey_id: str) -> Response:
    survey, leaving = open_survey(survey_id), request.form.get("remove", type=int)
    user_id = leaving or request.form.get("surveyor", 0, type=int)
    added = _("It reaches the tablet of {name} at its next sync.", name=survey.who(user_id))
    with attempt(
        _("They see nothing new. What they still hand in will wait for you.") if leaving else added
    ) as session:
        if leaving:
            teams.remove_member(session, survey_id, user_id, current_account())
        else:
            teams.add_member(session, survey_id, get_user(session, user_id), current_account())
    return redirect(survey.url())


def decide_on_waiting(survey_id: str) -> Response:
    survey, accept = open_survey(survey_id), request.form.get("accept") == "yes"
    with attempt(
        _("Their work is in the survey now.") if accept else _("Their work stays out of the survey.")
    ) as session:
        revisions.decide_on_waiting(session, survey_id, request.form["revision"], accept, current_account())
    return redirect(survey.url())


def settle(survey_id: str) -> Response:
    survey, side = open_survey(survey_id), request.form.get("side", -1, type=int)
    with attempt(_("The conflict is settled. The other value stays in the history.")) as session:
        revisions.settle(session, survey_id, request.form["conflict"], side, current_account())
    return redirect(survey.url())

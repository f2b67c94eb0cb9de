"""Recording an engineer's determination, withdrawing it, and fetching its document."""

from io import BytesIO

from flask import abort, flash, redirect, request, send_file
from flask.typing import ResponseReturnValue
from werkzeug import Response

from server.exchange.file_names import plain_name
from server.review.asking import question_page
from server.review.pages import attempt
from server.review.survey.requested_survey import open_survey
from server.store.errors import StoreError
from server.store.letterhead import get_letterhead
from server.store.surveys import determinations_of
from server.store.tables import DeterminationFile
from server.web.context import current_account, current_store, db
from server.workflow import determinations
from survey_forms.i18n import _
from survey_forms.states import OUTCOME_LABELS
from survey_forms.wording.reasons import REASON_LABELS


def show(survey_id: str) -> str:
    survey = open_survey(survey_id)
    return survey.render(
        "determination",
        made=determinations_of(db(), survey.row),
        reasons=[(code, _(REASON_LABELS[code])) for code in determinations.reasons_of_block(db(), survey_id)],
        outcomes=[(code, _(label)) for code, label in OUTCOME_LABELS.items()],
        signer=get_letterhead(db()),
    )


def record(survey_id: str) -> ResponseReturnValue:
    form, file = request.form, request.files.get("document")
    document = (str(file.filename), file.read(determinations.MAX_DOCUMENT_BYTES + 1)) if file else None
    words = {name: form.get(name, "") for name in ("outcome", "why", "actions", "engineer", "registration")}
    said = determinations.Said(**words, answers=form.getlist("answers"), document=document)
    try:
        with current_store().write() as session:
            determinations.determine(session, survey_id, said, form.getlist("seen"), current_account())
    except StoreError as refusal:
        flash(refusal.message, "bad")
        if file:
            flash(_("Choose the file again too: the browser does not keep it."), "warn")
        return show(survey_id), refusal.status
    return redirect(open_survey(survey_id).url())


def withdraw(survey_id: str, determination_id: str) -> ResponseReturnValue:
    back = open_survey(survey_id).url("determination")
    if "confirmed" not in request.form:
        return question_page(_("Withdraw this determination?"), [_("The history keeps it.")], back)
    with attempt(_("The determination is withdrawn.")) as session:
        determinations.withdraw(session, survey_id, determination_id, current_account())
    return redirect(back)


def document(survey_id: str, determination_id: str) -> Response:
    """Only ever a download, of no type that a browser would run."""
    open_survey(survey_id)
    row = determinations.get_determination(db(), survey_id, determination_id)
    file = db().get(DeterminationFile, row.id) or abort(404)
    name = ".".join(plain_name(part) for part in row.document_name.rsplit(".", 1))
    return send_file(BytesIO(file.content), "application/octet-stream", as_attachment=True, download_name=name)

"""Loading a register: a preview that stores nothing, in which columns can be chosen, then a confirmation."""

import io
from functools import partial
from itertools import islice

from flask import Blueprint, flash, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from server.exchange.errors import FileError
from server.exchange.exports.exporting import FORMATS
from server.exchange.register import Reading, changes_in_words, default_code, plan_summary, read_register
from server.exchange.tables.facility_list import facility_template
from server.review.table_preview import Preview, forget_file
from server.web.context import current_account, current_store, db
from server.web.guard import requires
from server.workflow.facilities.register import load_register, plan_register
from survey_forms.i18n import _

CHANGES_SHOWN = 10_000

blueprint = Blueprint("facility_import", __name__, url_prefix="/facilities")


@blueprint.get("/template.<any(xlsx, csv):name>")
@requires("organise")
def template(name: str) -> ResponseReturnValue:
    file = io.BytesIO(facility_template(name, default_code(db())))
    return send_file(file, FORMATS[name].media_type, as_attachment=True, download_name=f"grieta-list.{name}")


@blueprint.route("/import", methods=["GET", "POST"])
@requires("organise")
def preview() -> ResponseReturnValue:
    if request.method != "POST" and "ticket" not in request.args:
        return render_template("review/facility_upload.html")
    try:
        table = Preview("file", partial(read_register, db()))
    except FileError as refusal:
        return render_template("review/facility_upload.html", refusal=refusal), 422
    if table.accepted:
        return _load(table)
    entries = table.result.entries if table.result else []
    plan = plan_register(db(), entries)
    return table.render(
        "review/facility_preview.html",
        back=url_for(".preview"),
        accept=entries and _("Import the good rows ({count})", count=len(entries)),
        keeps_others=True,
        plan=plan,
        summary=plan_summary(plan) if table.result else "",
        changes=list(islice(changes_in_words(plan), CHANGES_SHOWN)),
        change_count=sum(len(each.changes) for each in plan.changed),
    )


def _load(table: Preview[Reading]) -> ResponseReturnValue:
    with current_store().write() as session:
        plan, taken = load_register(
            session, table.result.entries if table.result else [], table.filename, current_account()
        )
        table.remember(session)
        closed = sum(each.record.closed for each in plan.facilities)
    forget_file()
    flash(_("Facilities added: {added}. Updated: {updated}.", added=len(plan.new), updated=len(plan.changed)), "good")
    if closed:
        flash(_("Closed, and so left out of the list unless urgent: {count}.", count=closed), "info")
    return redirect(url_for("review.facilities.index", taken=taken.id))

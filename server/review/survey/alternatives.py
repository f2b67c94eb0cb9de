"""A survey's alternatives: making them, editing them with the tablet's own screens, and comparing them."""

from typing import IO, cast

from flask import abort, jsonify, redirect, request, url_for
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import generate_csrf
from werkzeug import Response

from server.exchange.errors import FileError
from server.exchange.formats.bounded_json import parse_json
from server.exchange.report import write_comparison
from server.exchange.report.comparison import MOST_COMPARED, compare
from server.methods.advice import advised_buildings
from server.review import controls
from server.review.pages import attempt
from server.review.sending import send_report
from server.review.survey.reports import file_name
from server.review.survey.requested_survey import open_survey
from server.store.errors import Invalid, StoreError
from server.web.context import current_account, current_store, db
from server.workflow import alternatives
from survey_forms.i18n import N_, _
from survey_forms.schema.fields import Number
from survey_forms.types.survey import SurveyDocument

ADVISED = {"bays": N_("Bays filled"), "walls": N_("New walls")}
_NEW_CONCRETE = Number(
    "new_concrete",
    N_("f'c of new concrete"),
    N_("If empty, the building's. An enlarged column keeps its own."),
    unit="kgf/cm²",
    usual=alternatives.NEW_CONCRETE.usual,
)


def show(survey_id: str) -> str:
    survey = open_survey(survey_id)
    rows = alternatives.alternatives_of(db(), survey_id)
    chosen = _chosen(survey_id)
    proposals = [alternatives.propose(db(), each) for each in rows if each.id in chosen and survey.result]
    return survey.render(
        "alternatives",
        rows=[each for each in rows if not each.removed],
        removed=[each for each in rows if each.removed],
        chosen=chosen,
        most=MOST_COMPARED,
        unfinished=[each for each in proposals if each.problems],
        sections=compare(db(), survey.row, proposals),
        strength=lambda row: controls.show(_NEW_CONCRETE, row.new_concrete_kgf_cm2, f"new_concrete-{row.id}"),
    )


def _chosen(survey_id: str) -> list[str]:
    """By default the latest."""
    held = [each.id for each in alternatives.alternatives_of(db(), survey_id) if not each.removed]
    return ([each for each in held if each in request.args.getlist("with")] or held)[-MOST_COMPARED:]


def create(survey_id: str) -> Response:
    """From the building as it is, from the advice, or as a copy."""
    survey, advised, name = open_survey(survey_id), request.form.get("advised", ""), request.form.get("name", "")
    start, made = None, None
    if advised and survey.result and survey.result["hirosawa"]:
        start = advised_buildings(survey.assessed, survey.result["settings"]).get(advised) or abort(404)
        name = _(ADVISED[advised])
    with attempt("") as session:
        made = alternatives.create(session, survey_id, name, current_account(), start)
    if made and not advised:
        return redirect(url_for("tablet.index", alternative=made.id, survey=survey_id))
    return redirect(survey.url("alternatives"))


def change(survey_id: str, alternative_id: str) -> Response:
    strength = controls.read(_NEW_CONCRETE, request.form, f"new_concrete-{alternative_id}")
    with attempt("") as session:
        if "removed" in request.form:
            removed = request.form["removed"] == "yes"
            alternatives.set_removed(session, survey_id, alternative_id, removed, current_account())
        elif strength.error:
            raise Invalid(f"{strength.label}: {strength.error}")
        else:
            row = alternatives.get_alternative(session, survey_id, alternative_id)
            alternatives.describe(row, request.form.get("name", ""), strength.value)
    return redirect(open_survey(survey_id).url("alternatives"))


def drawing(survey_id: str, alternative_id: str) -> ResponseReturnValue:
    """What the tablet app fetches and sends, when it is opened on an alternative."""
    try:
        if request.method == "POST":
            edited = parse_json(request.get_data())
            if not isinstance(edited, dict):
                abort(400)
            with current_store().write() as session:
                seen = request.args.get("seen", "")
                return jsonify(
                    seen=alternatives.save(session, survey_id, alternative_id, seen, cast(SurveyDocument, edited))
                )
        survey, row = open_survey(survey_id), alternatives.get_alternative(db(), survey_id, alternative_id)
        drawn = alternatives.propose(db(), row).drawn
    except (StoreError, FileError) as refusal:
        return jsonify(error=refusal.message), getattr(refusal, "status", 422)
    shown = {name: value for name, value in drawn.items() if name in (*alternatives.PARTS, "format", "id", "site")}
    seen, built = alternatives.edit_of(row, survey.row), survey.assessed["storeys"]
    return jsonify(name=row.name, seen=seen, survey=shown, built=built, token=generate_csrf())


def report(survey_id: str, format: str) -> Response:
    def write(output: IO[bytes]) -> None:
        write_comparison(current_store(), survey_id, _chosen(survey_id), output, current_account(), format)

    survey = open_survey(survey_id)
    return send_report(format, write, lambda: file_name(survey, _("Alternatives"), format))

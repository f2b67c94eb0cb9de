"""Paper surveys: the field sheet to print, and beginning to type one in."""

from typing import cast
from uuid import uuid4

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from server.exchange.register import default_code
from server.review import controls
from server.review.asking import question_page
from server.review.pages import surveyor_choices
from server.store.accounts import get_user, user_for_import
from server.store.errors import Invalid, StoreError
from server.store.facilities.assignments import find_assignment
from server.store.forms import published
from server.store.installation import get_installation, starting_site
from server.store.tables import FacilityRecord
from server.store.text import fold
from server.web.context import current_account, current_store, db
from server.web.guard import requires
from server.workflow import paper
from survey_forms.checks.values import is_uuid
from survey_forms.domain.sites import site_offer, starting_values
from survey_forms.engine.describing import values_text
from survey_forms.i18n import _
from survey_forms.schema.building import FACILITY, LOCATION, PLAN, STRUCTURE
from survey_forms.schema.fields import Choice, Field, Flag, Group
from survey_forms.schema.forms import FORMS
from survey_forms.schema.non_structural import CHECKLIST, NON_STRUCTURAL
from survey_forms.schema.observations import CONDITION, CRACKS
from survey_forms.schema.scope import SCOPE
from survey_forms.schema.site import DEMANDS, SITE
from survey_forms.schema.storeys import ELEMENTS, OPENINGS, STOREYS
from survey_forms.schema.survey import SURVEY, new_survey
from survey_forms.schema.use import USE
from survey_forms.types.survey import Site

_VISIT = Group("visit", "", fields=[*FACILITY.typed_fields, *(each for each in SURVEY.typed_fields if each.required)])
# From a longer list, the answer is written in.
_MOST_TICKS = 40

blueprint = Blueprint("paper", __name__, url_prefix="/paper")


@blueprint.route("", methods=["GET", "POST"])
@requires("correct")
def begin() -> ResponseReturnValue:
    """`facility` in the address is the id of one that is on record."""
    record = db().get(FacilityRecord, request.args.get("facility", ""))
    if request.method != "POST":
        return _draw(controls.show(_VISIT, record.model_dump() if record else None))
    form = controls.read(_VISIT, request.form)
    if not form.ok:
        return _draw(form), 422
    # The form's own id, so that sending it twice makes one survey.
    survey = new_survey(
        request.form["id"] if is_uuid(request.form.get("id")) else str(uuid4()), form.value.pop("surveyed_on")
    )
    survey["block"], survey["facility"] = form.value.pop("block"), form.value | ({"id": record.id} if record else {})
    survey["site"] = _site_for(record, survey["block"])
    if "quick" in request.form:
        survey.update({"format": SCOPE.since, "scope": "quick", "storeys": [{"id": "s1"}]})
    if record and record.latitude is not None and record.longitude is not None:
        survey["location"] = {"latitude": record.latitude, "longitude": record.longitude}
    name, user_id = request.form.get("other_surveyor", "").strip(), request.form.get("surveyor", type=int)
    try:
        with current_store().write() as session:
            if not (name or user_id):
                raise Invalid(_("Say who made the visit."))
            surveyor = user_for_import(session, name) if name else get_user(session, user_id or 0)
            paper.begin(session, survey, surveyor, current_account())
            twin = None if "confirmed" in request.form else paper.twin_of(session, survey["id"])
            if twin:
                session.rollback()
    except StoreError as refusal:
        flash(refusal.message, "bad")
        return _draw(form), refusal.status
    if twin:
        line = _("This block already has a visit of that day. Cancel opens it.")
        return question_page(_("Begin another?"), [line], url_for("review.survey.show", survey_id=twin))
    return redirect(url_for("review.survey.desk", survey_id=survey["id"]))


def _site_for(record: FacilityRecord | None, block: str) -> Site:
    """The register's. The programme's default fills the gaps only if the supervisor has ticked it."""
    listed = find_assignment(db(), record.id, fold(block)) if record else None
    default = starting_site(get_installation(db()))
    site = starting_values(listed.site if listed else record.site if record else None, default).get("site", {})
    return cast(Site, site | (site_offer(site, default) if "default_site" in request.form else {}))


def _draw(form: controls.Control) -> str:
    default = starting_site(get_installation(db())) or {}
    offer = site_offer({"demand": default.get("demand")}, default)
    return render_template(
        "review/paper.html",
        form=form,
        surveyors=surveyor_choices(),
        new_id=uuid4(),
        default_site=values_text(SITE, default, offer),
    )


@blueprint.get("/field-sheet")
@requires("correct")
def field_sheet() -> str:
    """In the order of the desk's forms, and with the fields of one seismic code."""
    site = {"demand": request.args["demand"] if request.args.get("demand") in DEMANDS else default_code(db())}
    of_the_code = [each.variant(site) for each in SITE.typed_fields if each.name != "demand" and each.shows(site)]
    parts: list[tuple[str, list[Field]]] = [
        (_(FACILITY.label), _VISIT.fields),
        *(
            (_(part.label), [each for each in part.typed_fields if each.name != "signs"])
            for part in (LOCATION, STRUCTURE)
        ),
        (f"{_(SITE.label)}: {_(DEMANDS[site['demand']].label)}", of_the_code),
        *((_(part.label), part.typed_fields) for part in (PLAN, CONDITION)),
    ]
    return render_template(
        "review/field_sheet.html",
        parts=parts,
        lists={items.name: items for items in (STOREYS, ELEMENTS, OPENINGS, CRACKS, NON_STRUCTURAL)},
        checklist=CHECKLIST,
        use=USE,
        forms=[FORMS.of({"id": each.id, "definition": each.definition}) for each in published(db())],
        options=_options,
        demand=site["demand"],
        demands=[(code, _(each.label)) for code, each in DEMANDS.items()],
    )


def _options(field: Field) -> list[str]:
    if isinstance(field, Flag):
        return [_("Yes"), _("No")]
    is_short = isinstance(field, Choice) and len(field.options) <= _MOST_TICKS
    return [field.explained(value) for value in field.options] if isinstance(field, Choice) and is_short else []

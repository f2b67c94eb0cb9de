"""The installation's settings: country, default demand, unconfirmed limits, letterhead and map tiles."""

from flask import Blueprint, Response, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from server.methods import priority
from server.methods import settings as limits
from server.review.controls import read, show
from server.review.pages import attempt
from server.store import installation, letterhead
from server.store.errors import Invalid, TooLarge
from server.store.tables import Installation
from server.store.text import fold
from server.web.context import current_account, current_store, db
from server.web.guard import requires
from server.workflow.assessing import outdated_count
from survey_forms.i18n import _
from survey_forms.schema.site import DEMANDS, SITE

blueprint = Blueprint("settings", __name__, url_prefix="/settings")


@blueprint.get("")
@requires("administer")
def index(**refused: object) -> str:
    """A form that was refused is passed in, and shows as it was sent."""
    saved = installation.get_installation(db())
    forms = {
        "site": show(SITE, installation.starting_site(saved)),
        "limits": show(limits.SETTINGS, limits.resolve(saved.method_settings), "limits"),
        "order": show(priority.SETTINGS, saved.priority_settings),
        "tile_url": saved.tile_url,
        "tile_attribution": saved.tile_attribution,
    }
    return render_template(
        "review/settings.html",
        **(forms | refused),
        country=saved.country,
        countries=sorted(installation.country_names().items(), key=lambda entry: fold(entry[1])),
        has_default_site=bool(saved.default_site),
        defaults=limits.DEFAULTS,
        letterhead=letterhead.get_letterhead(db()),
        example_tiles=installation.OPENSTREETMAP_TILES,
    )


@blueprint.post("/country")
@requires("administer")
def save_country() -> ResponseReturnValue:
    with attempt(_("The country was saved.")) as session:
        installation.set_country(session, request.form.get("country"), current_account())
        _warn_of_foreign_code(installation.get_installation(session))
    return redirect(url_for(".index"))


def _warn_of_foreign_code(saved: Installation) -> None:
    demand = DEMANDS.get((saved.default_site or {}).get("demand", ""))
    if saved.country and demand and demand.country not in ("", saved.country):
        flash(_("New surveys start with {code}, which is another country's code.", code=_(demand.label)), "warn")


@blueprint.post("/demand")
@requires("administer")
def save_demand() -> ResponseReturnValue:
    site = show(SITE, None) if request.form.get("action") == "clear" else read(SITE, request.form, partial=True)
    if not site.ok:
        return index(site=site), 422
    try:
        with current_store().write() as session:
            installation.set_default_site(session, site.value, current_account())
            _warn_of_foreign_code(installation.get_installation(session))
    except Invalid as refusal:
        return index(site=site.with_errors({each["address"][-1]: each["message"] for each in refusal.problems})), 422
    flash(_("The default demand was saved. Surveys that already exist keep their own."), "good")
    for warning in site.warnings:
        flash(warning, "warn")
    return redirect(url_for(".index"))


@blueprint.post("/limits")
@requires("administer")
def save_limits() -> ResponseReturnValue:
    restore = request.form.get("action") == "restore"
    entered = show(limits.SETTINGS, {}) if restore else read(limits.SETTINGS, request.form, "limits")
    values = entered.value or {}
    if entered.ok:
        entered = entered.with_errors(limits.problems(values))
    if not entered.ok:
        return index(limits=entered), 422
    with current_store().write() as session:
        installation.set_method_settings(session, values, current_account())
        outdated = outdated_count(session)
    flash(_("The limits were saved. No stored result has changed."), "good")
    for warning in entered.warnings:
        flash(warning, "warn")
    return redirect(url_for("review.reassessing.index" if outdated else ".index"))


@blueprint.post("/order")
@requires("administer")
def save_order() -> ResponseReturnValue:
    entered = read(priority.SETTINGS, request.form)
    if entered.ok:
        entered = entered.with_errors(priority.problems(entered.value or {}))
    if not entered.ok:
        return index(order=entered), 422
    with attempt(_("Saved. The lists follow it now.")) as session:
        installation.set_priority_settings(session, entered.value or {}, current_account())
    return redirect(url_for(".index"))


@blueprint.post("/letterhead")
@requires("administer")
def save_letterhead() -> ResponseReturnValue:
    institution, name, registration = (request.form.get(part, "") for part in ("institution", "signer", "registration"))
    logo = request.files.get("logo")
    try:
        with current_store().write() as session:
            letterhead.set_letterhead(session, institution, name, registration, current_account())
            if logo or request.form.get("no_logo"):
                letterhead.set_logo(session, logo.read(letterhead.MAX_LOGO_BYTES + 1) if logo else None)
    except (Invalid, TooLarge) as refusal:
        flash(refusal.message, "bad")
        return index(), refusal.status
    flash(_("The reports' letterhead was saved."), "good")
    return redirect(url_for(".index"))


@blueprint.get("/logo.png")
@requires("administer")
def logo() -> Response:
    return Response(letterhead.get_letterhead(db()).logo or abort(404), mimetype="image/png")


@blueprint.post("/tiles")
@requires("administer")
def save_tiles() -> ResponseReturnValue:
    url, attribution = request.form.get("tile_url", ""), request.form.get("tile_attribution", "")
    try:
        with current_store().write() as session:
            installation.set_tiles(session, url, attribution, current_account())
    except Invalid as refusal:
        return index(tile_url=url, tile_attribution=attribution, tile_error=refusal.message), refusal.status
    flash(_("The map's tile source was saved."), "good")
    return redirect(url_for(".index"))

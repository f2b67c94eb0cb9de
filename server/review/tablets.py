"""Signing tablets in by QR code, seeing how each stands, and revoking them."""

from urllib.parse import quote

import segno
from flask import Blueprint, current_app, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from server.review.pages import attempt, surveyor_choices
from server.store import accounts, devices
from server.web.addresses import lan_addresses, tablet_address
from server.web.context import current_account, current_store, db
from server.web.guard import requires
from survey_forms.i18n import _
from survey_forms.origins import is_local, is_loopback

blueprint = Blueprint("tablets", __name__, url_prefix="/tablets")


@blueprint.get("")
@requires("administer")
def index() -> str:
    return render_template(
        "review/tablets.html",
        tablets=sorted(devices.list_devices(db()), key=lambda pair: not pair[0].is_active),
        users=surveyor_choices(),
        version=current_app.config["TABLET_VERSION"](),
    )


@blueprint.post("/code")
@requires("administer")
def issue_code() -> str:
    user = accounts.get_user(db(), request.form.get("user", 0, type=int))
    with current_store().write() as session:
        code = devices.issue_pairing_code(session, user.id, current_account())
    here, installed = tablet_address(), devices.installed_from(db(), user.id)
    # A tablet keeps its work under the address that it was installed from, where the app opens with no server.
    earlier = [origin for origin in installed if is_local(origin) and is_local(here) and origin != here]
    others = [origin for origin in lan_addresses() if origin.rpartition(":")[0].endswith(".local")]
    origins = [*earlier[:1], here] if installed[:1] == earlier[:1] else [here]
    origins = list(dict.fromkeys([*origins, *earlier[:3], *others]))
    onward = f"/at/{quote(here, safe='')}/{quote(user.username, safe='')}"
    links = {origin: f"{origin}/app/#/pair/{code}{'' if origin == here else onward}" for origin in origins}
    return render_template(
        "review/tablet_code.html",
        user=user,
        here=here,
        links=links,
        picture=lambda link: segno.make_qr(link, error="m").svg_data_uri(scale=6, light="#fff"),
        minutes=devices.PAIRING_MINUTES,
        only_this_computer=is_loopback(here),
    )


@blueprint.post("/<int:device_id>/name")
@requires("administer")
def rename(device_id: int) -> ResponseReturnValue:
    with attempt(_("The tablet has its new name.")) as session:
        devices.rename(session, device_id, request.form.get("name", ""), current_account())
    return redirect(url_for(".index"))


@blueprint.post("/<int:device_id>/revoke")
@requires("administer")
def revoke(device_id: int) -> ResponseReturnValue:
    with attempt(_("The tablet was revoked. Its unsent work stays on it until its user signs in again.")) as session:
        devices.revoke(session, device_id, current_account())
    return redirect(url_for(".index"))

"""What a server and a tablet say of themselves."""

from pathlib import Path
from typing import Annotated

from flask import Blueprint, Response, g, send_file
from pydantic import Field

from server.api.answers import answer
from server.api.bodies import Body, read_body
from server.languages import decimal_mark_of
from server.store import devices
from server.store.accounts import list_users
from server.store.examples import is_demo
from server.store.installation import get_installation, server_id
from server.web.addresses import lan_addresses
from server.web.context import current_account, current_store, db
from server.web.guard import requires
from server.workflow.holdings import held_photos, held_surveys
from server.workflow.permissions import may
from survey_forms.origins import host_of, is_local

MAX_ASKED = 500
MAX_QUESTION_BYTES = 200_000

Identifier = Annotated[str, Field(max_length=64)]

routes = Blueprint("tablets", __name__)


class Report(Body):
    name: str | None = Field(default=None, max_length=devices.MAX_NAME_LENGTH)
    version: str = Field(max_length=40)
    origin: str = Field(max_length=300)
    unsent_surveys: int = Field(ge=0, le=10**9)
    unsent_photos: int = Field(ge=0, le=10**9)


class Copies(Body):
    revisions: dict[Identifier, Identifier] = Field(default_factory=dict, max_length=MAX_ASKED)
    photos: list[Identifier] = Field(default_factory=list, max_length=MAX_ASKED)


@routes.get("/server")
@requires("enter")
def identify() -> Response:
    """It needs no token, so that a tablet can tell whose address this is before it sends anything."""
    return answer({"server": server_id(get_installation(db())), "demo": is_demo(current_store().folder)})


@routes.post("/tablet")
@requires("sync")
def take_report() -> Response:
    device, user, report = g.device, current_account(), read_body(Report)
    if report.name not in (None, device.name):
        with current_store().write() as session:
            devices.rename(session, device.id, report.name or "", user)
            device = devices.get_device(session, device.id)
    device.origin = report.origin if host_of(report.origin) else None
    devices.note_contact(current_store(), device, **report.model_dump(exclude={"name"}) | {"origin": device.origin})
    return answer(
        {
            "name": device.name,
            "addresses": lan_addresses(),
            "left_behind": [origin for origin in devices.left_behind(db(), device) if is_local(origin)],
            "colleagues": [
                each.username
                for each in list_users(db())
                if may(each, "sync") and not (each.disabled or each.id == user.id)
            ],
            "decimal_mark": decimal_mark_of(current_store().country),
        }
    )


@routes.post("/held")
@requires("sync", even_disabled=True)
def confirm_held() -> Response:
    """A tablet asks this before it clears its copies, as it also does when its account has been disabled."""
    user = current_account()
    copies = read_body(Copies, MAX_QUESTION_BYTES)
    return answer(
        {
            "surveys": held_surveys(db(), user, copies.revisions),
            "photos": held_photos(db(), current_store().photos, user, copies.photos),
        }
    )


@routes.get("/openapi.json")
@requires("enter")
def openapi() -> Response:
    return send_file(Path(__file__).with_name("openapi.json"))

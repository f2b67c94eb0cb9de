"""Signing a tablet in and out, and telling whose request this is."""

from flask import Blueprint, Response, g, request
from pydantic import Field
from werkzeug import Request
from werkzeug.exceptions import HTTPException

from server.api.answers import answer
from server.api.bodies import Body, bad_field, read_body
from server.store import devices
from server.store.errors import StoreError, Unauthorized
from server.store.tables import User
from server.web.context import current_store
from server.web.sign_in import identify, limit_sign_in
from survey_forms.i18n import _

routes = Blueprint("sessions", __name__)


class Tablet(Body):
    id: str | None = Field(default=None, max_length=100)
    name: str | None = None


class Credentials(Body):
    username: str | None = Field(default=None, max_length=100)
    password: str | None = Field(default=None, max_length=1000)
    code: str | None = Field(default=None, max_length=100)
    device: Tablet | None = None


def token_in(sent: Request) -> str:
    scheme, _space, token = sent.headers.get("Authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else ""


def authenticate() -> tuple[int, User]:
    """The tablet and user behind the request's token. Cookies count for nothing, so no CSRF token is needed."""
    bearer = devices.bearer_of(current_store(), token_in(request))
    g.epoch = bearer.epoch
    return bearer.device_id, bearer.user


def tablet_user() -> User:
    return authenticate()[1]


def create_session() -> Response:
    credentials = read_body(Credentials)
    tablet = credentials.device or Tablet()
    proven = None if credentials.code else _check_password(credentials)
    with current_store().write() as session:
        user = proven or devices.redeem_pairing_code(session, credentials.code or "")
        token = devices.sign_in_device(session, user, tablet.id, (tablet.name or "")[:100])
    return answer({"token": token, "user": {"id": user.id, "username": user.username, "role": user.role}})


def _check_password(credentials: Credentials) -> User:
    if credentials.username is None or credentials.password is None:
        raise bad_field("username" if credentials.username is None else "password")
    user = identify(credentials.username, credentials.password)
    if user is None:
        raise Unauthorized(_("The username or the password is wrong."), "bad_credentials")
    return user


def _claimed_name() -> str:
    try:
        return read_body(Credentials).username or ""
    except (StoreError, HTTPException):
        return ""


routes.post("/sessions")(limit_sign_in(create_session, _claimed_name))


@routes.delete("/sessions/current")
def end_session() -> Response:
    device_id, user = authenticate()
    with current_store().write() as session:
        devices.revoke(session, device_id, user, "tablet_signed_out")
    return answer({})

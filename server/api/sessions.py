"""Signing a tablet in and out, and telling whose request this is."""

from flask import Blueprint, Response, request
from pydantic import Field
from werkzeug.exceptions import HTTPException

from server.api.answers import answer
from server.api.bodies import Body, bad_field, read_body
from server.store import devices
from server.store.accounts import get_user
from server.store.errors import StoreError, Unauthorized
from server.store.tables import Device, User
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


def authenticate(*, allow_disabled: bool = False) -> tuple[Device, User]:
    """The tablet and user behind the request's token. Cookies count for nothing, so no CSRF token is needed."""
    scheme, _space, value = request.headers.get("Authorization", "").partition(" ")
    token = value.strip() if scheme.lower() == "bearer" else ""
    return devices.token_holder(current_store(), token, allow_disabled=allow_disabled)


def tablet_user() -> User:
    return authenticate()[1]


def create_session() -> Response:
    credentials = read_body(Credentials)
    tablet = credentials.device or Tablet()
    proven = None if credentials.code else _check_password(credentials)
    with current_store().write() as session:
        # The password was checked outside this transaction, and may have been reset since.
        if proven and get_user(session, proven.id).session_key != proven.session_key:
            raise _bad_credentials()
        user = proven or devices.redeem_pairing_code(session, credentials.code or "")
        token = devices.sign_in_device(session, user, tablet.id, (tablet.name or "")[:100])
    return answer({"token": token, "user": {"id": user.id, "username": user.username, "role": user.role}})


def _check_password(credentials: Credentials) -> User:
    if credentials.username is None or credentials.password is None:
        raise bad_field("username" if credentials.username is None else "password")
    user = identify(credentials.username, credentials.password)
    if user is None:
        raise _bad_credentials()
    return user


def _bad_credentials() -> Unauthorized:
    return Unauthorized(_("The username or the password is wrong."), "bad_credentials")


def _claimed_name() -> str:
    try:
        return read_body(Credentials).username or ""
    except (StoreError, HTTPException):
        return ""


routes.post("/sessions")(limit_sign_in(create_session, _claimed_name))


@routes.delete("/sessions/current")
def end_session() -> Response:
    device, user = authenticate()
    with current_store().write() as session:
        devices.revoke(session, device.id, user, "tablet_signed_out")
    return answer({})

"""Signing a tablet in and out."""

from flask import Blueprint, Response, g
from pydantic import Field
from werkzeug.exceptions import HTTPException

from server.api.answers import answer
from server.api.bodies import Body, bad_field, read_body
from server.store import devices
from server.store.accounts import check_can_survey, get_user
from server.store.errors import StoreError, Unauthorized
from server.store.tables import User
from server.web.context import current_account, current_store
from server.web.guard import requires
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


def create_session() -> Response:
    credentials = read_body(Credentials)
    tablet = credentials.device or Tablet()
    proven = None if credentials.code else _check_password(credentials)
    with current_store().write() as session:
        # The password was checked outside this transaction, and may have been reset since.
        if proven and get_user(session, proven.id).session_key != proven.session_key:
            raise _bad_credentials()
        user = proven or devices.redeem_pairing_code(session, credentials.code or "")
        check_can_survey(user)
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


def _claimed() -> Credentials:
    try:
        return read_body(Credentials)
    except (StoreError, HTTPException):
        return Credentials()


_limited = limit_sign_in(create_session, lambda: _claimed().username or "", lambda: _claimed().code or "")
routes.post("/sessions")(requires("enter")(_limited))


@routes.delete("/sessions/current")
@requires("sync")
def end_session() -> Response:
    with current_store().write() as session:
        devices.revoke(session, g.device.id, current_account(), "tablet_signed_out")
    return answer({})

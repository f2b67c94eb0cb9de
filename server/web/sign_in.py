"""Signing in to the pages, with CSRF protection, and the limit on guessing passwords."""

import hmac
from collections.abc import Callable
from datetime import timedelta
from typing import Any, TypeVar

from flask import Flask, Request, current_app, request, session
from flask.sessions import SecureCookieSession, SecureCookieSessionInterface
from flask_limiter import Limiter
from flask_limiter.util import get_remote_address
from flask_login import LoginManager, UserMixin, current_user, login_user, logout_user
from flask_wtf.csrf import CSRFProtect

from server.store import accounts, audit, codes
from server.store.actors import NOBODY
from server.store.errors import Unavailable
from server.store.tables import OneTimeCode, User, now
from server.store.text import fold
from server.web.context import API_PREFIX, current_store, db
from survey_forms.i18n import _

SIGN_IN_PATH = "/review/sign-in"
# Counted from the last visit, to within a day.
IDLE_LIFETIME = timedelta(days=7)
_PURPOSE = "page_session"
FAILURES_FOR_ONE_NAME = "10 per 5 minutes"
# A whole team may sit behind one address, so this one is wider.
FAILURES_FROM_ONE_ADDRESS = "60 per 5 minutes"

View = TypeVar("View", bound=Callable[..., Any])

csrf = CSRFProtect()
limiter = Limiter(get_remote_address, storage_uri="memory://")
limiter.request_filter(lambda: request.method != "POST")


class _SignedIn(UserMixin):  # type: ignore[misc]
    def __init__(self, user: User, secret: str) -> None:
        self.user, self.secret = user, secret

    def get_id(self) -> str:
        return f"{self.user.id}:{self.user.session_key}:{self.secret}"


class _Cookies(SecureCookieSessionInterface):
    def open_session(self, app: Flask, request: Request) -> SecureCookieSession | None:
        return None if request.path.startswith(API_PREFIX) else super().open_session(app, request)

    def get_cookie_secure(self, app: Flask) -> bool:
        # The same installation may be reached over HTTPS from outside and plain HTTP on loopback.
        return request.is_secure


def init_app(app: Flask) -> None:
    app.session_interface = _Cookies()
    app.config.update(
        SESSION_COOKIE_NAME="grieta",
        SESSION_COOKIE_SAMESITE="Lax",
        PERMANENT_SESSION_LIFETIME=IDLE_LIFETIME,
        # A comment typed into a page that was left open overnight must not be lost.
        WTF_CSRF_TIME_LIMIT=None,
    )
    # By secret, the sign-ins that began, or with None ended, while nothing could be stored. They last until a restart.
    app.extensions["unstored_sign_ins"] = {}
    LoginManager(app).user_loader(_load)


def _load(cookie_id: str) -> _SignedIn | None:
    """The server keeps each sign-in, so that signing out also ends every copy of its cookie."""
    _user_id, session_key, secret = [*cookie_id.split(":"), "", ""][:3]
    unstored = current_app.extensions["unstored_sign_ins"]
    kept = unstored[secret] if secret in unstored else codes.find_code(db(), _PURPOSE, secret)
    user = db().get(User, kept.user_id) if kept and kept.expires_at > now() else None
    if not (kept and user) or user.disabled or not hmac.compare_digest(user.session_key, session_key):
        return None
    if kept.expires_at < now() + IDLE_LIFETIME - timedelta(days=1):
        current_store().write_when_free(codes.prolonging(secret, IDLE_LIFETIME), key=secret)
        session.modified = True
    return _SignedIn(user, secret)


def identify(username: str, password: str) -> User | None:
    """The account that this password opens. A failure goes into the audit log."""
    user = accounts.check_password(db(), username, password)
    if user is None:
        # A name that is nobody's may be a password typed in the wrong box, so it stays out of the log.
        known = accounts.find_user(db(), username)
        name = known.username if known else ""
        audit.record_reading(current_store(), "sign_in_failed", NOBODY, account=name, ip=request.remote_addr)
    return user


def sign_in(user: User) -> None:
    try:
        with current_store().write() as writing:
            secret = codes.issue_code(writing, _PURPOSE, IDLE_LIFETIME, user.id)
    except Unavailable:
        # With a full disk, a supervisor must still reach the reports, exports and backups.
        secret = codes.new_secret()
        kept = OneTimeCode(code_hash="", purpose=_PURPOSE, user_id=user.id, expires_at=now() + IDLE_LIFETIME)
        current_app.extensions["unstored_sign_ins"][secret] = kept
    login_user(_SignedIn(user, secret))


def sign_out() -> None:
    current_app.extensions["unstored_sign_ins"][current_user.secret] = None
    current_store().write_when_free(codes.ending(current_user.secret))
    logout_user()
    session.clear()


def signed_in_account() -> User | None:
    user: User | None = current_user.user if current_user.is_authenticated else None
    return user


def limit_sign_in(
    view: View,
    claimed_name: Callable[[], str] = lambda: request.form.get("username", ""),
    claimed_code: Callable[[], str] = lambda: "",
) -> View:
    """Count failed attempts only. Those for one name count together, over every route that takes a password.

    A team shares an address, so its count is kept apart for codes, tablets and pages. It never stops a valid code,
    which cannot be guessed, nor a supervisor who has signed in from there before.
    """

    def name() -> str:
        return claimed_name()[:100]

    def route() -> str:
        return "codes" if claimed_code() else "tablets" if request.path.startswith(API_PREFIX) else "pages"

    def is_known() -> bool:
        if code := claimed_code():
            return codes.find_code(db(), "pairing", code) is not None
        user = accounts.find_user(db(), name())
        return bool(user and user.is_supervisor and audit.has_signed_in_from(db(), user, request.remote_addr))

    for limit, key, is_exempt in (
        (FAILURES_FOR_ONE_NAME, lambda: fold(name()), lambda: bool(claimed_code())),
        (FAILURES_FROM_ONE_ADDRESS, route, is_known),
    ):
        view = limiter.shared_limit(  # type: ignore[assignment]
            limit,
            scope="sign-in",
            key_func=lambda key=key: f"{get_remote_address()} {key()}",  # type: ignore[misc]
            exempt_when=is_exempt,
            deduct_when=lambda response: 400 <= response.status_code < 429,
            error_message=lambda: _("Too many failed attempts to sign in. Wait five minutes and try again."),
        )(view)
    return view

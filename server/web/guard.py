"""The one guard of every route. A route names its permission with `requires`; one that names none is closed to all."""

from collections.abc import Callable
from typing import Any, TypeVar
from urllib.parse import urlencode

from flask import Flask, abort, current_app, g, redirect, request
from werkzeug import Response

from server.store import devices
from server.store.actors import NOBODY
from server.store.errors import Forbidden
from server.web.context import API_PREFIX, current_store, limit_to_regions
from server.web.sign_in import SIGN_IN_PATH, signed_in_account
from server.workflow.permissions import PERMISSIONS, may
from survey_forms.i18n import _

View = TypeVar("View", bound=Callable[..., Any])

# Flask makes these views itself.
_STATIC_FILES = {"review.static": "enter", "review.survey.static": "read", "review.map.static": "read"}


def init_app(app: Flask) -> None:
    app.before_request(check_permission)


def requires(permission: str, *, even_disabled: bool = False) -> Callable[[View], View]:
    """`even_disabled` also admits the ended token of an account that is disabled."""
    if permission not in PERMISSIONS:
        raise ValueError(f"Unknown permission: {permission}")

    def mark(view: View) -> View:
        vars(view).update(permission=permission, even_disabled=even_disabled)
        return view

    return mark


def permission_of(app: Flask, endpoint: str) -> str:
    return str(getattr(app.view_functions[endpoint], "permission", _STATIC_FILES.get(endpoint, "")))


def check_permission() -> Response | None:
    """Sets `g.actor` where the route needs one. Refuses by raising, or with a redirect to the sign-in page."""
    # Flask answers these itself, with no view.
    if request.endpoint is None or request.method == "OPTIONS":
        return None
    # A program that serves the application may add routes of its own beside these.
    if not (request.blueprint or request.path.startswith((API_PREFIX, "/review/"))):
        return None
    permission = permission_of(current_app, request.endpoint)
    if may(NOBODY, permission):
        return None
    if request.path.startswith(API_PREFIX):
        # Cookies count for nothing here, so no CSRF token is needed.
        scheme, _space, value = request.headers.get("Authorization", "").partition(" ")
        token = value.strip() if scheme.lower() == "bearer" else ""
        even_disabled = getattr(current_app.view_functions[request.endpoint], "even_disabled", False)
        g.device, g.actor = devices.token_holder(current_store(), token, allow_disabled=even_disabled)
        if not may(g.actor, permission):
            raise Forbidden(_("This account may not do that."))
        return None
    g.actor = signed_in_account()
    if g.actor is None:
        is_page = request.url_rule and "GET" in (request.url_rule.methods or ())
        return_to = "?" + urlencode({"next": request.full_path.rstrip("?")}) if is_page else ""
        return redirect(SIGN_IN_PATH + return_to)
    if not may(g.actor, permission):
        abort(403, _("These pages are for supervisors."))
    if g.actor.regions and not may(g.actor, "administer"):
        limit_to_regions(g.actor.regions)
    return None

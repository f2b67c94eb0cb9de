"""How large a request may be."""

from collections.abc import Callable
from io import BytesIO
from typing import Any, TypeVar
from wsgiref.types import WSGIEnvironment

from flask import Flask, current_app, g, request
from werkzeug.exceptions import HTTPException

from server.store.errors import Forbidden, Unauthorized
from server.web.context import API_PREFIX
from server.web.guard import check_permission

MAX_REQUEST_BYTES = 45_000_000
SMALL_BODY_BYTES = 100_000

View = TypeVar("View", bound=Callable[..., Any])


def init_app(app: Flask) -> None:
    """Call this after the guard's, which says who acts, and before CSRF protection is set up, which reads the form."""
    app.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    app.before_request(_apply_the_views_limit)


def accepts_up_to(size_bytes: int) -> Callable[[View], View]:
    """Let somebody who is signed in send this view more than other requests may hold."""

    def mark(view: View) -> View:
        vars(view)["max_request_bytes"] = size_bytes
        return view

    return mark


def room_for_body(app: Flask, environ: WSGIEnvironment) -> int:
    """From its headers alone, how many bytes of a request are worth receiving."""
    with app.request_context({**environ, "wsgi.input": BytesIO()}):
        try:
            is_admitted = check_permission() is None and g.get("actor")
        except (Unauthorized, Forbidden, HTTPException):
            is_admitted = False
        return _views_limit() if is_admitted else SMALL_BODY_BYTES


def _views_limit() -> int:
    usual = SMALL_BODY_BYTES if request.path.startswith(API_PREFIX) else MAX_REQUEST_BYTES
    return getattr(current_app.view_functions.get(request.endpoint or ""), "max_request_bytes", usual)


def _apply_the_views_limit() -> None:
    if g.get("actor"):
        request.max_content_length = _views_limit()

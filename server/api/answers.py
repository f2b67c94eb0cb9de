"""The envelope of every JSON answer, and of every refusal."""

import gzip
from collections.abc import Mapping
from typing import Any

from flask import Response, jsonify, request
from werkzeug.exceptions import HTTPException

from server.store.errors import StoreError
from server.web.context import current_store
from survey_forms.i18n import N_, _

_HTTP_REFUSALS = {
    400: ("bad_request", N_("The request arrived incomplete or malformed.")),
    404: ("not_found", N_("The API has no such route.")),
    405: ("method_not_allowed", N_("This route does not take that method.")),
    413: ("too_large", N_("The request is larger than this route takes.")),
    429: ("rate_limited", N_("Too many failed attempts to sign in. Wait five minutes and try again.")),
    500: ("server_error", N_("The server failed. Its log gives the cause.")),
}
_WORTH_COMPRESSING = 400
_RETRY_SECONDS = {429: "300", 503: "30"}


def answer(body: Mapping[str, Any], status: int = 200) -> Response:
    response = jsonify({**body, "epoch": current_store().epoch})
    response.status_code = status
    if len(response.data) > _WORTH_COMPRESSING and request.accept_encodings["gzip"]:
        response.data, response.content_encoding = gzip.compress(response.data, 6, mtime=0), "gzip"
    return response


def refusal(error: StoreError | HTTPException) -> Response:
    if isinstance(error, StoreError):
        status = error.status
        body = {
            "error": error.code,
            "message": error.message,
            **({"problems": error.problems} if error.problems else {}),
        }
    else:
        status = error.code or 500
        code, message = _HTTP_REFUSALS.get(status, _HTTP_REFUSALS[400])
        names_its_limit = status == 413 and error.description != type(error).description
        body = {"error": code, "message": str(error.description) if names_its_limit else _(message)}
    response = answer(body, status)
    if status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    elif status in _RETRY_SECONDS:
        response.headers["Retry-After"] = _RETRY_SECONDS[status]
    elif allowed := getattr(error, "valid_methods", None):
        response.allow.update(allowed)
    return response

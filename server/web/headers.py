"""The security headers of every answer."""

from flask import Flask, Response, request

from server.store.installation import get_installation, tile_origin
from server.web.context import API_PREFIX, db
from survey_forms.origins import is_local

_POLICY = (
    "default-src 'self'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:{tiles}; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
_DEFAULTS = {
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    # OpenStreetMap serves tiles only to requests that name their origin.
    "Referrer-Policy": "strict-origin-when-cross-origin",
}

# An app that was installed from the laptop's earlier address. The API takes tokens, and never cookies.
_FOR_A_MOVED_APP = {
    "Access-Control-Allow-Methods": "GET, PUT, PATCH, POST, DELETE",
    "Access-Control-Allow-Headers": "Authorization, Content-Type, Content-Encoding, Tus-Resumable, Upload-Offset",
    "Access-Control-Expose-Headers": "Date, Upload-Offset",
    "Access-Control-Max-Age": "7200",
}


def init_app(app: Flask) -> None:
    app.after_request(_add_headers)


def _api_headers() -> dict[str, str]:
    # Short, since a tablet pays for it with every answer.
    headers = {**_DEFAULTS, "Content-Security-Policy": "default-src 'none'; frame-ancestors 'none'"}
    origin = request.headers.get("Origin", "")
    if origin and is_local(origin):
        headers |= {"Access-Control-Allow-Origin": origin, **_FOR_A_MOVED_APP}
    return headers


def _add_headers(response: Response) -> Response:
    given, is_api = set(response.headers.keys()), request.path.startswith(API_PREFIX)
    wanted = _api_headers() if is_api else _DEFAULTS
    response.headers.extend([header for header in wanted.items() if header[0] not in given])
    if not is_api and "Content-Security-Policy" not in given:
        is_page = (
            request.path.startswith("/review/") and response.mimetype == "text/html" and response.status_code == 200
        )
        tiles = tile_origin(get_installation(db()).tile_url) if is_page else None
        response.headers["Content-Security-Policy"] = _POLICY.format(tiles=f" {tiles}" if tiles else "")
    return response

"""The routes under /app/. They need no sign-in: the app holds no data."""

from functools import cache

from flask import Blueprint, Response, abort, request

from server.tablet.bundle import read_modules
from server.tablet.release import INDEX, Asset, build_release
from server.web.addresses import own_origin
from server.web.guard import requires
from survey_forms.origins import is_local

# Brython turns Python into JavaScript in the browser, hence 'unsafe-eval', which no other page is granted.
CONTENT_SECURITY_POLICY = (
    "default-src 'self'; script-src 'self' 'unsafe-eval'; img-src 'self' blob: data:; connect-src 'self' blob:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)

blueprint = Blueprint("tablet", __name__, url_prefix="/app")


@cache
def current_release() -> dict[str, Asset]:
    return build_release(read_modules())


def current_version() -> str:
    return current_release()[INDEX].content.decode().partition('data-version="')[2].partition('"')[0]


@blueprint.get("/")
@requires("enter")
def index() -> Response:
    return asset(INDEX)


@blueprint.get("/<name>")
@requires("enter")
def asset(name: str) -> Response:
    found = current_release().get(name) or abort(404)
    is_icon = found.content_type.startswith("image/")
    offered = [] if is_icon else [each for each in ("br", "gzip") if request.accept_encodings[each]]
    content = found.content if not offered else found.brotli if offered[0] == "br" else found.gzipped
    response = Response(content, content_type=found.content_type)
    if offered:
        response.content_encoding = offered[0]
    response.vary.add("Accept-Encoding")
    # The service worker checks each file's hash, so a proxy must not rewrite any.
    freshness = "public, max-age=31536000, immutable" if found.immutable else "no-cache"
    response.headers["Cache-Control"] = f"{freshness}, no-transform"
    response.headers["Content-Security-Policy"] = _policy()
    if is_icon:
        # The plain-HTTP guide of `--lan` loads one to learn whether the tablet trusts the laptop.
        response.headers["Cross-Origin-Resource-Policy"] = "cross-origin"
    response.set_etag(found.integrity, weak=True)
    response.make_conditional(request)
    return response


def _policy() -> str:
    """An app that comes from a laptop must be able to follow it. A policy cannot name a range of addresses."""
    schemes = f" {request.scheme}:" if is_local(own_origin()) else ""
    return CONTENT_SECURITY_POLICY.replace("connect-src 'self'", "connect-src 'self'" + schemes)

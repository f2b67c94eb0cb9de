"""The Flask application: the tablet app, its API and the supervisors' pages, on one store."""

import mimetypes
from typing import Any

from flask import Flask, request
from flask.json.provider import DefaultJSONProvider
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException
from werkzeug.middleware.proxy_fix import ProxyFix

from server import api, review, tablet
from server.api.answers import refusal
from server.review.errors import error_page
from server.store.database import Store
from server.store.errors import StoreError
from server.store.installation import get_installation
from server.tablet.routes import current_version
from server.web import context, guard, headers, language, limits, once, sign_in

# On Windows these would come from the registry, which may call a script text/plain.
for _ending, _type in {
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".png": "image/png",
}.items():
    mimetypes.add_type(_type, _ending)


class _Json(DefaultJSONProvider):
    ensure_ascii = False
    sort_keys = False


def create_app(store: Store, behind_proxy: bool = False, **config: Any) -> Flask:
    """`behind_proxy` believes the X-Forwarded headers of one proxy, which must then be the only way in."""
    app = Flask(__name__, static_folder=None)
    app.json = _Json(app)
    with store.read() as session:
        app.secret_key = get_installation(session).secret_key
    context.init_app(app, store)
    for part in (language, sign_in, guard, limits, headers):
        part.init_app(app)
    app.config.update(config, TABLET_VERSION=current_version)
    sign_in.csrf.init_app(app)
    sign_in.limiter.init_app(app)
    once.init_app(app)

    for blueprint in (api.blueprint, tablet.blueprint, review.blueprint, review.front):
        app.register_blueprint(blueprint)
    for endpoint, view in app.view_functions.items():
        if endpoint.startswith("api."):
            sign_in.csrf.exempt(view)
    app.register_error_handler(StoreError, _explain)
    app.register_error_handler(HTTPException, _explain)
    if behind_proxy:
        app.wsgi_app = ProxyFix(app.wsgi_app, x_for=1, x_proto=1, x_host=1)  # type: ignore[method-assign]
    return app


def _explain(error: StoreError | HTTPException) -> ResponseReturnValue:
    if request.path.startswith(context.API_PREFIX):
        return refusal(error)
    if isinstance(error, StoreError):
        as_http = HTTPException(error.message)
        as_http.code = error.status
        return error_page(as_http)
    return error_page(error)

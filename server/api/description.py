"""The OpenAPI document."""

from pathlib import Path

from flask import Blueprint, Response, send_file

from server.web.guard import requires

routes = Blueprint("description", __name__)


@routes.get("/openapi.json")
@requires("enter")
def openapi() -> Response:
    return send_file(Path(__file__).with_name("openapi.json"))

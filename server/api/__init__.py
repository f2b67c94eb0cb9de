"""The tablets' JSON routes. openapi.json describes them."""

from flask import Blueprint

from server.api import assignments, photos, sessions, surveys, tablets, uploads

blueprint = Blueprint("api", __name__, url_prefix="/api/v1")
for subject in (sessions, tablets, surveys, assignments, photos, uploads):
    blueprint.register_blueprint(subject.routes)

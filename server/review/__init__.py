"""The supervisors' pages. A page is closed to everybody else unless it is listed in OPEN_TO_ALL."""

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from server.review import (
    access,
    accounts,
    audit,
    backup,
    downloads,
    facilities,
    facility,
    facility_import,
    forms,
    frame,
    help,
    imports,
    map_view,
    paper,
    portfolio,
    programme,
    reassessing,
    regrouping,
    settings,
    survey,
    tablets,
    welcome,
    workbook,
)
from server.web.sign_in import require_supervisor

__all__ = ["blueprint", "front"]

OPEN_TO_ALL = {
    "review.static",
    "review.access.sign_in",
    "review.access.sign_out",
    "review.access.setup",
    "review.access.password",
}

front = welcome.blueprint
blueprint = Blueprint("review", __name__, url_prefix="/review", template_folder="templates", static_folder="static")
blueprint.record_once(frame.install)

for subject in (
    access,
    accounts,
    audit,
    backup,
    downloads,
    facilities,
    facility,
    facility_import,
    forms,
    help,
    imports,
    map_view,
    paper,
    portfolio,
    programme,
    reassessing,
    regrouping,
    settings,
    survey,
    tablets,
    workbook,
):
    blueprint.register_blueprint(subject.blueprint)


@blueprint.before_request
def guard() -> ResponseReturnValue | None:
    return None if request.endpoint in OPEN_TO_ALL else require_supervisor()

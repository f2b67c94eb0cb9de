"""The supervisors' pages."""

from flask import Blueprint

from server.review import (
    access,
    accounts,
    audit,
    backup,
    downloads,
    facilities,
    facility,
    facility_import,
    follow_up,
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
    undoing,
    upgrade,
    welcome,
    workbook,
)

__all__ = ["blueprint", "front"]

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
    follow_up,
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
    undoing,
    upgrade,
    workbook,
):
    blueprint.register_blueprint(subject.blueprint)

"""The supervisor's guide, and the field guide that their surveyors read."""

from flask import Blueprint, Response, render_template, request, send_from_directory, url_for
from markupsafe import Markup

from server.guides import FIELD_GUIDE, IMAGES, SUPERVISOR_GUIDE, guide_html
from server.web.guard import requires
from survey_forms.i18n import language

blueprint = Blueprint("help", __name__, url_prefix="/help")


@blueprint.get("")
@requires("read")
def index() -> str:
    is_field = request.args.get("guide") == "field"
    page = (FIELD_GUIDE if is_field else SUPERVISOR_GUIDE)[language()]
    guide = Markup(guide_html(page, url_for(".index") + "/"))
    return render_template("review/help.html", guide=guide, is_field=is_field)


@blueprint.get("/<filename>")
@requires("read")
def image(filename: str) -> Response:
    return send_from_directory(IMAGES, filename, mimetype="image/webp")

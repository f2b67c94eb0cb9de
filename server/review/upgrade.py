"""The blocks whose standing an upgrade has changed, until a supervisor has seen them."""

from flask import Blueprint, redirect, render_template, url_for
from werkzeug import Response

from server.review.pages import PAGE_SIZE, page_number, page_offset
from server.web.context import current_account, current_store, db
from server.web.guard import requires
from server.workflow.upgrading import count_upgrade_changes, dismiss_upgrade_changes, upgrade_changes

blueprint = Blueprint("upgrade", __name__, url_prefix="/upgrade")
blueprint.add_app_template_global(lambda: count_upgrade_changes(db()), "count_upgrade_changes")


@blueprint.get("")
@requires("decide")
def index() -> str:
    changes = upgrade_changes(db(), page_offset(), PAGE_SIZE + 1)
    return render_template(
        "review/upgrade.html", changes=changes[:PAGE_SIZE], page=page_number(), has_next=len(changes) > PAGE_SIZE
    )


@blueprint.post("")
@requires("decide")
def dismiss() -> Response:
    with current_store().write() as session:
        dismiss_upgrade_changes(session, current_account())
    return redirect(url_for("review.portfolio.index"))

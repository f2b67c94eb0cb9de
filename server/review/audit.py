"""Reading the audit log."""

from typing import Any

from flask import Blueprint, render_template, request
from sqlmodel import col, select

from server.methods.settings import SETTINGS
from server.review.asking import some_of
from server.review.facility import FACILITY_FORM
from server.review.frame import ROLE_LABELS
from server.review.pages import PAGE_SIZE, page_number, page_offset
from server.store.accounts import list_users
from server.store.audit import ACTION_LABELS
from server.store.surveys import revision_numbers
from server.store.tables import AuditEntry, Survey
from server.web.context import db
from server.web.guard import requires
from survey_forms.engine.describing import display
from survey_forms.i18n import N_, _
from survey_forms.schema.site import SITE

DETAIL_LABELS = {
    "account": N_("Account"),
    "role": N_("Role"),
    "tablet": N_("Tablet"),
    "ip": N_("Network address"),
    "revision": N_("Revision"),
    "facilities": N_("Facilities"),
    "facility": N_("Facility"),
    "block": N_("Block"),
    "days": N_("Days"),
    "subject": N_("Concerning"),
    "reason": N_("Reason"),
    "reports": N_("Reports"),
    "made_at": N_("Made on"),
    "surveys": N_("Surveys"),
    "photo": N_("Photo"),
    "form": N_("Form"),
    "photos": N_("Photos"),
    "file": N_("File"),
    "format": N_("Format"),
    "filter": N_("Filters"),
    "old": N_("Before"),
    "new": N_("After"),
}
# The declarations that name the values in these actions' "old" and "new".
DECLARATIONS = {"facility_changed": FACILITY_FORM, "default_demand_changed": SITE, "method_settings_changed": SETTINGS}

blueprint = Blueprint("audit", __name__, url_prefix="/audit")


@blueprint.get("")
@requires("administer")
def index() -> str:
    query = select(AuditEntry, Survey).outerjoin(Survey, col(Survey.id) == AuditEntry.survey_id)
    for name, column in (
        ("action", AuditEntry.action),
        ("user", AuditEntry.username),
        ("survey", AuditEntry.survey_id),
    ):
        if request.args.get(name):
            query = query.where(column == request.args[name])
    rows = db().exec(query.order_by(col(AuditEntry.id).desc()).offset(page_offset()).limit(PAGE_SIZE + 1)).all()
    actions = {action: _(label) for action, label in ACTION_LABELS.items()}
    return render_template(
        "review/audit.html",
        entries=[(entry, survey, _details(entry)) for entry, survey in rows[:PAGE_SIZE]],
        actions=dict(sorted(actions.items(), key=lambda pair: pair[1])),
        usernames=[(user.username, user.username) for user in list_users(db())],
        page=page_number(),
        has_next=len(rows) > PAGE_SIZE,
    )


def _details(entry: AuditEntry) -> list[str]:
    detail = dict(entry.detail)
    if entry.survey_id and "revision" in detail:
        detail["revision"] = revision_numbers(db(), entry.survey_id).get(
            detail["revision"], str(detail["revision"])[:8]
        )
    if "names" in detail:
        detail["facilities"] = some_of(detail.pop("names"))
    return [
        f"{_(DETAIL_LABELS.get(name, name))}: {_words(entry.action, name, value)}"
        for name, value in detail.items()
        if value not in ("", {}) or name in ("old", "new")
    ]


def _words(action: str, name: str, value: Any) -> str:
    return (
        _(ROLE_LABELS[value]) if name == "role" else display(DECLARATIONS.get(action), None if value == "" else value)
    )

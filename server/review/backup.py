"""Making a backup, how old the last one is, and the reminder that follows a restore."""

from pathlib import Path
from typing import IO

from flask import Blueprint, render_template
from werkzeug import Response

from server.progress import Progress
from server.review.downloads import start_job
from server.store.tables import now
from server.store.transfer.backup import last_backup, write_backup
from server.store.transfer.restored_accounts import RestoredAccounts, accounts_to_review
from server.web.addresses import lan_addresses
from server.web.context import current_store, db
from survey_forms.i18n import _

OVERDUE_DAYS = 7

blueprint = Blueprint("backup", __name__, url_prefix="/backup")


@blueprint.app_template_global()
def restored_accounts() -> RestoredAccounts | None:
    return accounts_to_review(db())


@blueprint.get("")
def index() -> str:
    last = last_backup(db())
    return render_template(
        "review/backup.html",
        last=last,
        days=(now() - last).days if last else None,
        overdue=OVERDUE_DAYS,
        is_on_lan=bool(lan_addresses()),
    )


@blueprint.post("")
def make() -> Response:
    store = current_store()

    def work(file: IO[bytes], progress: Progress, scratch: Path) -> str | None:
        lost = write_backup(store, file, scratch, progress).lost_photos
        return _("Photos left out as missing or damaged: {count}.", count=len(lost)) if lost else None

    return start_job("backup", "zip", work)

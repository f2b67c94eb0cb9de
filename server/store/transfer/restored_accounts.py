"""The accounts to review after a restore, which undoes every reset, disabling and change of role since the backup."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlmodel import Session, col, select

from server.store.accounts import list_users
from server.store.tables import AuditEntry, User, now

# Counted from the first sign-in to the pages, so that the reminder cannot run out unseen.
REMINDER_LIFETIME = timedelta(days=14)
# After any of these, the account no longer has the password from the backup, or somebody has decided about it.
# A change by its own user does not count: that user may be the one who had been shut out.
_REVIEWED_BY = ("account_created", "password_reset", "account_enabled")


@dataclass(frozen=True)
class RestoredAccounts:
    restored_at: datetime
    users: list[User]


def accounts_to_review(session: Session) -> RestoredAccounts | None:
    """Those that can sign in as they could in the backup. None if there are none, or the restore is long past."""
    latest_first = select(AuditEntry).order_by(col(AuditEntry.id).desc())
    restore = session.exec(latest_first.where(AuditEntry.action == "restored").limit(1)).first()
    if restore is None:
        return None
    since = select(AuditEntry).where(AuditEntry.id > restore.id).order_by(col(AuditEntry.id))
    first_visit = session.exec(since.where(AuditEntry.action == "signed_in").limit(1)).first()
    if first_visit and now() - first_visit.at > REMINDER_LIFETIME:
        return None
    reviewed = {
        entry.detail["account"] for entry in session.exec(since.where(col(AuditEntry.action).in_(_REVIEWED_BY)))
    }
    users = [
        user
        for user in list_users(session)
        if user.password_hash and not user.disabled and user.username not in reviewed
    ]
    return RestoredAccounts(restore.at, users) if users else None

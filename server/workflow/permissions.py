"""Who may do what. Only the actor is ever authorised: never the author that a revision or a file names."""

from sqlmodel import Session

from server.store.actors import Actor
from server.store.tables import Member, User

_SUPERVISING = {"supervisor", "command_line"}
# Each permission, and the roles that have it. Every route names one.
PERMISSIONS = {
    # The front page, signing in, and the tablet app's own files.
    "enter": {"nobody", "surveyor", "viewer", *_SUPERVISING},
    # The API, for the surveys of one's own teams.
    "sync": {"surveyor", *_SUPERVISING},
    # Every survey, facility and photo; for a viewer, those of their regions.
    "read": {"viewer", *_SUPERVISING},
    # Exports and reports.
    "download": {"viewer", *_SUPERVISING},
    # Commenting, approving, returning, archiving and erasing.
    "decide": _SUPERVISING,
    # Corrections, the desk and imports.
    "correct": _SUPERVISING,
    # Facilities, blocks, assignments, teams, and undoing.
    "organise": _SUPERVISING,
    # Accounts, tablets, forms, settings, backups and the audit log.
    "administer": _SUPERVISING,
}


def may(actor: Actor, permission: str) -> bool:
    return actor.role in PERMISSIONS.get(permission, ())


def sight_of(user: User) -> str:
    """Changes whenever what they may see does."""
    return repr([user.role, *user.regions])


def access_to(session: Session, survey_id: str, actor: Actor) -> str | None:
    """ "active"; "removed" for somebody taken off its team, who may still hand in work; or None for a stranger."""
    if may(actor, "correct"):
        return "active"
    member = session.get(Member, (survey_id, actor.id)) if may(actor, "sync") else None
    return member.state if member else None

"""Surveyors' and supervisors' accounts."""

import re
import secrets
import threading
import unicodedata
from collections.abc import Sequence
from datetime import timedelta

from sqlmodel import Session, col, delete, select, update
from werkzeug.security import check_password_hash, generate_password_hash

from server.store import audit, codes
from server.store.actors import NOBODY, Actor
from server.store.errors import Forbidden, Invalid, NotFound, WrongState
from server.store.tables import Device, OneTimeCode, User, now
from server.store.text import INVISIBLE, fold
from survey_forms.i18n import _

ROLES = ("surveyor", "supervisor", "viewer")
MIN_PASSWORD_LENGTH = 8
MAX_PASSWORD_LENGTH = 256
SETUP_LIFETIME = timedelta(hours=24)
_USERNAME = re.compile(r"\w[\w.@+ -]{0,63}")
# scrypt takes 32 MB a password, so a morning's sign-ins must not all run at once.
_hashing = threading.BoundedSemaphore(2)


def find_user(session: Session, username: str) -> User | None:
    return session.exec(select(User).where(User.username_key == fold(username))).first()


def get_user(session: Session, user_id: int) -> User:
    user = session.get(User, user_id) if 0 < user_id < 2**63 else None
    if user is None:
        raise NotFound(_("There is no such account."))
    return user


def list_users(session: Session) -> Sequence[User]:
    return session.exec(select(User).order_by(User.username_key)).all()


def usernames(session: Session) -> dict[int | None, str]:
    return dict(session.exec(select(User.id, User.username)).all())


def names_in_full(session: Session) -> dict[int | None, str]:
    return {user.id: user.full_name or user.username for user in list_users(session)}


def check_can_survey(user: User) -> None:
    if user.disabled:
        raise WrongState(_("The account {username} is disabled.", username=user.username))
    if user.role == "viewer":
        raise Forbidden(_("{username} is a viewer, and cannot survey.", username=user.username))


def checked_username(typed: str) -> str:
    username = unicodedata.normalize("NFC", INVISIBLE.sub("", typed)).strip()
    if not _USERNAME.fullmatch(username):
        raise Invalid(_("A username has 1 to 64 letters, digits, spaces or the signs . _ - + @"))
    return username


def user_for_import(session: Session, username: str) -> User:
    """The account of that name. A new one cannot sign in until it is given a password."""
    user = find_user(session, username)
    if user is None:
        username = checked_username(username)
        user = User(username=username, username_key=fold(username), role="surveyor", session_key=codes.new_secret())
        session.add(user)
        session.flush()
    return user


def create_user(session: Session, username: str, role: str, password: str, by: Actor) -> User:
    """A new account. It takes over whatever was imported under its name."""
    _check_role(role)
    user = user_for_import(session, username)
    if user.password_hash is not None:
        raise WrongState(_("There is already an account named {username}.", username=user.username), "username_taken")
    user.password_hash = _hash(password)
    user.role = role
    audit.record(session, "account_created", by, account=user.username, role=role)
    return user


def check_password(session: Session, username: str, password: str) -> User | None:
    user = find_user(session, username)
    password = unicodedata.normalize("NFC", password)
    with _hashing:
        if user is None or user.password_hash is None:
            # Take as long as for a real account, so that timing does not tell which names exist.
            generate_password_hash(password)
            return None
        return user if check_password_hash(user.password_hash, password) and not user.disabled else None


def new_password() -> str:
    """A random password that is easy to read out and to type on a tablet."""
    letters = "abcdefghjkmnpqrstuvwxyz23456789"
    return "-".join("".join(secrets.choice(letters) for _letter in range(4)) for _group in range(3))


def set_password(session: Session, user_id: int, password: str, by: Actor) -> None:
    user = get_user(session, user_id)
    user.password_hash = _hash(password)
    end_sign_ins(session, user)
    audit.record(session, "password_changed" if by.id == user.id else "password_reset", by, account=user.username)


def set_disabled(session: Session, user_id: int, disabled: bool, by: Actor) -> None:
    user = get_user(session, user_id)
    if user.disabled != disabled:
        if disabled:
            _keep_a_supervisor(session, user)
        user.disabled = disabled
        # On enabling too: an account that an earlier version disabled still has live tokens.
        end_sign_ins(session, user)
        audit.record(session, "account_disabled" if disabled else "account_enabled", by, account=user.username)


def end_sign_ins(session: Session, user: User) -> None:
    """End the user's tablet tokens, page sessions and pairing codes, for good."""
    user.session_key = codes.new_secret()
    live = update(Device).where(col(Device.user_id) == user.id, col(Device.revoked_at).is_(None))
    session.exec(live.values(revoked_at=now()))
    session.exec(delete(OneTimeCode).where(col(OneTimeCode.user_id) == user.id))


def set_role(session: Session, user_id: int, role: str, by: Actor) -> None:
    _check_role(role)
    user = get_user(session, user_id)
    if user.role != role:
        _keep_a_supervisor(session, user)
        user.role = role
        audit.record(session, "role_changed", by, account=user.username, role=role)


def describe_user(session: Session, user: User, full_name: str, regions: Sequence[str], by: Actor) -> None:
    """The name is for reports. The regions limit a viewer."""
    named = list(dict.fromkeys(filter(None, (each.strip() for each in regions))))
    if len(named) < len(set(regions)) and not named:
        raise Invalid(_("A region needs a name."))
    if named and user.role != "viewer":
        raise Invalid(_("Only a viewer can be limited to regions."))
    if (user.full_name, user.regions) != (full_name := " ".join(full_name.split())[:200], named):
        user.full_name, user.regions = full_name, named
        audit.record(session, "account_described", by, account=user.username, new=[full_name, *named])


def has_supervisor(session: Session) -> bool:
    return bool(_supervisor_ids(session))


def issue_setup_code(session: Session) -> str:
    return codes.issue_code(session, "setup", SETUP_LIFETIME)


def setup_code_is_valid(session: Session, code: str) -> bool:
    return codes.find_code(session, "setup", code) is not None and not has_supervisor(session)


def create_first_supervisor(session: Session, code: str, username: str, password: str) -> User:
    if not setup_code_is_valid(session, code):
        raise NotFound(_("This link has expired or was already used."))
    session.delete(codes.find_code(session, "setup", code))
    return create_user(session, username, "supervisor", password, NOBODY)


def _supervisor_ids(session: Session) -> list[int]:
    can_sign_in = col(User.password_hash).is_not(None) & ~col(User.disabled)
    return list(session.exec(select(User.id).where(User.role == "supervisor", can_sign_in)))


def _keep_a_supervisor(session: Session, leaving: User) -> None:
    if _supervisor_ids(session) == [leaving.id]:
        raise WrongState(_("This is the only supervisor. Add another one first."), "last_supervisor")


def _check_role(role: str) -> None:
    if role not in ROLES:
        raise Invalid(_("The role must be surveyor, supervisor or viewer."))


def _hash(password: str) -> str:
    if not MIN_PASSWORD_LENGTH <= len(password) <= MAX_PASSWORD_LENGTH:
        raise Invalid(
            _("A password has {least} to {most} characters.", least=MIN_PASSWORD_LENGTH, most=MAX_PASSWORD_LENGTH)
        )
    with _hashing:
        # Keyboards differ in how they compose an ñ.
        return generate_password_hash(unicodedata.normalize("NFC", password))

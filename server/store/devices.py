"""Tablets' sign-ins: tokens, pairing codes, last contact and revocation."""

from collections.abc import Sequence
from datetime import timedelta

from sqlmodel import Session, col, select, update

from server.store import audit, codes
from server.store.accounts import check_can_survey, get_user
from server.store.actors import Actor
from server.store.database import Store
from server.store.errors import NotFound, Unauthorized
from server.store.tables import Device, User, now
from survey_forms.i18n import _

PAIRING_MINUTES = 15
MAX_NAME_LENGTH = 100
# Counted from the last contact, so a tablet in use never has to sign in again.
TOKEN_LIFETIME = timedelta(days=90)
# Noting every request would cost each one a flush to disk.
CONTACT_PRECISION = timedelta(minutes=1)


def issue_pairing_code(session: Session, user_id: int, by: Actor) -> str:
    user = get_user(session, user_id)
    check_can_survey(user)
    audit.record(session, "pairing_code_issued", by, account=user.username)
    return codes.issue_code(session, "pairing", timedelta(minutes=PAIRING_MINUTES), user.id)


def redeem_pairing_code(session: Session, code: str) -> User:
    found = codes.find_code(session, "pairing", code)
    user = session.get(User, found.user_id) if found else None
    if user is None or user.disabled:
        raise Unauthorized(_("This code has expired or was already used. Ask for a new one."), "bad_code")
    session.delete(found)
    return user


def sign_in_device(session: Session, user: User, key: str | None = None, name: str = "") -> str:
    """A new token for this user. It replaces the one that the same tablet had."""
    token = codes.new_secret()
    known = session.exec(select(Device).where(Device.user_id == user.id, Device.key == key)).first() if key else None
    if known:
        session.delete(known)
    name = (known.name if known else key and session.exec(select(Device.name).where(Device.key == key)).first()) or name
    session.add(
        Device(user_id=user.id, token_hash=codes.hash_of(token), key=key, name=name, expires_at=now() + TOKEN_LIFETIME)
    )
    audit.record(session, "tablet_signed_in", user, tablet=name)
    return token


def token_holder(store: Store, token: str, *, allow_disabled: bool = False) -> tuple[Device, User]:
    """The tablet and the user that a token stands for. Notes the contact, which prolongs the token.

    `allow_disabled` also accepts the ended token of an account that is disabled now.
    """
    with store.read() as session:
        found = session.exec(select(Device, User).join(User).where(Device.token_hash == codes.hash_of(token))).first()
    if found is None:
        raise _token_ended()
    device, user = found
    if user.disabled:
        if not allow_disabled:
            raise Unauthorized(_("The account {username} is disabled.", username=user.username), "account_disabled")
    elif not device.is_active:
        raise _token_ended()
    elif abs(now() - device.last_contact_at) > CONTACT_PRECISION:
        note_contact(store, device)
    return device, user


def _token_ended() -> Unauthorized:
    return Unauthorized(_("The sign-in has expired or was revoked. Sign in again."))


def note_contact(store: Store, device: Device, **reported: object) -> None:
    seen = update(Device).where(col(Device.token_hash) == device.token_hash)
    values = {"last_contact_at": now(), "expires_at": now() + TOKEN_LIFETIME, **reported}
    store.write_when_free(seen.values(values), key=(device.token_hash, *reported))


def list_devices(session: Session) -> Sequence[tuple[Device, User]]:
    return session.exec(select(Device, User).join(User).order_by(col(Device.last_contact_at).desc())).all()


def get_device(session: Session, device_id: int) -> Device:
    device = session.get(Device, device_id) if 0 < device_id < 2**63 else None
    if device is None:
        raise NotFound(_("There is no such tablet."))
    return device


def rename(session: Session, device_id: int, name: str, by: Actor) -> None:
    """For everybody who has signed in on it."""
    device, name = get_device(session, device_id), " ".join(name.split())[:MAX_NAME_LENGTH]
    if name != device.name:
        audit.record(session, "tablet_named", by, old=device.name, new=name)
        for each in session.exec(select(Device).where(Device.key == device.key)) if device.key else [device]:
            each.name = name


def installed_from(session: Session, user_id: int) -> list[str]:
    """The addresses of this user's tablets, the one last heard from first."""
    origins = select(Device.origin).where(Device.user_id == user_id).order_by(col(Device.last_contact_at).desc())
    return [origin for origin in dict.fromkeys(session.exec(origins)) if origin]


def left_behind(session: Session, device: Device) -> list[str]:
    """Other addresses at which this user's app has been silent since this one signed in. It may be the same tablet."""
    others = select(Device).where(Device.user_id == device.user_id, Device.last_contact_at < device.created_at)
    return sorted({each.origin for each in session.exec(others) if each.origin and each.is_active} - {device.origin})


def revoke(session: Session, device_id: int, by: Actor, action: str = "tablet_revoked") -> None:
    device = get_device(session, device_id)
    if device.revoked_at is None:
        device.revoked_at = now()
        audit.record(session, action, by, account=get_user(session, device.user_id).username, tablet=device.name)

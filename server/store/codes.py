"""Tokens and one-time codes. Only their hashes are stored, so a copy of the database signs nobody in."""

import hashlib
import secrets
from datetime import timedelta

from sqlalchemy import UpdateBase
from sqlmodel import Session, col, delete, update

from server.store.tables import OneTimeCode, now


def new_secret() -> str:
    return secrets.token_urlsafe(24)


def hash_of(secret: str) -> str:
    # A fast hash is enough: these are 192 random bits, not passwords.
    return hashlib.sha256(secret.encode()).hexdigest()


def issue_code(session: Session, purpose: str, lifetime: timedelta, user_id: int | None = None) -> str:
    session.exec(delete(OneTimeCode).where(col(OneTimeCode.expires_at) < now()))
    code = new_secret()
    session.add(OneTimeCode(code_hash=hash_of(code), purpose=purpose, user_id=user_id, expires_at=now() + lifetime))
    return code


def prolonging(code: str, lifetime: timedelta) -> UpdateBase:
    return update(OneTimeCode).where(col(OneTimeCode.code_hash) == hash_of(code)).values(expires_at=now() + lifetime)


def ending(code: str) -> UpdateBase:
    return delete(OneTimeCode).where(col(OneTimeCode.code_hash) == hash_of(code))


def find_code(session: Session, purpose: str, code: str) -> OneTimeCode | None:
    found = session.get(OneTimeCode, hash_of(code))
    return found if found and found.purpose == purpose and found.expires_at > now() else None

"""What the views share: paging, going back, and acts that the store may refuse."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from flask import flash, redirect, request
from sqlmodel import Session
from werkzeug import Response

from server.store.accounts import list_users
from server.store.errors import StoreError
from server.web.context import current_store, db
from server.workflow.permissions import may

PAGE_SIZE = 50
_LAST_PAGE = 1_000_000
# Browsers read "//host" and "/\host" as another site, and drop control characters before reading.
_LOCAL_ADDRESS = re.compile(r"/(?![/\\])[^\x00-\x1f\x7f]*")


def page_number() -> int:
    return min(max(request.args.get("page", 1, type=int), 1), _LAST_PAGE)


def page_offset() -> int:
    return (page_number() - 1) * PAGE_SIZE


def surveyor_choices() -> list[tuple[int, str]]:
    """Who can be given field work, for a select. Supervisors may survey too, and come last."""
    users = sorted(list_users(db()), key=lambda user: user.is_supervisor)
    return [(user.id, user.username) for user in users if not user.disabled and may(user, "sync")]


def go_back(otherwise: str) -> Response:
    """To the page named by `next`, provided that it is one of ours."""
    target = request.args.get("next", "")
    return redirect(target if _LOCAL_ADDRESS.fullmatch(target) else otherwise)


@contextmanager
def attempt(done: str) -> Iterator[Session]:
    """A write whose outcome the next page tells: `done`, or why the store refused."""
    try:
        with current_store().write() as session:
            yield session
    except StoreError as refusal:
        if refusal.status >= 500:
            raise
        flash(refusal.message, "bad")
    else:
        if done:
            flash(done, "good")

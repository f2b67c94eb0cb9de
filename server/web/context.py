"""What a view needs of the request in hand: the store, a session to read with, and who is signed in."""

from contextlib import suppress

from flask import Flask, Response, after_this_request, current_app, g
from sqlmodel import Session

from server.jobs import Jobs
from server.memory import give_memory_back
from server.store.database import Store
from server.store.privacy import PRIVATE_FOLDER
from server.store.tables import User

API_PREFIX = "/api/"


def init_app(app: Flask, store: Store) -> None:
    # Made here so that they are private whatever the umask of the program that serves the app.
    for name in ("cache", "jobs"):
        # A full disk must not stop anybody from reading.
        with suppress(OSError):
            (store.folder / name).mkdir(PRIVATE_FOLDER, exist_ok=True)
    app.extensions["store"] = store
    app.extensions["jobs"] = Jobs(store.folder)
    app.teardown_appcontext(lambda error: release_db())


def current_store() -> Store:
    store: Store = g.get("store") or current_app.extensions["store"]
    return store


def limit_to_regions(regions: list[str]) -> None:
    """For the rest of the request, and for the jobs that it starts."""
    g.store = current_store().within(regions)
    release_db()


def current_jobs() -> Jobs:
    jobs: Jobs = current_app.extensions["jobs"]
    return jobs


def db() -> Session:
    """One snapshot for the whole request, so a page is consistent. It does not show the request's own writes."""
    if "db" not in g:
        g.db = current_store().read()
    session: Session = g.db
    return session


def release_db() -> None:
    """End the snapshot. The next `db()` takes a new one."""
    session = g.pop("db", None)
    if session is not None:
        session.close()


def frees_memory() -> None:
    """For a view that may need much of it."""

    @after_this_request
    def free(response: Response) -> Response:
        give_memory_back()
        return response


def current_account() -> User:
    """The actor whom the guard has admitted."""
    user: User = g.actor
    return user

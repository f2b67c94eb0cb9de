"""Surveys with a past, and the files that carry them."""

import io
import json
import zipfile
from copy import deepcopy

from click.testing import CliRunner
from sqlmodel import func, select

from server.cli import main
from server.store.actors import COMMAND_LINE
from server.store.photos.saving import save_photo
from server.store.surveys import get_survey
from server.store.tables import Photo, Revision, Survey, User
from server.workflow import decisions
from server.workflow.revisions import Incoming, receive
from tests.support.cases import load_case
from tests.support.images import jpeg, sha256

PHOTO = jpeg(orientation=6)


def grieta(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)


def with_photo(name="three-storey-masonry"):
    return load_case(name) | {"photos": [{"id": "p1", "sha256": sha256(PHOTO), "caption": "Fachada"}]}


def send(store, survey, by=COMMAND_LINE, revision="r1", parent=None, status="submitted"):
    with store.write() as session:
        receive(session, survey["id"], Incoming(revision, parent, status, deepcopy(survey)), by)
    return survey["id"]


def fill_with_history(store, surveyor, supervisor):
    """One survey that was returned, mended and approved; one in conflict and archived; and a half-typed draft."""
    approved, disputed = with_photo(), load_case("mixed-ward")
    save_photo(store, sha256(PHOTO), io.BytesIO(PHOTO), surveyor)
    send(store, approved, surveyor)
    with store.write() as session:
        question = decisions.add_comment(session, approved["id"], "¿Cuerpo?", supervisor, address=["block"])
        decisions.return_survey(session, approved["id"], "r1", supervisor)
        decisions.add_comment(session, approved["id"], "Corregido", surveyor, reply_to=question.id)
    send(store, approved | {"block": "Norte"}, surveyor, "r2", "r1")
    send(store, disputed, surveyor)
    send(store, disputed | {"block": "A"}, surveyor, "r2", "r1")
    send(store, disputed | {"block": "B"}, supervisor, "r3", "r1")
    draft = load_case("frame-pavilion") | {"block": 7, "location": {"latitude": "-33,", "longitude": -70}}
    draft["storeys"][0]["elements"][0]["size_x_cm"] = "4,"
    send(store, draft, surveyor, status="draft")
    with store.write() as session:
        decisions.approve(session, approved["id"], get_survey(session, approved["id"]).head_id, supervisor, "Conforme")
        decisions.set_archived(session, disputed["id"], True, supervisor)
    return approved["id"], disputed["id"], draft["id"]


def rescue_manifest(*surveys, username="surveyor"):
    entries = [
        {"id": survey["id"], "revisions": [{"id": "r1", "parent": None, "status": "submitted", "survey": survey}]}
        for survey in surveys
    ]
    return {"kind": "grieta-rescue", "format": 1, "username": username, "surveys": entries}


def rescue_zip(manifest, photos=None, folder=""):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"{folder}rescue.json", json.dumps(manifest))
        for name, content in ({sha256(PHOTO): PHOTO} if photos is None else photos).items():
            archive.writestr(f"{folder}photos/{name}", content)
    return output.getvalue()


def counts(store):
    """Surveys, revisions, photo rows, photo files and accounts."""
    with store.read() as session:
        surveys, revisions, photos, users = (
            session.exec(select(func.count()).select_from(table)).one() for table in (Survey, Revision, Photo, User)
        )
    return surveys, revisions, photos, len(list(store.photos.root.glob("*/*"))), users

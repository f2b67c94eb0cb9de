"""Sending and fetching photos."""

from flask import Blueprint, Response, request

from server.api.answers import answer
from server.api.bodies import bad_field
from server.api.photo_intake import raise_failure, take_in
from server.api.sessions import tablet_user
from server.store.access import readable_photos
from server.store.photos.folder import no_such_photo
from server.store.photos.images import LONG_SIDES
from server.web.context import current_store, db
from server.web.photos import send_photo

routes = Blueprint("photos", __name__)


@routes.put("/photos/<sha256>")
def put_photo(sha256: str) -> Response:
    """Most photos are taken in by `PhotoShortcut`, and come here only to be refused."""
    raise_failure(request)
    take_in(current_store(), request, sha256)
    return answer({"sha256": sha256})


@routes.get("/photos/<sha256>")
def get_photo(sha256: str) -> Response:
    user = tablet_user()
    size = request.args.get("size")
    if size is not None and size not in LONG_SIDES:
        raise bad_field("size")
    if not readable_photos(db(), [sha256], user):
        raise no_such_photo()
    return send_photo(sha256, size)

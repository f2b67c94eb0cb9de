"""Sending and fetching photos."""

from flask import Blueprint, Response, request

from server.api.answers import answer
from server.api.bodies import bad_field
from server.api.sessions import tablet_user
from server.store.access import readable_photos
from server.store.photos.folder import SHA256_PATTERN, no_such_photo, photo_too_large
from server.store.photos.images import LONG_SIDES
from server.store.photos.saving import save_photo
from server.web.context import current_store, db
from server.web.photos import send_photo
from survey_forms.limits import MAX_PHOTO_BYTES

routes = Blueprint("photos", __name__)


@routes.put("/photos/<sha256>")
def put_photo(sha256: str) -> Response:
    user = tablet_user()
    if not SHA256_PATTERN.fullmatch(sha256):
        raise bad_field("sha256")
    if (request.content_length or 0) > MAX_PHOTO_BYTES:
        raise photo_too_large()
    save_photo(current_store(), sha256, request.stream, user)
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

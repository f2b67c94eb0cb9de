"""Sending and fetching photos."""

from flask import Blueprint, Response, request

from server.api.answers import answer
from server.api.bodies import bad_field
from server.api.uploads import named_upload, open_upload
from server.store.photos.folder import SHA256_PATTERN, no_such_photo, photo_too_large
from server.store.photos.images import LONG_SIDES
from server.store.photos.saving import save_photo
from server.web.context import current_account, current_store, db
from server.web.guard import requires
from server.web.limits import accepts_up_to
from server.web.photos import send_photo
from server.workflow.photos import erased_among, readable_photos
from survey_forms.limits import MAX_PHOTO_BYTES

routes = Blueprint("photos", __name__)


@routes.put("/photos/<sha256>")
@requires("sync")
@accepts_up_to(MAX_PHOTO_BYTES)
def put_photo(sha256: str) -> Response:
    user = current_account()
    if not SHA256_PATTERN.fullmatch(sha256):
        raise bad_field("sha256")
    if (request.content_length or 0) > MAX_PHOTO_BYTES:
        raise photo_too_large()
    upload = named_upload()
    if upload is None:
        save_photo(current_store(), sha256, request.stream, user)
    elif not erased_among(db(), [sha256]):
        with open_upload(upload) as file:
            save_photo(current_store(), sha256, file, user)
        current_store().photos.uploads.discard(user.id, upload)
    return answer({"sha256": sha256})


@routes.get("/photos/<sha256>")
@requires("sync")
def get_photo(sha256: str) -> Response:
    user = current_account()
    size = request.args.get("size")
    if size is not None and size not in LONG_SIDES:
        raise bad_field("size")
    if not readable_photos(db(), [sha256], user):
        raise no_such_photo()
    return send_photo(sha256, size)

"""Answering with a photo. The caller has checked who may see it."""

from flask import Response, send_file

from server.store.photos.folder import no_such_photo
from server.store.photos.scans import PDF_TYPE
from server.store.tables import Photo
from server.web.context import current_store, db


def send_photo(sha256: str, size: str | None = None) -> Response:
    """The bytes as they were sent, or the upright JPEG of size `thumb` or `view`."""
    folder = current_store().photos
    photo = db().get(Photo, sha256)
    if photo is None or not folder.has(sha256):
        raise no_such_photo()
    path, media_type = (
        (folder.rendition(sha256, size), "image/jpeg") if size else (folder.path(sha256), photo.media_type)
    )
    name = f"{sha256}.{media_type.partition('/')[2].replace('jpeg', 'jpg')}"
    response = send_file(
        path, media_type, as_attachment=media_type == PDF_TYPE, download_name=name, etag=f"{sha256}-{size or 'full'}"
    )
    # The browser may keep it but must ask each time, so that signing out ends access on a shared computer.
    response.headers["Cache-Control"] = "private, no-cache"
    return response

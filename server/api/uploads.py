"""Resumable uploads, by the core of the tus protocol, 1.0.0. A PUT then names the upload in place of its body."""

import hashlib
import re
from contextlib import suppress
from pathlib import Path
from typing import IO

from flask import Blueprint, Response, request

from server.api.bodies import bad_field
from server.store.errors import Invalid, StoreError
from server.store.photos.folder import SHA256_PATTERN
from server.store.tables import PhotoHolder
from server.store.uploads import MAX_UPLOAD_BYTES, upload_too_large
from server.web.context import current_account, current_store, db
from server.web.guard import requires
from server.web.limits import accepts_up_to
from server.workflow.photos import erased_among
from server.workflow.transfer.check import is_intact
from survey_forms.i18n import _

TUS_VERSION = "1.0.0"
PIECE_TYPE = "application/offset+octet-stream"

routes = Blueprint("uploads", __name__)


class _WrongVersion(StoreError):
    status = 412
    code = "tus_version"


class _WrongType(StoreError):
    status = 415
    code = "wrong_type"


class _Erased(StoreError):
    status = 410
    code = "erased"


@routes.route("/uploads/<sha256>", methods=["HEAD"])
@requires("sync")
def get_offset(sha256: str) -> Response:
    _check_request(sha256)
    offset = 0
    with suppress(FileNotFoundError):
        offset = _file_of(sha256).stat().st_size
    return _at(offset, 200)


@routes.patch("/uploads/<sha256>")
@requires("sync")
@accepts_up_to(MAX_UPLOAD_BYTES)
def add_piece(sha256: str) -> Response:
    _check_request(sha256)
    if request.mimetype != PIECE_TYPE:
        raise _WrongType(_("Send the header “{header}”.", header=f"Content-Type: {PIECE_TYPE}"))
    if not re.fullmatch(r"[0-9]{1,18}", request.headers.get("Upload-Offset", "")):
        raise bad_field("Upload-Offset")
    offset = int(request.headers["Upload-Offset"])
    if offset + (request.content_length or 0) > MAX_UPLOAD_BYTES:
        raise upload_too_large()
    # Erasing a photo removes its pieces, so its sender starts again from here.
    if offset == 0 and erased_among(db(), [sha256]):
        raise _Erased(_("This photo was erased, and is no longer wanted."))
    return _at(current_store().photos.uploads.append(current_account().id, sha256, offset, request.stream), 204)


@routes.after_request
def _name_the_protocol(response: Response) -> Response:
    response.headers["Tus-Resumable"] = TUS_VERSION
    if request.method == "OPTIONS" or response.status_code == _WrongVersion.status:
        response.headers.update({"Tus-Version": TUS_VERSION, "Tus-Max-Size": MAX_UPLOAD_BYTES})
    return response


def named_upload() -> str | None:
    """The hash of the upload that stands for this request's body, if any."""
    sha256 = request.args.get("upload")
    if sha256 is not None and not SHA256_PATTERN.fullmatch(sha256):
        raise bad_field("upload")
    return sha256


def open_upload(sha256: str) -> IO[bytes]:
    """One that is not whole is discarded, so that its sender starts again."""
    path = _file_of(sha256)
    with suppress(FileNotFoundError), path.open("rb") as file:
        if hashlib.file_digest(file, "sha256").hexdigest() == sha256:
            return path.open("rb")
    current_store().photos.uploads.discard(current_account().id, sha256)
    raise Invalid(_("The upload is empty, cut short or changed: its hash is wrong."), "hash_mismatch")


def _file_of(sha256: str) -> Path:
    """A photo that this user has sent is a finished upload, so that a lost answer costs no second sending."""
    photos, user_id = current_store().photos, current_account().id
    # Not the request's own snapshot, which would then miss the revision that it stores.
    with current_store().read() as session:
        was_sent = session.get(PhotoHolder, (sha256, user_id)) is not None
    if was_sent and is_intact(photos.path(sha256)):
        return photos.path(sha256)
    return photos.uploads.path(user_id, sha256)


def _check_request(sha256: str) -> None:
    if request.headers.get("Tus-Resumable") != TUS_VERSION:
        raise _WrongVersion(_("Send the header “{header}”.", header=f"Tus-Resumable: {TUS_VERSION}"))
    if not SHA256_PATTERN.fullmatch(sha256):
        raise bad_field("sha256")


def _at(offset: int, status: int) -> Response:
    return Response(status=status, headers={"Upload-Offset": str(offset)})

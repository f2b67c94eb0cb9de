"""Taking in a photo from a request, and doing so ahead of Flask: a day's requests are nearly all photos."""

import json
import threading
from collections.abc import Iterable
from io import RawIOBase
from typing import cast
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug import Request
from werkzeug.wsgi import ClosingIterator

from server.api.bodies import bad_field
from server.api.sessions import token_in
from server.languages import set_language
from server.store.database import Store
from server.store.devices import token_holder
from server.store.photos.folder import SHA256_PATTERN, photo_too_large
from server.store.photos.saving import save_photo
from server.web.headers import api_headers
from server.web.language import tablet_language
from survey_forms.limits import MAX_PHOTO_BYTES

_PHOTOS = "/api/v1/photos"
_FAILURE = "grieta.photo_failure"
# Each thread reads into one buffer of its own: fresh memory for every photo would slow a busy server.
_own = threading.local()


class _RequestBody:
    def __init__(self, request: Request) -> None:
        self._stream = cast(RawIOBase, request.stream)

    def read(self, size: int, /) -> memoryview:
        if len(getattr(_own, "buffer", ())) != size:
            _own.buffer = memoryview(bytearray(size))
        buffer: memoryview = _own.buffer
        return buffer[: self._stream.readinto(buffer)]


def take_in(store: Store, request: Request, sha256: str) -> str:
    """Returns the epoch, once the photo is on disk."""
    _device, user = token_holder(store, token_in(request))
    if not SHA256_PATTERN.fullmatch(sha256):
        raise bad_field("sha256")
    if (request.content_length or 0) > MAX_PHOTO_BYTES:
        raise photo_too_large()
    save_photo(store, sha256, _RequestBody(request), user)
    return store.epoch


def raise_failure(request: Request) -> None:
    """What went wrong in the shortcut, which may have read the body."""
    if _FAILURE in request.environ:
        raise request.environ.pop(_FAILURE)


class PhotoShortcut:
    """Answers a photo that is stored. All else goes on to Flask, which also words a failure, and logs it."""

    def __init__(self, app: WSGIApplication, store: Store) -> None:
        self.app, self._store = app, store

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        folder, _slash, sha256 = environ.get("PATH_INFO", "").rpartition("/")
        if not (folder == _PHOTOS and environ["REQUEST_METHOD"] == "PUT" and SHA256_PATTERN.fullmatch(sha256)):
            return self.app(environ, start_response)
        request = Request(environ, populate_request=False)
        if not request.content_length:
            return self.app(environ, start_response)
        try:
            set_language(tablet_language(request))
            epoch = take_in(self._store, request, sha256)
        except Exception as failure:
            environ[_FAILURE] = failure
            return self.app(environ, start_response)
        body = json.dumps({"sha256": sha256, "epoch": epoch}, separators=(",", ":")).encode() + b"\n"
        headers = {"Content-Type": "application/json", "Content-Length": str(len(body)), **api_headers(request)}
        start_response("200 OK", list(headers.items()))
        return ClosingIterator([body])

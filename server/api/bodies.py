"""Reading a request's JSON body, with a refusal that names the field at fault."""

import zlib
from typing import IO, Any, TypeVar

from flask import request
from pydantic import BaseModel, ConfigDict, ValidationError
from werkzeug.exceptions import BadRequest, RequestEntityTooLarge

from server.exchange.formats.bounded_json import JsonError, parse_json
from server.store.errors import Invalid, StoreError, TooLarge
from server.web.limits import SMALL_BODY_BYTES
from survey_forms.i18n import _

# Far more than a survey at every limit has. Five megabytes of empty objects would take hundreds of megabytes to hold.
MAX_CONTAINERS = 100_000
_GZIP_START = b"\x1f\x8b"


class Body(BaseModel):
    model_config = ConfigDict(strict=True)


Model = TypeVar("Model", bound=Body)


def read_json(max_bytes: int = SMALL_BODY_BYTES, upload: IO[bytes] | None = None) -> Any:
    """From the request, or from an upload that stands for its body."""
    # One byte more, because a chunked body is cut at the limit without complaint.
    request.max_content_length = max_bytes + 1
    too_large = RequestEntityTooLarge(_("This request may take at most {limit} kB.", limit=max_bytes // 1000))
    try:
        data = upload.read(max_bytes + 1) if upload else request.get_data()
    except RequestEntityTooLarge:
        raise too_large from None
    is_compressed = data.startswith(_GZIP_START) if upload else request.headers.get("Content-Encoding") == "gzip"
    if is_compressed and len(data) <= max_bytes:
        data = _inflated(data, max_bytes + 1)
    if len(data) > max_bytes:
        raise too_large
    if data.count(b"{") + data.count(b"[") > MAX_CONTAINERS:
        raise TooLarge(_("The JSON may hold at most {limit} objects and lists.", limit=MAX_CONTAINERS))
    try:
        return parse_json(data)
    except JsonError as error:
        raise StoreError(error.message, error.code) from error


def _inflated(data: bytes, most: int) -> bytes:
    try:
        return zlib.decompressobj(wbits=31).decompress(data, most)
    except zlib.error as error:
        raise BadRequest from error


def read_body(model: type[Model], max_bytes: int = SMALL_BODY_BYTES, upload: IO[bytes] | None = None) -> Model:
    try:
        return model.model_validate(read_json(max_bytes, upload))
    except ValidationError as error:
        first = error.errors(include_input=False)[0]
        raise bad_field(".".join(map(str, first["loc"])) or "body") from error


def bad_field(name: str) -> Invalid:
    message = _("The request's “{name}” is missing or not valid.", name=name)
    problem = {"path": name, "address": [], "code": "bad_request", "message": message, "severity": "error"}
    return Invalid(message, problems=[problem])

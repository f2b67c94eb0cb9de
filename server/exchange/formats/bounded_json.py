"""JSON from outside, refused when it is too large, too deep, or means different things to different readers."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from server.exchange.errors import FileError, excerpt
from server.exchange.reading import too_large
from survey_forms.engine.addresses import join_path
from survey_forms.i18n import _
from survey_forms.limits import MAX_JSON_CONTAINERS

MAX_DEPTH = 32
MAX_DIGITS = 30

_ESCAPE = re.compile(r"\\.", re.DOTALL)
_SURROGATE_ESCAPE = re.compile(r"\\u[dD][89a-fA-F]")
_NOT_STRUCTURE = bytes(byte for byte in range(256) if byte not in b'[]{}"')
_STRING = re.compile(rb'"[^"]*"')
_STEP = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1, ord('"'): 0}


class JsonError(FileError):
    """`code` is `too_large`, `too_deep` or `not_json`."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


def parse_json(data: bytes | str, *, max_bytes: int | None = None) -> Any:
    if max_bytes is not None and len(data) > max_bytes:
        raise JsonError("too_large", too_large(max_bytes))
    try:
        text = data if isinstance(data, str) else data.decode("utf-8")
        _check_brackets(text)
        value = _parse(text)
        if _SURROGATE_ESCAPE.search(text):
            # Half a surrogate pair parses, and then fails wherever it is written out.
            json.dumps(value, ensure_ascii=False).encode("utf-8")
    except UnicodeError as error:
        raise JsonError("not_json", _("The JSON holds text that is not valid Unicode.")) from error
    except json.JSONDecodeError as error:
        message = _(
            "This is not valid JSON: see line {line}, column {column} ({reason}).",
            line=error.lineno,
            column=error.colno,
            reason=error.msg,
        )
        raise JsonError("not_json", message) from error
    return value


def _check_brackets(text: str) -> None:
    """Count brackets outside strings before the parser, which recurses, sees them."""
    structure = _ESCAPE.sub("", text).encode("utf-8").translate(None, _NOT_STRUCTURE)
    brackets = _STRING.sub(b"", structure.replace(b'""', b""))
    if MAX_DEPTH + 1 in accumulate(map(_STEP.__getitem__, brackets)):
        raise JsonError("too_deep", _("The JSON is nested deeper than the limit of {limit} levels.", limit=MAX_DEPTH))
    if len(brackets) > 2 * MAX_JSON_CONTAINERS:
        raise JsonError(
            "too_large", _("The JSON has more than the limit of {limit} objects and lists.", limit=MAX_JSON_CONTAINERS)
        )


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        [(key, _count)] = Counter(key for key, _value in pairs).most_common(1)
        raise JsonError("not_json", _("The key “{key}” appears twice in one object.", key=excerpt(ascii(key)[1:-1])))
    return members


class _Unstorable(str):
    """A number that no survey can hold, as it was written."""


def _parse(text: str) -> Any:
    found: list[_Unstorable] = []

    def unstorable(written: str) -> _Unstorable:
        found.append(_Unstorable(written))
        return found[-1]

    value = json.loads(
        text,
        object_pairs_hook=_object,
        parse_float=lambda written: number if math.isfinite(number := float(written)) else unstorable(written),
        parse_int=lambda written: int(written) if len(written) <= MAX_DIGITS else unstorable(written),
        parse_constant=unstorable,
    )
    if found:
        path, written = next(_unstorables(value, ""))
        message = _("{value} is not a number that can be stored.", value=excerpt(written))
        raise JsonError("not_json", f"{ascii(path)[1:-1][:200]}: {message}" if path else message)
    return value


def _unstorables(value: Any, path: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, _Unstorable):
        yield path, value
    elif isinstance(value, dict):
        for key, member in value.items():
            yield from _unstorables(member, join_path(path, key))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from _unstorables(item, f"{path}[{index}]")

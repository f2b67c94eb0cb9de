"""A column of JSON that is stored compressed. Rows from before that, which are text, read as ever."""

import json
import zlib
from collections.abc import Callable
from typing import Any

from sqlalchemy.types import UserDefinedType


class Derived(dict[str, Any]):
    """A whole document in memory, for which only its `delta` is stored."""

    delta: dict[str, Any]


def compact(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))


def unpack(stored: bytes | str) -> Any:
    return json.loads(zlib.decompress(stored) if isinstance(stored, bytes) else stored)


class PackedJson(UserDefinedType[Any]):
    cache_ok = True

    def get_col_spec(self, **_options: Any) -> str:
        return "JSON"

    def bind_processor(self, dialect: Any) -> Callable[[Any], bytes]:
        return lambda value: zlib.compress(compact(value.delta if isinstance(value, Derived) else value).encode())

    def result_processor(self, dialect: Any, coltype: Any) -> Callable[[Any], Any]:
        return unpack

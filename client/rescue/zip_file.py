"""Writing and reading ZIP archives as Blobs, one member in memory at a time.

The browser deflates and inflates. A gzip stream is a ten-byte header, a ZIP member's deflated data, its CRC-32
and its size.
"""

from __future__ import annotations

from browser import window

from client.platform.errors import SyncError
from survey_forms.i18n import _
from survey_forms.limits import MAX_RESCUE_BYTES, MAX_RESCUE_FILES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.platform.host import Json

_MAX_DIRECTORY_BYTES = 20_000_000
_LOCAL_HEADER, _DIRECTORY_ENTRY, _END_RECORD = 0x04034B50, 0x02014B50, 0x06054B50
_STORED, _DEFLATED = 0, 8
_VERSION = 20
_FIRST_OF_1980 = 0x21
_GZIP_HEADER = [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 0xFF]


def too_large() -> SyncError:
    return SyncError("too_large", _("A rescue file may hold at most 4 GB and 50,000 files."))


def _damaged() -> SyncError:
    return SyncError("bad_file", _("This file is not a ZIP archive, or is damaged. Nothing was taken from it."))


def _little_endian(*fields: tuple[int, int]) -> list[int]:
    """Each field is a number and its width in bytes."""
    return [number // 256**place % 256 for number, width in fields for place in range(width)]


async def _view(blob: Any) -> Any:
    return window.DataView.new(await blob.arrayBuffer())


async def pack(name: str, content: Any) -> Json:
    """The name is ASCII; the content is a text or an ArrayBuffer. Only a text is worth deflating."""
    blob = window.Blob.new([content])
    member = {"name": name, "size": blob.size, "crc": window.GRIETA.crc32(await blob.arrayBuffer())}
    if not (isinstance(content, str) and hasattr(window, "CompressionStream")):
        return {**member, "method": _STORED, "data": blob}
    gzip = await window.Response.new(blob.stream().pipeThrough(window.CompressionStream.new("gzip"))).blob()
    return {**member, "method": _DEFLATED, "data": gzip.slice(len(_GZIP_HEADER), -8)}


class ZipWriter:
    def __init__(self) -> None:
        self._parts: list[Any] = []
        self._directory: list[Any] = []
        self._offset = 0

    @property
    def size(self) -> int:
        return self._offset

    def add(self, member: Json) -> None:
        name, data = member["name"], member["data"]
        shared = _little_endian((_VERSION, 2), (0, 2), (member["method"], 2), (0, 2), (_FIRST_OF_1980, 2))
        shared += _little_endian((member["crc"], 4), (data.size, 4), (member["size"], 4), (len(name), 2), (0, 2))
        header = _little_endian((_LOCAL_HEADER, 4)) + shared
        entry = (
            _little_endian((_DIRECTORY_ENTRY, 4), (_VERSION, 2)) + shared + _little_endian((0, 10), (self._offset, 4))
        )
        self._parts += [window.Uint8Array.new(header), name, data]
        self._directory.append(window.Blob.new([window.Uint8Array.new(entry), name]))
        self._offset += len(header) + len(name) + data.size
        if self._offset > MAX_RESCUE_BYTES or len(self._directory) > MAX_RESCUE_FILES:
            raise too_large()

    def blob(self) -> Any:
        directory, count = window.Blob.new(self._directory), len(self._directory)
        end = _little_endian(
            (_END_RECORD, 4), (0, 4), (count, 2), (count, 2), (directory.size, 4), (self._offset, 4), (0, 2)
        )
        return window.Blob.new([*self._parts, directory, window.Uint8Array.new(end)], {"type": "application/zip"})


async def list_members(file: Any) -> dict[str, Json]:
    """Read the directory alone. A member's `size` is what it claims to unpack to; `unpack` holds it to that."""
    if file.size > MAX_RESCUE_BYTES:
        raise too_large()
    try:
        members = await _read_directory(file)
    except SyncError:
        raise
    except Exception:
        raise _damaged() from None
    if sum(member["size"] for member in members.values()) > MAX_RESCUE_BYTES:
        raise too_large()
    return members


async def _read_directory(file: Any) -> dict[str, Json]:
    # The end record has 22 bytes, and may be followed by a comment.
    tail = await _view(file.slice(-22 - 0xFFFF))
    end = tail.byteLength - 22
    while tail.getUint32(end, True) != _END_RECORD:
        end -= 1
    count, length, start = (
        tail.getUint16(end + 10, True),
        tail.getUint32(end + 12, True),
        tail.getUint32(end + 16, True),
    )
    if count > MAX_RESCUE_FILES or length > _MAX_DIRECTORY_BYTES:
        raise too_large()
    view, decoder = await _view(file.slice(start, start + length)), window.TextDecoder.new()
    members, at = {}, 0
    for _member in range(count):
        if view.getUint32(at, True) != _DIRECTORY_ENTRY:
            raise _damaged()
        name_length = view.getUint16(at + 28, True)
        # Windows PowerShell writes backslashes.
        name = decoder.decode(window.Uint8Array.new(view.buffer, at + 46, name_length)).replace("\\", "/")
        crc, packed, size, offset = [view.getUint32(at + place, True) for place in (16, 20, 24, 42)]
        method = view.getUint16(at + 10, True)
        members[name] = {"method": method, "crc": crc, "packed": packed, "size": size, "offset": offset}
        at += 46 + name_length + view.getUint16(at + 30, True) + view.getUint16(at + 32, True)
    return members


async def unpack(file: Any, member: Json) -> Any:
    """The member as a Blob, checked against its size and CRC-32."""
    if member["method"] == _DEFLATED and not hasattr(window, "DecompressionStream"):
        raise SyncError("old_browser", _("Opening this file needs a newer browser: Safari 16.4 or later."))
    try:
        header = await _view(file.slice(member["offset"], member["offset"] + 30))
        start = member["offset"] + 30 + header.getUint16(26, True) + header.getUint16(28, True)
        data = file.slice(start, start + member["packed"])
        if member["method"] == _DEFLATED:
            return await _inflate(data, member)
        if (
            member["method"] == _STORED
            and data.size == member["size"]
            and window.GRIETA.crc32(await data.arrayBuffer()) == member["crc"]
        ):
            return data
    except Exception:
        raise _damaged() from None
    raise _damaged()


async def _inflate(data: Any, member: Json) -> Any:
    trailer = _little_endian((member["crc"], 4), (member["size"], 4))
    gzip = window.Blob.new([window.Uint8Array.new(_GZIP_HEADER), data, window.Uint8Array.new(trailer)])
    reader = gzip.stream().pipeThrough(window.DecompressionStream.new("gzip")).getReader()
    chunks: list[Any] = []
    size = 0
    while size <= member["size"]:
        chunk = await reader.read()
        if chunk.done:
            return window.Blob.new(chunks)
        chunks.append(chunk.value)
        size += chunk.value.byteLength
    await reader.cancel()
    raise _damaged()

"""Turning a camera's file into the bytes to keep and send."""

from __future__ import annotations

from browser import window

from client.photos.exif import HEAD_BYTES, Exif
from client.platform.dom import el
from client.platform.errors import PhotoError
from survey_forms.i18n import _
from survey_forms.limits import MAX_PHOTO_BYTES, MAX_PHOTO_PIXELS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from survey_forms.types.survey import PhotoEntry

_THUMB_SIDE_PX = 320
_JPEG_QUALITY = 0.85
_JPEG = "\xff\xd8\xff"
_PNG = "\x89PNG"
_HEIF_BRANDS = ("heic", "heix", "heim", "heis", "hevc", "mif1", "msf1")


class Picture:
    """`thumb` and `size` are None where the browser cannot decode the file. The server then converts it."""

    def __init__(self, full: Any, thumb: Any = None, size: tuple[int, int] | None = None) -> None:
        self.full = full
        self.thumb = thumb
        self.size = size
        # When and where it was taken, if the file says.
        self.facts: PhotoEntry = {}


async def prepare(file: Any, longest_side_px: int | None, decode: bool = True) -> Picture:
    """With no longest side, the picture keeps its full resolution."""
    head = window.Uint8Array.new(await file.slice(0, HEAD_BYTES).arrayBuffer())
    signature = "".join([chr(head.at(index)) for index in range(min(head.length, 12))])
    exif = Exif(lambda at: head.at(at), head.length if signature.startswith(_JPEG) else 0)
    picture = await _prepare(file, signature, longest_side_px, decode, _upright_block(head, exif))
    picture.facts = exif.facts
    return picture


def _upright_block(head: Any, exif: Exif) -> Any:
    """The EXIF block for a copy that has been turned upright already."""
    if exif.segment is None:
        return ""
    block = head.slice(*exif.segment)
    if exif.orientation_at:
        block.fill(1, exif.orientation_at - exif.segment[0], exif.orientation_at - exif.segment[0] + 1)
    return block


async def _prepare(file: Any, signature: str, longest_side_px: int | None, decode: bool, exif_block: Any) -> Picture:
    # The browser applies the EXIF orientation here, so whatever is drawn from the bitmap is upright.
    bitmap: Any = await window.createImageBitmap(file).catch(lambda _error: False) if decode else False
    if not bitmap:
        if not (signature.startswith(_JPEG) or not decode or signature[8:] in _HEIF_BRANDS):
            raise PhotoError(_("“{name}” is not a picture that can be used.", name=file.name))
        return Picture(await _within_limit(file).arrayBuffer())
    try:
        whole = (bitmap.width, bitmap.height)
        size = _fitted(whole, longest_side_px or max(whole))
        if size[0] * size[1] > MAX_PHOTO_PIXELS:
            raise PhotoError(_("A photo may have at most {limit} megapixels.", limit=MAX_PHOTO_PIXELS // 1_000_000))
        untouched = size == whole and signature.startswith((_JPEG, _PNG))
        reduced = None if untouched else await _jpeg(bitmap, size)
        full = _within_limit(window.Blob.new([reduced.slice(0, 2), exif_block, reduced.slice(2)]) if reduced else file)
        thumb = await _jpeg(bitmap, _fitted(whole, _THUMB_SIDE_PX))
        return Picture(await full.arrayBuffer(), await thumb.arrayBuffer(), size)
    finally:
        bitmap.close()


def _within_limit(blob: Any) -> Any:
    if blob.size > MAX_PHOTO_BYTES:
        raise PhotoError(_("A photo may take at most {limit} MB.", limit=MAX_PHOTO_BYTES // 1_000_000))
    return blob


def _fitted(size: tuple[int, int], longest: int) -> tuple[int, int]:
    scale = min(1, longest / max(size))
    return max(1, int(size[0] * scale + 0.5)), max(1, int(size[1] * scale + 0.5))


async def _jpeg(bitmap: Any, size: tuple[int, int]) -> Any:
    canvas = el("canvas", width=str(size[0]), height=str(size[1]))
    context = canvas.getContext("2d", {"alpha": False})
    context.fillStyle = "#fff"
    context.fillRect(0, 0, *size)
    context.imageSmoothingQuality = "high"
    context.drawImage(bitmap, 0, 0, *size)
    blob = await window.Promise.new(lambda done, _failed: canvas.toBlob(done, "image/jpeg", _JPEG_QUALITY))
    # Safari frees a canvas late, and refuses new ones meanwhile.
    canvas.setAttribute("width", "0")
    if not blob:
        raise PhotoError(
            _("The tablet ran out of memory. The photo is kept, and is added when the app next opens."), True
        )
    return blob

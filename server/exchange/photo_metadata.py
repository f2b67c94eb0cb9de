"""A copy of a photo that names no person or device. Only the tags that are listed here are copied."""

import re
from contextlib import suppress
from io import BytesIO
from typing import NamedTuple

from PIL import ExifTags, Image
from PIL.ExifTags import GPS, IFD
from pillow_heif import open_heif

from server.store.photos.images import in_eight_bits, turned_upright
from server.store.photos.scans import PDF_TYPE, pdf_page

_KEPT_TAGS = {
    IFD.Exif: (ExifTags.Base.DateTimeOriginal, ExifTags.Base.OffsetTimeOriginal),
    IFD.GPSInfo: (GPS.GPSVersionID, GPS.GPSLatitudeRef, GPS.GPSLatitude, GPS.GPSLongitudeRef, GPS.GPSLongitude),
}
_PNG_MODES = ("1", "L", "LA", "P", "RGB", "RGBA", "I;16", "I;16B")

# JPEG's markers. The pattern passes over those that have no length: stuffed bytes, restarts and padding.
_MARKER = re.compile(rb"\xff[\xc0-\xcf\xd8-\xfe]")
_START, _END, _SCAN = b"\xff\xd8", b"\xff\xd9", b"\xff\xda"
_JFIF, _EXIF, _ADOBE = b"\xff\xe0", b"\xff\xe1", b"\xff\xee"
# Frame headers, coding tables, the number of lines and the restart interval.
_FOR_THE_DECODER = re.compile(rb"\xff[\xc0-\xcf\xdb-\xdd]")


class CleanPhoto(NamedTuple):
    content: bytes
    extension: str


def without_names(content: bytes, media_type: str) -> CleanPhoto | None:
    """A JPEG is not compressed again, and any other format becomes a PNG. None if the photo cannot be decoded."""
    try:
        if media_type == PDF_TYPE:
            return CleanPhoto(_as_png(pdf_page(content, 0)), "png")
        # Only the reader that accepted it at upload.
        with Image.open(BytesIO(content), formats=[media_type.removeprefix("image/").upper()]) as image:
            if media_type == "image/jpeg":
                return CleanPhoto(_filtered_jpeg(content, _kept_exif(image, with_orientation=True)), "jpg")
            # Pillow's HEIF plugin would answer a damaged file with a black picture.
            return CleanPhoto(_as_png(open_heif(content).to_pillow() if image.format == "HEIF" else image), "png")
    except Exception:  # Each reader has its own way of failing.
        return None


def _kept_exif(image: Image.Image, with_orientation: bool) -> bytes:
    """A damaged group of tags is left out."""
    kept = Image.Exif()
    with suppress(Exception):
        orientation = image.getexif().get(ExifTags.Base.Orientation, 1)
        if with_orientation and orientation in range(2, 9):
            kept[ExifTags.Base.Orientation] = int(orientation)
    written = kept.tobytes()
    for group, tags in _KEPT_TAGS.items():
        try:
            found = image.getexif().get_ifd(group)
            if values := {tag: found[tag] for tag in tags if tag in found}:
                kept[group] = values
                written = kept.tobytes()
        except Exception:
            kept.pop(group, None)
    return written


def _as_png(image: Image.Image) -> bytes:
    """Of the first frame, turned upright, since many viewers ignore a PNG's orientation."""
    exif = _kept_exif(image, with_orientation=False)
    image = turned_upright(image)
    image = image if image.mode in _PNG_MODES else in_eight_bits(image)
    pixels = image if image.mode in _PNG_MODES else image.convert("RGBA" if image.has_transparency_data else "RGB")
    pixels.info = {name: value for name, value in pixels.info.items() if name == "transparency"}
    output = BytesIO()
    pixels.save(output, "PNG", exif=exif, compress_level=1)
    return output.getvalue()


def _filtered_jpeg(content: bytes, exif: bytes) -> bytes:
    """Ends with the first picture. What follows it, such as an MPO's further frames, has tags of its own."""
    jfif, segments, at = b"", [], len(_START)
    while (found := _MARKER.search(content, at)) and (marker := found[0]) not in (_START, _END):
        at = found.end() + max(2, int.from_bytes(content[found.end() : found.end() + 2]))
        payload = content[found.end() + 2 : at]
        if marker == _SCAN:
            following = _MARKER.search(content, at)
            at = following.start() if following else len(content)
        if marker == _SCAN or _FOR_THE_DECODER.match(marker):
            segments.append(content[found.start() : at])
        # These two say how the colours are coded. JFIF's last two bytes say that it has no thumbnail.
        elif marker == _JFIF and payload.startswith(b"JFIF\0"):
            jfif = _segment(_JFIF, payload[:12] + b"\0\0")
        elif marker == _ADOBE and payload.startswith(b"Adobe"):
            segments.append(_segment(_ADOBE, payload[:12]))
    return b"".join([_START, jfif, _segment(_EXIF, exif), *segments, _END])


def _segment(marker: bytes, payload: bytes) -> bytes:
    return marker + (len(payload) + 2).to_bytes(2) + payload

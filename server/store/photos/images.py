"""Telling what a photo is from its header, and making upright JPEG copies that any browser shows."""

import threading
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path

from PIL import Image, ImageFile, ImageOps
from pillow_heif import open_heif, register_heif_opener

from server.store.errors import Invalid, TooLarge
from survey_forms.i18n import _
from survey_forms.limits import MAX_PHOTO_PIXELS

register_heif_opener()
# `describe` holds photos to the format's own limit, which is above the one at which Pillow warns.
Image.MAX_IMAGE_PIXELS = None
# A camera file with a damaged tail still shows its crack.
ImageFile.LOAD_TRUNCATED_IMAGES = True

LONG_SIDES = {"thumb": 320, "view": 1600}
# What cameras and galleries give. Pillow's other readers are never handed an upload.
_FORMATS = ("JPEG", "PNG", "HEIF", "WEBP", "AVIF", "GIF", "BMP", "TIFF")
# A JPEG is decoded at a fraction of its size. Anything else needs all its pixels in memory, so those go one by one.
_scaled_decodes = threading.BoundedSemaphore(2)
_whole_decodes = threading.Lock()


@dataclass(frozen=True)
class ImageFacts:
    media_type: str
    width_px: int
    height_px: int


def describe(path: Path) -> ImageFacts:
    """Reads the header alone, so that an upload never waits for the picture to be decoded."""
    try:
        with Image.open(path, formats=_FORMATS) as image:
            facts = ImageFacts("image/jpeg" if image.format == "MPO" else Image.MIME[str(image.format)], *image.size)
    # Each reader has its own way of failing on a file that is not what it claims.
    except Exception as error:
        raise _not_an_image() from error
    if facts.width_px * facts.height_px > MAX_PHOTO_PIXELS:
        raise TooLarge(_("A photo may have at most {limit} megapixels.", limit=MAX_PHOTO_PIXELS // 1_000_000))
    return facts


def upright_jpeg(path: Path, long_side: int) -> bytes:
    """A reduced copy, turned as its EXIF orientation says, and without the original's metadata."""
    try:
        with Image.open(path, formats=_FORMATS) as image:
            scale = min(1, long_side / max(image.size))
            image.draft("RGB", (max(1, round(image.width * scale)), max(1, round(image.height * scale))))
            # A progressive JPEG is held whole by its decoder, whatever the scale.
            scaled = image.format in ("JPEG", "MPO") and not image.info.get("progressive")
            with _scaled_decodes if scaled else _whole_decodes:
                # Where damaged tails are forgiven, the HEIF plugin answers a failure with a black picture.
                return _reduce(open_heif(path).to_pillow() if image.format == "HEIF" else image, long_side)
    except Exception as error:
        raise _not_an_image() from error


def _reduce(image: Image.Image, long_side: int) -> bytes:
    if image.mode in ("P", "1"):
        # These modes can be resized only by dropping pixels, which would lose a hairline crack.
        image = image.convert("RGBA" if image.has_transparency_data else "RGB")
    elif image.mode.startswith("I;16"):
        image = image.point(lambda level: level / 256).convert("L")
    image.thumbnail((long_side, long_side), Image.Resampling.LANCZOS, reducing_gap=3)
    upright = ImageOps.exif_transpose(image).convert("RGBA")
    flat = Image.new("RGB", upright.size, "white")
    flat.paste(upright, mask=upright)
    output = BytesIO()
    flat.save(output, "JPEG", quality=85)
    return output.getvalue()


def _not_an_image() -> Invalid:
    return Invalid(_("This file is not a photo that can be read (JPEG, PNG, HEIC, WebP or AVIF)."), "not_an_image")

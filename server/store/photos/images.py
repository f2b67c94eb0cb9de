"""Telling what a photo is from its header, and making upright JPEG copies that any browser shows."""

import threading
from dataclasses import dataclass
from io import BytesIO
from itertools import islice
from pathlib import Path
from typing import cast

from PIL import Image, ImageFile, ImageMath, ImageOps, ImageSequence, TiffImagePlugin
from pillow_heif import open_heif, register_heif_opener

from server.store.errors import Invalid, TooLarge
from server.store.photos import scans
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


def describe(path: Path, may_be_pdf: bool = False) -> ImageFacts:
    """Reads the header alone, so that an upload never waits for the picture to be decoded."""
    if may_be_pdf and scans.is_pdf(path):
        return ImageFacts(scans.PDF_TYPE, *scans.pdf_page(path, 0).size)
    try:
        with Image.open(path, formats=_FORMATS) as image:
            facts = ImageFacts("image/jpeg" if image.format == "MPO" else Image.MIME[str(image.format)], *image.size)
    # Each reader has its own way of failing on a file that is not what it claims.
    except Exception as error:
        raise _not_an_image() from error
    _check_size(facts.width_px, facts.height_px)
    return facts


def upright_jpeg(path: Path, long_side: int) -> bytes:
    """A reduced copy, turned as its EXIF orientation says, and without the original's metadata."""
    try:
        if scans.is_pdf(path):
            return _reduce(scans.pdf_page(path, 0), long_side)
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


def further_pages(data: bytes) -> list[bytes]:
    """Of a PDF or a TIFF, each page after the first as a JPEG."""
    if data.startswith(scans.PDF_START):
        scans.check_page_count(count := scans.pdf_page_count(data))
        return [_reduce(scans.pdf_page(data, index), scans.LONG_SIDE_PX) for index in range(1, count)]
    if not data.startswith(tuple(TiffImagePlugin.PREFIXES)):
        return []
    pages: list[bytes] = []
    try:
        with Image.open(BytesIO(data), formats=["TIFF"]) as image, _whole_decodes:
            for page in islice(ImageSequence.Iterator(image), 1, None):
                scans.check_page_count(len(pages) + 2)
                _check_size(*page.size)
                pages.append(_reduce(ImageOps.exif_transpose(page), scans.LONG_SIDE_PX))
    except (Invalid, TooLarge):
        raise
    except Exception as error:
        raise _not_an_image() from error
    return pages


def in_eight_bits(image: Image.Image) -> Image.Image:
    """Deep greys fill any range, such as 0 to 1 or 0 to 4,095, so the brightest becomes white."""
    if not image.mode.startswith(("I", "F")):
        return image
    levels = image.convert("I").convert("F") if image.mode != "F" else image
    darkest, brightest = cast(tuple[float, float], levels.getextrema())
    if darkest < 0 and image.mode == "I":
        # Pillow takes unsigned 32 bits for signed.
        levels = ImageMath.lambda_eval(lambda given: given["level"] + (given["level"] < 0) * 2.0**32, level=levels)
        darkest, brightest = cast(tuple[float, float], levels.getextrema())
    black = min(darkest, 0)
    white = brightest if brightest > darkest else next((top for top in (1, 255, 65_535) if brightest <= top), 2**32)
    grey = levels.point(lambda level: (level - black) * (255 / (white - black))).convert("L")
    grey.info = image.info
    return grey


def turned_upright(image: Image.Image) -> Image.Image:
    """The same image. Its tags are dropped, since Pillow would write them again and fail on one of a wrong type."""
    image.load()
    image.getexif()
    image.info.pop("exif", None)
    ImageOps.exif_transpose(image, in_place=True)
    return image


def _check_size(width: int, height: int) -> None:
    if width * height > MAX_PHOTO_PIXELS:
        raise TooLarge(_("A photo may have at most {limit} megapixels.", limit=MAX_PHOTO_PIXELS // 1_000_000))


def _reduce(image: Image.Image, long_side: int) -> bytes:
    if image.mode in ("P", "1"):
        # These modes can be resized only by dropping pixels, which would lose a hairline crack.
        image = image.convert("RGBA" if image.has_transparency_data else "RGB")
    image = in_eight_bits(image)
    image.thumbnail((long_side, long_side), Image.Resampling.LANCZOS, reducing_gap=3)
    upright = turned_upright(image).convert("RGBA")
    flat = Image.new("RGB", upright.size, "white")
    flat.paste(upright, mask=upright)
    output = BytesIO()
    flat.save(output, "JPEG", quality=85)
    return output.getvalue()


def _not_an_image() -> Invalid:
    return Invalid(_("This file is not a photo that can be read (JPEG, PNG, HEIC, WebP or AVIF)."), "not_an_image")

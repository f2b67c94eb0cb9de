import csv
import io
import json
import struct
from base64 import b64encode
from zipfile import ZipFile

import pytest
from PIL import ExifTags, Image, ImageChops, ImageCms, ImageOps, PngImagePlugin
from PIL.ExifTags import IFD

from server.exchange.exports.exporting import export
from server.exchange.photo_metadata import without_names
from server.store.actors import COMMAND_LINE
from server.store.photos.images import upright_jpeg
from server.store.photos.saving import save_photo
from server.store.portfolio import PortfolioFilter
from tests.server.exchange.examples import send
from tests.support import images
from tests.support.cases import load_case
from tests.support.images import encode, sha256

NAME = "Rosa-SN-4711"
XMP = f'<x:xmpmeta xmlns:x="adobe:ns:meta/"><creator>{NAME}</creator></x:xmpmeta>'.encode()
PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes() + NAME.encode()
TAKEN_AT, LATITUDE = "2026:03:14 10:20:30", (33.0, 27.0, 0.0)
ON_ITS_SIDE = images.scene().transpose(Image.Transpose.ROTATE_90)


def exif():
    tags, names = Image.Exif(), ExifTags.Base
    tags.update({names.Orientation: 6, names.Artist: NAME, names.Model: NAME, 0xFDE8: NAME})
    tags[IFD.Exif] = {names.BodySerialNumber: NAME, names.MakerNote: NAME.encode(), names.DateTimeOriginal: TAKEN_AT}
    tags[IFD.GPSInfo] = {1: "S", 2: LATITUDE, ExifTags.GPS.GPSProcessingMethod: NAME.encode()}
    return tags.tobytes()


def segment(marker, payload):
    return bytes([0xFF, marker]) + (len(payload) + 2).to_bytes(2) + payload


def tagged(format, image=ON_ITS_SIDE, **options):
    return encode(image.copy(), format, exif=exif(), xmp=XMP, icc_profile=PROFILE, **options)


def jpeg_with_iptc_and_a_trailer():
    iptc = b"\x1c\x02\x50" + len(NAME).to_bytes(2) + NAME.encode()
    photoshop = segment(0xED, b"Photoshop 3.0\x008BIM\x04\x04\0\0" + len(iptc).to_bytes(4) + iptc + b"\0")
    content = tagged("JPEG", comment=NAME, restart_marker_blocks=1)
    return content[:2] + photoshop + segment(0xE5, NAME.encode()) + content[2:] + NAME.encode()


def jpeg_with_a_comment_between_scans():
    before, scan, after = tagged("JPEG", progressive=True).rpartition(b"\xff\xda")
    return before + segment(0xFE, NAME.encode()) + scan + after


def png_with_text():
    text = PngImagePlugin.PngInfo()
    text.add_text("Author", NAME)
    text.add_itxt("XML:com.adobe.xmp", XMP.decode(), zip=True)
    text.add(b"prVt", NAME.encode(), after_idat=True)
    return tagged("PNG", pnginfo=text)


PHOTOS = {
    "jpeg": jpeg_with_iptc_and_a_trailer,
    "progressive": jpeg_with_a_comment_between_scans,
    "cmyk": lambda: tagged("JPEG", ON_ITS_SIDE.convert("CMYK")),
    "mpo": lambda: tagged("MPO", save_all=True, append_images=[images.scene()]) + tagged("JPEG"),
    "png": png_with_text,
    "heic": lambda: tagged("HEIF"),
    "webp": lambda: tagged("WEBP"),
    "avif": lambda: tagged("AVIF"),
    "tiff": lambda: tagged("TIFF"),
    "cmyk tiff": lambda: tagged("TIFF", ON_ITS_SIDE.convert("CMYK")),
    "gif": lambda: encode(images.scene(), "GIF", comment=NAME),
    "bmp": lambda: encode(images.scene(), "BMP") + NAME.encode(),
}


def stored(store, surveyor, content):
    save_photo(store, sha256(content), io.BytesIO(content), surveyor)
    send(store, load_case("masonry-health-unit") | {"photos": [{"id": "p1", "sha256": sha256(content)}]}, surveyor)


def exported(store, format, **options):
    output = io.BytesIO()
    export(store, format, output, PortfolioFilter(), COMMAND_LINE, **options)
    return output


def index_of(archive):
    return list(csv.DictReader(io.StringIO(archive.read("index.csv").decode("utf-8-sig"))))


def as_shown(content):
    return ImageOps.exif_transpose(Image.open(io.BytesIO(content))).convert("RGB")


@pytest.mark.parametrize("kind", PHOTOS)
def test_the_zip_has_the_same_pixels_and_no_name_and_json_has_the_same_bytes(store, surveyor, kind):
    original = PHOTOS[kind]()
    assert NAME.encode() in original
    stored(store, surveyor, original)

    archive = ZipFile(exported(store, "photos"))
    [row] = index_of(archive)
    copy = archive.read(row["file"])
    image = Image.open(io.BytesIO(copy))
    image.load()
    assert row["file"].endswith({"JPEG": ".jpg", "PNG": ".png"}[image.format])
    assert NAME.encode() not in copy and NAME not in repr(image.info)
    assert ImageChops.difference(as_shown(copy), as_shown(original)).getbbox() is None
    assert images.is_upright(encode(as_shown(copy), "BMP"))
    if kind not in ("gif", "bmp"):
        assert image.getexif().get_ifd(IFD.Exif) == {ExifTags.Base.DateTimeOriginal: TAKEN_AT}
        assert image.getexif().get_ifd(IFD.GPSInfo) == {1: "S", 2: LATITUDE}

    photos = json.loads(exported(store, "json", with_photos=True).getvalue())["photos"]
    assert b64encode(original).decode() in json.dumps(photos)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_every_orientation_is_kept(orientation):
    copy = without_names(images.jpeg(orientation=orientation), "image/jpeg").content
    assert images.is_upright(encode(as_shown(copy), "BMP"))


def test_a_jpeg_with_damaged_tags_or_a_lost_tail_is_still_copied():
    damaged = encode(images.scene(), "JPEG", exif=b"Exif\0\0" + NAME.encode())
    assert as_shown(without_names(damaged, "image/jpeg").content).tobytes() == as_shown(damaged).tobytes()
    assert as_shown(without_names(tagged("JPEG")[:-20], "image/jpeg").content).size == (64, 48)


@pytest.mark.parametrize("format", ["JPEG", "PNG", "WEBP"])
def test_a_tag_of_a_wrong_type_keeps_no_photo_from_being_turned(format, tmp_path):
    on_its_side, resolution_as_text = struct.pack("<HHIHH", 274, 3, 1, 6, 0), struct.pack("<HHI4s", 282, 2, 3, b"72")
    tags = b"Exif\0\0II*\0\x08\0\0\0\x02\0" + on_its_side + resolution_as_text + bytes(4)
    (path := tmp_path / "photo").write_bytes(encode(Image.new("RGB", (64, 32)), format, exif=tags))
    assert as_shown(upright_jpeg(path, 320)).size == (32, 64)
    assert as_shown(without_names(path.read_bytes(), Image.MIME[format]).content).size == (32, 64)


def test_a_photo_that_cannot_be_decoded_is_listed_and_left_out(store, surveyor):
    whole = images.heic()
    pixels_at = whole.index(b"mdat") + 4
    stored(store, surveyor, whole[:pixels_at] + b"\xff" * 40 + whole[pixels_at + 40 :])
    archive = ZipFile(exported(store, "photos"))
    assert archive.namelist() == ["index.csv"]
    assert [(row["file"], row["on_server"]) for row in index_of(archive)] == [("", "true")]

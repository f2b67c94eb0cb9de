"""Pictures made for tests. Upright, each is red at the top left, green at the top right and blue below."""

import hashlib
import random
from base64 import b64decode
from io import BytesIO

from PIL import ExifTags, Image

# What a camera does to the upright scene when it writes each EXIF orientation.
_AS_STORED = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_90,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_270,
}

# The 64 x 48 scene, stored on its side with a rotation. Kept encoded, so that its hash never changes.
_HEIC = (
    "AAAAHGZ0eXBoZWljAAAAAG1pZjFoZWljbWlhZgAAAchtZXRhAAAAAAAAACFoZGxyAAAAAAAAAABwaWN0AAAAAAAAAAAAAAAAAAAAADRpbG9jAAAA"
    "AERAAAIAAQAAAAAB7AABAAAAAAAAADoAAgAAAAACJgABAAAAAAAAACQAAAA4aWluZgAAAAAAAgAAABVpbmZlAgAAAAABAABodmMxAAAAABVpbmZl"
    "AgAAAQACAABFeGlmAAAAAA5waXRtAAAAAAABAAABB2lwcnAAAADmaXBjbwAAAHZodmNDAQNwAAAAkAAAAAAAHvAA/P34+AAADwNgAAEAGEABDAH/"
    "/wNwAAADAJAAAAMAAAMAHroCQGEAAQAqQgEBA3AAAAMAkAAAAwAAAwAeoCCBBZbq5Ka5uAhoMCAAAAMDIAAAAwAhYgABAAZEAcFzwIkAAAATY29s"
    "cm5jbHgAAQANAAaAAAAAFGlzcGUAAAAAAAAAQAAAAEAAAAAoY2xhcAAAADAAAAABAAAAQAAAAAH////wAAAAAgAAAAAAAAACAAAAEHBpeGkAAAAA"
    "AwgICAAAAAlpcm90AwAAABlpcG1hAAAAAAAAAAEAAQaBAgMFhIYAAAAaaXJlZgAAAAAAAAAOY2RzYwACAAEAAQAAAGZtZGF0AAAANigBrxOA5Ta2"
    "WzA9f75aX+wH4xnn/T6H3kHeXDT9/CWH1lDB9v/2LCYynBfryf48SuBJC4wJIAAAAAZFeGlmAABNTQAqAAAACAABARIAAwAAAAEABgAAAAAAAA=="
)


def sha256(content):
    return hashlib.sha256(content).hexdigest()


def scene(width=64, height=48):
    image = Image.new("RGB", (width, height), "blue")
    image.paste("red", (0, 0, width // 2, height // 2))
    image.paste("lime", (width // 2, 0, width, height // 2))
    return image


def encode(image, format, **options):
    output = BytesIO()
    image.save(output, format, **options)
    return output.getvalue()


def jpeg(width=64, height=48, orientation=1, seed=0):
    """`width` and `height` are those of the upright picture. Each seed gives other bytes."""
    image = scene(width, height)
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    stored = image.transpose(_AS_STORED[orientation]) if orientation in _AS_STORED else image
    return encode(stored, "JPEG", exif=exif, comment=str(seed))


def bulky_jpeg(size_bytes, seed):
    """A small picture padded to a real photo's size, which is quick to make and does not compress."""
    picture = jpeg(seed=seed)
    return picture + random.Random(seed).randbytes(size_bytes - len(picture))


def png(width=64, height=48):
    return encode(scene(width, height), "PNG")


def mpo(width=64, height=48):
    """Two pictures in one file, as phones write under the name .jpg."""
    return encode(scene(width, height), "MPO", save_all=True, append_images=[Image.new("RGB", (16, 12))])


def heic():
    return b64decode(_HEIC)


def is_upright(content):
    """Whether the pixels show the scene upright, with no EXIF orientation left that would turn it again."""
    with Image.open(BytesIO(content)) as image:
        width, height = image.size
        pixels = image.convert("RGB")
        corners = [pixels.getpixel((width * x // 4, height * y // 4)) for x, y in ((1, 1), (3, 1), (2, 3))]
        unturned = image.getexif().get(ExifTags.Base.Orientation, 1) == 1
        return unturned and [colour.index(max(colour)) for colour in corners] == [0, 1, 2]


def camera_jpeg(width=64, height=48, orientation=1, endian=">"):
    """Taken in Santiago on 14 March 2026."""
    exif = Image.Exif()
    exif.endian = endian
    exif[ExifTags.Base.Orientation] = orientation
    exif[ExifTags.IFD.Exif] = {0x9003: "2026:03:14 10:20:30", 0x9011: "-03:00"}
    exif[ExifTags.IFD.GPSInfo] = {1: "S", 2: (33.0, 27.0, 0.0), 3: "W", 4: (70.0, 39.0, 36.0)}
    image = scene(width, height)
    return encode(image.transpose(_AS_STORED[orientation]) if orientation > 1 else image, "JPEG", exif=exif)


CAMERA_FACTS = {"taken_at": "2026-03-14T10:20:30-03:00", "latitude": -33.45, "longitude": -70.66}

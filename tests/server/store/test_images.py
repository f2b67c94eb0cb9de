"""The quick reading of a JPEG's size, against Pillow's."""

import random
from contextlib import suppress
from io import BytesIO

import pytest
from PIL import Image

from server.store.photos.images import plain_jpeg_size
from tests.support import images

PLAIN = [images.jpeg(), images.jpeg(orientation=6), images.encode(images.scene(300, 7), "JPEG", progressive=True)]


@pytest.mark.parametrize("photo", PLAIN, ids=["upright", "on its side", "progressive"])
def test_a_plain_jpeg_has_pillows_size_once_its_whole_header_is_there(photo):
    end = photo.index(b"\xff\xda") + 2
    assert plain_jpeg_size(photo[:end]) == Image.open(BytesIO(photo)).size
    assert {plain_jpeg_size(photo[:length]) for length in range(end)} == {None}


def test_a_second_frame_cannot_hide_behind_a_small_first_one():
    photo = images.jpeg()
    at = photo.index(b"\xff\xc0")
    huge = photo[at : at + 5] + b"\xff" * 4 + photo[at + 9 : at + 19]
    assert plain_jpeg_size(photo[: at + 19] + huge + photo[at + 19 :]) is None


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_damaged_header_never_gives_another_size_than_pillows():
    generator, compared = random.Random(0), 0
    for _ in range(3000):
        photo = bytearray(generator.choice(PLAIN))
        for _ in range(2):
            photo[generator.randrange(photo.index(b"\xff\xda"))] = generator.choice([0, 255, generator.randrange(256)])
        if size := plain_jpeg_size(bytes(photo)):
            with suppress(OSError):
                assert Image.open(BytesIO(photo)).size == size
                compared += 1
    assert compared > 1000

import pytest
from hypothesis import given, seed
from hypothesis import strategies as st

from client.photos.exif import Exif
from tests.support.images import CAMERA_FACTS, camera_jpeg, jpeg


def read(content):
    return Exif(content.__getitem__, len(content))


@pytest.mark.parametrize("endian", "<>")
def test_time_position_and_orientation_are_read_in_either_byte_order(endian):
    content = camera_jpeg(orientation=6, endian=endian)
    assert (read(content).facts, content[read(content).orientation_at]) == (CAMERA_FACTS, 6)


def test_a_picture_that_says_nothing_gives_nothing():
    assert read(jpeg()).facts == read(b"").facts == {}


@seed(0)
@given(st.dictionaries(st.integers(2, 260), st.integers(0, 255), max_size=6), st.integers(0, 400))
def test_a_damaged_block_never_raises_or_gives_a_place_off_the_earth(damage, length):
    content = bytes(damage.get(at, byte) for at, byte in enumerate(camera_jpeg()))[:length]
    facts = read(content).facts
    assert abs(facts.get("latitude", 0)) <= 90 and abs(facts.get("longitude", 0)) <= 180

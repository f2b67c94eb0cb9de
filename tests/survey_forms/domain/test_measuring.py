import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageFilter

from server.languages import use_language
from survey_forms.domain.damage import crack_grade
from survey_forms.domain.measuring import grade_warning, is_too_coarse, limits_spanned, measure
from survey_forms.drawing.photo_marks import draw_marks
from tests.support.examples import tries


def mark(kind, x1, y1, x2, y2, **more):
    return {"id": kind, "kind": kind, "x1": x1 / 4000, "y1": y1 / 3000, "x2": x2 / 4000, "y2": y2 / 3000, **more}


def photo(*marks):
    return {"width_px": 4000, "height_px": 3000, "marks": list(marks)}


SCALE = mark("scale", 1000, 500, 2000, 500, length_mm=50)
WIDTH = mark("width", 2000, 1500, 2006, 1508)


def test_width_follows_from_the_known_length_in_any_direction():
    # 10 px at 0.05 mm each; at worst 12 px against 998, which is 0.6012 mm.
    assert measure(photo(SCALE, WIDTH)) == {"width_mm": 0.5, "uncertainty_mm": 0.21, "pixel_mm": pytest.approx(0.05)}


@pytest.mark.parametrize(
    "unfit",
    [
        photo(SCALE),
        photo(WIDTH),
        photo({**SCALE, "length_mm": "5,"}, WIDTH),
        photo({**SCALE, "length_mm": 0}, WIDTH),
        photo(mark("scale", 5, 5, 6, 5, length_mm=50), WIDTH),
        photo(SCALE, mark("width", 5, 5, 5, 5)),
        photo(SCALE, {**WIDTH, "x2": None}),
        {"marks": [SCALE, WIDTH]},
    ],
)
def test_incomplete_marks_give_no_width(unfit):
    assert measure(unfit) is None


OFF_BY = st.floats(-1, 1)


@settings(derandomize=True, max_examples=tries(150))
@given(st.floats(3, 300), st.floats(40, 2500), st.floats(0, math.pi / 2), st.tuples(OFF_BY, OFF_BY, OFF_BY, OFF_BY))
def test_the_true_width_lies_within_the_uncertainty(width_px, scale_px, angle, slips):
    def marked(kind, first, last, **more):
        along_x, along_y = math.cos(angle), math.sin(angle)
        return mark(kind, 9 + first * along_x, 9 + first * along_y, 9 + last * along_x, 9 + last * along_y, **more)

    scale = marked("scale", slips[0], scale_px + slips[1], length_mm=50)
    reading = measure(photo(scale, marked("width", slips[2], width_px + slips[3])))
    assert abs(reading["width_mm"] - 50 * width_px / scale_px) <= reading["uncertainty_mm"] + 1e-7


@pytest.mark.parametrize(("material", "step"), [("concrete", 0.05), ("masonry", 0.5)])
def test_a_limit_is_spanned_exactly_when_the_grade_could_differ(material, step):
    def grade(steps):
        return crack_grade({"material": material, "width_mm": round(steps * step, 2)})

    for steps in range(3, 26):
        assert bool(limits_spanned(steps * step, 2 * step, material)) == (grade(steps - 2) != grade(steps + 2))


def test_the_warning_names_the_limits_of_structural_cracks():
    crack = {"member": "column", "material": "concrete", "width_mm": 0.8, "uncertainty_mm": 0.4}
    with use_language("en"):
        assert "(0.5 mm; 1 mm)" in grade_warning(crack)
    for change in ({"uncertainty_mm": 0.1}, {"member": "non_structural"}, {"material": None}, {"width_mm": "0,"}):
        assert grade_warning(crack | change) is None


def test_marks_are_drawn_in_the_pictures_proportions_with_their_words():
    note = {"id": "t", "kind": "text", "x1": 1, "y1": 1, "text": "Armadura\n<a la vista>"}
    with use_language("es"):
        drawing = draw_marks(photo(mark("arrow", 400, 300, 2000, 1500), SCALE, WIDTH, note))
    assert (drawing["width"], drawing["height"]) == (1000, 750)
    assert drawing["shapes"][0]["points"] == [(100, 75), (500, 375)]
    assert [s["text"] for s in drawing["shapes"] if "text" in s] == ["50 mm", "0,50 ± 0,21 mm", "Armadura <a la vista>"]
    plate = drawing["shapes"][-2]
    assert (plate["x"] + plate["width"], plate["y"] + plate["height"]) == pytest.approx((1000, 750))


@pytest.mark.parametrize(
    "bare",
    [
        {},
        photo(),
        {"marks": [SCALE]},
        photo({"kind": "arrow", "x1": "a"}, mark("line", 1, 1, 1, 1), mark("?", 1, 1, 9, 9)),
    ],
)
def test_a_photo_without_whole_marks_has_no_drawing(bare):
    assert draw_marks(bare) is None


@pytest.mark.parametrize("width_px", [1, 2, 3, 5, 8, 20])
def test_the_range_holds_the_true_width_of_a_blurred_line_read_at_half_its_depth(width_px):
    picture = Image.new("L", (2000, 1), 220)
    picture.paste(40, (1000, 0, 1000 + 10 * width_px, 1))
    # Ten times finer than the photo, whose blur is then 1.5 of its pixels.
    row = picture.filter(ImageFilter.GaussianBlur(15)).tobytes()
    read_px = sum(value < (220 + min(row)) / 2 for value in row) / 10
    marks = [SCALE, WIDTH | {"x1": 0.5, "y1": 0.5, "x2": 0.5 + read_px / photo()["width_px"], "y2": 0.5}]
    reading = measure(photo(*marks))
    assert abs(reading["width_mm"] - width_px * reading["pixel_mm"]) <= reading["uncertainty_mm"]
    assert is_too_coarse(reading) == (width_px <= 2)

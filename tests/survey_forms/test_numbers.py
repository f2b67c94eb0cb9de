from hypothesis import given, settings
from hypothesis import strategies as st

from server.languages import use_language
from survey_forms.engine.addresses import field_at
from survey_forms.numbers import format_number, parse_number
from tests.survey_forms.vectors import mismatches

seeded = settings(derandomize=True, deadline=None)


def test_the_shared_vectors():
    assert mismatches() == []


def test_a_length_may_be_typed_in_any_unit_of_length_and_no_other():
    height = field_at(["storeys", "s", "height_m"])
    typed = ("2,85 m", "3m", "285 cm", "30 mm", "3 kg", "3 m2")
    assert [height.readings(text) for text in typed] == [[2.85], [3], [2.85], [0.03], [], []]


def test_an_impossible_reading_needs_no_question():
    assert field_at(["location", "latitude"]).readings("-33.456") == [-33.456]
    assert field_at(["storeys", "s", "weight_tf"]).readings("1,234") == [1.234, 1234]


@seeded
@given(st.integers(-(10**11), 10**11), st.integers(0, 6), st.sampled_from(["es", "en"]))
def test_what_is_shown_reads_back_as_the_same_number(digits, places, language):
    value = digits / 10**places
    with use_language(language):
        assert value in parse_number(format_number(value))


@seeded
@given(st.integers(0, 10**9), st.integers(0, 99), st.sampled_from([".,", ",.", " ,", " ."]))
def test_grouped_numbers_have_one_reading(whole, cents, marks):
    text = f"{whole:,}".replace(",", marks[0]) + f"{marks[1]}{cents:02d}"
    assert parse_number(text) == [float(f"{whole}.{cents:02d}")]


@seeded
@given(st.text("0123456789.,- e+x\u00a0²"))
def test_any_text_has_at_most_two_finite_readings(text):
    readings = parse_number(text)
    assert len(readings) <= 2
    assert all(abs(reading) < float("inf") for reading in readings)

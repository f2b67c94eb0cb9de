import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from survey_forms.typed_arithmetic import work_out
from tests.support.examples import tries


@pytest.mark.parametrize(
    ("text", "unit", "values"),
    [
        ("21 MPa", "kgf/cm²", [214.14]),
        ("3000 psi", "kgf/cm²", [210.921]),
        ("210 kg/cm2", "kgf/cm²", [210]),
        ("280 cm", "m", [2.8]),
        ("336 m2", "m²", [336]),
        ("5,1-1,8", "m", [3.3]),
        ("18x27", "m²", [486]),
        ("18 m × 27 m - 4*5", "m²", [466]),
        ("=5.1 m − 90 cm", "m", [4.2]),
        ("12/4", "m", [3]),
        ("3 + 40 cm", "m", [0.43, 3.4]),
        ("1.200+1", "m", [2.2, 1201]),
        ("21 MPa", "m", []),
        ("1/0", "m", []),
        ("5-", "m", []),
        ("1+" * 60 + "1", "m", []),
    ],
)
def test_units_and_sums(text, unit, values):
    assert work_out(text, unit) == values


@settings(derandomize=True, max_examples=tries(300), deadline=None)
@given(st.text("0123456789.,+-*/x cm²MPae", max_size=20))
def test_any_text_gives_at_most_two_finite_numbers(text):
    values = work_out(text, "m")
    assert len(values) <= 2
    assert all(abs(value) < 1e15 for value in values)

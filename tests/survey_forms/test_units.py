import pytest

from survey_forms.units import split_unit, unit_named, units_like


@pytest.mark.parametrize(
    ("unit", "other", "size"),
    [
        ("cm", "in", 2.54),
        ("kgf/cm²", "MPa", 10.197),
        ("kgf/cm²", "psi", 0.070307),
        ("tf/m²", "kPa", 0.10197),
        ("kN", "kip", 4.4482),
        ("tf/m", "kN/mm", 101.97),
        ("m²", "ft²", 0.092903),
    ],
)
def test_units_have_their_defined_sizes(unit, other, size):
    assert units_like(unit)[other] == pytest.approx(size, rel=1e-4)


@pytest.mark.parametrize(
    ("text", "number", "unit"),
    [
        ("0,40 m", "0,40", "m"),
        ("210kg/cm2", "210", "kgf/cm²"),
        ("1e3 Mts.", "1e3", "m"),
        ('12"', "12", "in"),
        ("3 ejes", "3", None),
    ],
)
def test_a_number_is_told_from_its_unit(text, number, unit):
    digits, written = split_unit(text)
    assert (digits, unit_named(written)) == (number, unit)

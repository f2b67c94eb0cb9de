import pytest

from server.store.text import code_key, fold, similar_names


@pytest.mark.parametrize(
    ("code", "key"), [("00777", "777"), ("H-01", "h-01"), ("10", "10"), (" S / C ", ""), ("--", "")]
)
def test_a_code_is_compared_without_its_leading_zeros_and_a_placeholder_is_none(code, key):
    assert code_key(code) == key


@pytest.mark.parametrize(
    ("one", "other", "similar"),
    [
        ("H. de Ñuble", "Hospital de Ñuble", True),
        ("Hospital Sna José", "Hospital San José", True),
        ("Posta 11", "Posta 12", False),
        ("CESFAM Norte I", "CESFAM Norte II", False),
        ("Posta Norte", "Posta Sur", False),
    ],
)
def test_similar_names(one, other, similar):
    assert similar_names(fold(one), fold(other)) is similar

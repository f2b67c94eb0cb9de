"""Spanish as each country writes its numbers."""

import re

import pytest

from server.languages import catalogue, set_number_country, use_language
from survey_forms.i18n import _
from survey_forms.numbers import format_number


@pytest.mark.parametrize(("country", "text"), [("CL", "0,25"), ("PE", "0.25"), ("MX", "0.25"), ("SV", "0.25")])
def test_the_country_decides_the_decimal_mark(country, text):
    set_number_country(country)
    with use_language("es"):
        assert format_number(0.25, 2) == text


def test_numbers_within_a_sentence_have_the_countrys_mark_and_a_users_words_keep_theirs():
    def with_commas(country):
        set_number_country(country)
        with use_language("es"):
            return [_(text) for text in catalogue("es") if re.search(r"\d,\d", _(text))]

    assert "A0 = 0,2 g en la zona 1." in with_commas("CL")
    assert with_commas("PE") == ["La coma, como en 2,5"]
    with use_language("es"):
        assert _("A0 = 0.2 g in zone 1.") == "A0 = 0.2 g en la zona 1."
        assert _("Signed in as {name}", name="1,5") == "Sesión de 1,5"

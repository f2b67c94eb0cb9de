import re
from contextlib import suppress
from datetime import date, timedelta

import pytest
from hypothesis import given, seed
from hypothesis import strategies as st

from server.exchange.xlsform.expressions import parse_expression
from server.exchange.xlsform.patterns import Unsupported, compile_pattern
from survey_forms.schema.questions.conversions import to_date, to_number, to_text
from survey_forms.schema.questions.expressions import FUNCTIONS, OPERATORS, evaluate
from survey_forms.schema.questions.patterns import matches
from tests.server.exchange.xlsform.examples import PARSED, VALUES
from tests.survey_forms.expression_vectors import Fixed, mismatches

ATOMS = st.sampled_from(["a", "b", ".", r"\d", r"\W", "[a-b1]", r"[^a\s]", "[]a-]", r"\x61", r"\ ", "{", "^", "$"])
PATTERNS = st.recursive(
    ATOMS,
    lambda inner: (
        st.builds("{}{}".format, inner, inner)
        | st.builds("({}|{})".format, inner, inner)
        | st.builds("({}){}".format, inner, st.sampled_from(["*", "+", "?", "{2}", "{0,2}", "{1,}", "{,1}", "*?"]))
    ),
    max_leaves=6,
)
OPERANDS = st.sampled_from([*(f"${{{name}}}" for name in VALUES), "0", "2.5", "''", "1 div 0", "999999999999999"])
EXPRESSIONS = st.recursive(
    OPERANDS,
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from(list(OPERATORS)), inner)
        | st.builds("{}({})".format, st.sampled_from(list(FUNCTIONS)), st.lists(inner, max_size=3).map(", ".join))
    ),
    max_leaves=8,
)


def test_expressions_mean_what_they_do_in_odk():
    assert mismatches(PARSED, VALUES) == []


@seed(0)
@given(EXPRESSIONS | st.text("(){}$.,'1a -", max_size=12))
def test_what_parses_can_be_worked_out(text):
    with suppress(Unsupported):
        values = type("Any", (dict,), {"__missing__": lambda _self, _name: ""})(VALUES)
        assert isinstance(to_text(evaluate(parse_expression(text, "n"), Fixed(values))), str)


@seed(0)
@given(PATTERNS, st.lists(st.text("ab1 ", max_size=5), min_size=8, max_size=8))
def test_patterns_match_as_pythons_do(pattern, texts):
    program = compile_pattern(pattern)
    assert [matches(program, text) for text in texts] == [bool(re.fullmatch(pattern, text)) for text in texts]


def test_a_pattern_that_would_backtrack_for_years_answers():
    assert not matches(compile_pattern("(a+)+b"), "a" * 4000)


@seed(0)
@given(st.integers(-300_000, 2_000_000))
def test_dates_count_days_both_ways(days):
    text = (date(1970, 1, 1) + timedelta(days)).isoformat()
    assert (to_number(text), to_date(days)) == (days, text)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("pulldata('a', 'b')", r"pulldata\(\)"),
        (".. > 1", r"“\.\.”"),
        ("${a}[1]", r"“\[”"),
        ("${last-saved#a}", "last-saved"),
        ("1 +", "too soon"),
        ("if(1, 2)", "number of arguments"),
        ("(" * 500 + "1" + ")" * 500, "levels"),
        ("regex(., ${pattern})", "written out"),
        ("regex(., '(?=a)b')", "look ahead"),
        ("regex(., '((a{99}){99}){99}')", "steps"),
        ("regex(., '(((){999}){999}){999}[')", "cannot be read"),
        ("regex(., '(a{1,999999999999}){0}')", "steps"),
        ("regex(., '" + "(" * 3000 + "')", "steps"),
        *((f"regex(., '{pattern}')", "look ahead") for pattern in ("(?i)a", r"(a)\1", r"a\b", "a*+")),
        *((f"regex(., '{pattern}')", "cannot be read") for pattern in ("(a", "a)", "[]", "*a", "a**", "a{2,1}")),
        *((f"regex(., '{pattern}')", "cannot be read") for pattern in ("[b-a]", "[a&&b]", "[[a]]", r"\p{L}", "a\\")),
    ],
)
def test_anything_else_is_named(text, reason):
    with pytest.raises(Unsupported, match=reason):
        parse_expression(text, "n")

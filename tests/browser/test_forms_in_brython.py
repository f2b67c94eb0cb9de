"""The tablet and the server must agree, so survey_forms' own examples run in Brython too."""

import json

import pytest
from hypothesis import given, seed
from hypothesis import strategies as st

from server.store.deltas import apply_delta, fingerprint, make_delta
from server.store.text import fold
from survey_forms.checks.validation import validate
from tests.server.exchange.xlsform.examples import PARSED, VALUES
from tests.support.images import sha256
from tests.support.json_values import JSON_VALUES
from tests.survey_forms import expression_vectors, language_vectors, scope_vectors, vectors
from tests.survey_forms.checks.flawed import ERRORS, WARNINGS, flawed


def test_numbers_classes_and_grades(brython):
    brython.add_module(vectors)
    assert brython.run("from tests.survey_forms.vectors import mismatches\nreturn mismatches()") == []


def test_validation_finds_the_same_problems(brython):
    surveys = [flawed(path, value) for path, value, *_ in ERRORS + WARNINGS]
    source = "from survey_forms.checks.validation import validate\nreturn [validate(survey) for survey in surveys]"
    assert brython.run(source, surveys=surveys) == [validate(survey) for survey in surveys]


def test_the_tablet_folds_text_as_the_server_does(brython):
    texts = ["  Ñuñoa  CENTRO ", "Pingüino", "Straße", "N.º 2", "ﬁn\u00a0del mundo", "A'", "1-12", ""]
    folded = brython.run("from client.platform.text import fold\nreturn [fold(text) for text in texts]", texts=texts)
    assert folded == [fold(text) for text in texts]


def test_a_forms_expressions_give_the_same(brython):
    brython.add_module(expression_vectors)
    source = """
        from client.platform.extension import load_questions
        await load_questions()
        from tests.survey_forms.expression_vectors import mismatches
        return mismatches(parsed, values)
    """
    assert brython.run(source, parsed=PARSED, values=VALUES) == []


@seed(0)
@given(st.lists(st.tuples(JSON_VALUES, JSON_VALUES), min_size=5, max_size=5))
def test_the_tablet_and_the_server_read_each_others_differences(brython, pairs):
    script = """(cases) => cases.map(([old, now, delta]) => [
        GRIETA.makeDelta(old, now), GRIETA.applyDelta(old, delta), [...GRIETA.canonicalBytes(now)]])"""
    cases = [[json.dumps(each) for each in (old, new, make_delta(old, new))] for old, new in pairs]
    for (old, new), (delta, applied, canonical) in zip(pairs, brython.device.page.evaluate(script, cases), strict=True):
        assert apply_delta(old, json.loads(delta)) == json.loads(applied) == new
        assert sha256(bytes(canonical)) == fingerprint(new)


@pytest.mark.parametrize("group", language_vectors.GROUPS)
def test_the_shortcuts_leave_the_language_as_it_is(brython, group):
    brython.add_module(language_vectors)
    found = brython.run("from tests.survey_forms.language_vectors import GROUPS\nreturn GROUPS[group]()", group=group)
    assert found == json.loads(json.dumps(language_vectors.GROUPS[group]()))


def test_trimming_leaves_a_functions_scope_as_it_is(brython):
    brython.add_module(scope_vectors)
    found = brython.run("from tests.survey_forms.scope_vectors import scopes\nreturn scopes()")
    assert found == scope_vectors.scopes() == ["Base", "Base", [1, ["held", "own"]]]


def test_json_is_read_as_the_server_reads_it(brython):
    texts = ['{"a": [1, 2.5, null, true, "ñ😀"], "-1": {}, "b": []}', "[12345678901234567890, 0.30000000000000004]"]
    found = brython.run("return [repr(JSON.parse(text)) for text in texts]", texts=texts)
    assert found == [repr(json.loads(text)) for text in texts]

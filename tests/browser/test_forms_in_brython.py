"""The tablet and the server must agree, so survey_forms' own examples run in Brython too."""

from survey_forms.checks.validation import validate
from tests.survey_forms import vectors
from tests.survey_forms.checks.flawed import ERRORS, WARNINGS, flawed


def test_numbers_classes_and_grades(brython):
    brython.add_module(vectors)
    assert brython.run("from tests.survey_forms.vectors import mismatches\nreturn mismatches()") == []


def test_validation_finds_the_same_problems(brython):
    surveys = [flawed(path, value) for path, value, *_ in ERRORS + WARNINGS]
    source = "from survey_forms.checks.validation import validate\nreturn [validate(survey) for survey in surveys]"
    assert brython.run(source, surveys=surveys) == [validate(survey) for survey in surveys]

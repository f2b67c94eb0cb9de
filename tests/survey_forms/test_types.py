"""The types that mypy checks describe the documents that really exist."""

from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

import pytest

import server
from server.methods.settings import SETTINGS
from survey_forms.schema.fields import ChoiceSet, Flag, Group, Items, Number, NumberList
from survey_forms.schema.survey import SURVEY
from survey_forms.types.problems import Problem
from survey_forms.types.results import ResultDocument, Settings
from survey_forms.types.survey import SurveyDocument
from tests.server.methods.published import pavilion_study
from tests.support.cases import CASE_NAMES, load_case


def assert_declares(shape, group):
    hints = get_type_hints(shape)
    assert hints.keys() == {field.name for field in group.fields} | ({"id"} if isinstance(group, Items) else set())
    for field in group.fields:
        hint = hints[field.name]
        assert (get_origin(hint) is list) == isinstance(field, Items | NumberList | ChoiceSet), field.name
        assert (hint is bool) == isinstance(field, Flag), field.name
        if isinstance(field, Group):
            assert_declares(get_args(hint)[0] if isinstance(field, Items) else hint, field)
        elif isinstance(field, Number):
            assert {hint, *get_args(hint)} & {int, float}, field.name


def fits(value, hint):
    parts, origin = get_args(hint), get_origin(hint)
    if is_typeddict(hint):
        hints = get_type_hints(hint)
        return isinstance(value, dict) and all(key in hints and fits(value[key], hints[key]) for key in value)
    if origin in (Union, UnionType):
        return any(fits(value, part) for part in parts)
    if origin in (list, dict):
        return type(value) is origin and all(
            fits(each, parts[-1]) for each in (value if origin is list else value.values())
        )
    if hint is Any:
        return True
    if origin is Literal:
        return value in parts
    return type(value) in {float: (int, float), None: (NoneType,)}.get(hint, (hint,))


def test_the_types_have_every_declared_field_and_no_other():
    assert_declares(SurveyDocument, SURVEY)
    assert_declares(Settings, SETTINGS)


@pytest.mark.parametrize("name", CASE_NAMES)
def test_results_and_problems_have_only_keys_of_their_types(name):
    survey = load_case(name)
    survey["studies"] = {"pushover": pavilion_study(), "el_salvador": {"rigid_roof": True}}
    survey["site"] = {"demand": "nch433", "zone": 2, "soil": "II"}
    for storey in survey["storeys"]:
        storey |= {"stiffness_x_tf_m": 50_000, "stiffness_y_tf_m": 50_000}
    survey["structure"] |= {"weight_source": "unknown", "concrete_strength_source": "unknown"}
    survey["condition"]["settlement_cm"] = 900
    result = server.assess(survey)
    assert [key for key in result if not fits({key: result[key]}, ResultDocument)] == []
    assert (problems := server.validate(survey)) and fits(problems, list[Problem])
    assert not fits(result | {"outcome": {"cod": "passes"}}, ResultDocument)

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from werkzeug.datastructures import MultiDict

from server.languages import use_language
from server.review.controls import read, show
from survey_forms.engine.addresses import field_at
from survey_forms.schema.fields import Number, NumberList
from survey_forms.schema.site import SITE
from tests.support.cases import load_case
from tests.support.examples import tries

WEIGHT = field_at(["storeys", "s1", "weight_tf"])


def enter(field, text, survey=None, **more):
    return read(field, MultiDict({field.name: text, **more}), survey=survey)


@pytest.mark.parametrize(("text", "value"), [("0,3", 0.3), (",3", 0.3), (" 1.234,5 ", 1234.5), ("12", 12), ("", None)])
def test_numbers_are_read_as_people_type_them(text, value):
    control = enter(WEIGHT, text)

    assert (control.ok, control.value) == (True, value)


@pytest.mark.parametrize("text", ["heavy", "-3", "0", "nan", "1e999", "0x10"])
def test_an_impossible_number_is_an_error_and_stays_in_its_box(text):
    control = enter(WEIGHT, text)

    assert (control.ok, control.value, control.text) == (False, None, text)


def test_an_ambiguous_number_is_asked_about_and_the_answer_is_taken():
    asked = enter(WEIGHT, "1,234")
    assert not asked.ok
    assert asked.options == (("1.234", "1.234 (about 1.2)"), ("1234", "1234"))

    answer = {"weight_tf.asked": "1,234", "weight_tf.meant": "1234"}
    assert enter(WEIGHT, "1,234", **answer).value == 1234
    assert not enter(WEIGHT, "1.234", **answer).ok
    assert enter(WEIGHT, "12,5", **answer).value == 12.5


@settings(derandomize=True, max_examples=tries(200), deadline=None)
@given(st.integers(1, 10**8), st.integers(0, 5), st.sampled_from(["es", "en"]))
def test_a_number_sent_back_untouched_keeps_its_value(digits, decimals, language):
    field, value = Number("size", "Size"), digits / 10**decimals
    with use_language(language):
        assert enter(field, show(field, value).text).value == value


def test_an_unusual_value_warns_without_blocking():
    control = enter(field_at(["structure", "concrete_strength_kgf_cm2"]), "21")

    assert (control.ok, control.value) == (True, 21)
    assert "MPa" in control.warnings[0]


def test_a_list_of_numbers():
    axes = NumberList("axes", "Axes", minimum=0)

    assert enter(axes, "0; 3,5\r\n7;").value == [0, 3.5, 7]
    assert enter(axes, show(axes, [0, 1.125]).text).value == [0, 1.125]
    assert not enter(axes, "0; 1,125").ok


def test_choices_keep_their_types():
    category, findings = field_at(["condition", "damage_category"]), field_at(["condition", "findings"])

    assert enter(category, show(category, 0.0).text).value == 0
    assert not enter(category, "9").ok
    assert enter(field_at(["plan", "symmetric"]), "false").value is False
    assert enter(findings, ["leaks", "on_fill"]).value == ["leaks", "on_fill"]
    assert enter(findings, []).value == []
    assert not enter(findings, ["ghosts"]).ok


def test_a_reference_offers_the_surveys_items():
    survey, storey = load_case("three-storey-masonry"), field_at(["cracks", "k1", "storey"])

    assert ("s2", "Storey 2") in show(storey, None, survey=survey).options
    assert enter(storey, "s2", survey).value == "s2"
    assert not enter(storey, "s9", survey).ok


def test_a_group_reads_only_the_fields_that_apply():
    form = MultiDict({"site.demand": "nch433", "site.zone": "3", "site.soil": "II", "site.eso": "left over"})
    control = read(SITE, form)
    assert (control.ok, control.value) == (True, {"demand": "nch433", "zone": 3, "soil": "II"})

    del form["site.soil"]
    assert [child.name for child in read(SITE, form).children if not child.ok] == ["site.soil"]

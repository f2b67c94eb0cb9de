"""Doubtful inputs, and confirming them."""

import pytest

from survey_forms.checks.confirmations import alike
from survey_forms.checks.validation import validate
from survey_forms.domain.countries import is_outside
from survey_forms.engine.merging import merge
from survey_forms.engine.visits import next_visit
from tests.server.methods.buildings import assessed, column, storey, survey
from tests.support.cases import load_misleading
from tests.support.editing import confirmed, edited

STRONG = storey(column(count=30))
WING = {"wing_length_m": 4, "wing_width_m": 3.01}
PERU = {"demand": "e030_2018", "zone": 4, "soil": "S1", "u": 1.5}


def outcome(document):
    return assessed(document)["outcome"]["code"]


def test_a_confirmation_answers_the_warning_and_records_who():
    document = confirmed(load_misleading("strength-in-psi"))
    assert (validate(document), outcome(document)) == ([], "passes")
    [listed] = assessed(document)["confirmations"]
    assert (listed["address"][-1], listed["value"], listed["by"]) == ("concrete_strength_kgf_cm2", 3000, "surveyor")


@pytest.mark.parametrize(
    ("document", "address", "value"),
    [
        (load_misleading("strength-in-psi"), "structure/concrete_strength_kgf_cm2", 3001),
        (load_misleading("columns-in-mm"), "storeys/s2/elements/s2e1/size_y_cm", 310),
        (survey(STRONG, plan=WING), "plan/wing_width_m", 4),
        (survey(STRONG, site=PERU, location={"latitude": 12, "longitude": -77}), "location/longitude", 77),
    ],
)
def test_it_lapses_when_a_value_that_it_was_about_changes(document, address, value):
    assert [outcome(each) for each in (document, confirmed(document))] == ["inconclusive", "passes"]
    lapsed = edited(confirmed(document), address, value)
    assert (outcome(lapsed), len(validate(lapsed))) == ("inconclusive", 1)
    assert len(assessed(lapsed)["confirmations"]) == len(lapsed["confirmations"]) - 1


def test_it_covers_no_other_item_and_outlives_its_own():
    document = confirmed(load_misleading("columns-in-mm"))
    elements = document["storeys"][0]["elements"]
    elements[0]["id"] = "another"
    assert [problem["address"][3] for problem in validate(document)] == ["another"] * 2


def test_the_same_value_in_many_items_is_one_question():
    groups = alike(validate(load_misleading("columns-in-mm")))
    assert [[problem["address"][-1] for problem in group] for group in groups] == [["size_x_cm"] * 3, ["size_y_cm"] * 3]


def test_two_people_may_confirm_at_once():
    base = load_misleading("period-slip")
    merged, conflicts = merge(base, confirmed(base), confirmed(base, "supervisor"))
    assert (conflicts, outcome(merged)) == ([], "passes")


def test_a_repeat_visit_keeps_those_about_a_reading_only_for_that_reading():
    document = confirmed(edited(load_misleading("period-slip"), "condition/settlement_cm", 0.5))
    visit = next_visit(document, document["id"], "2027-01-01")
    assert (len(document["confirmations"]), [each["field"] for each in visit["confirmations"]]) == (
        2,
        ["structure.period_s", "earlier.condition.settlement_cm"],
    )


@pytest.mark.parametrize(
    ("address", "value"),
    [("structure/year_built", 1700), ("structure/masonry_shear_strength_kgf_cm2", 50), ("surveyed_on", "1970-01-01")],
)
def test_a_warning_about_what_no_index_reads_casts_no_doubt(address, value):
    document = edited(survey(STRONG), address, value)
    assert (len(validate(document)), outcome(document)) == (1, "passes")


def test_a_wing_offers_its_share_of_the_ground_storey():
    [problem] = validate(survey(plan=WING))
    assert (problem["path"], problem["suggestions"][0]["value"]) == ("plan.projection_area_percent", 12.1)


def test_a_period_is_doubted_only_past_twice_the_estimate():
    found = [validate(survey(site=PERU, structure={"period_s": period_s})) for period_s in (0.2, 0.21)]
    assert [len(problems) for problems in found] == [0, 1]


def test_adobe_is_offered_before_a_stronger_masonry():
    [problem] = validate(load_misleading("adobe-as-masonry"))
    assert [(each.get("field"), each["value"]) for each in problem["suggestions"]] == [
        ("system", "earthen"),
        (None, 5.1),
    ]
    assert problem["message"].index("adobe") < problem["message"].index("MPa")


def test_weak_concrete_is_not_only_put_down_to_its_unit():
    [problem] = validate(survey(structure={"concrete_strength_kgf_cm2": 50}))
    assert "may really be this weak" in problem["message"]


PLACES = {
    "CL": [(-33.45, -70.67), (-53.16, -70.91), (-27.15, -109.43), (-23.65, -70.4)],
    "PE": [(-12.05, -77.04), (-3.75, -73.25), (-16.4, -71.54)],
    "CO": [(4.71, -74.07), (12.58, -81.7), (3.45, -76.53)],
    "EC": [(-0.18, -78.47), (-2.19, -79.89), (-0.74, -90.31)],
}


@pytest.mark.parametrize("home", PLACES)
def test_a_city_is_in_its_own_country_alone_and_a_lost_sign_shows(home):
    for latitude, longitude in PLACES[home]:
        assert [country for country in PLACES if not is_outside(country, latitude, longitude)] == [home]
        assert is_outside(home, latitude, -longitude) and is_outside(home, longitude, latitude)

"""Buildings that once passed and should not."""

import pytest

from server.methods import assess
from survey_forms.checks.validation import validate
from tests.server.methods.buildings import assessed, codes, column, storey, survey, wall
from tests.server.methods.published import pavilion_study
from tests.support.cases import load_misleading
from tests.support.drawing import Sheet
from tests.support.editing import confirmed, edited

STRONG = storey(column(count=30))
CHILE = {"demand": "nch433", "zone": 3, "soil": "II"}


def details(document):
    return {reason.get("detail") or reason["code"] for reason in assessed(document)["outcome"]["reasons"]}


@pytest.mark.parametrize(
    ("name", "outcome", "found"),
    [
        *[
            (f"{name}-{each}", "study", "unreinforced_masonry")
            for name in ("weaker-masonry", "mixed-ends")
            for each in "ab"
        ],
        ("fewer-walls-a", "study", "shiga_fails"),
        ("fewer-walls-b", "study", "too_few_walls"),
        ("all-unknown", "inconclusive", "weight concrete_strength"),
        ("all-known-better", "inconclusive", "weight concrete_strength"),
        ("area-30-for-300", "inconclusive", "smaller_than_plan"),
        ("walls-larger-than-floor", "inconclusive", "crowded_floor"),
        ("walls-called-frames", "inconclusive", "differs_from_elements"),
        ("confirmed-area-then-outline-doubled", "inconclusive", "differs_from_drawing"),
        ("torsion-plus-typed-column", "inconclusive", "torsion"),
        ("one-stiffness-missing", "inconclusive", "unfinished_check"),
        ("retrofitted-collapses", "inconclusive", "collapse"),
        ("misspelt-keys", "inconclusive", "unknown_key"),
    ],
)
def test_each_gets_its_outcome_for_its_reason(name, outcome, found):
    document = load_misleading(name)
    assert (codes(document)[0], details(document)) == (outcome, set(found.split()))
    assert ("retrofit_fails" in codes(document)[1]) == (name == "retrofitted-collapses")


def test_a_frame_that_stands_without_its_one_wall_is_not_failed_for_it():
    core = [wall(length_m=2, direction=direction) for direction in "xy"]
    assert codes(survey(storey(column(count=30), *core))) == ("passes", [])


def test_a_retrofit_that_is_only_proposed_does_not_count():
    document = edited(load_misleading("retrofitted-collapses"), "studies/pushover/curves/c1/state", "proposed")
    assert codes(document) == ("passes", [])


@pytest.mark.parametrize(
    "studies",
    [
        {"drift": {}},
        {"pushover": {}},
        {"pushover": {"curves": pavilion_study()["curves"][2:3]}},
        {"pushover": {"hinges": [{"id": "h"}]}},
        {"el_salvador": {}},
    ],
)
def test_a_study_that_was_added_must_be_finished(studies):
    assert codes(survey(STRONG, studies=studies)) == ("inconclusive", ["unfinished_check"])


def test_stiffnesses_under_another_code_ask_for_no_drift_study():
    assert codes(survey(STRONG | {"stiffness_x_tf_m": 9e4, "stiffness_y_tf_m": 9e4})) == ("passes", [])


@pytest.mark.parametrize(
    ("elements", "fitting"),
    [
        ([column(count=9)], {"frames"}),
        ([column(count=9), wall("infill_wall")], {"frames", "mixed"}),
        ([column(count=9), wall(), wall(direction="y")], {"mixed", "walls"}),
        ([column(), wall(count=5), wall("confined_wall", direction="y", count=5)], {"walls"}),
    ],
)
def test_a_system_is_doubted_where_its_elements_contradict_it(elements, fitting):
    for system in ("frames", "mixed", "walls"):
        document = survey(storey(*elements), structure={"system": system}, site=CHILE)
        offers = [each["suggestions"][0]["value"] for each in validate(document)]
        assert (offers == []) is (system in fitting)
        assert set(offers) <= fitting


def test_a_frame_does_not_pass_on_a_period_that_its_infill_shortens():
    infills = [wall("infill_wall", direction=direction) for direction in "xy"]
    document = survey(*[storey(column(50, count=30), *infills)] * 6, site=CHILE | {"soil": "I"})
    assert assessed(document)["hirosawa"]["ratio"] > 1.25
    assert codes(document) == ("inconclusive", ["infill_period"])


def captive(sill_m):
    parapet = {"id": "o", "kind": "parapet", "sill_m": sill_m}
    return survey(storey(*Sheet((0, 5)).columns().wall((0, 0), (5, 0)).change("A1-A2", openings=[parapet]).elements))


def typed_and_drawn(drawn):
    return survey(storey(column(count=9), *(column(x_m=at, y_m=0) for at in range(drawn))))


def outlined(length_m):
    floor = STRONG | {"area_m2": 90, "outline_m": [0, 0, length_m, 0, length_m, 10, 0, 10]}
    return survey(floor, plan={"length_x_m": length_m})


@pytest.mark.parametrize(
    ("make", "seen", "later"),
    [
        (captive, 1, 2.2),
        (typed_and_drawn, 1, 2),
        (outlined, 10, 20),
        (lambda side: survey(STRONG, plan={"length_x_m": side}), 40, 45),
        (lambda area: survey(STRONG | {"area_m2": area, "weight_tf": 10}), 100, 110),
        (lambda count: survey(storey(wall(count=count))), 11, 110),
        (lambda storeys: survey(*[STRONG] * storeys, structure={"period_s": 1}, site=CHILE), 2, 1),
        (lambda system: survey(STRONG, structure={"system": system}, site=CHILE), "mixed", "walls"),
        (lambda width: survey(STRONG, crack=[{"width_mm": width}]), 0.1, 5),
    ],
)
def test_a_confirmation_lapses_when_the_other_side_changes(make, seen, later):
    answered = confirmed(make(seen))
    assert validate(make(seen)) and validate(answered) == []
    assert "doubtful_input" not in codes(answered)[1]
    assert "doubtful_input" in codes(make(later) | {"confirmations": answered["confirmations"]})[1]


@pytest.mark.parametrize(
    "address", ["", "facility/", "plan/", "storeys/s1/", "storeys/s1/elements/s1e1/", "checklist/", "photos/p/"]
)
def test_an_unknown_key_is_a_doubt_wherever_it_is(address):
    document = survey(STRONG, photos=[{"id": "p", "sha256": "0" * 64}], checklist={})
    assert assess(edited(document, address + "damage_categroy", 4))["outcome"]["reasons"] == [
        {"code": "doubtful_input", "address": (address + "damage_categroy").split("/"), "detail": "unknown_key"}
    ]

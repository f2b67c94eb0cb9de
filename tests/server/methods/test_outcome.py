"""The outcome: each reason, and that nothing worse or more doubtful ever improves it."""

import copy

import pytest
from hypothesis import given
from hypothesis import strategies as st

from server.methods import assess
from server.methods.doubts import doubtful_warnings
from survey_forms.checks.validation import errors, validate
from survey_forms.domain.outcomes import outcome_of
from survey_forms.engine.addresses import put
from survey_forms.engine.places import root_place
from survey_forms.schema.fields import Number
from survey_forms.schema.observations import FINDING_LABELS
from survey_forms.states import OUTCOME_LABELS
from tests.server.methods import published
from tests.server.methods.buildings import assessed, codes, column, storey, survey, wall
from tests.server.methods.strategies import among, quick, sturdy_surveys, surveys
from tests.support.cases import CASE_NAMES, load_case, load_misleading

STRONG = storey(column(count=30))
TOWER, ON_FIRM_GROUND = storey(column(60, count=20)), {"site": {"demand": "custom", "eso": 0.4, "z": 1}}
CRACK = {"id": "k", "storey": "s1", "member": "beam", "material": "concrete", "pattern": "vertical"}


def both_ways(kind, count):
    return [wall(kind, 8, direction, count=count) for direction in "xy"]


@pytest.mark.parametrize(
    ("name", "outcome", "reasons"),
    [
        ("soft-storey", "study", ["soft_storey", "weak_storey"]),
        ("strong-damage", "study", ["strong_damage", "serious_deterioration"]),
        ("twelve-storeys", "study", ["shiga_fails", "close_call", "outside_scope"]),
        ("columns-in-mm", "inconclusive", ["doubtful_input"]),
        ("strength-in-psi", "inconclusive", ["doubtful_input"]),
        ("period-slip", "inconclusive", ["doubtful_input"]),
        ("category-4", "urgent", ["evacuation_category", "severe_damage"]),
    ],
)
def test_what_hirosawa_alone_calls_safe(name, outcome, reasons):
    assert assessed(load_misleading(name))["hirosawa"]["verdict"] == "safe"
    assert codes(load_misleading(name)) == (outcome, reasons)


def test_adobe_needs_a_study_even_at_ten_times_its_strength():
    adobe = load_misleading("adobe-as-masonry")
    adobe["structure"]["masonry_shear_strength_kgf_cm2"] = 5.1
    assert codes(adobe) == ("study", ["unreinforced_masonry", "outside_scope"])


@pytest.mark.parametrize(
    ("document", "outcome", "reasons"),
    [
        (survey(STRONG), "passes", []),
        (survey(STRONG, condition={"damage_category": 2, "findings": ["fire_repaired"]}), "passes", []),
        (survey(STRONG, cracks=[CRACK | {"width_mm": 0.49}]), "passes", []),
        (survey(STRONG, cracks=[CRACK | {"width_mm": 0.5}]), "study", ["strong_damage"]),
        (survey(STRONG, cracks=[CRACK | {"width_mm": 1.1}]), "urgent", ["severe_damage"]),
        (survey(STRONG, cracks=[CRACK | {"width_mm": 0.4, "uncertainty_mm": 0.1}]), "inconclusive", ["doubtful_input"]),
        (survey(STRONG, condition={"tilt_percent": 1.1}), "urgent", ["severe_damage"]),
        (survey(STRONG, condition={"damage_category": 3}), "urgent", ["evacuation_category"]),
        (survey(STRONG, condition={"findings": ["tilted_by_settlement"]}), "study", ["serious_deterioration"]),
        (survey(storey(column(count=3))), "study", ["hirosawa_fails"]),
        (survey(storey(column(count=8))), "inconclusive", ["close_call"]),
        (survey(storey(*both_ways("confined_wall", 6))), "passes", []),
        (survey(storey(*both_ways("unreinforced_wall", 9), column())), "study", ["unreinforced_masonry"]),
        (survey(storey(*both_ways("infill_wall", 6))), "inconclusive", ["outside_scope"]),
        (survey(STRONG | {"weight_tf": 60}, STRONG), "inconclusive", ["irregular"]),
        (survey(*[TOWER] * 8, **ON_FIRM_GROUND), "passes", []),
        (survey(*[TOWER] * 9, **ON_FIRM_GROUND), "inconclusive", ["outside_scope"]),
        (survey(STRONG, studies={"pushover": published.pavilion_study()}), "study", ["pushover_fails"]),
        (survey(STRONG, studies={"pushover": {"curves": published.pavilion_study()["curves"][2:]}}), "passes", []),
    ],
)
def test_each_finding_gives_its_outcome(document, outcome, reasons):
    assert codes(document) == (outcome, reasons)


def test_drift_and_the_joint_are_reasons_with_their_places():
    flexible = STRONG | {"stiffness_x_tf_m": 5000, "stiffness_y_tf_m": 90_000}
    document = survey(flexible, plan={"joint_width_cm": 0}, site={"demand": "nch433", "zone": 3, "soil": "II"})
    drift, joint = assessed(document)["outcome"]["reasons"]
    assert drift == {"code": "drift_fails", "level": 1, "direction": "x"}
    assert (joint["code"], joint["address"]) == ("joint_fails", ["plan", "joint_width_cm"])


@pytest.mark.parametrize(
    ("system", "outcome", "reason"),
    [
        ("earthen", "study", "earthen"),
        *[(each, "inconclusive", "outside_scope") for each in ("steel", "timber", "other")],
    ],
)
def test_a_building_that_no_index_fits_needs_no_elements_or_strengths(system, outcome, reason):
    document = survey() | {"structure": {"system": system}, "storeys": [{"id": "s1", "height_m": 3, "area_m2": 90}]}
    assert validate(document) == []
    assert (codes(document), assessed(document)["hirosawa"]) == ((outcome, [reason]), None)
    assert codes(document | {"cracks": [CRACK | {"width_mm": 2}]}) == ("urgent", ["severe_damage", reason])


def test_a_draft_has_an_outcome_only_if_it_is_urgent():
    assert outcome_of({"cracks": [CRACK | {"width_mm": 0.8}]}, None) is None
    assert outcome_of({"cracks": [CRACK | {"width_mm": 1.8}]}, None)["code"] == "urgent"


def severity(document):
    return list(OUTCOME_LABELS)[::-1].index(assessed(document)["outcome"]["code"])


def changed(document, address, value):
    other = copy.deepcopy(document)
    put(other, address.split("/"), value)
    return other


ANY = surveys | sturdy_surveys


@quick
@given(ANY, among(*FINDING_LABELS), st.lists(among(0.1, 0.4, 0.5, 1, 1.1, 9), min_size=2, max_size=2), among(0, 2, 3))
def test_more_damage_never_improves_the_outcome(document, finding, widths, category):
    cracked, wider = (document | {"cracks": [CRACK | {"member": "wall", "width_mm": each}]} for each in sorted(widths))
    found = changed(wider, "condition/findings", [*wider["condition"]["findings"], finding])
    history = list(
        map(severity, (document, cracked, wider, found, changed(found, "condition/damage_category", category)))
    )
    assert history == sorted(history)


@quick
@given(ANY, among(1.01, 1.2, 2))
def test_a_higher_demand_never_improves_the_outcome(document, factor):
    low, high = (document | {"site": {"demand": "custom", "eso": eso, "z": 1}} for eso in (0.5, 0.5 * factor))
    assert severity(high) >= severity(low)


@quick
@given(sturdy_surveys, among(1.1, 1.5, 2))
def test_with_one_material_and_like_storeys_there_is_no_exception(document, factor):
    heavier = document | {"storeys": [each | {"weight_tf": each["weight_tf"] * factor} for each in document["storeys"]]}
    weaker = changed(document, "structure/concrete_strength_kgf_cm2", 200 / factor)
    assert min(severity(heavier), severity(weaker)) >= severity(document)


@quick
@given(
    ANY, among(("plan/basement_area_m2", 1e5), ("structure/period_s", 7), ("structure/concrete_strength_kgf_cm2", 3e3))
)
def test_a_value_that_is_warned_of_never_passes(document, slip):
    slipped = changed(document, *slip)
    assert severity(slipped) > 0 or not any("confirmation" in problem for problem in validate(slipped))


@quick
@given(sturdy_surveys)
def test_ordinary_values_raise_no_question(document):
    assert validate(document) == []
    assert "doubtful_input" not in codes(document)[1]


# What a number in each unit becomes when it is typed in another.
SLIPS = {
    "m": (100, 1000),
    "cm": (10, 0.01),
    "mm": (0.1, 0.001),
    "m²": (10_000,),
    "kgf/cm²": (14.22, 0.0981, 98.1),
    "tf": (1000, 9.81),
    "tf/m²": (1000, 9.81),
    "tf/m": (1000, 9.81),
    "s": (1000,),
}


def slips_of(document):
    for place in root_place(document).walk():
        for field in place.group.fields:
            value = place.record.get(field.name)
            if isinstance(field, Number) and isinstance(value, int | float) and value:
                for factor in SLIPS.get(field.unit, ()):
                    yield "/".join([*place.address, field.name]), value * factor


SMALL = [column(20, count=6, clear_height_m=2.6), wall(length_m=0.6, thickness_cm=10), wall("infill_wall", 0.5, "y")]
PLAN = {"basement_area_m2": 20, "joint_width_cm": 3, "joint_height_m": 3, "narrowest_width_m": 4, "full_width_m": 10}
FAILING = {
    **{name: load_case(name) for name in CASE_NAMES if name != "frame-pavilion"},
    "small members": survey(storey(*SMALL), plan=PLAN),
    "small columns": survey(storey(column(size_x_cm=18, size_y_cm=54, count=9))),
    "soft storey": load_misleading("soft-storey"),
    "cracked": survey(STRONG, cracks=[CRACK | {"width_mm": 0.8}]),
    "settled": survey(STRONG, condition={"settlement_cm": 25}),
    "pounding": survey(
        STRONG | {"stiffness_x_tf_m": 3000, "stiffness_y_tf_m": 3000},
        plan={"joint_width_cm": 3},
        site={"demand": "nch433", "zone": 3, "soil": "II"},
    ),
    "pushover": survey(STRONG, studies={"pushover": {"curves": published.pavilion_study()["curves"][:1]}}),
}


@pytest.mark.parametrize("name", FAILING)
def test_no_number_in_a_wrong_unit_turns_a_failing_building_green(name):
    assert codes(FAILING[name])[0] in ("study", "urgent")
    slipped = {slip: changed(FAILING[name], *slip) for slip in slips_of(FAILING[name])}
    valid = {slip: document for slip, document in slipped.items() if not errors(document)}
    assert len(valid) > 10
    assert [slip for slip, document in valid.items() if assess(document)["outcome"]["code"] == "passes"] == []


@pytest.mark.parametrize("name", FAILING)
def test_the_quick_search_for_doubts_finds_all_that_validation_does(name):
    for slip in slips_of(FAILING[name]):
        document = changed(FAILING[name], *slip)
        problems = validate(document)
        if not any(problem["severity"] == "error" for problem in problems):
            expected = {problem["path"] for problem in problems if "confirmation" in problem}
            assert {problem["path"] for problem in doubtful_warnings(document)} == expected

"""What each reason of an outcome says of its place and its value."""

from tests.server.methods.buildings import assessed, column, storey, survey
from tests.server.methods.published import pavilion_study

STRONG = storey(column(count=30))
CURVES = ["studies", "pushover", "curves"]


def reasons(document):
    return assessed(document)["outcome"]["reasons"]


def test_a_crack_is_placed_on_its_level():
    crack = {"id": "k", "storey": "s2", "member": "beam", "material": "concrete", "pattern": "vertical", "width_mm": 1}
    assert reasons(survey(STRONG, STRONG, cracks=[crack])) == [
        {"code": "strong_damage", "address": ["cracks", "k", "width_mm"], "value": 1, "level": 2}
    ]


def test_a_doubtful_value_is_quoted():
    [reason] = reasons(survey(STRONG, structure={"concrete_strength_kgf_cm2": 3000}))
    assert (reason["code"], reason["value"]) == ("doubtful_input", 3000)


def test_a_retrofitted_curve_hides_no_failing_one_after_it():
    curves = pavilion_study()["curves"][::-1]
    assert reasons(survey(STRONG, studies={"pushover": {"curves": curves}})) == [
        {"code": "pushover_fails", "address": [*CURVES, name], "detail": "life_safety"} for name in ("curve2", "curve1")
    ]


def test_a_yield_point_off_its_curve_is_doubtful_and_no_unfinished_curve_passes():
    curve = pavilion_study()["curves"][0]
    off, unfinished = ({"curves": [curve | change]} for change in ({"yield_mm": 240}, {"point_mm": None}))
    assert reasons(survey(STRONG, studies={"pushover": off})) == [
        {"code": "doubtful_input", "address": [*CURVES, "curve1", "yield_mm"], "detail": "yield_off_curve"},
        {"code": "unfinished_check", "address": CURVES[:2]},
    ]
    assert reasons(survey(STRONG, studies={"pushover": unfinished})) == [
        {"code": "unfinished_check", "address": CURVES[:2]}
    ]


def test_a_pushover_counts_for_a_building_that_gets_no_index():
    document = survey(structure={"system": "steel"}, studies={"pushover": {"curves": pavilion_study()["curves"][:1]}})
    assert [reason["code"] for reason in reasons(document)] == ["pushover_fails", "outside_scope"]

"""What each reason of an outcome says of its place and its value."""

from server.methods.outcome import with_conflicts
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
        {"code": "pushover_fails", "address": [*CURVES, name]} for name in ("curve2", "curve1")
    ]


def test_a_yield_point_off_its_curve_is_doubtful_but_an_unfinished_curve_is_not():
    curve = pavilion_study()["curves"][0]
    off, unfinished = ({"curves": [curve | change]} for change in ({"yield_mm": 240}, {"point_mm": None}))
    assert reasons(survey(STRONG, studies={"pushover": off})) == [
        {"code": "doubtful_input", "address": [*CURVES, "curve1", "yield_mm"], "detail": "yield_off_curve"}
    ]
    assert reasons(survey(STRONG, studies={"pushover": unfinished})) == []


def test_a_pushover_counts_for_a_building_that_gets_no_index():
    document = survey(structure={"system": "steel"}, studies={"pushover": {"curves": pavilion_study()["curves"][:1]}})
    assert [reason["code"] for reason in reasons(document)] == ["pushover_fails", "outside_scope"]


def test_a_conflict_is_a_reason_only_while_it_is_open_and_displaces_no_other():
    passing, failing = assessed(survey(STRONG)), assessed(survey())
    conflict = {"code": "open_conflict", "address": ["notes"]}
    assert with_conflicts(passing, [["notes"]])["outcome"] == {"code": "inconclusive", "reasons": [conflict]}
    assert with_conflicts(failing, [["notes"]])["outcome"]["reasons"] == [*failing["outcome"]["reasons"], conflict]
    assert with_conflicts(with_conflicts(passing, [["notes"]]), []) == passing

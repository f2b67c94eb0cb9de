import pytest

from server.languages import use_language
from survey_forms.domain.outcomes import OUTCOME_BY_REASON, REASONS
from survey_forms.wording.conclusion import conclusion
from survey_forms.wording.indices import index_text, places
from survey_forms.wording.reasons import REASON_LABELS, next_steps
from tests.server.methods.buildings import assessed, column, storey, survey, wall
from tests.support.cases import load_case


def words_for(document):
    return conclusion(assessed(document), document)


def test_a_failing_block_says_what_was_found_where_and_what_to_do():
    words = words_for(load_case("mixed-ward"))
    assert (words["tone"], words["headline"]) == ("bad", "Urgent")
    assert words["findings"][0] == "Severe structural damage: crack 1 (1.2 mm, storey 1)."
    assert "Meli's index (unconfirmed limits): storey 4 in Y." in words["findings"][2]
    assert [step.split()[0] for step in words["steps"]] == ["Evacuate", "Commission"]
    assert words["lines"][1] == (
        "The weakest is storey 4 in direction Y: Is = 0.081 against a demand Iso = 0.588. "
        "There the masonry would fail first."
    )
    assert "unconfirmed" in words["lines"][-1]
    assert "The indices disagree: Meli passes what Hirosawa fails (storey 4 in X)." in words["warnings"]
    assert "screening" in words["notice"]


def test_a_pass_is_good_and_names_the_most_pressing_non_structural_items():
    rated = {"category": "equipment", "consequence": "high"}
    items = [{"id": name, "name": name, "vulnerability": name, **rated} for name in ("medium", "high")]
    words = words_for(survey(storey(column(count=30)), non_structural=items))
    assert (words["tone"], words["findings"]) == ("good", [])
    assert words["warnings"] == ["Non-structural items to secure first (priority 1): high."]


@pytest.mark.parametrize(
    ("condition", "step"),
    [
        ({"findings": ["bars_buckled"]}, "inspect the damage without delay"),
        ({"findings": [], "damage_category": 4}, "Shore and evacuate. Demolish"),
        ({"findings": ["bars_buckled"], "damage_category": 3}, "Shore and evacuate. Restore"),
    ],
)
def test_urgent_damage_leads_and_nothing_is_called_safe(condition, step):
    words = words_for(survey(storey(column(count=90)), condition=condition))
    assert (words["tone"], words["headline"]) == ("bad", "Urgent")
    assert step in words["steps"][0]
    assert "Safe" not in str(words)


def test_a_pass_that_meli_fails_needs_a_study():
    walls = [wall("confined_wall", 4, direction) for direction in "xy"]
    words = words_for(survey(storey(*walls, weight_tf=10)))
    assert words["headline"] == "Needs a detailed study"
    assert "Meli fails what Hirosawa passes (storey 1 in X and Y)" in words["warnings"][0]


def test_an_empty_direction_and_short_columns_are_named():
    assert "No column or wall resists" in words_for(survey(storey(wall())))["lines"][1]
    assert "the short columns would" in words_for(survey(storey(column(clear_height_m=0.8))))["lines"][1]


def test_every_reason_has_words_and_each_inconclusive_one_says_what_would_settle_it():
    assert list(REASON_LABELS) == list(OUTCOME_BY_REASON)
    steps = {code: next_steps([{"code": code}])[0] for code in ("hirosawa_fails", *REASONS["inconclusive"])}
    # A survey that was returned and one that was edited are settled alike.
    assert steps.pop("edited") == steps["returned"]
    assert len(set(steps.values())) == len(steps)


def test_a_result_from_before_outcomes_is_never_green():
    result = assessed(survey(storey(column(count=30))))
    del result["outcome"]
    assert (conclusion(result)["tone"], conclusion(result)["headline"]) == ("warn", "No outcome yet")


def test_a_value_never_reads_the_same_as_a_limit_that_it_misses():
    assert [index_text(value, 0.8) for value in (0.5, 0.79996, 0.8, 2.4 / 3)] == ["0.500", "0.79996", "0.800", "0.800"]


def test_a_long_list_of_storeys_is_cut_short():
    with use_language("es"):
        listed = places([{"level": level, "direction": "x"} for level in range(1, 8)])
    assert listed == "pisos 1 a 7 en X"

import pytest

from survey_forms.domain.damage import damage_grade
from survey_forms.domain.non_structural_priority import priority
from survey_forms.domain.outcomes import is_urgent


@pytest.mark.parametrize(
    ("condition", "grade", "urgent"),
    [
        ({"findings": ["leaks"]}, "none", False),
        ({"findings": ["bars_buckled"]}, "severe", True),
        ({"tilt_percent": 1, "settlement_cm": 20}, "none", False),
        ({"tilt_percent": 1.01}, "severe", True),
        ({"settlement_cm": 20.1}, "severe", True),
        ({"damage_category": 2}, "none", False),
        ({"damage_category": 3}, "none", True),
    ],
)
def test_the_condition_alone_can_be_severe_or_urgent(condition, grade, urgent):
    assert (damage_grade({"condition": condition}), is_urgent({"condition": condition})) == (grade, urgent)


def test_the_worst_crack_gives_the_grade():
    cracks = [{"member": "wall", "material": "masonry", "width_mm": width} for width in (1, 4, None)]
    assert damage_grade({"cracks": [*cracks, {"member": "non_structural", "width_mm": 40}]}) == "strong"


def test_priority_goes_by_consequence_and_then_by_vulnerability():
    ratings = ("high", "medium", "low")
    ranks = [priority({"consequence": harm, "vulnerability": chance}) for harm in ratings for chance in ratings]
    assert ranks == [1, 2, 3, 4, 5, 6, 7, 8, 9]
    assert priority({"consequence": "high"}) is None

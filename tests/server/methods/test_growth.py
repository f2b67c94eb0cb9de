import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from server.methods import assess
from survey_forms.checks.confirmations import new_confirmations
from survey_forms.checks.validation import errors, validate
from survey_forms.domain.outcomes import is_urgent, reason_codes
from survey_forms.editing.combining import merge_surveys
from survey_forms.wording.conclusion import conclusion
from tests.support.editing import edited
from tests.support.examples import tries
from tests.support.monitoring import NOT_SEEN, REPAIRED, again, crack, first_visit


def reasons(survey, **limits):
    assert errors(survey) == []
    return reason_codes(assess(survey, limits)["outcome"])


def read(*widths, **values):
    """A month apart."""
    survey = first_visit(crack(width_mm=widths[0], **values))
    for month, width in enumerate(widths[1:], 2):
        survey = again(survey, f"2026-{month:02}-01", k1=width)
    return survey


def confirmed(survey):
    doubts = [each for each in validate(survey) if "confirmation" in each]
    names = iter("abcdef")
    return survey | {"confirmations": new_confirmations(doubts, "surveyor", "2026-02-01", lambda: next(names))}


@pytest.mark.parametrize(
    ("widths", "expected"),
    [
        ((0.1, 0.3), []),
        ((0.1, 0.31), ["growing_crack"]),
        ((0.1, 0.2, 0.3, 0.4), ["growing_crack"]),
        ((0.1, 0.4, NOT_SEEN), ["growing_crack"]),
        ((0.6, NOT_SEEN, NOT_SEEN), ["strong_damage"]),
        ((0.6, REPAIRED), []),
        ((0.6, REPAIRED, {}), []),
        ((0.6, REPAIRED, {"state": "repaired"}), []),
        ((0.6, REPAIRED, 0.1), ["growing_crack"]),
        ((0.6, REPAIRED, 0.1, NOT_SEEN), ["growing_crack"]),
        ((0.6, REPAIRED, 0.1, REPAIRED), []),
        ((0.6, 0.1), ["doubtful_input"]),
        ((0.6, 0.1, NOT_SEEN), ["strong_damage"]),
    ],
)
def test_what_a_run_of_readings_gives(widths, expected):
    assert reasons(read(*widths)) == expected


def test_a_much_smaller_reading_counts_once_it_is_confirmed():
    second = confirmed(read(0.6, 0.1))
    assert reasons(second) == reasons(again(second, "2026-03-01", k1=NOT_SEEN)) == []


def test_a_doubt_about_a_reading_lasts_while_it_is_not_seen_and_so_does_its_confirmation():
    first = read(0.45, uncertainty_mm=0.1)
    assert reasons(again(first, "2026-02-01", k1=NOT_SEEN)) == ["doubtful_input"]
    assert reasons(again(confirmed(first), "2026-02-01", k1=NOT_SEEN)) == []
    assert reasons(again(confirmed(first), "2026-02-01", k1={"width_mm": 0.45, "uncertainty_mm": 0.1})) != []


def test_the_limit_is_a_setting_and_only_structural_members_count():
    assert reasons(read(0.1, 0.3), crack_growth_mm=0.1) == ["growing_crack"]
    assert reasons(read(0.1, 4, member="non_structural")) == []


def test_the_conclusion_names_the_crack_with_its_rate():
    survey = read(0.3, 0.45, 0.7)
    words = conclusion(assess(survey), survey)
    assert "Growing cracks (unconfirmed limit): crack 1, storey 1 (+0.4 mm, 0.21 mm a month)." in words["findings"]


def test_a_crack_that_nobody_has_reached_is_no_pass():
    assert reasons(first_visit(crack(**NOT_SEEN))) == ["unfinished_check"]


def test_a_repair_needs_a_note_or_a_photo():
    survey = read(0.6, {"state": "repaired"})
    assert [each["code"] for each in errors(survey)] == ["repair_unproved"]
    assert errors(survey | {"photos": [{"id": "p", "sha256": "a" * 64, "subject": "k1"}]}) == []


def test_a_repair_does_not_hide_a_width_that_a_colleague_read():
    base = again(read(0.3), "2026-02-01")
    sides = [
        edited(base, "cracks/k1/width_mm", 2),
        edited(edited(base, "cracks/k1/state", "repaired"), "cracks/k1/note", "x"),
    ]
    for head, incoming in (sides, sides[::-1]):
        merged, conflicts = merge_surveys(base, head, incoming)
        assert (is_urgent(merged), len(conflicts)) == (True, 1)


def test_a_finding_that_has_a_place_counts_though_it_is_not_ticked():
    survey = first_visit(observations=[{"id": "o1", "finding": "bars_buckled", "storey": "s1"}])
    later = again(survey, "2026-02-01")
    assert reasons(survey) == reasons(later) == ["severe_damage"]
    assert reasons(edited(later, "earlier/repaired", ["bars_buckled"])) == []


def test_stiffnesses_from_an_earlier_visit_are_doubted_once_the_storey_changes():
    survey = first_visit()
    survey["storeys"][0] |= {"stiffness_x_tf_m": 9000, "stiffness_y_tf_m": 9000}
    later = again(survey, "2026-02-01")
    assert reasons(later) == reasons(survey) == []
    later["storeys"][0]["elements"][0]["count"] = 9
    assert reasons(later) == reasons(again(later, "2026-03-01")) == ["doubtful_input"]


@settings(max_examples=tries(300), derandomize=True, deadline=None)
@given(st.integers(10, 900), st.lists(st.tuples(st.integers(0, 150), st.floats(-1, 1)), min_size=2, max_size=5))
def test_readings_that_differ_only_within_their_uncertainty_are_never_growth(true_width, readings):
    """In hundredths of a millimetre."""
    values = [
        {"width_mm": max(1, true_width + int(margin * error)) / 100, "uncertainty_mm": margin / 100}
        for margin, error in readings
    ]
    survey = first_visit(crack(**values[0]))
    for month, reading in enumerate(values[1:], 2):
        survey = again(survey, f"2026-{month:02}-01", k1=reading)
        assert "growing_crack" not in reasons(survey, crack_growth_mm=0.001)

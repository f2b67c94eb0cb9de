from copy import deepcopy

from survey_forms.checks.validation import errors
from survey_forms.engine.visits import next_visit, shared_by_blocks
from tests.support.cases import load_case

SECOND, THIRD = (f"00000000-0000-4000-8000-00000000000{number}" for number in (2, 3))


def first_visit():
    survey = load_case("three-storey-masonry")
    crack = survey["cracks"][0]
    crack.update(width_mm=2, length_m=1, note="Nueva", measured_with="photo", uncertainty_mm=0.1, measured_photo="p1")
    survey["photos"] = [{"id": f"p{n}", "sha256": str(n) * 64, "subject": crack["id"]} for n in (1, 2)]
    survey["condition"] = {"findings": ["leaks"], "damage_category": 2, "tilt_percent": 0.5}
    survey["non_structural"] = [
        {"id": "n1", "name": "Cielo", "vulnerability": "high", "consequence": "low", "note": "x"}
    ]
    return survey | {"notes": "Llueve", "seen_from_the_street": "Bien"}


def test_geometry_carries_over_as_a_copy():
    before = first_visit()
    untouched = deepcopy(before)
    visit = next_visit(before, SECOND, "2027-03-01")
    assert (visit["id"], visit["previous_survey"], visit["surveyed_on"]) == (SECOND, before["id"], "2027-03-01")
    assert all(visit[name] == before[name] for name in ("facility", "block", "structure", "site", "plan", "storeys"))
    visit["storeys"][0]["elements"][0]["length_m"] = 99
    assert before == untouched


def test_nothing_observed_last_time_passes_for_new():
    before = first_visit()
    visit = next_visit(before, SECOND, "2027-03-01")
    [crack] = visit["cracks"]
    assert not {"condition", "photos", "notes", "seen_from_the_street"} & set(visit)
    assert not {"width_mm", "length_m", "note", "measured_with", "uncertainty_mm", "measured_photo"} & set(crack)
    assert visit["non_structural"] == [before["non_structural"][0] | {"state": "not_accessible"}]
    assert visit["earlier"] == before["condition"]
    assert (crack["previous_note"], crack["previous_length_m"]) == ("Nueva", 1)
    assert {"cracks[0].width_mm", "condition.findings"} <= {problem["path"] for problem in errors(visit)}
    assert crack["id"] == before["cracks"][0]["id"]
    assert (crack["previous_width_mm"], crack["previous_on"]) == (2, before["surveyed_on"])
    assert crack["previous_photo"] == "1" * 64


def test_a_crack_that_was_not_read_keeps_its_older_reading_and_date():
    second = next_visit(first_visit(), SECOND, "2027-03-01")
    assert next_visit(second, THIRD, "2027-09-01")["cracks"] == second["cracks"]


def test_a_crack_keeps_its_first_reading_and_the_last_photo_that_it_had():
    second = next_visit(first_visit(), SECOND, "2027-03-01")
    second["cracks"][0]["width_mm"] = 4
    [crack] = next_visit(second, THIRD, "2027-09-01")["cracks"]
    assert (crack["previous_width_mm"], crack["previous_on"], crack["previous_photo"]) == (4, "2027-03-01", "1" * 64)
    assert (crack["first_width_mm"], crack["first_on"], crack["first_uncertainty_mm"]) == (2, "2026-11-17", 0.1)


def test_stiffnesses_carry_over_as_an_earlier_visits():
    before = first_visit()
    before["storeys"][0].update(stiffness_x_tf_m=9000, stiffness_y_tf_m=8000)
    visit = next_visit(before, SECOND, "2027-03-01")
    assert (visit["storeys"][0]["stiffness_x_tf_m"], visit["earlier"]["studies"]) == (9000, ["stiffness"])


def test_another_block_takes_only_the_facility_and_its_position():
    first = load_case("mixed-ward")
    shared = shared_by_blocks(first | {"location": {"latitude": -33, "longitude": -70, "accuracy_m": 5}})
    assert shared == {"facility": first["facility"], "location": {"latitude": -33, "longitude": -70}}

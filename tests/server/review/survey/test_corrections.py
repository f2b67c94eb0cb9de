import pytest

from server.methods import assess
from server.review.survey.history import REVISIONS_A_PAGE
from survey_forms.engine.addresses import get
from survey_forms.engine.merging import differences
from survey_forms.engine.places import root_place
from survey_forms.numbers import format_number
from tests.server.review.survey.visitor import LENGTH, WALL
from tests.support.cases import load_case
from tests.support.corrections import ELEMENTS, Plan
from tests.support.portfolio import words


def lowest_is(view):
    return format_number(view["result"]["hirosawa"]["is_min"], 3)


def test_a_correction_is_a_new_revision_and_the_history_tells_what_it_did(masonry):
    before = masonry.view
    page = masonry.edit(LENGTH, length_m="3,5")
    after = masonry.view
    assert differences(before["survey"], after["survey"]) == [{"address": LENGTH, "old": 3, "new": 3.5}]
    assert after["result"] == assess(after["survey"])
    effect = f"Lowest Is: {lowest_is(before)} → {lowest_is(after)}."
    assert f"Saved as revision 2. {effect}" in words(page)
    history = words(masonry.get("/history"))
    assert effect in history
    assert "Storey 1 › Confined masonry 2 › Length 3 m 3.5 m" in history
    assert history.index("supervisor ·") < history.index("surveyor ·")


def test_saving_any_form_untouched_changes_nothing(opened):
    survey = load_case("mixed-ward") | {"notes": "two\r\nlines ", "block": " A\nB"}
    survey["storeys"][0].update(weight_tf=412.125, height_m=survey["storeys"][0]["height_m"] + 1e-12)
    pages = opened(survey)
    head = pages.view["head"]
    for place in root_place(survey).walk():
        assert "Nothing was changed." in words(pages.edit(place.address)), place.address
    assert pages.view["head"] == head


@pytest.mark.parametrize(
    ("typed", "message"), [("-1", "Must be more than zero."), ("long", "Must be a number"), ("", "This is needed.")]
)
def test_an_impossible_value_is_refused_beside_its_field(masonry, typed, message):
    before = masonry.view
    page = masonry.edit(WALL, length_m=typed, label="kept as typed")
    assert page.status_code == 422
    assert message in words(page)
    assert 'value="kept as typed"' in page.text
    assert masonry.view == before


def test_a_value_that_contradicts_another_is_refused(masonry):
    page = masonry.edit(WALL, clear_height_m="5")
    assert page.status_code == 422
    assert "Storey 1 › Confined masonry 2 › Clear height:" in words(page)
    assert 'aria-invalid="true"' in page.text


def test_an_ambiguous_number_is_asked_about(masonry):
    weight = ["storeys", "s1", "weight_tf"]
    assert "Do you mean 1.234 (about 1.2) or 1234?" in words(masonry.edit(weight, weight_tf="1,234"))
    masonry.edit(weight, weight_tf="1,234", extra={"value.weight_tf.asked": "1,234", "value.weight_tf.meant": "1234"})
    assert get(masonry.view["survey"], weight) == 1234


def test_changing_a_choice_brings_its_fields_and_drops_those_that_no_longer_apply(masonry):
    masonry.edit(["site", "demand"], demand="custom", eso="0.8", z="1")
    assert masonry.view["survey"]["site"] == {"demand": "custom", "eso": 0.8, "z": 1}


def test_findings_can_be_corrected(masonry):
    masonry.edit(["condition", "findings"], findings=["leaks", "fire_repaired"])
    assert masonry.view["result"]["hirosawa"]["t"] == 0.8
    masonry.edit(["condition", "findings"], findings=[])
    assert masonry.view["survey"]["condition"] == {"findings": []}


def test_a_drafts_other_half_typed_values_survive_a_correction(opened):
    draft = load_case("three-storey-masonry")
    get(draft, WALL).update(kind=None, length_m="3,", count="many")
    pages = opened(draft, "draft")
    pages.edit(WALL, label="M2")
    assert differences(draft, pages.view["survey"]) == [{"address": [*WALL, "label"], "old": None, "new": "M2"}]
    assert pages.view["status"] == "draft"


def test_a_typed_width_does_not_pass_for_a_measured_one(opened):
    survey = load_case("three-storey-masonry") | {"photos": [{"id": "p1", "sha256": "a" * 64, "subject": "k1"}]}
    survey["cracks"][0].update(measured_with="photo", uncertainty_mm=0.2, measured_photo="p1")
    pages = opened(survey)
    assert "12 ± 0.2 mm" in words(pages.get())
    pages.edit(["cracks", "k1"], width_mm="9")
    assert pages.view["survey"]["cracks"] == [load_case("three-storey-masonry")["cracks"][0] | {"width_mm": 9}]


def test_a_correction_merges_with_what_the_tablet_sent_while_the_form_was_open(masonry):
    form = masonry.editor(WALL)
    masonry.edit_on_tablet([*WALL, "thickness_cm"], 20)
    masonry.edit(WALL, form, length_m="4")
    wall = get(masonry.view["survey"], WALL)
    assert (wall["length_m"], wall["thickness_cm"], masonry.view["conflicts"]) == (4, 20, [])


def test_a_correction_reopens_an_approval_and_says_so(masonry):
    masonry.decide("approve")
    assert "needs approving again" in words(masonry.edit(LENGTH, length_m="4"))
    assert masonry.view["status"] == "submitted"


def test_a_misspelt_key_can_be_removed_but_field_work_cannot(opened):
    pages = opened(load_case("three-storey-masonry") | {"nots": "x"})
    assert pages.remove(WALL).status_code == 400
    pages.remove(["nots"])
    assert pages.view["survey"] == load_case("three-storey-masonry")


def test_an_earlier_revision_is_restored_as_a_new_one(masonry):
    first = masonry.view
    masonry.edit(LENGTH, length_m="4")
    assert "Saved as revision 3." in words(
        masonry.post("/restore", revision=masonry.view["head"], earlier=first["head"])
    )
    assert masonry.view["survey"] == first["survey"]


def test_a_correction_at_the_desk_carries_its_consequences_and_a_restored_drawing_is_as_it_was(opened):
    plan = Plan.blank().columns().outline().wall("A1-A2").crack("k", "A1-A2", width_mm=2)
    pages, wall = opened(plan.survey), [*ELEMENTS, plan["A1-A2"]["id"]]
    first = pages.view
    pages.edit([*ELEMENTS, "cA1"], size_x_cm="60")
    pages.edit(wall, kind="concrete_wall")
    assert (get(pages.view["survey"], [*wall, "length_m"]), pages.view["standing"]["code"]) == (4.5, "urgent")

    pages.edit(wall, length_m="4")
    assert "Typed. The drawing gives 4.5 m." in words(pages.get("/data", at=wall))
    pages.edit_on_tablet(["storeys"], Plan(pages.view["survey"]).bays("3x6").survey["storeys"])
    pages.edit_on_tablet(["plan", "axes_x_m"], [0, 6, 12, 18])
    pages.post("/restore", revision=pages.view["head"], earlier=first["head"])
    assert pages.view["survey"] == first["survey"]


def test_the_history_names_removed_and_reordered_items_and_the_decisions(masonry):
    masonry.decide("return", "Wrong order")
    masonry.edit_on_tablet(WALL, None)
    masonry.edit_on_tablet(["storeys"], masonry.view["survey"]["storeys"][::-1])
    history = words(masonry.get("/history"))
    assert "Storey 1 › Confined masonry 2 Kind: Confined masonry" in history
    assert "Storeys (order) Storey 1, Storey 2, Storey 3 Storey 3, Storey 2, Storey 1" in history
    assert "Returned · supervisor" in history
    assert "Wrong order" in history


def test_a_resubmission_is_compared_with_the_last_result_across_drafts(masonry):
    before = masonry.view
    masonry.edit_on_tablet(LENGTH, 4, status="draft")
    masonry.edit_on_tablet(LENGTH, 4)
    assert f"Lowest Is: {lowest_is(before)} → {lowest_is(masonry.view)}." in words(masonry.get("/history"))


def test_a_long_history_comes_in_pages(masonry):
    for count in range(REVISIONS_A_PAGE + 1):
        masonry.edit_on_tablet(["notes"], f"note {count}.", status="draft")
    assert "note 0. note 1." in words(masonry.get("/history"))
    last = words(masonry.get("/history", page=2))
    assert "Notes — note 0." in last
    assert "as it first arrived" in last
    assert "Next page" not in last

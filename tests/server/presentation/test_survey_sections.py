from uuid import uuid4

from hypothesis import given, settings
from hypothesis import strategies as st

from server.methods import assess
from server.presentation.blocks import Facts, Figure, Photos, Table
from server.presentation.sections import all_sections, section_of
from server.presentation.text import render_text
from survey_forms.checks.drafts import shape_problems
from survey_forms.drawing.primitives import to_svg
from survey_forms.engine.places import root_place
from survey_forms.engine.visits import next_visit
from survey_forms.schema.fields import ChoiceSet, Group, NumberList
from tests.support.cases import load_case
from tests.support.editing import edited
from tests.support.examples import tries


def blocks_of(survey, section_id, kind, result=None, earlier=()):
    (section,) = (each for each in all_sections(survey, result, earlier=earlier) if each.id == section_id)
    return [block for block in section.blocks if isinstance(block, kind)]


def item(name, vulnerability, consequence):
    ratings = {"vulnerability": vulnerability, "consequence": consequence}
    return {"id": name, "name": name, "category": "equipment", **ratings}


def photo(photo_id, subject=None):
    return {"id": photo_id, "sha256": "a" * 64, "subject": subject, "width_px": 40, "height_px": 30}


def visit_after(earlier, day, **reading):
    survey = next_visit(earlier, str(uuid4()), day)
    survey["cracks"][0].update(reading)
    return survey


def test_the_order_leads_with_the_conclusion_and_the_two_indices():
    survey = load_case("three-storey-masonry")
    ids = [section.id for section in all_sections(survey, assess(survey))]
    assert ids[:4] == ["conclusion", "hirosawa", "meli", "advice"]
    assert ids[-1] == "assumptions"
    assert len(ids) == len(set(ids))


def entered(record, address=()):
    """Read from the document itself, as the field declarations are part of what is tested."""
    for name, value in record.items():
        if isinstance(value, dict):
            yield from entered(value, (*address, name))
        elif isinstance(value, list) and isinstance(value[0], dict):
            for each in value:
                yield from entered(each, (*address, name, each["id"]))
        elif name not in ("id", "format"):
            yield (*address, name), value


def texts_at(survey, address):
    """The value's own fact, or the cells of its item's row, in the section that is said to hold it."""
    blocks = blocks_of(survey, section_of(survey, address), Facts | Table)
    facts = [fact for block in blocks if isinstance(block, Facts) for fact in block.facts]
    rows = [row for block in blocks if isinstance(block, Table) for row in block.rows]
    own = [fact.value for fact in facts if fact.address == list(address)]
    return own or [cell for row in rows if row.address == list(address[:-1]) for cell in row.cells]


def test_every_entered_value_can_be_reached_in_the_section_that_is_said_to_hold_it():
    survey = load_case("mixed-ward") | {"notes": "Seen at dusk", "non_structural": [item("n1", "low", "high")]}
    ground, *_, top = survey["storeys"]
    survey["storeys"] = [ground | {"elements": ground["elements"][1:4:2]}, top | {"elements": top["elements"][:1]}]
    for address, value in entered(survey):
        texts = texts_at(survey, address)
        assert texts, address
        if type(value) in (int, float):
            assert any(f"{value:g}" in text.split() for text in texts), address
        else:
            other = edited(survey, "/".join(address), [] if isinstance(value, list) else "?")
            assert texts != texts_at(other, address), address


def test_an_element_shows_the_class_that_it_counts_as_in_each_direction():
    survey = load_case("three-storey-masonry")
    column = {"id": "c", "kind": "column", "label": "B3", "size_x_cm": 60, "size_y_cm": 60, "clear_height_x_m": 1.2}
    survey["storeys"][0]["elements"].append(column)
    (row,) = blocks_of(survey, "storey-1", Table)[0].rows
    assert row.cells == ["Column B3", "60", "60", "1.2", "X: Short column (h/D ≤ 2); Y: Column (2 < h/D < 6)"]


def test_the_plan_shows_the_centres_of_mass_and_rigidity():
    survey = load_case("frame-pavilion")
    (plan,) = blocks_of(survey, "storey-1", Figure, assess(survey))
    assert "rigidity" in to_svg(plan.drawing)


def test_non_structural_items_come_by_priority_with_the_unrated_last():
    items = [item("unrated", None, "high"), item("shelf", "high", "low"), item("oxygen", "medium", "high")]
    (table,) = blocks_of(load_case("mixed-ward") | {"non_structural": items}, "non-structural", Table)
    assert [row.cells[:2] for row in table.rows] == [["oxygen", "2"], ["shelf", "7"], ["unrated", "—"]]


def test_no_findings_does_not_deny_the_cracks():
    survey = edited(load_case("three-storey-masonry"), "condition/findings", [])
    for cracks, words in ((survey["cracks"], "None besides the cracks"), ([], "None found")):
        [facts] = blocks_of(survey | {"cracks": cracks}, "damage", Facts)
        assert [fact.value for fact in facts.facts if fact.label == "Findings"] == [words]


def test_each_photo_shows_once_beside_its_subject():
    survey = load_case("three-storey-masonry") | {"non_structural": [item("n1", "low", "low")]}
    survey["photos"] = [photo("p1"), photo("p2", "k1"), photo("p3", "n1"), photo("p4", "s1e1"), photo("p5", "gone")]
    shown = {
        section: [each.address[1] for block in blocks_of(survey, section, Photos) for each in block.photos]
        for section in ("cracks", "non-structural", "photos")
    }
    assert shown == {"cracks": ["p2"], "non-structural": ["p3"], "photos": ["p1", "p4", "p5"]}


def test_a_crack_is_followed_through_its_visits_past_one_that_did_not_read_it():
    first = load_case("three-storey-masonry")
    second = visit_after(first, "2027-01-10", state="not_accessible")
    third = visit_after(second, "2027-03-10", width_mm=12.3)
    _cracks, readings = blocks_of(third, "cracks", Table, earlier=[first, second])
    assert [row.cells for row in readings.rows] == [
        ["2026-11-17", "12"],
        ["2027-01-10", "Not seen"],
        ["2027-03-10", "12.3"],
    ]
    assert len(blocks_of(third, "cracks", Figure, earlier=[first, second])) == 1


def test_an_old_reading_never_passes_for_a_new_one():
    unread = visit_after(load_case("three-storey-masonry"), "2027-01-10")
    assert blocks_of(unread, "cracks", Table)[0].rows[0].cells[:3] == ["Crack 1", "—", "No new reading"]


def test_a_change_within_the_uncertainty_is_not_called_growth():
    for margin, words in ((0.5, "+0.4 mm"), (0.3, "Growing · +0.4 mm, 0.23 mm a month")):
        survey = visit_after(load_case("three-storey-masonry"), "2027-01-10", width_mm=12.4, uncertainty_mm=margin)
        assert blocks_of(survey, "cracks", Table)[0].rows[0].cells[2] == words


def test_a_crack_with_no_earlier_reading_is_not_matched_by_its_id():
    first = load_case("three-storey-masonry")
    assert len(blocks_of(first | {"id": str(uuid4())}, "cracks", Table, earlier=[first])) == 1


@settings(max_examples=tries(150), derandomize=True, deadline=None)
@given(st.data())
def test_any_draft_can_be_shown(data):
    first = load_case("three-storey-masonry")
    draft = visit_after(first, "2027-01-10", width_mm=13, x_m=1, y_m=1, element="s1e1")
    draft["storeys"][0]["elements"] += [
        {"id": "c", "kind": "column", "size_x_cm": 40, "size_y_cm": 40, "x_m": 2, "y_m": 2},
        {"id": "w", "kind": "concrete_wall", "direction": "x", "length_m": 2, "thickness_cm": 20, "x_m": 5, "y_m": 2},
    ]
    marked = photo("p1", "k1") | {"marks": [{"id": "m", "kind": "arrow", "x1": 0, "y1": 0, "x2": 1, "y2": 1}]}
    draft |= {"photos": [marked], "non_structural": [item("n1", "low", "low")], "condition": {}}
    draft |= {"observations": [{"id": "o1", "storey": "s1"}], "earlier": {"findings": ["leaks"]}}
    draft["studies"] = {"pushover": {"curves": [{"id": "c1"}], "hinges": [{"id": "h1"}]}}
    slots = [
        (place.record, field.name)
        for place in root_place(draft).walk()
        for field in place.group.fields
        if not isinstance(field, Group | ChoiceSet | NumberList) and field.name not in ("id", "format")
    ]
    odd = st.sampled_from([None, "", "3,", "<b>", True, 0, -1, 3, 1e-300, 1e50])
    for (record, name), value in data.draw(st.lists(st.tuples(st.sampled_from(slots), odd), max_size=25)):
        record[name] = value
    assert shape_problems(draft) == []
    sections = all_sections(draft, None, earlier=[first])
    assert "No result yet" in render_text(sections)

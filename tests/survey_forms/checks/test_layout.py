"""What is drawn, against what is typed; and what to look at before leaving."""

import pytest

from server.methods import assess
from survey_forms.checks.confirmations import new_confirmations
from survey_forms.checks.reminders import reminders
from survey_forms.checks.validation import validate
from survey_forms.schema.non_structural import USUAL_ITEMS
from tests.server.methods.buildings import column, storey, survey, wall
from tests.support.drawing import Sheet, l_shaped_block, window
from tests.support.editing import edited


def found(document):
    return [
        (each["code"], each["address"][-1], *[offer["value"] for offer in each.get("suggestions", [])])
        for each in validate(document)
    ]


@pytest.mark.parametrize(
    ("opening", "columns", "free_m"),
    [
        ({"id": "o", "kind": "parapet", "sill_m": 2.2}, 2, 0.8),
        (window(0, 4.6, 1.8, height_m=0.6), 2, 0.6),
        (window(0.1, 1, 2), 1, 1),
        (window(1, 2), 0, None),
        ({"id": "o", "kind": "door", "start_m": 0, "width_m": 1, "height_m": 2}, 0, None),
    ],
)
def test_a_parapet_or_window_beside_a_column_proposes_its_height_and_casts_doubt(opening, columns, free_m):
    sheet = Sheet((0, 5)).columns().wall((0, 0), (5, 0)).change("A1-A2", openings=[opening])
    document = survey(storey(*sheet.elements))
    assert found(document) == [("captive_column", "clear_height_x_m", free_m)] * columns
    assert all("confirmation" in each for each in validate(document))


def test_overlapping_sections_are_warned_of_and_crossing_walls_are_not():
    twins = column(x_m=0, y_m=0), column(x_m=0.1, y_m=0)
    crossing = wall(x_m=5, y_m=5), wall(direction="y", x_m=5, y_m=5)
    assert found(survey(storey(*twins, *crossing))) == [("overlap", "x_m")]


@pytest.mark.parametrize(
    ("typed", "drawn", "is_doubtful"),
    [
        (column(size_x_cm=30, size_y_cm=50, count=15), column(size_x_cm=50.0, size_y_cm=30), True),
        (column(size_x_cm=30, size_y_cm=50), column(size_x_cm=30, size_y_cm=30), False),
        ({"kind": "column", "diameter_cm": 40, "count": 4}, {"kind": "column", "diameter_cm": 40}, True),
        (wall(length_m=5, count=4), wall(length_m=4.6), True),
        (wall(direction="y"), wall(), False),
        (wall(thickness_cm=25), wall(), False),
        (wall(kind="infill_wall"), wall(kind="confined_wall"), False),
    ],
)
def test_what_was_typed_and_then_drawn_casts_doubt_until_it_is_confirmed(typed, drawn, is_doubtful):
    assert found(survey(storey(typed, drawn))) == []
    document = survey(storey(typed, drawn | {"x_m": 5, "y_m": 5}))
    assert found(document) == [("typed_and_drawn", "count")] * is_doubtful
    details = [reason.get("detail") for reason in assess(document)["outcome"]["reasons"]]
    assert ("typed_and_drawn" in details) == is_doubtful
    document["confirmations"] = new_confirmations(validate(document), "ana", "2026-01-01", lambda: "c")
    assert found(document) == []


def test_a_typed_value_that_disagrees_with_the_drawing_is_pointed_out():
    block = l_shaped_block()
    assert found(block) == []
    assert found(edited(block, "storeys/s1/area_m2", 245)) == []
    assert found(edited(block, "storeys/s1/area_m2", 200)) == [("differs_from_drawing", "area_m2", 241.5)]
    assert ("differs_from_drawing", "symmetric", False) in found(edited(block, "plan/symmetric", True))


def test_a_column_is_round_or_has_sides():
    assert found(survey(storey({"kind": "column", "diameter_cm": 40}))) == []
    assert found(survey(storey(column(diameter_cm=40)))) == [("both_given", "diameter_cm")]


def test_what_would_need_a_second_trip():
    crack = {"id": "k", "storey": "s1", "member": "column", "material": "concrete", "width_mm": 6}
    document = survey(
        storey(wall(length_m=2)),
        storey(wall(), wall(direction="y")),
        structure={"system": "walls", "concrete_strength_source": "tested"},
        cracks=[crack, crack | {"id": "seen"}, crack | {"id": "fine", "width_mm": 0.1}],
        photos=[{"id": "p", "subject": "seen"}],
        checklist={"ceilings": "not_seen"},
    )
    assert [(each["code"], each["address"]) for each in reminders(document) if each] == [
        ("less_section", ["storeys", "s1", "elements"]),
        ("no_walls", ["storeys", "s1", "elements"]),
        ("plaster_open", ["structure", "with_plaster"]),
        ("no_source", ["structure", "masonry_strength_source"]),
        ("no_photo", ["cracks", "k", "photos"]),
        ("checklist_open", ["checklist", "partitions"]),
    ]
    sources = {"concrete_strength_source": "drawings", "masonry_strength_source": "assumed"}
    assert not any(reminders(survey(structure=sources, checklist=dict.fromkeys(USUAL_ITEMS, "not_present"))))

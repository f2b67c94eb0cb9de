from survey_forms.engine.unlinking import unlinking_edits

WALL = {"id": "w", "kind": "infill_wall", "label": "M1", "x_m": 2, "y_m": 3}


def edits(survey, *removed):
    return {
        "/".join(address): value for address, value in unlinking_edits(survey, {each["id"]: each for each in removed})
    }


def test_a_crack_takes_over_its_elements_position_and_a_photo_its_name():
    survey = {"cracks": [{"id": "k", "element": "w"}, {"id": "other"}], "photos": [{"id": "p", "subject": "w"}]}
    assert edits(survey, WALL) == {
        "cracks/k/element": None,
        "cracks/k/x_m": 2,
        "cracks/k/y_m": 3,
        "photos/p/subject": None,
        "photos/p/caption": "Infill wall M1",
    }


def test_what_they_have_of_their_own_stays():
    crack, photo = {"id": "k", "element": "w", "storey": "s", "x_m": 0}, {"id": "p", "subject": "w", "caption": "Mine"}
    cleared = ("cracks/k/storey", "cracks/k/element", "photos/p/subject")
    assert edits({"cracks": [crack], "photos": [photo]}, WALL, {"id": "s"}) == dict.fromkeys(cleared)

"""An app of format 2 beside a colleague's of format 3."""

import pytest

from tests.server.methods.buildings import post
from tests.support.editing import edited

REPORT = {"version": "older", "origin": "https://example.test", "unsent_surveys": 0, "unsent_photos": 0}
FORMAT_1 = post({"roof": None, "ring_beam": None, "weight_tf": 40})


def put(api, name, survey, parent=None, query=""):
    body = {"parent": parent, "status": "submitted", "survey": survey}
    return api.put(f"/surveys/{survey['id']}/revisions/{name}{query}", json=body).json


def test_it_hands_in_its_work_loses_no_newer_key_and_is_told_to_update(api):
    api.request("POST", "/tablet", json=REPORT)
    assert put(api, "first", FORMAT_1)["result"]["outcome"]["code"] == "passes"
    assert api.get("/changes").status_code == 200
    put(api, "newer", edited(FORMAT_1, "structure/isolated", True), "first", "?format=3")

    own = FORMAT_1 | {"notes": "Offline"}
    answer = put(api, "older", own, "first")
    assert (answer["head"], answer["survey"], answer["result"]) == ("older", own, None)
    put(api, "later", own | {"notes": "Later"}, "older")
    for path in ("/changes", f"/surveys/{own['id']}"):
        assert (api.get(path).status_code, api.get(path).json["error"]) == (503, "update_needed")

    [view] = api.get("/changes?format=3").json["surveys"]
    assert (view["survey"]["format"], view["survey"]["notes"], view["conflicts"]) == (3, "Later", [])
    assert view["survey"]["structure"]["isolated"] is True


@pytest.mark.parametrize("is_an_app", [True, False])
def test_a_reason_that_it_has_no_words_for_is_kept_from_an_app_and_not_from_a_program(api, is_an_app):
    if is_an_app:
        api.request("POST", "/tablet", json=REPORT)
    answer = put(api, "slender", edited(FORMAT_1, "storeys/s1/height_m", 3.6))
    assert (answer["result"] is None, api.get("/changes").status_code) == (is_an_app, 503 if is_an_app else 200)

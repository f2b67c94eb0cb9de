"""Several surveyors on one survey."""

import json
from copy import deepcopy
from io import BytesIO

import pytest

from server.exchange.importing import import_file
from server.store.accounts import create_user
from server.store.surveys import get_revision, get_survey, head_of
from tests.support.accounts import PASSWORD
from tests.support.cases import load_case
from tests.support.editing import fresh_survey, with_photos
from tests.support.facilities import blocks, facility_of
from tests.support.forms import FilledForm
from tests.support.images import jpeg, sha256
from tests.support.portfolio import words


@pytest.fixture
def survey():
    return load_case("three-storey-masonry")


@pytest.fixture
def first(api, survey):
    """The revision that both start from."""
    head = api.send(survey, status="draft").json["head"]
    assert api.put(f"/surveys/{survey['id']}/team", json={"username": "surveyor2"}).status_code == 200
    return head


def with_height(survey, storey, height):
    changed = deepcopy(survey)
    changed["storeys"][storey]["height_m"] = height
    return changed


def test_nobody_joins_unless_invited(api, api2, survey):
    head = api.send(survey, status="draft", handover="the-key" * 3).json["head"]
    assert api2.put(f"/surveys/{survey['id']}/team", json={"username": "surveyor2"}).status_code == 404
    assert api2.send(survey, head, "draft", handover="a-guess" * 3, by="surveyor").status_code == 403
    assert api2.get("/changes").json["surveys"] == []


def test_work_merges_by_field_and_each_sees_who_did_what(api, api2, survey, first):
    assert [view["id"] for view in api2.get("/changes").json["surveys"]] == [survey["id"]]
    api.send(with_height(survey, 0, 3.1), first, "draft")
    view = api2.send(with_height(survey, 1, 3.2), first, "draft").json
    assert ([storey["height_m"] for storey in view["survey"]["storeys"][:2]], view["conflicts"]) == ([3.1, 3.2], [])
    assert view["team"][1] == {"username": "surveyor2", "removed": False, "parts": ["storeys/s2"]}


def test_a_real_conflict_names_both(api, api2, survey, first):
    api.send(with_height(survey, 0, 3.1), first, "draft")
    [conflict] = api2.send(with_height(survey, 0, 3.2), first, "draft").json["conflicts"]
    assert [side["by"] for side in conflict["sides"]] == ["surveyor", "surveyor2"]


@pytest.mark.parametrize(("side", "added"), [(0, ["a"]), (1, ["b"]), (2, ["a", "b"]), (3, ["b", "a"])])
def test_two_who_each_add_a_storey_are_asked_and_it_counts_once_meanwhile(
    api, api2, browser, survey, first, side, added
):
    for tablet, name in ((api, "a"), (api2, "b")):
        view = tablet.send({**survey, "storeys": [*survey["storeys"], {"id": name}]}, first, "draft").json
    assert len(view["survey"]["storeys"]) == 4
    browser.post(f"/review/surveys/{survey['id']}/settle", data={"conflict": view["conflicts"][0]["id"], "side": side})
    view = api.get(f"/surveys/{survey['id']}").json
    assert ([storey["id"] for storey in view["survey"]["storeys"][3:]], view["conflicts"]) == (added, [])


def test_two_who_each_fill_an_empty_storey_do_not_double_its_walls(api, api2, survey, first):
    walls = survey["storeys"][0].pop("elements")
    empty = api.send(survey, first, "draft").json["head"]
    for tablet, name in ((api, "a"), (api2, "b")):
        survey["storeys"][0]["elements"] = [{**wall, "id": name + wall["id"]} for wall in walls]
        view = tablet.send(survey, empty, "draft").json
    assert (len(view["survey"]["storeys"][0]["elements"]), len(view["conflicts"])) == (len(walls), 1)


def test_somebody_taken_off_hands_in_their_work_and_sees_nothing_newer(api, api2, browser, survey, first, surveyor2):
    browser.post(f"/review/surveys/{survey['id']}/team", data={"remove": surveyor2.id})
    api.send({**survey, "notes": "later"}, first, "draft")
    for answer in (api2.send(with_height(survey, 1, 3.2), first, "draft"), api2.get("/changes")):
        assert answer.status_code == 200 and "later" not in answer.text
    assert api.get(f"/surveys/{survey['id']}").json["survey"]["storeys"][1]["height_m"] == 2.4

    FilledForm(browser.get(f"/review/surveys/{survey['id']}"), "/waiting").send(browser, {"accept": "yes"})

    merged = api.get(f"/surveys/{survey['id']}").json["survey"]
    assert (merged["notes"], merged["storeys"][1]["height_m"]) == ("later", 3.2)
    assert api.put(f"/surveys/{survey['id']}/team", json={"username": "surveyor2"}).status_code == 403


def test_a_rescue_file_lets_its_holder_in_and_credits_its_author(api, api2, store, survey, surveyor):
    head = api.send(survey, status="draft", handover="the-key" * 3).json["head"]
    view = api2.send(with_height(survey, 0, 3.1), head, "draft", handover="the-key" * 3, by="surveyor").json
    assert [member["username"] for member in view["team"]] == ["surveyor", "surveyor2"]
    with store.read() as session:
        assert head_of(session, get_survey(session, survey["id"])).author_id == surveyor.id


def test_a_supervisor_gives_a_team_one_survey_of_a_block(api, api2, browser, store, survey, surveyor, surveyor2):
    api.send(survey)
    facility = facility_of(store, survey)
    facility_id, block_id = facility.id, blocks(store, facility)[survey["block"]].id
    for _twice in range(2):
        members = {"block": block_id, "member": [surveyor.id, surveyor2.id]}
        browser.post(f"/review/facilities/{facility_id}/team", data=members)
    [_earlier, mine], [theirs] = (tablet.get("/changes").json["surveys"] for tablet in (api, api2))
    assert (mine["id"], mine["survey"]["block_id"]) == (theirs["id"], block_id)


def test_the_supervisor_sees_how_each_tablet_stands(api, browser):
    report = {"name": "<Azul>", "version": "abc123", "origin": "", "unsent_surveys": 2, "unsent_photos": 17}
    assert api.request("POST", "/tablet", json=report).json["name"] == "<Azul>"
    page = browser.get("/review/tablets")
    assert "&lt;Azul&gt;" in page.text
    assert all(text in words(page) for text in ("abc123", "Levantamientos: 2. Fotos: 17."))


@pytest.mark.parametrize("author", ["supervisor", "surveyor"])
@pytest.mark.parametrize("as_a_file", [False, True])
def test_naming_another_author_opens_none_of_their_photos(api, api2, store, supervisor, author, as_a_file):
    api.send(with_photos(fresh_survey(), jpeg()))
    api.upload(jpeg())
    forged = with_photos(fresh_survey(), jpeg())
    if as_a_file:
        revision = {"id": "r1", "status": "draft", "survey": forged, "by": author}
        entry = {"id": forged["id"], "revisions": [revision], "handover": "any-key" * 3}
        rescue = {"kind": "grieta-rescue", "format": 1, "surveys": [entry]}
        import_file(store, BytesIO(json.dumps(rescue).encode()), supervisor)

    view = api2.send(forged, revision="r1", status="draft", handover="any-key" * 3, by=author).json

    assert view["missing_photos"] == [sha256(jpeg())]
    assert api2.get(f"/photos/{sha256(jpeg())}").status_code == 404


def test_a_surveyor_cannot_make_a_survey_in_a_supervisors_name(api, store, survey, surveyor):
    api.send(survey, handover="any-key" * 3, by="supervisor")
    with store.read() as session:
        row = get_survey(session, survey["id"])
        assert (row.owner_id, head_of(session, row).author_id) == (surveyor.id, surveyor.id)


def test_somebody_taken_off_cannot_read_photos_added_since(api, api2, browser, survey, first, surveyor2):
    browser.post(f"/review/surveys/{survey['id']}/team", data={"remove": surveyor2.id})
    api.send(with_photos(survey, jpeg()), first, "draft")
    api.upload(jpeg())
    assert [each.get(f"/photos/{sha256(jpeg())}").status_code for each in (api, api2)] == [200, 404]


def test_somebody_taken_off_cannot_credit_a_member(api, api2, browser, store, survey, first, surveyor2):
    browser.post(f"/review/surveys/{survey['id']}/team", data={"remove": surveyor2.id})
    api2.send(with_height(survey, 0, 3.1), first, "draft", revision="r2", handover="the-key" * 3, by="surveyor")
    with store.read() as session:
        assert get_revision(session, survey["id"], "r2").author_id == surveyor2.id


def test_the_rescue_file_of_somebody_taken_off_lets_nobody_in(
    api2, tablet_of, browser, store, survey, first, supervisor, surveyor2
):
    key = api2.get(f"/surveys/{survey['id']}").json["handover"]
    browser.post(f"/review/surveys/{survey['id']}/team", data={"remove": surveyor2.id})
    with store.write() as session:
        stranger = create_user(session, "stranger", "surveyor", PASSWORD, supervisor)
    assert tablet_of(stranger).send(survey, first, "draft", handover=key, by="surveyor2").status_code == 403

"""The feed, and what reaches a tablet through it."""

from server.api.surveys import PAGE_SURVEYS
from server.store import installation
from server.store.actors import COMMAND_LINE
from server.store.facilities.records import Facility
from server.workflow import decisions, teams
from server.workflow.facilities.editing import add_facility
from tests.support.editing import edited, fresh_survey


def feed(api, since=0):
    return api.get(f"/changes?since={since}").json


def ids(page):
    return [view["id"] for view in page["surveys"]]


def test_pages_give_each_of_my_surveys_once(api, api2):
    mine = [api.send(fresh_survey()).json["id"] for _ in range(PAGE_SURVEYS + 2)]
    api2.send(fresh_survey())
    first = feed(api)
    second = feed(api, first["cursor"])
    assert (first["more"], second["more"]) == (True, False)
    assert ids(first) + ids(second) == mine
    assert ids(feed(api, second["cursor"])) == []


def test_a_supervisors_tablet_does_not_receive_the_whole_portfolio(api, tablet_of, supervisor, survey):
    api.send(survey)
    tablet = tablet_of(supervisor)
    assert ids(feed(tablet)) == []
    assert tablet.get(f"/surveys/{survey['id']}").status_code == 200


def test_a_cursor_from_a_later_database_starts_over(api, survey):
    api.send(survey)
    assert ids(feed(api, 10_000)) == [survey["id"]]
    assert api.get("/changes?since=-1").json["problems"][0]["path"] == "since"


def test_a_comment_comes_down_and_its_reply_goes_up_once(api, store, supervisor, survey):
    api.send(survey)
    cursor = feed(api)["cursor"]
    with store.write() as session:
        question = decisions.add_comment(session, survey["id"], "Sure?", supervisor, ["block"])
    assert [each["text"] for each in feed(api, cursor)["surveys"][0]["comments"]] == ["Sure?"]

    path, reply = f"/surveys/{survey['id']}/comments/c1", {"text": "Yes", "reply_to": question.id}
    api.put(path, json=reply)
    answer = api.put(path, json=reply).json
    assert answer["comment"] == "c1"
    assert [(each["by"], each["address"], each["reply_to"]) for each in answer["comments"]] == [
        ("supervisor", ["block"], None),
        ("surveyor", ["block"], question.id),
    ]
    assert api.put(path, json={**reply, "text": "No"}).status_code == 409


def test_a_reply_is_kept_when_a_restore_lost_its_question(api, survey):
    api.send(survey)
    answer = api.put(f"/surveys/{survey['id']}/comments/c1", json={"text": "Yes", "reply_to": "gone"}).json
    assert [(each["text"], each["reply_to"]) for each in answer["comments"]] == [("Yes", None)]


def test_a_survey_that_is_given_away_still_takes_its_makers_unsent_work(
    api, api2, store, supervisor, surveyor2, survey
):
    api.send(survey, revision="r1")
    api2.send(fresh_survey())
    cursor = feed(api2)["cursor"]
    assert api2.send(survey, revision="r1").status_code == 403
    with store.write() as session:
        teams.hand_over(session, survey["id"], surveyor2.id, supervisor)
    assert ids(feed(api2, cursor)) == [survey["id"]]
    api.send(edited(survey, "notes", "late"), "r1")
    assert feed(api2, cursor)["surveys"][0]["survey"]["notes"] == "late"


def test_an_assigned_block_is_offered_until_it_is_submitted(api, api2, store, supervisor, surveyor, survey):
    site = {"demand": "nch433", "zone": 3, "soil": "II"}
    with store.write() as session:
        installation.set_default_site(session, site, supervisor)
        for block in ("", "UNICO"):
            add_facility(session, Facility(survey["facility"]["name"], block=block), surveyor.id, COMMAND_LINE)
    assert (feed(api)["defaults"], feed(api2)["assignments"]) == ({"site": site, "crack_growth_mm": 0.2}, [])
    api.send(survey, status="draft")
    assert len(feed(api)["assignments"]) == 2
    api.send(survey)
    assert [(each["block"], each["surveyed"]) for each in feed(api)["assignments"]] == [(None, True)]


def test_every_answer_carries_the_epoch(api, client, store):
    before = feed(api)["epoch"]
    with store.write() as session:
        installation.new_epoch(session)
    answers = (api.get("/changes"), api.get("/nowhere"), client.get("/api/v1/changes"), api.put("/changes"))
    assert [answer.status_code for answer in answers] == [200, 404, 401, 405]
    [after] = {answer.json["epoch"] for answer in answers}
    assert after != before

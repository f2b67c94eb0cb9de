import gzip
import json
import sqlite3
from contextlib import closing, suppress
from copy import deepcopy

import pytest
from hypothesis import given, seed

from server.store.deltas import DeltaError, apply_delta, fingerprint, make_delta
from server.store.surveys import get_revision, revision_numbers
from server.workflow.transfer.check import database_problems
from tests.support.cases import load_case
from tests.support.json_values import JSON_VALUES


@pytest.fixture
def pavilion():
    return load_case("frame-pavilion")


def send_delta(api, old, new, parent, name="r2", **changes):
    body = {
        "parent": parent,
        "status": "draft",
        "delta": make_delta(old, new),
        "sha256": fingerprint(new),
        "brief": True,
    }
    return api.put(f"/surveys/{old['id']}/revisions/{name}", json=body | changes)


@seed(0)
@given(JSON_VALUES, JSON_VALUES)
def test_a_delta_gives_the_new_value_and_anything_else_is_refused_cleanly(old, new):
    before = deepcopy(old)
    assert apply_delta(old, json.loads(json.dumps(make_delta(old, new)))) == new
    with suppress(DeltaError):
        apply_delta(old, {"items": new} if isinstance(new, list) else {"keys": new})
    assert old == before


def test_no_old_item_serves_twice():
    with pytest.raises(DeltaError):
        apply_delta([1, 2], {"items": [[0, 2], [1, 2]]})


def test_differences_go_both_ways_and_whole_surveys_still_do(api, pavilion):
    api.send(pavilion, status="draft", revision="r1")
    api.send(pavilion | {"block": "Theirs"}, "r1", "draft")
    mine = pavilion | {"notes": "mine"}
    view = send_delta(api, pavilion, mine, "r1").json
    whole = api.get(f"/surveys/{pavilion['id']}").json["survey"]
    assert (view["delta"], "survey" in view) == ({"keys": {"block": {"=": "Theirs"}}}, False)
    assert apply_delta(mine, view["delta"]) == whole == mine | {"block": "Theirs"}
    assert apply_delta(pavilion, api.get(f"/surveys/{pavilion['id']}?base=r1").json["delta"]) == whole
    assert api.get(f"/surveys/{pavilion['id']}?base=unknown").json["survey"] == whole
    assert api.get("/changes?brief=true").json["surveys"][0]["sha256"] == view["sha256"] == fingerprint(whole)


@pytest.mark.parametrize("fault", [{"sha256": "0" * 64}, {"parent": "unknown"}, {"delta": {"items": []}}, {}])
def test_a_difference_in_doubt_or_from_a_stranger_stores_nothing(api, api2, pavilion, fault):
    api.send(pavilion, status="draft", revision="r1")
    answer = send_delta(api if fault else api2, pavilion, pavilion | {"notes": "x"}, **{"parent": "r1", **fault})
    assert answer.json["error"] == "delta_mismatch"
    assert api.get(f"/surveys/{pavilion['id']}").json["head"] == "r1"


def test_bodies_may_be_compressed_within_the_same_limit(api, pavilion):
    path, headers = f"/surveys/{pavilion['id']}/revisions/r1", {"Content-Encoding": "gzip", "Accept-Encoding": "gzip"}
    body = gzip.compress(json.dumps({"status": "draft", "survey": pavilion}).encode())
    for refused, status in ((gzip.compress(b" " * 20_000_000), 413), (body[:200], 400), (b"plain", 400)):
        assert api.put(path, data=refused, headers=headers).status_code == status
    assert json.loads(gzip.decompress(api.put(path, data=body, headers=headers).data))["survey"] == pavilion


def test_every_revision_reads_back_exactly_from_little_room(api, store, pavilion):
    sent, head = [], None
    for number in range(30):
        pavilion = deepcopy(pavilion)
        pavilion["storeys"][0]["elements"][number % 20]["label"] = f"{number}" * 50
        pavilion["plan"]["symmetric"] = 1 if number == 20 else True
        head = api.send(pavilion, head, "draft").json["head"]
        sent.append(json.dumps(pavilion, sort_keys=True))
    with store.read() as session:
        stored = (get_revision(session, pavilion["id"], name) for name in revision_numbers(session, pavilion["id"]))
        assert [json.dumps(each.document, sort_keys=True) for each in stored] == sent
    with closing(sqlite3.connect(store.database_path)) as database, database:
        assert database.execute("SELECT sum(length(document)) FROM revision").fetchone()[0] < len(sent[0])
        assert database_problems(store) == []
        database.execute("UPDATE revision SET base_number = 999 WHERE number = 2")
    assert "cannot be read" in database_problems(store)[0]

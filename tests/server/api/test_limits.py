"""What is past a limit, or is not JSON, is refused with the reason and stores nothing."""

import json
from io import BytesIO

import pytest
from PIL import Image

from tests.support.images import encode, sha256


def items(prefix, count):
    return [{"id": f"{prefix}{number}"} for number in range(count)]


def refusal(api, answer):
    assert api.get("/changes").json["surveys"] == []
    return answer.status_code, answer.text


@pytest.mark.parametrize(
    ("limit", "fields"),
    [
        (60, lambda count: {"storeys": items("s", count)}),
        (2_000, lambda count: {"cracks": items("k", count)}),
        (1_000, lambda count: {"photos": items("p", count)}),
        (
            10_000,
            lambda count: {
                "storeys": [
                    {"id": "s1", "elements": items("a", 5_000)},
                    {"id": "s2", "elements": items("b", count - 5_000)},
                ]
            },
        ),
    ],
    ids=["storeys", "cracks", "photos", "elements"],
)
def test_even_a_draft_is_held_to_the_counts(api, survey, limit, fields):
    status, text = refusal(api, api.send({**survey, **fields(limit + 1)}, status="draft"))
    assert status == 422
    assert f"at most {limit}" in text
    assert api.send({**survey, **fields(limit)}, status="draft").status_code == 200


@pytest.mark.parametrize("size", [5_000_001, 20_000_000])
def test_a_survey_over_5_mb(api, survey, size):
    status, text = refusal(api, api.send({**survey, "notes": "x" * size}))
    assert status == 413
    assert "5 MB" in text


@pytest.mark.parametrize(
    ("value", "status", "error"),
    [
        ("[" * 33 + "]" * 33, 400, "too_deep"),
        ("[" * 50_000, 400, "too_deep"),
        ("[" + "{}," * 1_000_000 + "{}]", 413, "too_large"),
        ("NaN", 400, "not_json"),
        ("1e999", 400, "not_json"),
        ("9" * 5_000, 400, "not_json"),
        ('"\\ud800"', 400, "not_json"),
        ('1, "extra": 2', 400, "not_json"),
        ("", 400, "not_json"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_json_that_could_not_be_stored_or_sent_back(api, survey, value, status, error):
    body = json.dumps({"status": "draft", "survey": {**survey, "extra": "VALUE"}}).replace('"VALUE"', value)
    answer = api.put(f"/surveys/{survey['id']}/revisions/r1", data=body)
    assert (refusal(api, answer)[0], answer.json["error"]) == (status, error)


def test_a_photo_over_40_mb_is_refused_unread(api):
    body = BytesIO(bytes(40_000_001))
    answer = api.put(f"/photos/{'0' * 64}", input_stream=body)
    assert (answer.status_code, body.tell()) == (413, 0)
    assert "40 MB" in answer.json["message"]


def test_a_small_file_of_over_120_megapixels(api, store):
    content = encode(Image.new("1", (12_000, 10_001)), "PNG")
    answer = api.upload(content)
    assert answer.status_code == 413
    assert "120 megapixels" in answer.json["message"]
    assert not store.photos.has(sha256(content))


def test_a_small_request_over_its_limit_is_told_the_limit(api):
    status, text = refusal(api, api.request("POST", "/tablet", json={"version": "x" * 100_001}))
    assert (status, "at most 100 kB" in text) == (413, True)

"""The OpenAPI document, held against the routes and against what the running application answers."""

import re
from pathlib import Path

import pytest
import schemathesis
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from server.store.actors import COMMAND_LINE
from server.store.facilities.records import Facility
from server.web.sign_in import limiter
from server.workflow.facilities.editing import add_facility
from survey_forms.engine.addresses import put
from survey_forms.engine.places import root_place
from tests.support.accounts import PASSWORD
from tests.support.editing import edited, fresh_survey
from tests.support.examples import tries
from tests.support.images import jpeg, sha256

schemathesis.serializer.alias("application/offset+octet-stream", "application/octet-stream")

CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
REVISION = "/surveys/{survey_id}/revisions/{revision_id}"
quick = settings(deadline=None, derandomize=True, database=None, suppress_health_check=list(HealthCheck))


@pytest.fixture
def schema(app):
    return schemathesis.openapi.from_wsgi("/api/v1/openapi.json", app)


def operations(schema):
    return [result.ok() for result in schema.get_all_operations()]


def plainly(api):
    """Schemathesis does not unpack what a WSGI application compresses."""
    return {"Authorization": f"Bearer {api.token}", "Accept-Encoding": "identity"}


def test_the_document_and_the_manual_list_exactly_the_routes(app, schema):
    routes = {
        (method, rule.rule.removeprefix("/api/v1").replace("<", "{").replace(">", "}"))
        for rule in app.url_map.iter_rules()
        if rule.rule.startswith("/api/")
        for method in rule.methods - {"OPTIONS", "HEAD" if "GET" in rule.methods else ""}
    }
    schema.validate()
    paths = schema.raw_schema["paths"]
    assert {(key.upper(), path) for path in paths for key in paths[path] if key != "parameters"} == routes
    manual = (Path(__file__).parents[3] / "docs" / "reference.md").read_text(encoding="utf-8")
    assert set(re.findall(r"^\| `(GET|HEAD|PUT|PATCH|POST|DELETE) (/[^`?]+)", manual, re.MULTILINE)) == routes


@pytest.mark.parametrize("mode", GenerationMode)
def test_generated_requests_get_documented_answers(schema, tablet_of, surveyor, mode):
    for operation in operations(schema):

        @settings(quick, max_examples=tries(15))
        @given(operation.as_strategy(generation_mode=mode))
        def exercise(case):
            limiter.reset()
            case.call_and_validate(headers=plainly(tablet_of(surveyor)), checks=CHECKS)

        if mode is GenerationMode.POSITIVE or operation.body or operation.query or operation.path_parameters:
            exercise()


def test_the_answers_of_a_real_round_are_as_documented(schema, api, store, surveyor, survey):
    def call(method, path, parameters=None, **parts):
        case = schema[path][method].Case(path_parameters=parameters or {}, **parts)
        answer = case.call_and_validate(headers=plainly(api), checks=CHECKS)
        assert answer.status_code == 200
        return answer

    with store.write() as session:
        add_facility(session, Facility("Posta", latitude=-33, longitude=-70), surveyor.id, COMMAND_LINE)
    names = {"survey_id": survey["id"], "comment_id": "c1", "sha256": sha256(jpeg())}
    call("POST", "/sessions", body={"username": "surveyor", "password": PASSWORD})
    for block in ("a", "b"):
        body = {"status": "submitted", "survey": edited(survey, "block", block)}
        call("PUT", REVISION, {**names, "revision_id": block}, body=body)
    call("PUT", "/surveys/{survey_id}/comments/{comment_id}", names, body={"text": "Note"})
    call("PUT", "/photos/{sha256}", names, body=jpeg())
    call("GET", "/photos/{sha256}", names, query={"size": "thumb"})
    call("GET", "/surveys/{survey_id}", names)
    page = call("GET", "/changes").json()
    assert page["assignments"] and page["surveys"][0]["conflicts"] and page["surveys"][0]["comments"]
    assert call("POST", "/assignments", body={}).json()["groups"]
    held = call("POST", "/held", body={"revisions": {survey["id"]: "a"}, "photos": [names["sha256"]]}).json()
    assert held["surveys"] and held["photos"]
    call("DELETE", "/sessions/current")


def with_every_kind_of_item():
    mark = {"id": "m1", "kind": "line", "x1": 0, "y1": 0, "x2": 1, "y2": 1}
    item = {"id": "n1", "name": "Ceiling", "category": "equipment", "vulnerability": "low", "consequence": "low"}
    photo = {"id": "p1", "sha256": "0" * 64, "marks": [mark]}
    return fresh_survey(location={"latitude": 0, "longitude": 0}, photos=[photo], non_structural=[item])


ADDRESSES = [
    [*place.address, field.name]
    for place in root_place(with_every_kind_of_item()).walk()
    for field in place.group.fields
    if not {"s2", "s3", "s1e2", "s1e3"} & set(place.address)
]
JSON_VALUES = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-(10**25), 10**25)
    | st.floats(allow_nan=False, allow_infinity=False)
    | st.text(),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["id", "kind", "x"]), inner),
    max_leaves=3,
)


@settings(quick, max_examples=tries(150))
@given(st.sampled_from(ADDRESSES), JSON_VALUES, st.sampled_from(["draft", "submitted"]), st.sampled_from(["r1", None]))
def test_any_value_in_any_field_is_stored_or_refused(api, address, value, status, parent):
    """A generic generator never gets past the check of the survey's id, so this one starts from a real survey."""
    survey = with_every_kind_of_item()
    path = f"/surveys/{survey['id']}/revisions/r2"
    assert api.send(survey, revision="r1").status_code == 200
    put(survey, address, value)
    answer = api.put(path, json={"parent": parent, "status": status, "survey": survey})
    assert answer.status_code in (200, 422), answer.text

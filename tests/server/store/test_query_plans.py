"""What a tablet asks of the server must cost the same however many other surveys there are."""

import re
import sqlite3
from contextlib import closing

from sqlalchemy import Engine, event

from server.store import surveys
from tests.support.editing import edited, fresh_survey, with_photos
from tests.support.images import jpeg, sha256

# A whole table, or an index entered only by a column that most rows share. json_each goes through an argument.
SWEEP = re.compile(
    r"SCAN (?!installation|CONSTANT|json_each )|SEARCH .* \((archived|urgent)=\?( AND archived=\?)?\)|AUTOMATIC"
)


def test_syncing_sweeps_no_table(api, store):
    statements = {}

    def note(connection, cursor, statement, parameters, context, many):
        statements[statement] = parameters[0] if many else parameters

    event.listen(Engine, "before_cursor_execute", note)
    try:
        survey = with_photos(fresh_survey(facility={"name": "Hospital", "code": "H"}), jpeg())
        survey["previous_survey"] = fresh_survey()["id"]
        api.send(survey)
        api.send(edited(survey, "block", "Norte"))
        api.upload(jpeg())
        api.get(f"/photos/{sha256(jpeg())}")
        api.put(f"/surveys/{survey['id']}/comments/c1", json={"text": "Note"})
        api.get("/changes")
        with store.read() as session:
            surveys.visits(session, surveys.get_survey(session, survey["id"]))
    finally:
        event.remove(Engine, "before_cursor_execute", note)

    with closing(sqlite3.connect(store.database_path)) as database:
        steps = [
            (step[3], statement)
            for statement, parameters in statements.items()
            for step in database.execute(f"EXPLAIN QUERY PLAN {statement}", parameters)
        ]
    assert len(steps) > 20
    assert [(step, statement) for step, statement in steps if SWEEP.search(step)] == []

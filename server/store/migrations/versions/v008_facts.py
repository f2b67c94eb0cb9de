"""Facts in place of flags: one sequence, decisions, members' states and one journal for undoing.

The old flags and the audit log are read here for the last time. server.workflow.upgrading then derives the caches.
"""

import json
import zlib
from bisect import bisect_right
from collections import defaultdict
from itertools import accumulate
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "008"
down_revision = "007"

Row = dict[str, Any]
_FACILITY_FIELDS = "name code locality region type level beds closed latitude longitude site note registered"


def upgrade() -> None:
    _add_tables_and_columns()
    _keep_what_the_flags_said()
    decisions, acts = _decisions(), _acts()
    last = _number_in_sequence(decisions, acts)
    # One that is still open must be later than every survey on record.
    _run("UPDATE assignment SET sequence = :last WHERE surveyed_at IS NULL AND user_id IS NOT NULL", last=last)
    _run("UPDATE installation SET sequence = max(sequence, :last)", last=last)
    _insert("decision", decisions)
    _insert("act", [act | {"changes": zlib.compress(json.dumps(act["changes"]).encode())} for act in acts])
    _drop_the_flags()
    # The tile server was the default, which nobody chose.
    _run(
        "UPDATE installation SET tile_url = '', tile_attribution = ''"
        " WHERE NOT EXISTS (SELECT 1 FROM auditentry WHERE action = 'tiles_changed')"
    )
    # A register's "closed temporarily" was read as closed.
    _run(
        "UPDATE facility SET closed = 0 WHERE closed AND id IN (SELECT facility_id FROM facilityvalue"
        " WHERE value LIKE '%tempora%' AND (value LIKE '%cerrad%' OR value LIKE '%cierre%' OR value LIKE '%closed%'))"
    )


def _run(sql: str, **values: object) -> Any:
    return op.get_bind().execute(sa.text(sql), values)


def _rows(sql: str, **values: object) -> list[Row]:
    return [dict(row) for row in _run(sql, **values).mappings()]


def _insert(table: str, rows: list[Row]) -> None:
    for row in rows:
        op.get_bind().execute(sa.table(table, *map(sa.column, row)).insert(), row)


def _columns(kind: Any, names: str, default: str | None = None) -> list[sa.Column[Any]]:
    """Without a default they may be null."""
    return [sa.Column(name, kind, nullable=default is None, server_default=default) for name in names.split()]


def _add_tables_and_columns() -> None:
    op.rename_table("access", "member")
    op.rename_table("twin", "duplicate")
    for table, columns in {
        "installation": _columns(sa.String, "caches_version", ""),
        "facility": _columns(sa.Float, "worst_rank", "1e9"),
        "member": [*_columns(sa.String, "state", "active"), *_columns(sa.Integer, "since", "0")],
        "surveyphoto": _columns(sa.Integer, "removed"),
        "assignment": [*_columns(sa.Integer, "sequence", "0"), *_columns(sa.Boolean, "surveyed", "0")],
        "result": [*_columns(sa.JSON, "reasons"), *_columns(sa.Boolean, "pass_withdrawn", "0")],
        "revision": [
            *_columns(sa.Integer, "sequence", "0"),
            *_columns(sa.Boolean, "waiting", "0"),
            *_columns(sa.JSON, "waiting_conflicts"),
            *_columns(sa.String, "content damage", ""),
        ],
        "survey": [
            *_columns(sa.JSON, "entered", "{}"),
            *_columns(sa.JSON, "reasons", "[]"),
            *_columns(sa.Integer, "approval_id first_submitted figures_id"),
            *_columns(sa.String, "own_outcome block_outcome"),
        ],
    }.items():
        for column in columns:
            op.add_column(table, column)
    op.create_table(
        "decision",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("survey_id", sa.String, sa.ForeignKey("survey.id"), nullable=False, index=True),
        sa.Column("result_id", sa.Integer, sa.ForeignKey("result.id")),
        sa.Column("by_id", sa.Integer, sa.ForeignKey("user.id")),
        sa.Column("created_at", sa.DateTime, nullable=False),
        *_columns(sa.Integer, "sequence", "0"),
        *_columns(sa.String, "decision revision_id note", ""),
        *_columns(sa.String, "outcome verdict rests_on"),
        *_columns(sa.Float, "is_min iso"),
        *_columns(sa.JSON, "replaces", "{}"),
    )
    op.create_table(
        "act",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("facility_id", sa.String, index=True),
        sa.Column("other_id", sa.String, index=True),
        sa.Column("created_at", sa.DateTime, nullable=False),
        sa.Column("changes", sa.JSON, nullable=False),
        *_columns(sa.String, "action subject by", ""),
        *_columns(sa.Integer, "sequence", "0"),
        *_columns(sa.Boolean, "undone", "0"),
    )
    op.create_table(
        "upgradechange",
        sa.Column("survey_id", sa.String, sa.ForeignKey("survey.id"), primary_key=True),
        *_columns(sa.String, "status", ""),
        *_columns(sa.String, "block_outcome"),
    )
    op.create_table("erasedphoto", sa.Column("sha256", sa.String, primary_key=True))
    op.create_index("ix_revision_waiting", "revision", ["waiting"])
    for table, old, new, names in (
        ("member", "ix_access_feed", "ix_member_feed", "user_id sequence"),
        ("duplicate", "ix_twin_other_id", "ix_duplicate_other_id", "other_id"),
        ("survey", "ix_survey_block", "ix_survey_block", "facility_id block_id"),
    ):
        op.drop_index(old, table)
        op.create_index(new, table, names.split())


def _keep_what_the_flags_said() -> None:
    _run("UPDATE member SET state = 'removed' WHERE last_revision_id IS NOT NULL")
    _run(
        "UPDATE survey SET entered = json_object('name', facility_name, 'code', facility_code, 'locality', locality,"
        " 'block', block, 'latitude', NULL, 'longitude', NULL)"
    )
    _run(
        """UPDATE survey SET block_outcome = (
               SELECT CASE min(severity) WHEN 0 THEN 'urgent' WHEN 1 THEN 'study'
                                         WHEN 2 THEN 'inconclusive' WHEN 3 THEN 'passes' END
               FROM survey AS visit WHERE (visit.facility_id, visit.block_id) = (survey.facility_id, survey.block_id)
                   AND NOT (visit.archived OR visit.superseded))
           WHERE length(block_id)"""
    )


def _drop_the_flags() -> None:
    for table in ("review", "regrouping", "tableimport"):
        op.drop_table(table)
    for table, names in (
        ("survey", "first_submitted_at urgent_since urgent_cleared last_outcome vulnerability is_min iso"),
        ("assignment", "assigned_at surveyed_at"),
    ):
        with op.batch_alter_table(table) as batch:
            for name in names.split():
                batch.drop_column(name)


def _decisions() -> list[Row]:
    # An approval that outlived a reassessment stands for the newer result.
    reviews = _rows(
        """SELECT review.survey_id, decision, revision_id, review.result_id, review.outcome, note, by_id,
                  review.created_at, result.verdict, result.is_min, result.iso
           FROM review JOIN survey ON survey.id = review.survey_id LEFT JOIN result ON result.id =
               CASE WHEN status = 'approved' AND revision_id = head_id THEN survey.result_id ELSE review.result_id END
           ORDER BY review.id"""
    )
    for approval in (each for each in reviews if each["decision"] == "approved"):
        replaced = _run(
            """SELECT visit.id, (SELECT id FROM revision WHERE survey_id = visit.id ORDER BY number DESC LIMIT 1)
               FROM survey JOIN survey AS visit USING (facility_id, block_id)
               WHERE survey.id = :id AND visit.id != :id AND block_id != '' AND visit.created_at <= :at
                   AND (visit.superseded OR visit.urgent_cleared)""",
            id=approval["survey_id"],
            at=approval["created_at"],
        )
        approval["replaces"] = json.dumps(dict(replaced.all()))
    # Taking a survey off the urgent list was recorded only in the audit log.
    clearings = _rows(
        """SELECT survey_id, 'cleared' AS decision, json_extract(detail, '$.reason') AS note, at AS created_at,
                  (SELECT id FROM user WHERE username = entry.username) AS by_id,
                  coalesce((SELECT id FROM revision WHERE survey_id = survey.id AND was_head AND created_at <= at
                            ORDER BY number DESC LIMIT 1), head_id) AS revision_id,
                  CASE WHEN urgent THEN coalesce((
                      SELECT id FROM survey AS visit WHERE (visit.facility_id, visit.block_id) =
                          (survey.facility_id, survey.block_id) AND id != survey.id AND first_submitted_at <= at
                          AND (previous_survey = survey.id OR surveyed_on > survey.surveyed_on)
                      ORDER BY archived, first_submitted_at DESC LIMIT 1), survey.id) END AS rests_on
           FROM auditentry AS entry JOIN survey ON survey.id = survey_id
           WHERE action = 'urgency_cleared' AND json_extract(detail, '$.reason') IS NOT NULL
               AND (urgent_cleared OR NOT urgent)"""
    )
    archived = _rows(
        """SELECT survey.id AS survey_id, 'archived' AS decision, head_id AS revision_id,
                  max(coalesce(at, ''), (SELECT max(created_at) FROM revision WHERE survey_id = survey.id))
                      AS created_at,
                  (SELECT id FROM user WHERE username = entry.username) AS by_id
           FROM survey LEFT JOIN auditentry AS entry ON entry.id =
               (SELECT max(id) FROM auditentry WHERE survey_id = survey.id AND action = 'archived')
           WHERE archived"""
    )
    return [*reviews, *clearings, *archived]


def _number_in_sequence(decisions: list[Row], acts: list[Row]) -> int:
    """By time, the only order on record. Whatever the clock said, a decision comes while its revision was the head."""
    revisions = _rows("SELECT number, survey_id, id, was_head, created_at FROM revision ORDER BY number")
    times = list(accumulate((each["created_at"] for each in revisions), max))
    heads: dict[str, list[int]] = defaultdict(list)
    places = {}
    for place, each in enumerate(revisions):
        places[each["survey_id"], each["id"]] = place
        heads[each["survey_id"]] += [place] if each["was_head"] else []
    events: list[tuple[int, int, Row]] = [(place, 0, each) for place, each in enumerate(revisions)]
    for rank, each in enumerate([*decisions, *acts], 1):
        place = bisect_right(times, each["created_at"]) - 1
        if (own := places.get((each.get("survey_id"), each.get("revision_id")))) is not None:
            following = next((head for head in heads[each["survey_id"]] if head > own), len(revisions))
            place = min(max(place, own), following - 1)
        events.append((place, rank, each))
    events.sort(key=lambda event: (event[0], event[1] > 0, event[2]["created_at"], event[1]))
    for sequence, (_place, _rank, each) in enumerate(events, 1):
        each["sequence"] = sequence
    if revisions:
        op.get_bind().execute(sa.text("UPDATE revision SET sequence = :sequence WHERE number = :number"), revisions)
    return len(events) + 1


def _acts() -> list[Row]:
    """In the form that server.workflow.journal describes."""
    imports = _rows(
        """SELECT 'table_taken' AS action, file_name AS subject, "by", created_at, undone, "before" FROM tableimport"""
    )
    for act in imports:
        act["changes"] = _import_changes(json.loads(act.pop("before")))
    regroupings = _rows("SELECT * FROM regrouping ORDER BY id DESC")
    # They recorded only the rows before them. The rows after one are those before the next, or else the present ones.
    blocks = {each["id"]: [each["facility_id"], each["merged_into"]] for each in _rows("SELECT * FROM block")}
    surveys = dict(_run("SELECT id, block_id FROM survey").all())
    for act in regroupings:
        before, _id = json.loads(act.pop("before")), act.pop("id")
        rows = [] if act["undone"] else _regrouped_rows(act, before, blocks, surveys)
        act["changes"] = {"rows": rows, "digests": {act["facility_id"]: "", act["other_id"]: ""}, "surveys": {}}
    return [*sorted(imports, key=lambda act: act["created_at"]), *reversed(regroupings)]


def _import_changes(before: Row) -> Row:
    register = before.get("register", {"new": [], "changed": {}})
    rows = [[name, "facility", {"registered": False}, {"registered": True}] for name in register["new"]]
    for facility_id, was in register["changed"].items():
        for name, old, new, further, _block in was["changes"]:
            if further or name in _FACILITY_FIELDS.split():
                rows.append([facility_id, "cells" if further else "facility", {name: old}, {name: new}])
    return {"rows": rows, "digests": {row[0]: "" for row in rows}, "surveys": before.get("surveys", {})}


def _regrouped_rows(act: Row, before: Row, blocks: Row, surveys: Row) -> list[list[Any]]:
    first, second = act["facility_id"], act["other_id"]
    rows: list[list[Any]] = []
    if act["action"] == "facility_split":
        rows.append([second, "facility", {"merged_into": first}, {"merged_into": None}])
    elif act["action"] == "facilities_merged":
        inherited = before["inherited"]
        blank = {name: "" if isinstance(value, str) else None for name, value in inherited.items()}
        rows.append([second, "facility", {"merged_into": None}, {"merged_into": first}])
        rows.append([first, "facility", blank | {"registered": before["registered"]}, inherited | {"registered": True}])
    for name, (facility_id, merged_into, listed) in before["blocks"].items():
        if name in blocks and blocks[name] != [facility_id, merged_into]:
            after = dict(zip(("facility_id", "merged_into"), blocks[name], strict=True))
            rows.append(
                [
                    first,
                    f"block/{name}",
                    {"facility_id": facility_id, "merged_into": merged_into, "listed": listed},
                    after,
                ]
            )
            blocks[name] = [facility_id, merged_into]
    for name, (_facility_id, block_id, facility_claim, block_claim) in before["surveys"].items():
        if surveys[name] != block_id:
            claims = {"facility_claim": facility_claim, "block_claim": block_claim}
            rows.append(
                [first, f"survey/{name}", claims | {"block_id": block_id}, claims | {"block_id": surveys[name]}]
            )
            if act["action"] == "block_split" and surveys[name] not in before["blocks"]:
                rows.append([first, f"block/{surveys[name]}", None, {}])
            surveys[name] = block_id
    for each in before["assignments"]:
        if each["id"] in before["dropped"]:
            rows.append([each["facility_id"], f"assignment/{each['block_id']}", {"user_id": each["user_id"]}, None])
    return rows

"""How a survey's record moves as revisions are frozen, answered and refused. Each step is a `WorkingCopy.change`."""

from __future__ import annotations

from client.storage.records import has_unsent_content
from survey_forms.engine.merging import merge, same

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.platform.errors import SyncError
    from client.platform.host import Json
    from client.storage.working_copy import WorkingCopy

MAX_ANCESTORS = 24


def freeze(copy: WorkingCopy) -> None:
    """Put the survey as it stands into the outbox, behind what is there."""
    record = copy.record
    ancestors = record["lineage"] + [revision["id"] for revision in record["outbox"]]
    record["outbox"].append(
        {
            "id": copy.host.uuid(),
            "parent": ancestors[-1] if ancestors else None,
            "status": "submitted" if record["state"] in ("submitted", "approved") else "draft",
            "survey": copy.text(),
            "resolves": record["resolves"],
        }
    )
    record.update(dirty=False, resolves=[])


def next_revision(copy: WorkingCopy, retry_refused: bool) -> Json | None:
    """The revision to send, which stays the same until it is answered."""
    record = copy.record
    if not has_unsent_content(record) or (record["blocked"] and not retry_refused):
        return None
    if not record["outbox"]:
        freeze(copy)
    revision: Json = record["outbox"][0]
    return revision


def acknowledge(copy: WorkingCopy, view: Json) -> None:
    record = copy.record
    if not _awaits(record, view["revision"]):
        return
    sent = record["outbox"].pop(0)
    _descend(record, sent["id"], sent["survey"])
    if record["blocked"] or not (record["refusal"] or {}).get("kept_as_draft"):
        record.update(refusal=None, blocked=False)
    take_view(copy, view, answered=True)


def refuse(copy: WorkingCopy, revision: Json, error: SyncError) -> None:
    record = copy.record
    if not _awaits(record, revision["id"]):
        return
    overtaken = record["dirty"] or len(record["outbox"]) > 1
    _thaw(record)
    if overtaken or error.code == "revision_mismatch":
        return
    # An invalid submission is still a day's work: the server takes it as a draft.
    as_draft = error.status == 422 and revision["status"] == "submitted"
    record["refusal"] = {"message": error.message, "problems": error.problems, "kept_as_draft": as_draft}
    record["blocked"] = not as_draft
    if as_draft:
        record["state"] = "draft"


def refuse_reply(copy: WorkingCopy, reply_id: str, message: str) -> None:
    for reply in copy.record["replies"]:
        if reply["id"] == reply_id:
            reply["refused"] = message


def fall_back(copy: WorkingCopy, revision: Json, server_head: str | None) -> None:
    """The server does not know the parent: go back to its head if that is an ancestor, else by one ancestor."""
    record = copy.record
    if not _awaits(record, revision["id"]):
        return
    _thaw(record)
    older = [ancestor for ancestor in record["lineage"] if ancestor != revision["parent"] and server_head]
    record.update(lineage=older[: older.index(server_head) + 1] if server_head in older else older, base=None)


def forget_acknowledgements(copy: WorkingCopy) -> None:
    """After a restore nothing counts as sent until the server says so again."""
    record = copy.record
    record["unproven"] = True
    queued = {reply["id"] for reply in record["replies"]}
    for comment in record["comments"]:
        if comment["by"] == copy.user_store.username and comment["reply_to"] and comment["id"] not in queued:
            record["replies"].append({name: comment[name] for name in ("id", "text", "reply_to")})


def take_view(copy: WorkingCopy, view: Json, answered: bool = False) -> None:
    """Take in the server's present state of the survey, as far as that cannot lose anything."""
    record = copy.record
    arrived = {comment["id"] for comment in view["comments"]}
    record["replies"] = [reply for reply in record["replies"] if reply["id"] not in arrived]
    record.update(comments=view["comments"], archived=view["archived"])
    if record["outbox"]:
        return  # Its answer will bring the head.
    if record["lineage"][-1:] != [view["head"]]:
        if (record["unproven"] and not answered) or not _rebase(copy, view["survey"]):
            return
        _descend(record, view["head"], view["survey"])
    _take_conflicts(record, view["conflicts"])
    record["unproven"] = False
    _take_state(copy, view)


def _awaits(record: Json, revision_id: str) -> bool:
    """False if another tab has dealt with the answer already."""
    return bool(record["outbox"]) and record["outbox"][0]["id"] == revision_id


def _thaw(record: Json) -> None:
    """Give up the frozen revisions; the working copy holds all that they did."""
    resolves = [conflict for revision in record["outbox"] for conflict in revision["resolves"]]
    record.update(outbox=[], dirty=True, resolves=resolves + record["resolves"])


def _descend(record: Json, revision_id: str, content: str) -> None:
    lineage = [ancestor for ancestor in record["lineage"] if ancestor != revision_id] + [revision_id]
    if len(lineage) > MAX_ANCESTORS:
        # Thinned rather than cut off, since a backup may be of any age.
        half = MAX_ANCESTORS // 2
        lineage = lineage[:half:2] + lineage[half:]
    record.update(lineage=lineage, base=content)


def _rebase(copy: WorkingCopy, head: str) -> bool:
    """Move the working copy on to the head.

    On a clash it stays where it is. It then goes to the server from its old parent, and the server meets
    the same clash and records it for everybody, with who and when.
    """
    record, loads = copy.record, copy.host.loads
    if head == record["base"]:
        return True
    if not record["dirty"]:
        copy.replace(loads(head))
        return True
    if record["base"] is None:
        return False
    merged, clashes = merge(loads(record["base"]), loads(head), loads(copy.text()))
    if not clashes:
        copy.replace(merged)
    return not clashes


def _take_conflicts(record: Json, conflicts: list[Json]) -> None:
    if record["unproven"]:
        # The losing value of a conflict that the restore erased now exists nowhere else.
        record["clashes"].extend(
            old
            for old in record["conflicts"]
            if not any(new["address"] == old["address"] and same(new["values"], old["values"]) for new in conflicts)
        )
    record["conflicts"] = [conflict for conflict in conflicts if conflict["id"] not in record["resolves"]]


def _take_state(copy: WorkingCopy, view: Json) -> None:
    record = copy.record
    if view["status"] != "draft":
        record["discarded"] = False
    if record["dirty"]:
        if view["status"] == "returned" and record["state"] == "draft":
            record["state"] = "returned"
        return
    record["state"] = view["status"]
    if view["status"] in ("submitted", "approved"):
        record["refusal"] = None
    if view["result"] != record["result"]:
        result = copy.host.loads(view["result"]) if view["result"] else {}
        record.update(result=view["result"], outcome=(result.get("outcome") or {}).get("code"))

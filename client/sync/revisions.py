"""How a survey's record moves as revisions are frozen, answered and refused. Each step is a `WorkingCopy.change`."""

from __future__ import annotations

from client.storage.records import SUBMITTED_STATES, as_it_stands, has_unsent_content, merge_here
from survey_forms.editing.combining import merge_surveys
from survey_forms.engine.settling import same_conflict

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.platform.errors import SyncError
    from client.platform.host import Json
    from client.storage.working_copy import WorkingCopy
    from survey_forms.types.sync import ConflictView

MAX_ANCESTORS = 24


def freeze(copy: WorkingCopy) -> None:
    """Put the survey as it stands into the outbox, behind what is there."""
    record = copy.record
    ancestors = record["lineage"] + [revision["id"] for revision in record["outbox"]]
    record["outbox"].append(
        {
            "id": copy.host.uuid(),
            "parent": ancestors[-1] if ancestors else None,
            "status": "submitted" if record["state"] in SUBMITTED_STATES else "draft",
            "survey": copy.text(),
            "resolves": record["resolves"],
            "clashes": [as_it_stands(conflict, copy.survey) for conflict in _unsent_conflicts(record)],
        }
    )
    record.update(dirty=False, resolves=[], handover=record.get("handover") or copy.host.uuid())


def _unsent_conflicts(record: Json) -> list[Any]:
    frozen = [conflict["id"] for revision in record["outbox"] for conflict in revision.get("clashes") or []]
    return [conflict for conflict in record["clashes"] if conflict["id"] not in frozen and not conflict.get("sent")]


def base_of(copy: WorkingCopy) -> tuple[str | None, str | None]:
    """The last revision known to be on the server and, if the tablet has it, its content."""
    lineage = copy.record.get("lineage")
    return (lineage[-1], copy.record["base"]) if lineage else (None, None)


def next_revision(copy: WorkingCopy, retry_refused: bool) -> Json | None:
    """The revision to send, which stays the same until it is answered."""
    record = copy.record
    if not has_unsent_content(record) or (record["blocked"] and not retry_refused):
        return None
    if not record["outbox"]:
        freeze(copy)
    return {**record["outbox"][0], "handover": record.get("handover")}


def acknowledge(copy: WorkingCopy, view: Json) -> None:
    record = copy.record
    if not _awaits(record, view["revision"]):
        return
    sent = record["outbox"].pop(0)
    _descend(record, sent["id"], sent["survey"])
    carried = [conflict["id"] for conflict in sent.get("clashes") or []]
    record["clashes"] = [
        {**conflict, "sent": True} if conflict["id"] in carried else conflict for conflict in record["clashes"]
    ]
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
    record["refusal"] = {
        "code": error.code,
        "message": error.message,
        "problems": error.problems,
        "kept_as_draft": as_draft,
    }
    record["blocked"] = not as_draft
    if as_draft:
        record["state"] = "draft"


def refuse_reply(copy: WorkingCopy, reply_id: str, message: str) -> None:
    for reply in copy.record["replies"]:
        if reply["id"] == reply_id:
            reply["refused"] = message


def refuse_invitation(copy: WorkingCopy, username: str, message: str) -> None:
    for invitation in copy.record["invitations"]:
        if invitation["username"] == username:
            invitation["refused"] = message


def fall_back(copy: WorkingCopy, revision: Json, server_head: str | None) -> None:
    """The server does not know the parent: go back to its head if that is an ancestor, else by one ancestor."""
    record = copy.record
    if not _awaits(record, revision["id"]):
        return
    _thaw(record)
    older = [ancestor for ancestor in record["lineage"] if ancestor != revision["parent"] and server_head]
    record.update(lineage=older[: older.index(server_head) + 1] if server_head in older else older, base=None)


def forget_acknowledgements(copy: WorkingCopy) -> None:
    record = copy.record
    record["unproven"] = True
    record["clashes"] = [{**conflict, "sent": False} for conflict in record["clashes"]]
    _bring_back_displaced(copy)
    team, own = record.get("team", []), copy.user_store.username
    if not [1 for each in team if each["username"] == own and each["removed"]]:
        invited = [each["username"] for each in record.get("invitations", [])] + [own]
        lost = [{"username": each["username"]} for each in team if not (each["removed"] or each["username"] in invited)]
        record["invitations"] = record.get("invitations", []) + lost
    queued = {reply["id"] for reply in record["replies"]}
    for comment in record["comments"]:
        if comment["by"] == copy.user_store.username and comment["reply_to"] and comment["id"] not in queued:
            record["replies"].append({name: comment[name] for name in ("id", "text", "reply_to")})


def _bring_back_displaced(copy: WorkingCopy) -> None:
    record, loads = copy.record, copy.host.loads
    displaced, record["displaced"] = record.get("displaced"), None
    if displaced:
        base, ours, theirs = map(loads, (displaced["base"], copy.text(), displaced["survey"]))
        copy.replace(merge_here(record, base, ours, theirs, copy.host.uuid(), ["", copy.user_store.username]))
        record["dirty"] = True


def take_view(copy: WorkingCopy, view: Json, answered: bool = False) -> None:
    """Apply the server's view of the survey, except where that would overwrite unsent work."""
    record = copy.record
    arrived = {comment["id"] for comment in view["comments"]}
    record["replies"] = [reply for reply in record["replies"] if reply["id"] not in arrived]
    record.update(comments=view["comments"], archived=view["archived"])
    _take_team(record, view)
    if _missed_submission(record, view):
        # No rebase: a draft whose parent is the submitted head would withdraw the submission.
        record.update(keep_submitted=True, discarded=False)
        return
    if record["outbox"]:
        return  # Its answer will bring the head.
    if record["lineage"][-1:] != [view["head"]]:
        if (
            (record["unproven"] and not answered)
            or _is_settled_twice(record, view)
            or not _rebase(copy, view["survey"])
        ):
            return
        _descend(record, view["head"], view["survey"])
    _take_conflicts(record, view["conflicts"])
    record.update(unproven=False, displaced=None)
    _take_state(copy, view)


def _missed_submission(record: Json, view: Json) -> bool:
    """Whether there are unsent edits that were made before the tablet knew of this submission."""
    is_unsent_draft = (record["dirty"] or record["outbox"]) and record["state"] not in SUBMITTED_STATES
    is_news = view["head"] not in record["lineage"] and not (record.get("reopened") or record["unproven"])
    return bool(is_unsent_draft and is_news and view["status"] in SUBMITTED_STATES)


def _is_settled_twice(record: Json, view: Json) -> bool:
    """A choice of the value that stands is no edit, so only the server can hold it against the other's."""
    return bool(set(record["resolves"]) - {conflict["id"] for conflict in view["conflicts"]})


def _take_team(record: Json, view: Json) -> None:
    team = view.get("team") or []
    known = [each["username"] for each in team if not each["removed"]] + [view.get("invited")]
    record["invitations"] = [each for each in record.get("invitations", []) if each["username"] not in known]
    record.update(team=team, handover=record.get("handover") or view.get("handover"))
    if record["blocked"] and record["refusal"].get("code") == "forbidden" and team:
        # The invitation has arrived after the work.
        record.update(blocked=False, refusal=None)


def _awaits(record: Json, revision_id: str) -> bool:
    """False if another tab has dealt with the answer already."""
    return bool(record["outbox"]) and record["outbox"][0]["id"] == revision_id


def _thaw(record: Json) -> None:
    """Empty the outbox. The working copy still has all of its changes."""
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

    On a conflict it stays where it is. It then goes to the server from its old parent, and the server meets
    the same conflict and records it for everybody, with who and when.
    """
    record, loads = copy.record, copy.host.loads
    if head == record["base"]:
        return True
    if not record["dirty"]:
        copy.replace(loads(head))
        return True
    if record["base"] is None:
        return False
    merged, conflicts = merge_surveys(loads(record["base"]), loads(head), loads(copy.text()))
    if not conflicts:
        copy.replace(merged)
    return not conflicts


def _take_conflicts(record: Json, conflicts: list[ConflictView]) -> None:
    if record["unproven"]:
        # The losing value of a conflict that the restore erased now exists nowhere else.
        held = [conflict["id"] for conflict in record["clashes"]]
        record["clashes"] += [old for old in record["conflicts"] if old["id"] not in held]
    record["clashes"] = [
        conflict
        for conflict in record["clashes"]
        if not (conflict.get("sent") or [1 for new in conflicts if same_conflict(new, conflict)])
    ]
    if record["clashes"]:
        record["dirty"] = True
    record["conflicts"] = [conflict for conflict in conflicts if conflict["id"] not in record["resolves"]]


def _take_state(copy: WorkingCopy, view: Json) -> None:
    record = copy.record
    if view["status"] != "draft":
        record["discarded"] = False
    if view["status"] not in SUBMITTED_STATES:
        record["reopened"] = False
    if record["dirty"]:
        if view["status"] == "returned" and record["state"] == "draft":
            record["state"] = "returned"
        return
    is_withdrawn = record.get("keep_submitted") and view["status"] == "draft"
    record.update(reopened=False, keep_submitted=False)
    if is_withdrawn:
        # The edits left it incomplete. Submitting again brings the list of problems.
        record.update(state="submitted", dirty=True)
        return
    record["state"] = view["status"]
    if view["status"] in SUBMITTED_STATES:
        record["refusal"] = None
    standing = view.get("standing")
    record.update(result=view["result"], standing=standing, outcome=standing["code"] if standing else None)

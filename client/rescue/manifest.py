"""What goes into a rescue file, and what taking one does to this tablet."""

from __future__ import annotations

from client.platform.errors import SyncError
from client.storage.records import SUBMITTED_STATES, merge_here, touch
from client.storage.user_store import NEW_PHOTO
from client.sync.photos import photos_in
from client.sync.revisions import freeze
from survey_forms.i18n import _
from survey_forms.limits import MAX_ID_LENGTH, MAX_JSON_CONTAINERS, MAX_RESCUE_MANIFEST_BYTES, MAX_SURVEY_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.platform.host import Host, Json
    from client.storage.user_store import UserStore
    from client.storage.working_copy import WorkingCopy

KIND = "grieta-rescue"
FORMAT = 1
_ID_LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"


async def gather(user_store: UserStore, made_at: str, everything: bool = False) -> tuple[Json, list[str]]:
    """The manifest and the hashes of its photos: what the server has not confirmed, or `everything` on the tablet."""
    await user_store.count_unsent()
    lacking_photos = set(user_store.unsent_photos.values()) - {NEW_PHOTO}
    unsent, surveys = set(user_store.due) | lacking_photos, []
    stamps = (await user_store.read("stamp"))[0] if everything else {}
    for survey_id in sorted(unsent | set(stamps)):
        entry = await user_store.copy(survey_id).change(lambda copy: _entry(copy, copy.id in unsent))
        if entry:
            surveys.append(entry)
    if not surveys:
        raise SyncError("nothing_to_rescue", _("The server already has everything on this tablet."))
    manifest = {"kind": KIND, "format": FORMAT, "username": user_store.username, "made_at": made_at, "surveys": surveys}
    wanted = (await user_store.read("size" if everything else "unsent"))[0]
    return manifest, [sha256 for sha256 in photo_owners(manifest) if sha256 in wanted]


def _entry(copy: WorkingCopy, is_unsent: bool) -> Json | None:
    """Revisions are frozen with the ids that this tablet will itself send, so whichever arrives second is a replay."""
    record, loads = copy.record, copy.host.loads
    if record["discarded"]:
        return None
    if record["dirty"] or (is_unsent and not record["outbox"]):
        freeze(copy)
    _thin(record["outbox"])
    return {
        "id": copy.id,
        "revisions": [
            {**revision, "survey": loads(revision["survey"])} for revision in record["outbox"] or [_as_sent(copy)]
        ],
        "replies": [{name: reply[name] for name in ("id", "text", "reply_to")} for reply in record["replies"]],
        "lineage": list(record["lineage"]),
        "base": loads(record["base"]) if record["base"] else None,
        "handover": record.get("handover"),
    }


def _as_sent(copy: WorkingCopy) -> Json:
    """A revision that changes nothing where the server has the survey, and brings it back whole where it has not."""
    record, head = copy.record, copy.record["lineage"][-1]
    status = "submitted" if record["state"] in SUBMITTED_STATES else "draft"
    clashes = record["conflicts"] + record["clashes"]
    return {
        "id": ("again-" + head)[:MAX_ID_LENGTH],
        "parent": head,
        "status": status,
        "survey": copy.text(),
        "clashes": clashes,
    }


def _thin(outbox: list[Json]) -> None:
    """Each save adds a copy, from which the next is merged if that file was opened. A large survey keeps few.

    The first may be on its way to the server, and the last but one is the likeliest to have been opened.
    """
    while len(outbox) > 3 and sum([len(revision["survey"]) for revision in outbox]) > MAX_SURVEY_BYTES:
        dropped = outbox.pop(1)
        outbox[1]["parent"] = dropped["parent"]
        for name in ("resolves", "clashes"):
            outbox[1][name] = (dropped.get(name) or []) + (outbox[1].get(name) or [])


def split(host: Host, manifest: Json) -> list[tuple[Json, str]]:
    """As many manifests as keep each within what can be opened, with their JSON."""
    surveys, text = manifest["surveys"], host.dumps(manifest)
    fits = host.size(text) <= MAX_RESCUE_MANIFEST_BYTES and text.count("{") + text.count("[") <= MAX_JSON_CONTAINERS
    if fits or len(surveys) == 1:
        return [(manifest, text)]
    half = len(surveys) // 2
    return split(host, {**manifest, "surveys": surveys[:half]}) + split(host, {**manifest, "surveys": surveys[half:]})


def photo_owners(manifest: Json) -> dict[str, str]:
    """For each photo in a manifest, a survey that uses it."""
    return {
        sha256: entry["id"]
        for entry in manifest["surveys"]
        for revision in entry["revisions"]
        for sha256 in photos_in(revision["survey"])
    }


def check(manifest: Any) -> None:
    """Raise SyncError unless every survey in the manifest can be taken."""
    if not isinstance(manifest, dict) or manifest.get("kind") != KIND:
        raise not_a_rescue_file()
    if manifest.get("format") != FORMAT:
        raise SyncError("bad_file", _("This rescue file was made by a newer version. Update the app first."))
    if not isinstance(manifest.get("surveys"), list) or not all(map(_is_entry, manifest["surveys"])):
        raise SyncError("bad_file", _("The rescue file's list of surveys is damaged. Nothing was taken from it."))
    from survey_forms.checks.drafts import shape_problems

    for entry in manifest["surveys"]:
        for revision in entry["revisions"]:
            for problem in shape_problems(revision["survey"], merged=True):
                reason = problem["path"] + ": " + problem["message"]
                raise SyncError("bad_file", _("A survey in the rescue file cannot be taken. {reason}", reason=reason))


def not_a_rescue_file() -> SyncError:
    return SyncError("bad_file", _("This is not a Grieta rescue file."))


def _is_id(value: Any) -> bool:
    return isinstance(value, str) and 0 < len(value) <= MAX_ID_LENGTH and not value.strip(_ID_LETTERS)


def _is_list_of(values: Any, fits: Any) -> bool:
    return values is None or (isinstance(values, list) and all(map(fits, values)))


def _is_entry(entry: Any) -> bool:
    def is_revision(revision: Any) -> bool:
        return (
            isinstance(revision, dict)
            and _is_id(revision.get("id"))
            and (revision.get("parent") is None or _is_id(revision["parent"]))
            and revision.get("status") in ("draft", "submitted")
            and _is_list_of(revision.get("resolves"), _is_id)
            and _is_list_of(revision.get("clashes"), is_conflict)
            and isinstance(revision.get("by") or "", str)
            and isinstance(revision.get("survey"), dict)
            and revision["survey"].get("id") == entry["id"]
        )

    def is_conflict(conflict: Any) -> bool:
        is_whole = isinstance(conflict, dict) and _is_id(conflict.get("id")) and bool(conflict.get("address"))
        return (
            is_whole
            and _is_list_of(conflict["address"], lambda step: isinstance(step, str))
            and all(isinstance(conflict.get(name), list) and len(conflict[name]) == 2 for name in ("values", "sides"))
            and all(isinstance(side, dict) for side in conflict["sides"])
        )

    def is_reply(reply: Any) -> bool:
        return isinstance(reply, dict) and _is_id(reply.get("id")) and isinstance(reply.get("text"), str)

    return (
        isinstance(entry, dict)
        and _is_id(entry.get("id"))
        and bool(entry.get("revisions"))
        and _is_list_of(entry["revisions"], is_revision)
        and _is_list_of(entry.get("replies"), is_reply)
        and _is_list_of(entry.get("lineage"), _is_id)
        and (entry.get("handover") is None or _is_id(entry["handover"]))
        and (entry.get("base") is None or isinstance(entry["base"], dict))
    )


async def check_access(user_store: UserStore, manifest: Json) -> None:
    """Refuse now what the server would refuse later, before the user adds work to it."""
    here, author = (await user_store.read("stamp"))[0], manifest.get("username")
    for entry in manifest["surveys"]:
        is_sent_before = entry["revisions"][0].get("parent")
        if author != user_store.username and is_sent_before and not (entry.get("handover") or entry["id"] in here):
            message = _(
                "This survey is not shared with you. Ask {name} to invite you, or give a supervisor the file.",
                name=author,
            )
            raise SyncError("not_shared", message)


async def take_surveys(user_store: UserStore, manifest: Json) -> int:
    """Take a checked manifest. Returns how many of its surveys brought something new."""
    author, taken = str(manifest.get("username") or ""), 0
    for entry in manifest["surveys"]:
        taken += await user_store.copy(entry["id"]).change(lambda copy: _take(copy, entry, author), create=True)  # noqa: B023
    return taken


def _take(copy: WorkingCopy, entry: Json, author: str) -> bool:
    record, host = copy.record, copy.host
    said = {comment["id"] for comment in record["comments"] + record["replies"]}
    record["replies"] += [
        {"id": reply["id"], "text": reply["text"], "reply_to": reply.get("reply_to")}
        for reply in entry.get("replies") or []
        if reply["id"] not in said
    ]
    revisions = entry["revisions"]
    known = {*record["taken"], *record["lineage"], *[revision["id"] for revision in record["outbox"]]}
    if revisions[-1]["id"] in known:
        return False
    record["taken"] += [revision["id"] for revision in revisions if revision["id"] not in record["taken"]]
    record["handover"] = record.get("handover") or entry.get("handover")
    shown = [conflict["id"] for conflict in record["clashes"] + record["conflicts"]]
    for revision in revisions:
        record["clashes"] += [conflict for conflict in revision.get("clashes") or [] if conflict["id"] not in shown]
        record["clashes"] = [
            each
            for each in record["clashes"]
            if each["id"] in shown or each["id"] not in (revision.get("resolves") or [])
        ]
    rescued = host.loads(host.dumps(revisions[-1]["survey"]))
    if record["dirty"] or record["outbox"] or record["unproven"]:
        # Both tablets have unsent work on this survey.
        shared = [entry.get("base"), *[revision["survey"] for revision in revisions if revision["id"] in known]]
        sides = [copy.user_store.username, author]
        copy.replace(merge_here(record, shared[-1], host.loads(copy.text()), rescued, host.uuid(), sides))
        touch(record)
        record["state"] = "draft"
        return True
    # Nothing here is unsent, so this tablet sends the file's revisions as they are. The answers bring the head.
    parent = revisions[0].get("parent")
    older = [ancestor for ancestor in entry.get("lineage") or [] if ancestor != parent]
    if record["lineage"] and record["lineage"][-1] not in [*older, parent]:
        # Keep what is replaced: the server may have lost it in a restore that this tablet has not heard of.
        shared_base = entry.get("base") if parent in record["lineage"] else None
        record["displaced"] = {"survey": copy.text(), "base": host.dumps(shared_base)}
    copy.replace(rescued)
    touch(record)
    record.update(
        dirty=False,
        state=revisions[-1]["status"],
        lineage=[*older, parent] if parent else [],
        base=host.dumps(entry["base"]) if entry.get("base") else None,
        outbox=[
            {
                "parent": None,
                "by": author or None,
                **revision,
                "survey": host.dumps(revision["survey"]),
                "resolves": revision.get("resolves") or [],
            }
            for revision in revisions
        ],
    )
    return True

"""What the tablet knows of one survey, and what a person's edit does to it."""

from __future__ import annotations

from survey_forms.engine.addresses import copied, get, put

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.platform.host import Json
    from survey_forms.types.survey import SurveyDocument
    from survey_forms.types.sync import ConflictView, MergeConflict

SUBMITTED_STATES = ("submitted", "approved")


def new_record(order: int) -> Json:
    """Surveys and the result are held as JSON text, which costs nothing to pass around until it is needed."""
    return {
        "order": order,
        "heading": {},
        "survey": "{}",
        "state": "draft",
        "dirty": False,  # The survey has changes that no revision holds yet.
        "resolves": [],  # Conflicts settled since the last revision.
        "outbox": [],  # Frozen revisions that have had no answer, oldest first.
        "lineage": [],  # Revisions on the server that this survey descends from; the last is its parent.
        "base": None,  # The parent's content, when known.
        "unproven": False,  # The server was restored, and may have lost the parent.
        "taken": [],  # Revisions that came in rescue files.
        "result": None,
        "outcome": None,  # The standing's code.
        "urgent": False,  # Whether the recorded damage is urgent. It needs no result.
        "conflicts": [],
        "clashes": [],  # Local conflicts, which the server does not know of. The key is also the API's.
        "comments": [],
        "replies": [],
        "refusal": None,
        "blocked": False,  # The server refused this content, so it is not retried automatically.
        "discarded": False,
        "archived": False,
        # Records of format 1 lack these.
        "team": [],
        "invitations": [],  # Colleagues that the server has yet to add.
        "handover": None,  # The key with which whoever is handed a rescue file joins the survey.
        "displaced": None,  # The content that a rescue file replaced, kept until the server confirms it.
        # Records of formats 1 and 2 may lack these.
        "standing": None,  # The server's outcome, which outranks the result's.
        "reopened": False,  # The user edited the survey knowing that it was submitted.
        "keep_submitted": False,  # The unsent edits are older than a submission, and must not withdraw it.
    }


def has_unsent_content(record: Json) -> bool:
    return bool(record["dirty"] or record["outbox"] or record["unproven"]) and not record["discarded"]


def is_due(record: Json) -> bool:
    requests = [*record["replies"], *record.get("invitations", [])]
    return has_unsent_content(record) or any("refused" not in each for each in requests)


def due_as(record: Json) -> str | None:
    """What decides its place in the order of sending."""
    if not is_due(record):
        return None
    if record["unproven"] and not (record["dirty"] or record["outbox"]):
        return "unproven"
    return "urgent" if record.get("urgent") else "due"


def heading_of(survey: SurveyDocument) -> Json:
    places = {
        "facility": ["facility", "name"],
        "code": ["facility", "code"],
        "block": ["block"],
        "block_id": ["block_id"],
        "surveyed_on": ["surveyed_on"],
        "scope": ["scope"],
    }
    return {name: get(survey, address) for name, address in places.items()}


def summary_of(survey_id: str, record: Json) -> Json:
    """A row of the list. The user's store fills in `unsent`."""
    return {
        **record["heading"],
        "id": survey_id,
        "order": record["order"],
        "state": record["state"],
        "unsent": False,
        "refused": record["refusal"] is not None,
        "conflicts": len(record["conflicts"]) + len(record["clashes"]),
        "comments": sum(1 for comment in record["comments"] if not (comment["reply_to"] or comment["resolved"])),
        "outcome": outcome_in(record),
        "discarded": record["discarded"],
        "archived": record["archived"],
    }


def outcome_in(record: Json) -> str | None:
    return "urgent" if record.get("urgent") else record.get("outcome")


def note_damage(record: Json, survey: SurveyDocument) -> None:
    from survey_forms.domain.outcomes import is_urgent

    record["urgent"] = is_urgent(survey)


def touch(record: Json) -> None:
    """The content has changed, so the result no longer belongs to it."""
    record.update(dirty=True, blocked=False, discarded=False, result=None, standing=None, outcome=None)


def keep_local_conflicts(record: Json, conflicts: list[MergeConflict], name: str, sides: list[str]) -> None:
    """One that a settlement brought to light has its sides already."""
    for number, conflict in enumerate(conflicts):
        record["clashes"].append(
            {"sides": [{"by": by, "at": None} for by in sides], **conflict, "id": f"{name}-{number}"}
        )


def merge_here(
    record: Json, base: Any, ours: SurveyDocument, theirs: SurveyDocument, name: str, sides: list[str]
) -> SurveyDocument:
    """A merge that the server will never see, so its conflicts are kept on the tablet."""
    from survey_forms.editing.combining import merge_surveys
    from survey_forms.engine.settling import holds_the_other

    merged, conflicts = merge_surveys(base, ours, theirs)
    for number, conflict in enumerate(conflicts):
        keep_local_conflicts(
            record, [conflict], f"{name}-{number}", sides[::-1] if holds_the_other(conflict, ours) else sides
        )
    return merged


def as_it_stands(conflict: ConflictView, survey: SurveyDocument) -> ConflictView:
    """A conflict is recorded at the first keystroke. This updates its value with what was typed after that."""
    present, held = get(survey, conflict["address"]), conflict["values"][0]
    if isinstance(present, str) and isinstance(held, str):
        is_typed_on = present.startswith(held)
    else:
        is_typed_on = isinstance(present, (str, int, float))
    return (
        {**conflict, "values": [present, conflict["values"][1]]}
        if is_typed_on and present != conflict["values"][1]
        else conflict
    )


def apply_edit(record: Json, survey: SurveyDocument, edit: Json) -> list[MergeConflict]:
    """Apply an edit, just made or read back from the journal. Returns the conflicts that it met."""
    if "reply" in edit:
        record["replies"].append(edit["reply"])
        return []
    if "invite" in edit:
        others = [each for each in record.get("invitations", []) if each["username"] != edit["invite"]]
        record["invitations"] = [*others, {"username": edit["invite"]}]
        return []
    touch(record)
    if "submit" in edit:
        record.update(state="submitted", refusal=None)
        return []
    if "settle" in edit:
        return _settle(record, survey, edit["settle"], edit["index"], edit.get("seen"))
    if record["state"] in SUBMITTED_STATES:
        record.update(state="draft", reopened=True)
    if "format" in edit:
        survey["format"] = max(edit["format"], survey.get("format") or 1)
    return _set_value(survey, edit["address"], edit["old"], edit["new"], edit.get("index"))


def _set_value(
    survey: SurveyDocument, address: list[str], old: Any, new: Any, index: int | None
) -> list[MergeConflict]:
    conflicts: list[MergeConflict] = []
    # Finding an item among hundreds is most of what a keystroke costs, so it is done once.
    holder = get(survey, address[:-1])
    root, steps = (survey, address) if holder is None else (holder, address[-1:])
    present = get(root, steps)
    if present is not old and present != old:
        # Another tab changed this value first.
        from survey_forms.engine.merging import merge_at

        new, conflicts = merge_at(address, old, new, present)
    try:
        put(root, steps, new)
    except KeyError:
        return [{"address": address, "values": [None, new]}]
    if index is not None and present is None and new is not None:
        items = get(survey, address[:-1])
        items.insert(index, items.pop())
    return conflicts


def _settle(record: Json, survey: SurveyDocument, conflict: ConflictView, index: int, seen: Any) -> list[MergeConflict]:
    """`seen` is the value that was at the conflict's address when the user chose."""
    from client.storage.patching import patch
    from survey_forms.editing.combining import settle
    from survey_forms.engine.merging import merge_at, same

    address = conflict["address"]
    present = copied(get(survey, address))
    settled, found = settle(survey, conflict, index)
    patch(survey, copied(settled), [])
    further: list[Any] = [{**each, "sides": conflict["sides"]} for each in found]
    for kind in ("conflicts", "clashes"):
        record[kind] = [other for other in record[kind] if other["id"] != conflict["id"]]
    record["resolves"].append(conflict["id"])
    if present is None or same(present, seen):
        return further
    # Another tab changed the value after the user saw it.
    value, conflicts = merge_at(address, seen, get(survey, address), present)
    put(survey, address, value)
    return further + conflicts

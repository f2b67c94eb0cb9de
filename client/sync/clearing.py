"""Clearing a signed-out user's data from the tablet, as far as the server says, just then, that it holds it."""

from __future__ import annotations

from client.sync.engine import mark_all_unsent
from client.sync.visits import want_last_photos

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.platform.host import Json
    from client.storage.user_store import UserStore
    from client.sync.api_client import ApiClient

# The server takes 500, but it hashes each photo's file before it answers.
_ASKED_AT_ONCE = 100
_SERVERS_NOTES = ("assignments", "assignments_digest", "forms_digest", "defaults", "contact", "place", "starts")


async def clear_held(api: ApiClient, user_store: UserStore, epoch: str) -> None:
    """`epoch` is the server's present one. Nothing is cleared unless every question is answered."""
    await user_store.count_unsent()
    if user_store.epoch not in (None, epoch):
        # After a restore the tablet may have the only copy. All of it counts as unsent, and goes into a rescue file.
        await mark_all_unsent(user_store)
        return
    api.epoch = epoch
    full_size = list((await user_store.read("size"))[0])
    photos = await _ask_photos(api, list({*full_size, *await _thumbnails(user_store)}))
    revisions = await _sent_revisions(user_store, [sha256 for sha256 in full_size if sha256 not in photos])
    for survey_id in await _ask_surveys(api, revisions):
        if await user_store.is_signed_in():
            return
        await user_store.copy(survey_id).erase_if(lambda record: _sent_revision(record) == revisions[survey_id])  # noqa: B023
    records, edits, wanted = await user_store.read("record", "edit", "wanted")
    kept = "".join([*records.values(), *edits.values()])
    for sha256 in photos:
        if await user_store.is_signed_in():
            return
        if sha256 not in kept:
            await user_store.erase_photo(sha256)
    if not await user_store.is_signed_in():
        keys = [user_store.key("note", name) for name in _SERVERS_NOTES] + [user_store.key("forms")]
        groups = (await user_store.read("assigned_digest"))[0]
        keys += [user_store.key(kind, number) for number in groups for kind in ("assigned", "assigned_digest")]
        keys += [user_store.key("start", name) for name in user_store.note("starts", [])]
        keys += [user_store.key("wanted", sha256) for sha256 in wanted if sha256 not in kept]
        await user_store.buffer.commit("clearing", dict.fromkeys(keys))
        for holder in (await user_store.read("last_photos"))[0]:
            await want_last_photos(user_store, holder, {})


async def _thumbnails(user_store: UserStore) -> list[str]:
    """A sixteenth at a time, since reading the keys also loads the pictures."""
    hashes = []
    for digit in "0123456789abcdef":
        found = await user_store.buffer.read(user_store.key("thumb", digit))
        hashes += [digit + rest for rest in found[0]]
    return hashes


def _sent_revision(record: Json) -> str | None:
    """The revision that holds all of the record, unless the record has anything that the server lacks."""
    own = ("dirty", "outbox", "unproven", "replies", "invitations", "clashes", "displaced")
    if [1 for name in own if record.get(name)] or not record["lineage"]:
        return None
    return str(record["lineage"][-1])


async def _sent_revisions(user_store: UserStore, lacking: list[str]) -> dict[str, str]:
    """By survey. One stays on the tablet while a photo of it does: `lacking` are those that the server has not got."""
    needed = [user_store.host.loads(text)["survey"] for text in user_store.picked.values()]
    needed += [user_store.unsent_photos.get(sha256) for sha256 in lacking]
    revisions = {}
    for survey_id in (await user_store.read("stamp"))[0]:
        copy = user_store.copy(survey_id)
        if not await copy.refresh():
            continue
        its_lacking = [sha256 for sha256 in lacking if sha256 in copy.text()]
        for sha256 in its_lacking:
            if sha256 not in user_store.unsent_photos:
                await user_store.mark_photo(sha256, survey_id)
        revision = _sent_revision(copy.record)
        if revision and not its_lacking and survey_id not in needed:
            revisions[survey_id] = revision
    return revisions


async def _ask_photos(api: ApiClient, hashes: list[str]) -> set[str]:
    held = set()
    for start in range(0, len(hashes), _ASKED_AT_ONCE):
        asked = hashes[start : start + _ASKED_AT_ONCE]
        answer = await api.held({}, asked)
        held.update([sha256 for sha256 in asked if sha256 in answer["photos"]])
    return held


async def _ask_surveys(api: ApiClient, revisions: dict[str, str]) -> list[str]:
    """Asks once even with no survey, so that nothing else is cleared without an answer either."""
    held, survey_ids = [], list(revisions)
    for start in range(0, len(survey_ids) or 1, _ASKED_AT_ONCE):
        asked = survey_ids[start : start + _ASKED_AT_ONCE]
        answer = await api.held({survey_id: revisions[survey_id] for survey_id in asked}, [])
        held += [survey_id for survey_id in asked if survey_id in answer["surveys"]]
    return held

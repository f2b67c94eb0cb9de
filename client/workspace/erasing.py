"""Erasing a discarded draft, which is the only way to free its room without a connection."""

from __future__ import annotations

from client.sync.photos import photos_in

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.storage.user_store import UserStore

_READ_AT_ONCE = 50


async def erase_draft(user_store: UserStore, survey_id: str) -> None:
    """The photos go first: on a full tablet, an earlier write of the survey's may be waiting for their room."""
    copy, loads = user_store.copy(survey_id), user_store.host.loads
    if not (await copy.refresh() and copy.record["discarded"]):
        return
    hashes = set(photos_in(copy.survey))
    for revision in copy.record["outbox"]:
        hashes.update(photos_in(loads(revision["survey"])))
    for photo_id, text in {**user_store.picked, **user_store.lost}.items():
        if loads(text)["survey"] == survey_id:
            await user_store.drop_picked(photo_id, loads(text))
    for sha256 in await _used_nowhere_else(user_store, survey_id, list(hashes)):
        await user_store.erase_photo(sha256)
    await user_store.buffer.flush()
    await copy.erase_if(lambda record: bool(record["discarded"]))
    user_store.changed("list")


async def _used_nowhere_else(user_store: UserStore, survey_id: str, hashes: list[str]) -> list[str]:
    stamps = (await user_store.read("stamp"))[0]
    others = [name for name in stamps if name != survey_id]
    keys = [user_store.key("picked"), user_store.key("edit")] + [user_store.key("record", name) for name in others]
    for start in range(0, len(keys) if hashes else 0, _READ_AT_ONCE):
        found = await user_store.buffer.read(*keys[start : start + _READ_AT_ONCE])
        text = "".join([value for values in found for value in values.values()])
        hashes = [sha256 for sha256 in hashes if sha256 not in text]
    return hashes

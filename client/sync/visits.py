"""What repeat visits start from, and the last photo of each crack, fetched ahead so that a round works offline."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.platform.host import Json
    from client.storage.user_store import UserStore


async def starts_to_fetch(user_store: UserStore) -> list[str]:
    """The ids of the earlier visits. What is held for an assignment that is gone is deleted."""
    again = [each for each in user_store.assignments('"earlier_visits":["') if each.get("earlier_visits")]
    wanted, held = {each["earlier_visits"][-1] for each in again}, user_store.note("starts", [])
    gone = [name for name in held if name not in wanted]
    for name in gone:
        await want_last_photos(user_store, "start/" + name, {})
    if gone:
        await user_store.buffer.commit("starts", {user_store.key("start", name): None for name in gone})
        await user_store.keep_note("starts", [name for name in held if name in wanted])
    return sorted(wanted - set(held))


async def keep_start(user_store: UserStore, survey_id: str, start: Json | None) -> None:
    await want_last_photos(user_store, "start/" + survey_id, start or {})
    await user_store.buffer.commit("starts", {user_store.key("start", survey_id): user_store.host.dumps(start or {})})
    if user_store.buffer.is_stored("starts"):
        await user_store.keep_note("starts", [*user_store.note("starts", []), survey_id])


async def want_last_photos(user_store: UserStore, holder: str, survey: Json) -> None:
    """In place of those that this start or draft wanted before. One that nothing wants any more is deleted."""
    items = (survey.get("cracks") or []) + (survey.get("observations") or [])
    hashes = " ".join([each["previous_photo"] for each in items if isinstance(each.get("previous_photo"), str)])
    key = user_store.key("last_photos", holder)
    if hashes == (await user_store.buffer.get(key) or ""):
        return
    holders = (await user_store.read("last_photos"))[0]
    before, after = [set(" ".join(list(each.values())).split()) for each in (holders, {**holders, holder: hashes})]
    changes: Json = {user_store.key("wanted_view", sha256): "view" for sha256 in after - before}
    changes.update(
        {user_store.key(kind, sha256): None for sha256 in before - after for kind in ("view", "wanted_view")}
    )
    await user_store.buffer.commit("starts", {**changes, key: hashes or None})

"""What repeat visits start from, fetched ahead for the blocks whose last visit is a colleague's."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.storage.user_store import UserStore


async def starts_to_fetch(user_store: UserStore) -> list[str]:
    """The ids of the earlier visits. What is held for an assignment that is gone is deleted."""
    again = [each for each in user_store.assignments('"earlier_visits":["') if each.get("earlier_visits")]
    wanted, held = {each["earlier_visits"][-1] for each in again}, user_store.note("starts", [])
    gone = [name for name in held if name not in wanted]
    if gone:
        await user_store.buffer.commit("starts", {user_store.key("start", name): None for name in gone})
        await user_store.keep_note("starts", [name for name in held if name in wanted])
    return sorted(wanted - set(held))


async def keep_start(user_store: UserStore, survey_id: str, start: object) -> None:
    await user_store.buffer.commit("starts", {user_store.key("start", survey_id): user_store.host.dumps(start or {})})
    if user_store.buffer.is_stored("starts"):
        await user_store.keep_note("starts", [*user_store.note("starts", []), survey_id])

"""Bringing down what is new on the server, a page at a time, so that sending can go between any two."""

from __future__ import annotations

from client.sync import photos, revisions

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from client.platform.host import Json
    from client.storage.user_store import UserStore
    from client.sync.api_client import ApiClient


class Feed:
    def __init__(self, user_store: UserStore, api: ApiClient) -> None:
        self._user_store, self._api = user_store, api
        place = user_store.note("sync", {})
        self.cursor: int = place.get("cursor", 0)
        self.epoch = api.epoch = place.get("epoch")
        # Whether more than the latest news may be left to read.
        self.is_behind: bool = place.get("more", False) or not self.cursor
        # A brief page spares the surveys that the tablet has, and costs a request for each that it lacks.
        self._is_brief = bool(self.cursor)
        self._assignments_digest: str | None = None

    @property
    def lacks_assignments(self) -> bool:
        return bool(self._assignments_digest != self._user_store.note("assignments_digest", ""))

    def start_over(self) -> None:
        self.cursor, self.epoch, self.is_behind = 0, self._api.epoch, True

    async def keep_epoch(self) -> None:
        """Work may be sent before the first page is read. Without its epoch, a restore that lost it would go unseen."""
        if self.epoch is None:
            self.epoch = self._api.epoch
            await self._user_store.keep_note("sync", {"epoch": self.epoch, "cursor": 0})

    async def read_page(self, is_stopped: Callable[[], bool], is_hurried: Callable[[], bool]) -> None:
        """In a hurry it leaves the rest of a brief page, which may take many requests and is cheap to ask for again."""
        user_store, api, new = self._user_store, self._api, 0
        page = await api.changes(self.cursor, user_store.note("forms_digest", ""), self._is_brief)
        await self.keep_epoch()
        for view in page["surveys"]:
            if is_stopped() or ("survey" not in view and is_hurried()):
                return
            copy = user_store.copy(view["id"])
            new += not await copy.refresh()
            if "survey" not in view:
                view = await api.whole_view(view, *revisions.base_of(copy))
            # Photos first: once the record has changed, the server will not repeat what it lacks.
            await photos.note_view(user_store, view)
            await copy.change(lambda copy: revisions.take_view(copy, view), create=True)  # noqa: B023
        if is_stopped():
            return
        if await user_store.keep_note("defaults", page["defaults"]):
            user_store.changed("list")
        if "forms" in page:
            await user_store.keep_forms(page["forms"], page["forms_digest"])
        self.cursor, self.is_behind, self._assignments_digest = page["cursor"], page["more"], page["assignments_digest"]
        user_store.has_all_surveys = not self.is_behind
        self._is_brief = not self.is_behind or 2 * new < len(page["surveys"])
        # The stored cursor must never run ahead of what has been stored.
        if user_store.buffer.failure is None:
            place = {"epoch": self.epoch, "cursor": self.cursor, "more": self.is_behind, "at": api.server_time}
            await user_store.keep_note("sync", place)

    async def read_assignments(self) -> None:
        """One page of the groups that differ from the tablet's."""
        user_store, dumps = self._user_store, self._user_store.host.dumps
        page = await self._api.assignments((await user_store.read("assigned_digest"))[0])
        changes: Json = {}
        for number in [*page["groups"], *page["emptied"]]:
            group = page["groups"].get(number)
            changes[user_store.key("assigned", number)] = dumps(group["assignments"]) if group else None
            changes[user_store.key("assigned_digest", number)] = group["digest"] if group else None
        self._assignments_digest = page["assignments_digest"]
        # Unknown while some groups are old and some new, since the server may go back to either state.
        changes[user_store.key("note", "assignments_digest")] = dumps("" if page["more"] else self._assignments_digest)
        if not page["more"]:
            changes[user_store.key("note", "assignments")] = None
        await user_store.buffer.commit("assignments", changes, news="assignments")
        await user_store.count_unsent()
        if not page["more"]:
            user_store.changed("list")

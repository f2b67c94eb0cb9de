"""One round of sync: what is new on the server, then surveys, replies, photos and thumbnails."""

from __future__ import annotations

from client.platform.errors import SyncError
from client.storage.user_store import NEW_PHOTO
from client.sync import photos, revisions

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable
    from typing import Any

    from client.platform.host import Json
    from client.storage.user_store import UserStore
    from client.storage.working_copy import WorkingCopy
    from client.sync.api_client import ApiClient
    from client.sync.contact import Contact

# Enough to walk back through every ancestor after a restore.
MAX_TRIES = revisions.MAX_ANCESTORS + 4
MAX_UNANSWERED_IN_A_ROW = 2
LONGEST_JOURNAL = 20


class Engine:
    def __init__(self, user_store: UserStore, api: ApiClient, contact: Contact, report: Callable[[Json], None]) -> None:
        self.stopped = False
        self.left_edits = False
        self._user_store = user_store
        self._api = api
        self._contact = contact
        self._report = report
        place = user_store.note("sync", {})
        self._cursor: int = place.get("cursor", 0)
        self._epoch = api.epoch = place.get("epoch")
        self._failed_before: list[str] = []
        self._refused_photos: dict[str, SyncError] = {}
        self._failures: list[Exception] = []
        self._retry_refused = False
        self._done = 0

    async def run(self, retry_refused: bool) -> None:
        """Tries every item, and then raises the first error that is worth a retry."""
        self._retry_refused, self._failures, self._done, self.left_edits = retry_refused, [], 0, False
        if retry_refused:
            self._refused_photos = {}
        await self._fold_long_journals(await self._user_store.count_unsent())
        try:
            await self._round()
        except SyncError as error:
            if error.code != "new_epoch":
                raise
            await self._round()
        if self._failures:
            defects = [failure for failure in self._failures if not isinstance(failure, SyncError)]
            raise (defects or self._failures)[0]

    @property
    def photo_refusal(self) -> str | None:
        return next((error.message for error in self._refused_photos.values()), None)

    async def _round(self) -> None:
        user_store = self._user_store
        await self._contact.find_server()
        if self._epoch not in (None, self._api.epoch):
            await mark_all_unsent(user_store)
            self._cursor, self._epoch = 0, self._api.epoch
        try:
            await self._pull()
        except SyncError as error:
            # A server that fails at its feed may still take our work.
            if error.status < 500:
                raise
            self._failures.append(error)
        except Exception as defect:
            self._failures.append(defect)
        if user_store.unsent_photos or len(user_store.due) > 1:
            # Report the backlog first: sending it may take long, and the connection may drop.
            await self._contact.report(False)
        await self._each(sorted(user_store.due), self._send_survey, len(user_store.unsent_photos))
        asked = [sha256 for sha256, mark in user_store.unsent_photos.items() if mark != NEW_PHOTO]
        await self._each([sha256 for sha256 in asked if sha256 not in self._refused_photos], self._send_photo)
        if not (user_store.due or user_store.picked):
            await photos.set_aside_unused(user_store)
        if not self.stopped:
            await self._contact.report(self._retry_refused)
        await self._each(list((await user_store.read("wanted"))[0]), self._fetch_thumbnail)

    async def _fold_long_journals(self, edits: Json) -> None:
        """Long journals would slow down opening a survey after a day offline."""
        if len(edits) > LONGEST_JOURNAL:
            for survey_id in sorted({key.partition("/")[0] for key in edits}):
                await self._user_store.copy(survey_id).change()

    async def _pull(self) -> None:
        user_store, more = self._user_store, True
        while more and not self.stopped:
            digests = [user_store.note(name, "") for name in ("assignments_digest", "forms_digest")]
            page = await self._api.changes(self._cursor, *digests)
            self._epoch = self._api.epoch
            for view in page["surveys"]:
                if self.stopped:
                    return
                copy = user_store.copy(view["id"])
                if "survey" not in view:
                    await copy.refresh()
                    view = await self._api.whole_view(view, *revisions.base_of(copy))
                await self._take(copy, view, revisions.take_view)
            if self.stopped:
                return
            for name in ("assignments", "defaults"):
                if page.get(name) is not None and await user_store.keep_note(name, page[name]):
                    user_store.changed("list")
            if "forms" in page:
                await user_store.keep_forms(page["forms"], page["forms_digest"])
            self._cursor, more = page["cursor"], page["more"]
            # The stored cursor must never run ahead of what has been stored.
            if user_store.buffer.failure is None:
                place = {"epoch": self._epoch, "cursor": self._cursor, "at": self._api.server_time}
                await user_store.keep_note("sync", place)
                await user_store.keep_note("assignments_digest", page.get("assignments_digest", ""))

    async def _take(self, copy: WorkingCopy, view: Json, step: Callable[[WorkingCopy, Json], None]) -> None:
        # Photos first: once the record has changed, the server will not repeat what it lacks.
        await photos.note_view(self._user_store, view)
        await copy.change(lambda copy: step(copy, view), create=True)

    async def _each(self, names: list[str], send: Callable[[str], Awaitable[None]], to_follow: int = 0) -> None:
        """Send each item. Those that failed before go last, so that they cannot block the rest."""
        queue = [name for name in names if name not in self._failed_before]
        queue += [name for name in self._failed_before if name in names]
        total, unanswered = self._done + len(queue) + to_follow, 0
        for name in queue:
            if self.stopped:
                return
            self._report({"done": self._done, "total": total})
            if name in self._failed_before:
                self._failed_before.remove(name)
            try:
                await send(name)
                unanswered = 0
            except SyncError as error:
                if error.was_advancing:
                    raise  # It keeps its place, so that uploads end one by one.
                self._failed_before.append(name)
                unanswered = 0 if error.status else unanswered + 1
                if error.status in (401, 429) or error.code == "new_epoch" or unanswered == MAX_UNANSWERED_IN_A_ROW:
                    raise
                self._failures.append(error)
            except Exception as defect:
                # A bug that one survey triggers must not stop the others from being sent.
                self._failures.append(defect)
            self._done += 1

    async def _send_survey(self, survey_id: str) -> None:
        copy, retry_refused = self._user_store.copy(survey_id), self._retry_refused
        for _try in range(MAX_TRIES):
            revision = await copy.change(lambda copy: revisions.next_revision(copy, retry_refused))  # noqa: B023
            if revision is None:
                break
            accepted = await self._send_revision(copy, revision)
            retry_refused = False
            # What has been typed meanwhile waits for the next pause.
            if accepted and not copy.record["outbox"] and copy.record["state"] != "submitted":
                self.left_edits = self.left_edits or copy.record["dirty"]
                break
        for reply in list(copy.record.get("replies", [])):
            if self._retry_refused or "refused" not in reply:
                await self._send_reply(copy, reply)
        for invitation in list(copy.record.get("invitations", [])):
            if (self._retry_refused or "refused" not in invitation) and not copy.record["outbox"]:
                await self._invite(copy, invitation["username"])

    async def _send_revision(self, copy: WorkingCopy, revision: Json) -> bool:
        parent, base = revisions.base_of(copy)
        answer = await _or_refusal(
            self._api.send_revision(copy.id, revision, base if parent == revision["parent"] else None)
        )
        if not isinstance(answer, SyncError):
            await self._take(copy, answer, revisions.acknowledge)
            return True
        if answer.code == "unknown_parent":
            head = await self._api.head(copy.id)
            await copy.change(lambda copy: revisions.fall_back(copy, revision, head))
        else:
            await copy.change(lambda copy: revisions.refuse(copy, revision, answer))
        return False

    async def _send_reply(self, copy: WorkingCopy, reply: Json) -> None:
        answer = await _or_refusal(self._api.send_reply(copy.id, reply))
        if isinstance(answer, SyncError):
            await copy.change(lambda copy: revisions.refuse_reply(copy, reply["id"], answer.message))
        else:
            await self._take(copy, answer, revisions.take_view)

    async def _invite(self, copy: WorkingCopy, username: str) -> None:
        answer = await _or_refusal(self._api.invite(copy.id, username))
        if isinstance(answer, SyncError):
            await copy.change(lambda copy: revisions.refuse_invitation(copy, username, answer.message))
        else:
            await self._take(copy, answer, revisions.take_view)

    async def _send_photo(self, sha256: str) -> None:
        picture = await self._user_store.photo(sha256, "full")
        if picture is None:
            return  # Another tab has sent and cleared it.
        answer = await _or_refusal(self._api.send_photo(sha256, picture, lambda: self.stopped))
        if isinstance(answer, SyncError):
            self._refused_photos[sha256] = answer
        elif answer:
            await self._user_store.mark_photo(sha256, None)

    async def _fetch_thumbnail(self, sha256: str) -> None:
        thumb = await _or_refusal(self._api.picture(sha256, "thumb"))
        if isinstance(thumb, SyncError):
            thumb = await self._user_store.photo(sha256, "thumb")
        await self._user_store.keep_thumbnail(sha256, thumb)


async def mark_all_unsent(user_store: UserStore) -> None:
    """After a restore, nothing counts as sent until the server confirms it again."""
    for sha256 in await user_store.confirmed_photos():
        await user_store.mark_photo(sha256, NEW_PHOTO)
    for survey_id in (await user_store.read("stamp"))[0]:
        await user_store.copy(survey_id).change(revisions.forget_acknowledgements)


async def _or_refusal(request: Awaitable[Any]) -> Any:
    """A permanent refusal is returned. A transient error is raised."""
    try:
        return await request
    except SyncError as error:
        if error.is_refusal:
            return error
        raise

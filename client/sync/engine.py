"""One round of sync, in order of worth: urgent findings, other edits, photos, and only then old history."""

from __future__ import annotations

from client.platform.errors import SyncError
from client.storage.user_store import NEW_PHOTO
from client.sync import photos, revisions, visits
from client.sync.feed import Feed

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
# How long what failed waits behind a long queue of less worth.
RETRY_SECONDS = 15
_REST, _EDITS, _URGENT = range(3)


class Engine:
    def __init__(self, user_store: UserStore, api: ApiClient, contact: Contact, report: Callable[[Json], None]) -> None:
        self.stopped = False
        self.left_edits = False
        self._user_store = user_store
        self._api = api
        self._contact = contact
        self._report = report
        self._feed = Feed(user_store, api)
        # The worth of the work that has turned up since this pass began. Whatever is worth less gives way.
        self._waiting = _REST
        # An urgent finding has just been recorded, and nothing is begun until its pause is over.
        self.is_holding = False
        self._starts_of: str | None = None
        self._tried: set[str] = set()
        self._unanswered = 0
        self._failed_before: list[str] = []
        self._refused_photos: dict[str, SyncError] = {}
        self._absent_views: set[str] = set()
        self._failures: list[Exception] = []
        self._retry_refused = False
        self._done = 0

    async def run(self, retry_refused: bool) -> None:
        """Tries every item, and then raises the first error that is worth a retry."""
        self._retry_refused, self._failures, self._done, self.left_edits = retry_refused, [], 0, False
        self._unanswered = 0
        if retry_refused:
            self._refused_photos, self._absent_views = {}, set()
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

    def interrupt(self) -> None:
        """There is new work. It goes after the item in hand, unless the rest of the queue is worth as much."""
        self._waiting = _URGENT if "urgent" in self._user_store.due.values() else _EDITS

    def _gives_way(self, worth: int) -> bool:
        return self.stopped or self.is_holding or self._waiting > worth

    async def _round(self) -> None:
        await self._contact.find_server()
        if self._feed.epoch not in (None, self._api.epoch):
            await mark_all_unsent(self._user_store)
            self._feed.start_over()
        while not self.stopped:
            self._waiting, self._tried = _REST, set()
            await self._pass()
            if not self._waiting:
                return
            self._retry_refused = False

    async def _pass(self) -> None:
        user_store, feed = self._user_store, self._feed
        unproven = sorted([survey_id for survey_id, kind in user_store.due.items() if kind == "unproven"])
        await self._send_surveys(_URGENT, "urgent")
        # The latest news are brief, and an edit that has met them needs no merge on the server.
        is_feed_sound = feed.is_behind or await self._read_page(_EDITS)
        if (user_store.unsent_photos or len(user_store.due) > 1) and not self._gives_way(_EDITS):
            # Report the backlog first: sending it may take long, and the connection may drop.
            await self._contact.report(False)
        await self._send_surveys(_EDITS, "urgent", "due")
        # The first page brings the defaults and the forms. The surveyor needs those and the assignments to start work.
        if feed.is_behind and not feed.cursor:
            is_feed_sound = await self._read_page(_REST)
        while is_feed_sound and feed.lacks_assignments and not self._gives_way(_REST):
            is_feed_sound = await self._download(feed.read_assignments())
        await self._send_photos()
        if self._starts_of != user_store.notes.get("assignments_digest") and not self._gives_way(_REST):
            # Going through the assignments takes long, so it is done again only when they change.
            lacking = await visits.starts_to_fetch(user_store)
            self._starts_of = None if lacking else user_store.notes.get("assignments_digest")
            await self._each(lacking, self._fetch_start, _REST)
        while is_feed_sound and feed.is_behind and not self._gives_way(_REST):
            self._report({"catching_up": True, "done": 0, "total": 0})
            is_feed_sound = await self._read_page(_REST)
        # Only now is it known what a restored server has lost.
        await self._each([survey_id for survey_id in unproven if survey_id in user_store.due], self._send_survey, _REST)
        await self._send_photos()
        if self._gives_way(_REST):
            return
        if not (user_store.due or user_store.picked):
            await photos.set_aside_unused(user_store)
        await self._contact.report(self._retry_refused)
        self._tried = set()
        thumbnails, views = await user_store.read("wanted", "wanted_view")
        await self._each([sha256 for sha256 in views if sha256 not in self._absent_views], self._fetch_view, _REST)
        self._tried = set()
        await self._each(list(thumbnails), self._fetch_thumbnail, _REST)

    async def _send_surveys(self, worth: int, *kinds: str) -> None:
        due = sorted([survey_id for survey_id, kind in self._user_store.due.items() if kind in kinds])
        await self._each(due, self._send_survey, worth)

    async def _send_photos(self) -> None:
        asked = await photos.asked_for(self._user_store)
        await self._each([sha256 for sha256 in asked if sha256 not in self._refused_photos], self._send_photo, _REST)

    async def _read_page(self, worth: int) -> bool:
        if self._gives_way(worth):
            return True
        return await self._download(self._feed.read_page(lambda: self.stopped, lambda: self._gives_way(_EDITS)))

    async def _download(self, step: Awaitable[None]) -> bool:
        """Returns whether it went well. A server that fails at its feed may still take our work."""
        try:
            await step
            self._unanswered = 0
            return True
        except SyncError as error:
            if error.status < 500:
                raise
            self._failures.append(error)
        except Exception as defect:
            self._failures.append(defect)
        return False

    async def _fold_long_journals(self, edits: Json) -> None:
        """Long journals would slow down opening a survey after a day offline."""
        if len(edits) > LONGEST_JOURNAL:
            for survey_id in sorted({key.partition("/")[0] for key in edits}):
                await self._user_store.copy(survey_id).change()

    async def _take(self, copy: WorkingCopy, view: Json, step: Callable[[WorkingCopy, Json], None]) -> None:
        await self._feed.keep_epoch()
        await photos.note_view(self._user_store, view)
        await copy.change(lambda copy: step(copy, view))

    async def _each(self, names: list[str], send: Callable[[str], Awaitable[None]], worth: int) -> None:
        """Send each item, once in a pass. Those that failed before go last, so that they cannot block the rest."""
        names = [name for name in names if name not in self._tried]
        queue = [name for name in names if name not in self._failed_before]
        queue += [name for name in self._failed_before if name in names]
        unsent, failures = {*self._user_store.due, *self._user_store.unsent_photos}, len(self._failures)
        total = self._done + len((unsent - self._tried) | set(queue))
        for name in queue:
            if self._gives_way(worth):
                return
            self._report({"done": self._done, "total": total})
            self._tried.add(name)
            if name in self._failed_before:
                self._failed_before.remove(name)
            try:
                await send(name)
                self._unanswered = 0
            except SyncError as error:
                if error.was_advancing:
                    raise  # It keeps its place, so that uploads end one by one.
                self._failed_before.append(name)
                self._unanswered = 0 if error.status else self._unanswered + 1
                is_down = self._unanswered >= MAX_UNANSWERED_IN_A_ROW
                if error.status in (401, 429) or error.code == "new_epoch" or is_down:
                    raise
                self._failures.append(error)
            except Exception as defect:
                # A bug that one survey triggers must not stop the others from being sent.
                self._failures.append(defect)
            self._done += 1
        if len(self._failures) > failures:
            self._user_store.host.later(RETRY_SECONDS, self.interrupt)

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

    async def _fetch_start(self, survey_id: str) -> None:
        await visits.keep_start(self._user_store, survey_id, await self._api.next_visit(survey_id))

    async def _send_photo(self, sha256: str) -> None:
        picture = await self._user_store.photo(sha256, "full")
        if picture is None:
            return  # Another tab has sent and cleared it.
        answer = await _or_refusal(self._api.send_photo(sha256, picture, lambda: self._gives_way(_REST)))
        if isinstance(answer, SyncError):
            self._refused_photos[sha256] = answer
        elif answer:
            await self._user_store.mark_photo(sha256, None)

    async def _fetch_view(self, sha256: str) -> None:
        picture = await self._user_store.photo(sha256, "full")
        if picture is None:
            picture = await _or_refusal(self._api.picture(sha256, "view"))
        if isinstance(picture, SyncError):
            # The colleague who took it may not have sent it yet.
            self._absent_views.add(sha256)
        else:
            await self._user_store.keep_view(sha256, picture)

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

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
    from client.storage.user_store import Shelf
    from client.storage.working_copy import WorkingCopy
    from client.sync.api_client import Doorway

# Enough to walk back through every ancestor after a restore.
MOST_TRIES = revisions.MOST_ANCESTORS + 4
MOST_SILENCES = 2
LONGEST_JOURNAL = 20


class Engine:
    def __init__(self, shelf: Shelf, doorway: Doorway, report: Callable[[Json], None]) -> None:
        self.stopped = False
        self._shelf = shelf
        self._doorway = doorway
        self._report = report
        place = shelf.note("sync", {})
        self._cursor: int = place.get("cursor", 0)
        self._epoch = doorway.epoch = place.get("epoch")
        self._stumbled: list[str] = []
        self._refused_photos: dict[str, SyncError] = {}
        self._troubles: list[Exception] = []
        self._insist = False
        self._done = 0

    async def run(self, insist: bool) -> None:
        """Raises the first trouble that is worth another round, once everything else has had its turn."""
        self._insist, self._troubles, self._done = insist, [], 0
        if insist:
            self._refused_photos = {}
        await self._fold_long_journals(await self._shelf.take_stock())
        try:
            await self._round()
        except SyncError as error:
            if error.code != "new_epoch":
                raise
            await self._round()
        if self._troubles:
            defects = [trouble for trouble in self._troubles if not isinstance(trouble, SyncError)]
            raise (defects or self._troubles)[0]

    @property
    def photo_refusal(self) -> str | None:
        return next((error.message for error in self._refused_photos.values()), None)

    async def _round(self) -> None:
        shelf = self._shelf
        if self._epoch not in (None, self._doorway.epoch):
            await self._start_over()
        try:
            await self._pull()
        except SyncError as error:
            # A server that fails at its feed may still take our work.
            if error.status < 500:
                raise
            self._troubles.append(error)
        except Exception as defect:
            self._troubles.append(defect)
        await self._each(sorted(shelf.due), self._send_survey, len(shelf.unsent_photos))
        asked = [sha256 for sha256, mark in shelf.unsent_photos.items() if mark != NEW_PHOTO]
        await self._each([sha256 for sha256 in asked if sha256 not in self._refused_photos], self._send_photo)
        if not shelf.due:
            await photos.set_aside_unused(shelf)
        await self._each(list((await shelf.read("wanted"))[0]), self._fetch_thumbnail)

    async def _fold_long_journals(self, edits: Json) -> None:
        """Keeps launches quick through a long day offline."""
        if len(edits) > LONGEST_JOURNAL:
            for survey_id in sorted({key.partition("/")[0] for key in edits}):
                await self._shelf.copy(survey_id).change()

    async def _start_over(self) -> None:
        shelf = self._shelf
        for sha256 in await shelf.confirmed_photos():
            await shelf.mark_photo(sha256, NEW_PHOTO)
        for survey_id in (await shelf.read("stamp"))[0]:
            await shelf.copy(survey_id).change(revisions.doubt)
        self._cursor, self._epoch = 0, self._doorway.epoch

    async def _pull(self) -> None:
        shelf, more = self._shelf, True
        while more and not self.stopped:
            page = await self._doorway.changes(self._cursor)
            self._epoch = self._doorway.epoch
            for view in page["surveys"]:
                await self._take(shelf.copy(view["id"]), view, revisions.take_view)
            for name in ("assignments", "defaults"):
                if page.get(name) is not None and await shelf.keep_note(name, page[name]):
                    shelf.changed("list")
            self._cursor, more = page["cursor"], page["more"]
            # The stored cursor must never run ahead of what has been stored.
            if shelf.buffer.failure is None:
                place = {"epoch": self._epoch, "cursor": self._cursor, "at": self._doorway.server_time}
                await shelf.keep_note("sync", place)

    async def _take(self, copy: WorkingCopy, view: Json, step: Callable[[WorkingCopy, Json], None]) -> None:
        # Photos first: once the record has changed, the server will not repeat what it lacks.
        await photos.note_view(self._shelf, view)
        await copy.change(lambda copy: step(copy, view), create=True)

    async def _each(self, names: list[str], send: Callable[[str], Awaitable[None]], to_follow: int = 0) -> None:
        """Give everything its turn. What failed before goes last, so that it can never hold up the rest."""
        queue = [name for name in names if name not in self._stumbled]
        queue += [name for name in self._stumbled if name in names]
        total, silences = self._done + len(queue) + to_follow, 0
        for name in queue:
            if self.stopped:
                return
            self._report({"done": self._done, "total": total})
            if name in self._stumbled:
                self._stumbled.remove(name)
            try:
                await send(name)
                silences = 0
            except SyncError as error:
                self._stumbled.append(name)
                silences = 0 if error.status else silences + 1
                if error.status in (401, 429) or error.code == "new_epoch" or silences == MOST_SILENCES:
                    raise
                self._troubles.append(error)
            except Exception as defect:
                # One survey that trips the code must not keep the others on the tablet.
                self._troubles.append(defect)
            self._done += 1

    async def _send_survey(self, survey_id: str) -> None:
        copy, insist = self._shelf.copy(survey_id), self._insist
        for _try in range(MOST_TRIES):
            revision = await copy.change(lambda copy: revisions.next_revision(copy, insist))  # noqa: B023
            if revision is None:
                break
            accepted = await self._send_revision(copy, revision)
            insist = False
            # What has been typed meanwhile waits for the next pause.
            if accepted and not copy.record["outbox"] and copy.record["state"] != "submitted":
                break
        for reply in list(copy.record.get("replies", [])):
            if self._insist or "refused" not in reply:
                await self._send_reply(copy, reply)

    async def _send_revision(self, copy: WorkingCopy, revision: Json) -> bool:
        answer = await _or_refusal(self._doorway.send_revision(copy.id, revision))
        if not isinstance(answer, SyncError):
            await self._take(copy, answer, revisions.acknowledge)
            return True
        if answer.code == "unknown_parent":
            head = await self._doorway.head(copy.id)
            await copy.change(lambda copy: revisions.fall_back(copy, revision, head))
        else:
            await copy.change(lambda copy: revisions.refuse(copy, revision, answer))
        return False

    async def _send_reply(self, copy: WorkingCopy, reply: Json) -> None:
        answer = await _or_refusal(self._doorway.send_reply(copy.id, reply))
        if isinstance(answer, SyncError):
            await copy.change(lambda copy: revisions.refuse_reply(copy, reply["id"], answer.message))
        else:
            await self._take(copy, answer, revisions.take_view)

    async def _send_photo(self, sha256: str) -> None:
        picture = await self._shelf.photo(sha256, "full")
        if picture is None:
            return  # Another tab has sent and cleared it.
        answer = await _or_refusal(self._doorway.send_photo(sha256, picture))
        if isinstance(answer, SyncError):
            self._refused_photos[sha256] = answer
        else:
            await self._shelf.mark_photo(sha256, None)

    async def _fetch_thumbnail(self, sha256: str) -> None:
        thumb = await _or_refusal(self._doorway.picture(sha256, "thumb"))
        if isinstance(thumb, SyncError):
            thumb = await self._shelf.photo(sha256, "thumb")
        await self._shelf.keep_thumbnail(sha256, thumb)


async def _or_refusal(request: Awaitable[Any]) -> Any:
    """A refusal is an answer, and is returned. Trouble that may pass is raised."""
    try:
        return await request
    except SyncError as error:
        if error.is_refusal:
            return error
        raise

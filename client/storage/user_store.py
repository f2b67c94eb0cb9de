"""Everything that one user keeps on this tablet.

`account`, `address`, `device`, `disabled` and `stores/"NAME"` stand alone. Every other key starts with `user/"NAME"/`,
or `user/"NAME"@SERVER/` for the same name at a further server:

    record/ID, stamp/ID        a survey with its base, outbox, result, conflicts and comments; its version
    edit/ID/NUMBER-TAB         one edit
    summary/ID                 its row in the list, which never loads a survey
    due/ID                     while something of it is unsent: urgent, due, or unproven after a restore
    picked/ID, original/ID     a photo as it was picked, until its reduced copy is on the disk or the server
    lost/ID                    a photo that was only in memory when the page closed
    full/, thumb/, size/SHA256 a photo, as ArrayBuffers, and its size
    unsent/, wanted/SHA256     a photo that the server has not confirmed; a thumbnail to fetch
    view/, wanted_view/SHA256  a crack's last photo; one to fetch
    last_photos/HOLDER         those that a start or draft wants. One that nothing wants is deleted
    assigned/, assigned_digest/GROUP   a group of assignments, and its digest
    start/ID                   what a repeat visit starts from, where the last visit is ID
    forms/                     the published forms
    note/NAME                  the epoch and cursor, defaults, the last screen, a reply being typed
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from client.platform.host import Host, Json
    from client.storage.buffer import Buffer
    from client.storage.working_copy import WorkingCopy

# A photo that the server has not confirmed has a mark: one of these, or the id of the survey that lacks it.
NEW_PHOTO = "new"
LOOSE_PHOTO = "loose"  # No survey turned out to use it.
# In the JSON of a row of the list, or of an edit. Inside a user's text its quotes would be escaped.
URGENT_ROW = '"outcome":"urgent"'


class UserStore:
    def __init__(
        self, host: Host, buffer: Buffer, username: str, changed: Callable[[str], None], suffix: str = ""
    ) -> None:
        """The `suffix` tells apart what one username keeps for different servers."""
        self.host = host
        self.buffer = buffer
        self.username = username
        self.suffix = suffix
        self.changed = changed
        self.open_copies: dict[str, WorkingCopy] = {}
        # By id, the surveys with something unsent, each with its `due_as`.
        self.due: dict[str, str] = {}
        self.unsent_photos: dict[str, str] = {}
        self.notes: dict[str, str] = {}
        # The JSON of each group of assignments.
        self.assigned: dict[str, str] = {}
        # By photo id, the details of each picked photo whose reduced copy is not yet on disk.
        self.picked: dict[str, str] = {}
        # Those of them that this page has reduced. They are counted in `unsent_photos`.
        self.reduced: set[str] = set()
        # By photo id, the details of each photo that was only in memory when the page closed.
        self.lost: dict[str, str] = {}
        # Whether this page has read the feed to its end.
        self.has_all_surveys = False
        # Quoted, so that no user's prefix begins another's.
        self._prefix = "user/" + host.dumps(username) + suffix + "/"

    @property
    def epoch(self) -> str | None:
        """The server's epoch at the last sync."""
        epoch: str | None = self.note("sync", {}).get("epoch")
        return epoch

    def key(self, kind: str, name: str = "") -> str:
        return f"{self._prefix}{kind}/{name}"

    async def read(self, *kinds: str) -> list[Json]:
        return await self.buffer.read(*[self.key(kind) for kind in kinds])

    async def count_unsent(self) -> Json:
        """Count again what is unsent, since other tabs change it too. Returns the edits not yet folded in."""
        kinds = ("due", "edit", "unsent", "note", "picked", "lost", "assigned")
        due, edits, marks, self.notes, self.picked, self.lost, self.assigned = await self.read(*kinds)
        for key, text in edits.items():
            survey_id = key.partition("/")[0]
            due[survey_id] = "urgent" if URGENT_ROW in text or due.get(survey_id) == "urgent" else "due"
        self.due = due
        self.unsent_photos = {sha256: mark for sha256, mark in marks.items() if mark != LOOSE_PHOTO}
        self.changed("status")
        return edits

    async def is_signed_in(self) -> bool:
        """In any tab."""
        account = self.host.loads(await self.buffer.get("account") or "{}")
        return bool(account) and (account["user"]["username"], account.get("suffix", "")) == (
            self.username,
            self.suffix,
        )

    def count_photos(self) -> int:
        return len(self.unsent_photos) + len(set(self.picked) - self.reduced)

    def note(self, name: str, default: Any) -> Any:
        return self.host.loads(self.notes[name]) if name in self.notes else default

    async def keep_note(self, name: str, value: Any) -> bool:
        """Returns whether that changed anything."""
        text = self.host.dumps(value)
        if self.notes.get(name) == text:
            return False
        self.notes[name] = text
        await self.buffer.commit(self.key("note", name), {self.key("note", name): text})
        return True

    def save_note(self, name: str, text: str, survey_id: str) -> None:
        """One that is the user's work, so the tablet says “saved” only once it is stored. No text deletes it."""
        self.notes[name] = stored = self.host.dumps(text)
        self.buffer.save_work(survey_id, {self.key("note", name): stored if text else None}, None)

    async def keep_forms(self, forms: list[Json], digest: str) -> None:
        """Apart from the notes, which every launch reads."""
        self.notes["forms_digest"] = text = self.host.dumps(digest)
        changes = {self.key("forms"): self.host.dumps(forms), self.key("note", "forms_digest"): text}
        await self.buffer.commit("forms", changes)
        self.changed("list")

    async def forms(self) -> list[Json]:
        """Those that are published, each as `{id, definition}`."""
        text = await self.buffer.get(self.key("forms")) if "forms_digest" in self.notes else None
        return list(self.host.loads(text)) if text else []

    def assignments(self, mentioning: str = "") -> list[Any]:
        """In the server's order. Thousands take long to parse, so groups that lack that text are left out."""
        if "assignments" in self.notes:
            # An earlier version's, which stay until all the groups have come.
            return list(self.note("assignments", []))
        groups = self.host.loads("[" + ",".join([text for text in self.assigned.values() if mentioning in text]) + "]")
        found = [each for group in groups for each in group]
        return sorted(found, key=lambda each: ("1" if each["surveyed"] else "0") + each["search_text"])

    async def summaries(self) -> list[Json]:
        texts, due, edits = await self.read("summary", "due", "edit")
        summaries = dict(zip(texts, self.host.loads("[" + ",".join(texts.values()) + "]"), strict=True))
        for survey_id in due:
            summaries[survey_id]["unsent"] = True
        for key in sorted(edits):
            # Another tab's last edit may land after signing out has cleared its survey. It waits for the next sync.
            summary = summaries.get(key.partition("/")[0], {})
            summary["unsent"] = True
            summary["discarded"] = False
            if '"heading":' in edits[key]:
                summary.update(self.host.loads(edits[key]).get("heading", {}))
        return sorted(summaries.values(), key=lambda summary: -summary["order"])

    async def next_order(self) -> int:
        """Surveys are listed by their arrival on this tablet, since its clock may be wrong."""
        order: int = self.note("order", 0) + 1
        await self.keep_note("order", order)
        return order

    def copy(self, survey_id: str) -> WorkingCopy:
        from client.storage.working_copy import WorkingCopy

        return self.open_copies.get(survey_id) or WorkingCopy(self, survey_id)

    def note_stored(self, copy: WorkingCopy, due: str | None) -> None:
        if due:
            self.due[copy.id] = due
        else:
            self.due.pop(copy.id, None)
        # The survey may have been opened while the sync engine was at work on a copy of its own.
        opened = self.open_copies.get(copy.id, copy)
        if opened is not copy:
            self.host.spawn(opened.refresh())
        self.changed("list")

    async def keep_original(self, photo_id: str, details: Json, original: Any) -> None:
        self.picked[photo_id] = text = self.host.dumps(details)
        changes = {self.key("picked", photo_id): text, self.key("original", photo_id): original}
        self.buffer.save_work(photo_id, changes, "photo")
        await self.buffer.flush(photo_id)

    async def update_picked(self, photo_id: str, details: Json) -> None:
        """In the survey's lane, so that the details are on disk before its entry is, even if no picture fits."""
        self.picked[photo_id] = text = self.host.dumps(details)
        await self.buffer.commit(details["survey"], {self.key("picked", photo_id): text}, news="photo")

    async def drop_original(self, photo_id: str) -> None:
        await self.buffer.commit(photo_id, {self.key("original", photo_id): None})

    async def drop_picked(self, photo_id: str, details: Json, lost: bool = False) -> None:
        """The details were written in two lanes, and are deleted in both."""
        picked, text = self.key("picked", photo_id), self.host.dumps(details) if lost else None
        await self.buffer.commit(details["survey"], {picked: None, self.key("lost", photo_id): text}, news="photo")
        await self.buffer.commit(photo_id, {picked: None, self.key("original", photo_id): None})
        self.picked.pop(photo_id, None)
        self.lost.pop(photo_id, None)
        if text:
            self.lost[photo_id] = text
        self.changed("status")

    def picked_as(self, sha256: str) -> dict[str, Json]:
        """The details of the picked or lost photos whose reduced copy has this hash."""
        texts = {**self.picked, **self.lost}
        return {photo_id: self.host.loads(text) for photo_id, text in texts.items() if sha256 in text}

    async def store_photo(self, sha256: str, full: Any, thumb: Any, mark: str = NEW_PHOTO) -> None:
        # The bytes stay ArrayBuffers: Safari has sent stored Blobs as zero bytes.
        changes = {
            self.key("full", sha256): full,
            self.key("size", sha256): str(self.host.size(full)),
            self.key("unsent", sha256): mark,
        }
        if thumb is not None:
            changes[self.key("thumb", sha256)] = thumb
        self.unsent_photos[sha256] = mark
        self.buffer.save_work(sha256, changes, "photo")
        await self.buffer.flush(sha256)

    async def mark_photo(self, sha256: str, mark: str | None) -> None:
        """None says that the server has it."""
        if mark is None or mark == LOOSE_PHOTO:
            self.unsent_photos.pop(sha256, None)
        else:
            self.unsent_photos[sha256] = mark
        await self.buffer.commit(sha256, {self.key("unsent", sha256): mark}, news="photo")
        if mark is None:
            for photo_id, details in self.picked_as(sha256).items():
                await self.drop_picked(photo_id, details)

    async def photo(self, sha256: str, size: str) -> Any:
        return await self.buffer.get(self.key(size, sha256))

    async def keep_thumbnail(self, sha256: str, thumb: Any) -> None:
        await self.buffer.commit(sha256, {self.key("thumb", sha256): thumb, self.key("wanted", sha256): None})

    async def keep_view(self, sha256: str, picture: Any) -> None:
        """An earlier visit's photo, large enough to fill the screen."""
        await self.buffer.commit(sha256, {self.key("view", sha256): picture, self.key("wanted_view", sha256): None})

    async def erase_photo(self, sha256: str) -> None:
        self.unsent_photos.pop(sha256, None)
        kinds = ("full", "thumb", "size", "unsent", "wanted")
        await self.buffer.commit(sha256, {self.key(kind, sha256): None for kind in kinds}, news="photo")

    async def confirmed_photos(self) -> dict[str, int]:
        """The size of each full picture that the server also has."""
        sizes, marks = await self.read("size", "unsent")
        return {sha256: int(size) for sha256, size in sizes.items() if sha256 not in marks}

    async def clear_confirmed(self) -> int:
        confirmed = await self.confirmed_photos()
        for sha256 in confirmed:
            await self.buffer.commit(sha256, {self.key("full", sha256): None, self.key("size", sha256): None})
        await self.buffer.flush()
        return sum(confirmed.values())

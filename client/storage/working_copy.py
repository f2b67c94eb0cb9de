"""One survey in memory: its stored record, plus the journal of edits made since.

A keystroke appends one small entry to the journal, whatever the survey's size, and tabs never overwrite
each other's entries. Any other change folds the journal into the record, and is stored only if the
record's stamp is still the one that was read.
"""

from __future__ import annotations

from client.storage.lock import Lock
from client.storage.records import (
    apply_edit,
    due_as,
    heading_of,
    keep_local_conflicts,
    new_record,
    note_damage,
    outcome_in,
    summary_of,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, Protocol

    from client.platform.host import Host, Json
    from client.storage.buffer import Buffer
    from survey_forms.types.survey import SurveyDocument

    class UserStore(Protocol):
        """What a working copy needs of the store that holds it."""

        host: Host
        buffer: Buffer
        username: str
        due: dict[str, str]
        open_copies: dict[str, WorkingCopy]
        changed: Callable[[str], None]

        def key(self, kind: str, name: str = "") -> str: ...

        async def next_order(self) -> int: ...

        def note_stored(self, copy: WorkingCopy, due: str | None) -> None: ...


_UNREAD = "unread"
_SAME_AS_SURVEY = "survey"


class WorkingCopy:
    def __init__(self, user_store: UserStore, survey_id: str) -> None:
        self.user_store = user_store
        self.host = user_store.host
        self.id = survey_id
        self.record: Json = {}
        self.watchers: list[Callable[[list[list[str]]], None]] = []
        # Counts the changes to the survey, whoever makes them.
        self.version = 0
        self._lock = Lock(self.host)
        self._stamp: str | None = _UNREAD
        self._stored = ""
        self._survey: SurveyDocument | None = None
        self._text_is_behind = False
        self._applied: list[str] = []
        self._last_number = 0
        self._changed_places: list[list[str]] = []
        self._writer = self.host.uuid()[:8]

    @property
    def survey(self) -> SurveyDocument:
        if self._survey is None:
            self._survey = self.host.loads(self.record["survey"])
        return self._survey

    def text(self) -> str:
        if self._text_is_behind:
            self._text_is_behind = False
            self.record.update(survey=self.host.dumps(self.survey), heading=heading_of(self.survey))
        return str(self.record["survey"])

    def replace(self, survey: SurveyDocument) -> None:
        self._text_is_behind = True
        self.version += 1
        note_damage(self.record, survey)
        if self._survey is None:
            self._survey = survey
        else:
            from client.storage.patching import patch

            self._changed_places.extend(patch(self._survey, survey, []))

    def edit(self, edit: Json) -> None:
        """Apply at once, and start saving."""
        self._last_number += 1
        name = f"{self._last_number:09d}-{self._writer}"
        before = self._heading()
        self._apply(name, edit, self.survey)
        after = self._heading()
        is_urgent = after["outcome"] == "urgent"
        text = self.host.dumps({**edit, "heading": after} if is_urgent or after != before else edit)
        self.user_store.due[self.id] = "urgent" if is_urgent else "due"
        self.user_store.buffer.save_work(self.id, {self._key("edit") + "/" + name: text}, self.id)
        self.user_store.changed("urgent" if is_urgent and before["outcome"] != "urgent" else "work")

    async def refresh(self) -> bool:
        """Take in what other tabs have stored. Returns whether the survey exists."""
        await self._lock.run(self._refresh)
        return bool(self.record)

    async def change(self, action: Callable[[WorkingCopy], Any] | None = None, create: bool = False) -> Any:
        """Run `action` on the newest state and store the outcome; it runs again if another tab wrote meanwhile."""
        return await self._lock.run(self._change, action, create)

    async def erase_if(self, condition: Callable[[Json], bool]) -> None:
        """Delete the survey from the tablet if its newest record meets the condition, and no tab writes meanwhile."""
        if await self.refresh() and condition(self.record):
            changes = {self._key(kind): None for kind in ("stamp", "record", "summary", "due")}
            await self.user_store.buffer.commit(self.id, changes, (self._key("stamp"), self._stamp), self.id)

    async def _refresh(self) -> None:
        if await self._read():
            self._tell_watchers()

    async def _change(self, action: Callable[[WorkingCopy], Any] | None, create: bool) -> Any:
        while True:
            news = await self._read()
            if not self.record:
                if not create:
                    return None
                self.record = new_record(await self.user_store.next_order())
            # If the write below fails, the next read must load the record again.
            stamp, self._stamp = self._stamp, _UNREAD
            outcome = action(self) if action else None
            stored, folded = self._serialise(), list(self._applied)
            if stored == self._stored and not folded:
                self._stamp = stamp
                if news:
                    self._tell_watchers()
                return outcome
            changes = self._entries(stored, folded)
            # Update the screen before the write, or a keystroke meanwhile would overwrite a value not yet shown.
            self._tell_watchers()
            if await self.user_store.buffer.commit(self.id, changes, (self._key("stamp"), stamp), self.id):
                self._stamp, self._stored = changes[self._key("stamp")], stored
                self._applied = self._applied[len(folded) :]
                self.user_store.note_stored(self, due_as(self.record))
                return outcome

    def _key(self, kind: str) -> str:
        return self.user_store.key(kind, self.id)

    def _heading(self) -> Json:
        return {**heading_of(self.survey), "state": self.record["state"], "outcome": outcome_in(self.record)}

    def _apply(self, name: str, edit: Json, survey: SurveyDocument) -> None:
        conflicts = apply_edit(self.record, survey, edit)
        if edit.get("settle", edit).get("address", [""])[0] in ("condition", "cracks", "observations"):
            note_damage(self.record, survey)
        keep_local_conflicts(self.record, conflicts, name, [self.user_store.username] * 2)
        self._text_is_behind = True
        self.version += 1
        self._applied.append(name)
        self._last_number = max(self._last_number, int(name[:9]))

    def _tell_watchers(self) -> None:
        places, self._changed_places = self._changed_places, []
        for watcher in list(self.watchers):
            watcher(places)

    async def _read(self) -> bool:
        """Catch up with the database. Returns whether it held anything new."""
        whole = self._stamp == _UNREAD
        while True:
            number = self._last_number
            keys = [self._key("stamp"), self._key("edit") + "/"] + ([self._key("record")] if whole else [])
            found = await self.user_store.buffer.read(*keys)
            stamp, edits = found[0].get(""), found[1]
            if number != self._last_number:
                continue
            if whole:
                self._load(stamp, found[2].get(""), edits)
                return True
            if stamp == self._stamp:
                return self._replay(edits)
            whole = True

    def _load(self, stamp: str | None, stored: str | None, edits: Json) -> None:
        shown = self._survey
        self._stamp, self._stored, self._applied = stamp, stored or "", []
        self._survey, self._text_is_behind = None, False
        self.record = self.host.loads(stored) if stored else {}
        if self.record.get("base") == _SAME_AS_SURVEY:
            self.record["base"] = self.record["survey"]
        for name in sorted(edits) if self.record else []:
            self._apply(name, self.host.loads(edits[name]), self.survey)
        if shown is not None and self.record:
            fresh, self._survey = self.survey, shown
            self.replace(fresh)

    def _replay(self, edits: Json) -> bool:
        names = sorted(set(edits) - set(self._applied)) if self.record else []
        for name in names:
            edit = self.host.loads(edits[name])
            self._apply(name, edit, self.survey)
            address = edit.get("settle", edit).get("address")
            if address:
                self._changed_places.append(address)
        return bool(names)

    def _serialise(self) -> str:
        same = self.text() == self.record["base"]
        return self.host.dumps({**self.record, "base": _SAME_AS_SURVEY} if same else self.record)

    def _entries(self, stored: str, folded: list[str]) -> Json:
        return {
            **{self._key("edit") + "/" + name: None for name in folded},
            self._key("stamp"): self.host.uuid(),
            self._key("record"): stored,
            self._key("summary"): self.host.dumps(summary_of(self.id, self.record)),
            self._key("due"): due_as(self.record),
        }

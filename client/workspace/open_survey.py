"""A survey that is open on the screen."""

from __future__ import annotations

from client.storage.records import SUBMITTED_STATES, apply_edit, as_it_stands, is_due, new_record
from survey_forms.engine.addresses import copied, get, index_of
from survey_forms.engine.versions import NEWEST_FORMAT, format_needed
from survey_forms.limits import MAX_SURVEY_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from client.platform.host import Json
    from client.storage.working_copy import WorkingCopy
    from survey_forms.types.results import Outcome, ResultDocument
    from survey_forms.types.survey import Record, SurveyDocument
    from survey_forms.types.sync import CommentView, ConflictView, MemberView


class OpenSurvey:
    """Edits take effect at once and save themselves. `survey` is for reading only."""

    def __init__(self, copy: WorkingCopy) -> None:
        self.id = copy.id
        self._copy = copy
        # Asked before an edit makes a draft of a submitted or approved survey.
        self.confirm_reopening: Callable[[], bool] = lambda: True
        # After a "no", edits go to this throwaway copy, so that the tap's handler can run to its end.
        self._scratch: SurveyDocument | None = None
        self._callbacks: list[Callable[[list[list[str]]], None]] = []
        self._parsed_result: tuple[str | None, ResultDocument | None] = (None, None)
        self._told: Json = {}
        # Those that the history has not taken yet.
        self.edits: list[Json] = []
        copy.watchers.append(self._tell)
        copy.user_store.open_copies[copy.id] = copy

    @property
    def survey(self) -> SurveyDocument:
        return self._scratch or self._copy.survey

    @property
    def version(self) -> int:
        return self._copy.version

    @property
    def state(self) -> str:
        return str(self._copy.record["state"])

    @property
    def result(self) -> ResultDocument | None:
        text = self._copy.record["result"]
        if text != self._parsed_result[0]:
            self._parsed_result = (text, self._copy.host.loads(text) if text else None)
        return self._parsed_result[1]

    @property
    def standing(self) -> Outcome | None:
        standing: Outcome | None = self._copy.record.get("standing")
        return standing

    @property
    def conflicts(self) -> list[ConflictView]:
        record = self._copy.record
        return [*record["conflicts"], *[as_it_stands(conflict, self.survey) for conflict in record["clashes"]]]

    @property
    def comments(self) -> list[CommentView]:
        record = self._copy.record
        mine = {"address": None, "by": self._copy.user_store.username, "at": None, "resolved": False, "unsent": True}
        unsent: list[Any] = [{**mine, **reply} for reply in record["replies"]]
        return [*record["comments"], *unsent]

    @property
    def team(self) -> list[MemberView]:
        """Empty while one person has the survey."""
        return list(self._copy.record.get("team", []))

    @property
    def invitations(self) -> list[Json]:
        """Each has a `username`, and the reason if it was `refused`."""
        return list(self._copy.record.get("invitations", []))

    @property
    def refusal(self) -> Json | None:
        refusal: Json | None = self._copy.record["refusal"]
        return refusal

    @property
    def unsent(self) -> bool:
        return is_due(self._copy.record)

    @property
    def is_too_large(self) -> bool:
        """Writing the survey out is slow, so that is done only if it was large when it was last stored."""
        copy = self._copy
        return len(copy.record["survey"]) > MAX_SURVEY_BYTES / 5 and copy.host.size(copy.text()) > MAX_SURVEY_BYTES

    def may_edit(self) -> bool:
        """Every edit asks this. A "no" is final: the survey must be opened again."""
        if self._scratch is None and self.state in SUBMITTED_STATES and not self.confirm_reopening():
            self._scratch = self._copy.host.loads(self._copy.text())
        return self._scratch is None

    def set(self, address: Sequence[str], value: Any) -> None:
        """A person's word. It no longer follows the drawing, from this moment, lest a merge work it out again."""
        holder = get(self.survey, address[:-1])
        old, followed = get(holder, address[-1:]), holder.get("follows") if isinstance(holder, dict) else None
        if old != value or isinstance(old, bool) != isinstance(value, bool):
            if isinstance(followed, list) and address[-1] in followed:
                self.write([*address[:-1], "follows"], followed, [name for name in followed if name != address[-1]])
            is_item = isinstance(holder, list) and old is not None
            self.write(address, old, value, index_of(holder, address[-1]) if is_item else None)

    def insert(self, list_address: Sequence[str], item: Record, index: int | None = None) -> None:
        self.write([*list_address, item["id"]], None, item, index)

    def remove(self, item_address: Sequence[str]) -> None:
        self.set(item_address, None)

    def write(self, address: Sequence[str], old: Any, new: Any, index: int | None = None) -> None:
        """`index` is an item's place in its list."""
        edit: Json = {"address": list(address), "old": old, "new": new}
        if index is not None:
            edit["index"] = index
        self.edits.append({**edit, "new": copied(new), "format": self.survey.get("format")})
        self._edit(edit)

    def copy(self) -> SurveyDocument:
        host = self._copy.host
        survey: SurveyDocument = host.loads(host.dumps(self.survey))
        return survey

    async def submit(self) -> None:
        await self._act({"submit": True})

    async def settle(self, conflict_id: str, index: int) -> None:
        for conflict in self.conflicts:
            if conflict["id"] == conflict_id:
                seen = copied(get(self.survey, conflict["address"]))
                await self._act({"settle": conflict, "index": index, "seen": seen})
                return

    async def reply(self, comment_id: str, text: str) -> None:
        await self._act({"reply": {"id": self._copy.host.uuid(), "text": text, "reply_to": comment_id}})

    async def invite(self, username: str) -> None:
        await self._act({"invite": username})

    def on_change(self, callback: Callable[[list[list[str]]], None]) -> None:
        """Subscribe to outside changes. No addresses means that only the state, result, comments or such changed."""
        self._callbacks.append(callback)
        self._told = self._visible()

    def close(self) -> None:
        copy = self._copy
        if self._tell in copy.watchers:
            copy.watchers.remove(self._tell)
        if not copy.watchers:
            copy.user_store.open_copies.pop(self.id, None)

    def _edit(self, edit: Json) -> None:
        if not self.may_edit():
            apply_edit(new_record(0), self.survey, edit)
            return
        written_in = self.survey.get("format") or 1
        needed = format_needed(edit["new"], edit["address"]) if written_in < NEWEST_FORMAT else written_in
        if needed > written_in:
            # Part of the edit, so that reading the journal back never loads the declarations.
            edit["format"] = needed
        if not self._told.get("unsent"):
            # A screen may now show "unsent", so the next change must notify it.
            self._told = {}
        self._copy.edit(edit)

    async def _act(self, edit: Json) -> None:
        self._copy.edit(edit)
        await self._copy.change()
        self._copy.user_store.changed("act")

    def _visible(self) -> Json:
        """All that a screen can read, besides the survey."""
        shown = [self.standing, self.conflicts, self.comments, self.team, self.invitations, self.refusal]
        lists = self._copy.host.dumps(shown)
        return {"state": self.state, "unsent": self.unsent, "result": self._copy.record["result"], "lists": lists}

    def _tell(self, addresses: list[list[str]]) -> None:
        told, self._told = self._told, self._visible()
        # Notify only of visible changes: a redraw would drop the focus, or a click under way.
        if addresses or told != self._told:
            for callback in self._callbacks:
                callback(addresses)

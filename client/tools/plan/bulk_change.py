"""Changing hundreds of elements in one write. One write for each would take seconds on a slow tablet."""

from __future__ import annotations

from client.workspace.editing import Change
from survey_forms.engine.addresses import get

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.workspace.open_survey import OpenSurvey
    from survey_forms.schema.fields import Record


class BulkChange(Change):
    def __init__(self, draft: OpenSurvey, storey_id: str) -> None:
        Change.__init__(self, draft)
        self._storey_id = storey_id
        self._address = ["storeys", storey_id, "elements"]
        self._old: list[Record] = []
        self._new: list[Record] = []

    def replace_elements(self, elements: list[Record]) -> None:
        """Once, as the change's last step."""
        self.only_removes = False
        self._old = [dict(element) for element in get(self.draft.survey, self._address) or []]
        self._new = [dict(element) for element in elements]
        self.draft.set(self._address, elements)

    def undo(self) -> list[list[str]]:
        """Whatever was edited on the storey since stays."""
        storey = get(self.draft.survey, self._address[:-1])
        if storey is not None:
            present = storey.get("elements") or []
            self.draft.set(self._address, self._old if present == self._new else self._old_with_later_edits(present))
        return [self._address, *Change.undo(self)]

    def _old_with_later_edits(self, present: list[Record]) -> list[Record]:
        from survey_forms.engine.merging import merge

        base, head, incoming = (
            {"storeys": [{"id": self._storey_id, "elements": elements}]} for elements in (self._new, present, self._old)
        )
        return get(merge(base, head, incoming)[0], self._address) or []

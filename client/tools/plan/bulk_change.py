"""Changing hundreds of elements in one write. One write for each would take seconds on a slow tablet."""

from __future__ import annotations

from client.workspace.editing import Change
from survey_forms.engine.addresses import get

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.workspace.open_survey import OpenSurvey
    from survey_forms.types.survey import Element


class BulkChange(Change):
    def __init__(self, draft: OpenSurvey, storey_id: str) -> None:
        Change.__init__(self, draft)
        self._address = ["storeys", storey_id, "elements"]
        self._old: list[Element] = []
        self._new: list[Element] = []

    def replace_elements(self, elements: list[Element]) -> None:
        """Once, as the change's last step."""
        self.only_removes = False
        self._old = [element.copy() for element in get(self.draft.survey, self._address) or []]
        self._new = [element.copy() for element in elements]
        self.draft.set(self._address, elements)

    def undo(self) -> list[list[str]]:
        """Whatever was edited on the storey since stays."""
        storey = get(self.draft.survey, self._address[:-1])
        if storey is not None:
            present = storey.get("elements") or []
            self.draft.set(self._address, self._old if present == self._new else self._old_with_later_edits(present))
        return [self._address, *Change.undo(self)]

    def _old_with_later_edits(self, present: list[Element]) -> list[Element]:
        from survey_forms.engine.merging import merge_at

        return merge_at(self._address, self._new, present, self._old)[0] or []

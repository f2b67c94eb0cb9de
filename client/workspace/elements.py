"""Changing a storey's elements, so that its drawn walls go on fitting their columns."""

from __future__ import annotations

from client.workspace.editing import Change, unshared
from survey_forms.engine.addresses import get
from survey_forms.engine.unlinking import unlinking_edits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from client.workspace.open_survey import OpenSurvey
    from survey_forms.engine.addresses import Address
    from survey_forms.types.survey import Element, SurveyDocument


def put_elements(
    change: Change, address: Address, elements: list[Element], new_id: Callable[[], str] | None = None
) -> None:
    """Make these the list at the address. Given `new_id`, walls are cut at the columns that stand in them."""
    survey = change.draft.survey
    before, kept = get(survey, address) or [], {each["id"] for each in elements}
    removed = {each["id"]: each for each in before if each["id"] not in kept}
    for place, value in unlinking_edits(survey, removed):
        change.set(place, value)
    change.replace_items(address, _refitted(survey, before, elements, new_id))


def remove_elements(change: Change, address: Address, element_ids: set[str]) -> None:
    put_elements(change, address, [each for each in get(change.draft.survey, address) if each["id"] not in element_ids])
    # The edits to neighbouring elements count as part of the removal, and are undone with it.
    change.only_removes = True


def _refitted(
    survey: SurveyDocument, before: list[Element], after: list[Element], new_id: Callable[[], str] | None = None
) -> list[Element]:
    if not [each for each in [*before, *after] if "ends_m" in each]:
        return after
    from survey_forms.drawing.footprints import grid
    from survey_forms.drawing.walls import refit

    return refit(before, after, grid(survey), new_id)


class Typing:
    """An element whose fields are being typed. Its neighbours follow when the typing pauses."""

    def __init__(self, draft: OpenSurvey, address: Address) -> None:
        self._draft, self._address = draft, address
        self.start_over()

    def start_over(self) -> None:
        """After a change that has seen to the neighbours itself, such as an undo."""
        self._was = unshared(get(self._draft.survey, self._address) or {})

    def settle(self) -> list[str]:
        """Returns the ids of the elements that have changed, this one among them."""
        survey, own = self._draft.survey, self._address[-1]
        if get(survey, self._address) in (None, self._was):
            return []
        now = get(survey, self._address[:-1])
        before = [self._was if each["id"] == own else each for each in now]
        change = Change(self._draft)
        change.replace_items(self._address[:-1], _refitted(survey, before, now))
        self.start_over()
        return [own] + [address[3] for address in change.addresses if len(address) > 3]

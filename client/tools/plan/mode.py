"""What every mode of the plan editor has: a panel of its own, and a meaning for taps on the plan."""

from __future__ import annotations

from client.tools.plan.bulk_change import BulkChange
from client.workspace.editing import remove_item
from survey_forms.i18n import _
from survey_forms.schema.fields import Number
from survey_forms.schema.storeys import ELEMENTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    from client.navigation.view import View
    from client.tools.layout import ModeBar, ToolLayout
    from client.tools.plan.canvas import PlanCanvas
    from survey_forms.types.drawings import Point

    class Editor(Protocol):
        view: View
        canvas: PlanCanvas
        layout: ToolLayout
        modes: ModeBar


class Mode:
    def __init__(self, editor: Editor) -> None:
        self.editor = editor
        self.view, self.canvas, self.layout = editor.view, editor.canvas, editor.layout
        self.elements_address = [*editor.canvas.address, "elements"]

    def show(self) -> None:
        """Fill the panel, and say what to do."""

    def tap(self, point: Point) -> None:
        """The plan was tapped at this point of the screen."""

    def refresh(self) -> None:
        """The survey was changed by an undo, a sync or another tab. What is being typed must stay."""

    def bulk_change(self) -> BulkChange:
        return BulkChange(self.view.draft, self.canvas.storey["id"])

    def remove_elements(self, element_ids: set[str]) -> None:
        survey, change = self.view.survey, self.bulk_change()
        referred_to = {crack.get("element") for crack in survey.get("cracks") or []}
        referred_to |= {photo.get("subject") for photo in survey.get("photos") or []}
        for element_id in element_ids & referred_to:
            remove_item(change, [*self.elements_address, element_id])
        change.replace_elements([element for element in self.canvas.elements if element["id"] not in element_ids])
        change.only_removes = True
        self.view.offer_undo(_("Elements removed: {count}.", count=len(element_ids)), change)
        self.canvas.redraw([])


def element_number(name: str, required: bool = False) -> Number:
    """An element's field, for a form that has no `kind` to decide whether it shows."""
    field = ELEMENTS.field(name)
    assert isinstance(field, Number)
    return Number(
        name,
        field.label,
        field.help,
        unit=field.unit,
        minimum=field.minimum,
        maximum=field.maximum,
        usual=field.usual,
        required=required,
    )

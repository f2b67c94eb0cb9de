"""What every mode of the plan editor has: a panel of its own, and a meaning for taps on the plan."""

from __future__ import annotations

from client.screens.sections import is_full
from client.workspace.editing import write_changes
from survey_forms.i18n import _
from survey_forms.schema.fields import Number
from survey_forms.schema.storeys import ELEMENTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Protocol

    from client.navigation.undoing import Words
    from client.navigation.view import View
    from client.tools.layout import ModeBar, ToolLayout
    from client.tools.plan.canvas import PlanCanvas
    from client.workspace.history import Step
    from survey_forms.schema.fields import Group
    from survey_forms.types.drawings import Point
    from survey_forms.types.survey import Element

    class Editor(Protocol):
        view: View
        canvas: PlanCanvas
        layout: ToolLayout
        modes: ModeBar


# The next wall, column or window is most often like the last, on any storey of the same survey.
_last_typed: dict[str, dict[str, Any]] = {}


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

    def last_typed(self, form: Group) -> dict[str, Any]:
        return _last_typed.setdefault(self.view.draft.id + form.name, {})

    def put(self, elements: list[Element]) -> bool:
        """Make these the storey's elements, unless they are too many."""
        if is_full(self.view, ELEMENTS, len(elements) - len(self.canvas.elements)):
            return False
        write_changes(self.view.draft, self.elements_address, self.canvas.elements, elements)
        return True

    def done(self, text: Words) -> Step | None:
        """Ends an act, shows it, and offers to undo it."""
        step = self.view.offer_undo(text)
        self.canvas.redraw(to_redraw(step.said + step.derived) if step else [])
        return step

    def remove_elements(self, element_ids: set[str]) -> None:
        self.view.change()
        self.put([each for each in self.canvas.elements if each["id"] not in element_ids])
        self.done(_("Elements removed: {count}.", count=len(element_ids)))


def to_redraw(addresses: list[list[str]]) -> list[str] | None:
    """The ids of the elements that have changed, or None if all may have."""
    is_whole = [1 for each in addresses if each[0] == "storeys" and each[2:] in ([], ["elements"], ["height_m"])]
    return None if is_whole else elements_among(addresses)


def elements_among(addresses: list[list[str]]) -> list[str]:
    return [address[3] for address in addresses if len(address) > 3 and address[2] == "elements"]


def number_like(name: str, required: bool = False, group: Group = ELEMENTS, help: str | None = None) -> Number:
    """One of the survey's fields, for a form that has no `kind` to decide whether it shows."""
    field = group.field(name)
    assert isinstance(field, Number)
    return Number(
        name,
        field.label,
        field.help if help is None else help,
        unit=field.unit,
        minimum=field.minimum,
        maximum=field.maximum,
        usual=field.usual,
        rivals=field.rivals,
        required=required,
        figure=field.figure,
    )

"""The widgets that only a programme's own forms need."""

from __future__ import annotations

from browser import window

from client.photos.gallery import Gallery
from client.platform.background import in_slices
from client.platform.dom import actions, button, el, fill, hint, row
from client.screens.sections import item_tags
from client.widgets.choices import ChoiceControl, ChoiceSetControl
from client.widgets.controls import Control, TextControl
from client.widgets.paging import paged
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.schema.fields import Choice, Field

_GPS = {"enableHighAccuracy": True, "timeout": 60_000}


class Shown(Control):
    """A heading, a note or a calculated value."""

    def __init__(self, field: Field, kind: str, value: Callable[[], str]) -> None:
        Control.__init__(self, field, lambda _value: None)
        self._value, self._output = value, el("output", "worked-out")
        words = el("h2" if kind == "group" else "p", "note", _(field.label))
        self.node = el("div", "field", words, hint(_(field.help)) if field.help else None, self._output, self._message)
        self.node.setAttribute("data-field", field.name)

    def show(self, value: Any) -> None:
        self._output.textContent = self._value()


class Holder(Control):
    """A question that is answered elsewhere: by photos, or by rows that have their own screens."""

    def __init__(self, field: Field, *nodes: Node) -> None:
        Control.__init__(self, field, lambda _value: None)
        self.lay_out(*nodes, grouped=True)

    def show(self, value: Any) -> None:
        return


def pictures(view: View, field: Field) -> Control:
    return Holder(field, Gallery(view, view.address[-1], question=field.name[2:]).node)


def rows(view: View, field: Field, held: list[Any], add: Callable[[], None]) -> Control:
    def draw(item: Any, index: int) -> Node:
        address = [*view.address, field.name, item["id"]]
        return row(view.link("form", *address[1:]), f"{_(field.label)} {index + 1}", "", item_tags(view, address))

    return Holder(field, paged(view, held, draw), actions(button(_("Add a row"), add)))


class Ticks(ChoiceSetControl):
    """With no box for "none found": the form's own choices are all there are."""

    def options(self) -> list[tuple[Any, str]]:
        return ChoiceControl.options(self)

    def tapped(self, value: Any) -> None:
        chosen = [code for code, _box in self.boxes if (code in (self._value or [])) != (code == value)]
        self.choose(chosen or None)

    def show(self, value: Any) -> None:
        self._value = value
        for option, box in self.boxes:
            box.checked = option in (value or [])


class Menu(Control):
    """For more choices than tiles can show. They are added in the background."""

    def __init__(self, view: View, field: Choice, on_value: Callable[[Any], None]) -> None:
        Control.__init__(self, field, on_value)
        self._value: Any = None
        self._menu = el("select", "", el("option", "", "—", value=""), id=self.id)
        self._menu.bind("change", lambda _event: self.choose(self._menu.value or None))
        self.lay_out(self._menu)
        in_slices(view, self._offer(field.options))

    def _offer(self, options: dict[Any, str]) -> Iterator[None]:
        for name in options:
            self._menu.append(window.Option.new(_(options[name]), name, False, name == self._value))
            yield

    def show(self, value: Any) -> None:
        self._value, self._menu.value = value, value or ""


class Position(TextControl):
    def parts(self) -> list[Node]:
        self._progress = el("div", role="status")
        return [self.input, actions(button(_("Use my GPS position"), self._locate)), self._progress]

    def _locate(self) -> None:
        def found(position: Any) -> None:
            at = position.coords
            if self.node.isConnected:
                fill(self._progress, hint(_("Found to within {metres} m.", metres=int(at.accuracy + 0.5))))
                self.choose(f"{at.latitude:.6f} {at.longitude:.6f} {at.altitude or 0:.0f} {at.accuracy:.0f}")

        def failed(_error: Any) -> None:
            fill(self._progress, hint(_("No position yet. Try outdoors, or type it.")))

        fill(self._progress, hint(_("Looking for satellites. Stay on this screen; outdoors is quickest.")))
        window.navigator.geolocation.getCurrentPosition(found, failed, _GPS)

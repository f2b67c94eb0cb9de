"""The modes in which a tap picks one thing: an element to edit, or the place of a crack."""

from __future__ import annotations

from client.navigation.routes import route_to
from client.platform.dom import actions, button, card, el, fill, hint, link
from client.screens.sections import is_full
from client.tools.plan.mode import Mode
from client.widgets.element_form import ElementForm
from client.widgets.form import SurveyForm
from survey_forms.engine.addresses import get
from survey_forms.engine.describing import item_name
from survey_forms.i18n import _
from survey_forms.schema.observations import CRACKS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.tools.plan.mode import Editor
    from survey_forms.types.drawings import Point
    from survey_forms.types.survey import Record

# Tighter than for choosing an element, since a crack may well be in the slab or beam beside one.
_ON_ELEMENT_PX = 12
# The plan that was left for a crack's screen. On coming back, the next tap pins the next crack.
still_pinning: list[str] = []


class CrackMode(Mode):
    def show(self) -> None:
        self.layout.say(_("Tap where the crack is."))
        advice = _("A crack on a column or wall takes its member and material from it. Tap a pin to open its crack.")
        fill(self.layout.panel, hint(advice))

    def tap(self, point: Point) -> None:
        if not self.open_crack_at(point):
            x, y = self.canvas.metres(point)
            self.add_crack(self.canvas.element_at(point, _ON_ELEMENT_PX), {"x_m": round(x, 2), "y_m": round(y, 2)})

    def open_crack_at(self, point: Point) -> bool:
        crack_id = self.canvas.crack_at(point)
        if crack_id:
            self._open("crack" if get(self.view.survey, ["cracks", crack_id]) else "observation", crack_id)
        return crack_id is not None

    def add_crack(self, element_id: str | None, place: Record) -> None:
        view = self.view
        if is_full(view, CRACKS, 1):
            return
        crack = {"id": view.workspace.new_id(), "storey": self.canvas.storey["id"], **place}
        if element_id:
            crack["element"] = element_id
        view.change().insert(["cracks"], crack)
        self._open("crack", crack["id"])

    def _open(self, screen: str, item_id: str) -> None:
        if type(self) is CrackMode:
            still_pinning.append(self.view.link("drawing", self.canvas.storey["id"]))
        self.view.go(self.view.link(screen, item_id))


class PinMode(Mode):
    """Places the crack or observation that the route names, and goes back to it."""

    def show(self) -> None:
        self.layout.say(_("Tap where it is: {name}.", name=item_name(self.view.survey, self.view.arguments[1:3])))
        fill(self.layout.panel)

    def tap(self, point: Point) -> None:
        view, (x, y) = self.view, self.canvas.metres(point)
        draft, address = view.change(), view.arguments[1:3]
        place = {"x_m": round(x, 2), "y_m": round(y, 2), "element": self.canvas.element_at(point, _ON_ELEMENT_PX)}
        for name in place:
            if place[name] is not None:
                draft.set([*address, name], place[name])
        view.offer_undo("")
        view.go(route_to(draft.id, address), replace=True)


class EditMode(CrackMode):
    """The panel shows the chosen element's fields, or else the storey's."""

    def __init__(self, editor: Editor) -> None:
        Mode.__init__(self, editor)
        self._chosen: str | None = None

    def show(self) -> None:
        view, chosen = self.view, self._chosen
        self.canvas.highlight([chosen] if chosen else [])
        if chosen is None:
            self.layout.say(_("Tap a column, wall or pin to edit it."))
            names = ["height_m", "area_m2", "weight_tf"]
            form = SurveyForm(view, self.canvas.address, names, on_edit=self._storey_edited)
            as_list = link(_("See the elements as a list"), view.link("storey", self.canvas.storey["id"]), "button")
            content = [el("h2", "", item_name(view.survey, self.canvas.address)), form.node, as_list]
        else:
            address = [*self.elements_address, chosen]
            name = item_name(view.survey, address)
            self.layout.say(_("Chosen: {name}", name=name))
            buttons = actions(
                button(_("Add a crack"), lambda: self.add_crack(chosen, {})),
                button(_("Remove"), lambda: self._remove(chosen), "danger"),
            )
            fields = ElementForm(view, address, lambda _name: None, lambda: self.canvas.redraw([chosen]))
            content = [el("h2", "", name), buttons, fields.node]
        fill(self.layout.panel, card("", *content))

    def tap(self, point: Point) -> None:
        if not self.open_crack_at(point):
            self.choose(self.canvas.element_at(point))

    def choose(self, element_id: str | None) -> None:
        self.view.finish_typing()
        self._chosen = element_id
        self.view.draw_in_two_steps()
        self.show()
        self.layout.side.scrollTop = 0

    def refresh(self) -> None:
        if self._chosen and get(self.view.survey, [*self.elements_address, self._chosen]) is None:
            self._chosen = None
            self.show()

    def _storey_edited(self, name: str) -> None:
        if name == "height_m":
            self.view.after_typing(self.canvas.redraw)

    def _remove(self, element_id: str) -> None:
        self.remove_elements({element_id})
        self.refresh()

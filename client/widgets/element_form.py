"""The fields of one column or wall, with its doors and windows."""

from __future__ import annotations

from client.platform.background import after_paint
from client.platform.dom import actions, button, el, fill, hint
from client.widgets.form import SurveyForm
from survey_forms.engine.addresses import get
from survey_forms.engine.describing import name_of, plaster_note
from survey_forms.i18n import _
from survey_forms.schema.storeys import OPENINGS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from client.navigation.view import View
    from client.platform.dom import Node


class ElementForm:
    """`on_edit` gets the name of each edited field; `on_pause` follows when the typing pauses."""

    def __init__(
        self, view: View, address: list[str], on_edit: Callable[[str], object], on_pause: Callable[[], object] = list
    ) -> None:
        self._view, self._address = view, address
        self._on_edit, self._on_pause = on_edit, on_pause
        self._form = SurveyForm(view, address, on_edit=self._edited)
        self._openings = el("div", "openings", data_field="openings", tabindex="-1")
        self._listed: list[str] | None = None
        self.node = el("div", "", self._form.node, self._openings)
        self._show_openings()
        self._bare = el("output", "worked-out")
        after_paint(lambda: after_paint(self._show_bare))

    def _edited(self, name: str) -> None:
        if name:
            self._view.after_typing(self._on_pause)
        if name in ("", "kind", "openings"):
            self._show_openings()
        if name in ("", "kind", "thickness_cm"):
            self._show_bare()
        self._on_edit(name)

    def _show_bare(self) -> None:
        element = get(self._view.survey, self._address)
        note = plaster_note(self._view.survey, element) if element else ""
        entry = self.node.querySelector('[data-field="thickness_cm"] .entry')
        self._bare.textContent = note
        if note and entry:
            entry.after(self._bare)

    def _show_openings(self) -> None:
        element = get(self._view.survey, self._address) or {}
        openings = element.get("openings") or []
        listed = [each["id"] for each in openings] if OPENINGS.shows(element) else None
        if listed == self._listed:
            return
        self._listed = listed
        if listed is None:
            fill(self._openings)
            return
        forms = [self._opening(each["id"], name_of(OPENINGS, {}, index)) for index, each in enumerate(openings)]
        add = button(_("Add a door or window"), self._add) if len(listed) < OPENINGS.limit else None
        fill(self._openings, el("h2", "", _(OPENINGS.label)), hint(_(OPENINGS.help)), *forms, actions(add))

    def _opening(self, opening_id: str, title: str) -> Node:
        address = [*self._address, "openings", opening_id]

        def remove() -> None:
            self._view.change().remove(address)
            self._view.show_consequences(self._view.offer_undo(_("Removed: {name}", name=title)))
            self._edited("openings")

        form = SurveyForm(self._view, address, on_edit=lambda name: self._edited("openings") if name else None)
        heading = el("div", "standing", el("h3", "", title), button(_("Remove this opening"), remove, "danger"))
        return el("section", "opening", heading, form.node)

    def _add(self) -> None:
        self._view.change().insert([*self._address, "openings"], {"id": self._view.workspace.new_id()})
        self._edited("openings")

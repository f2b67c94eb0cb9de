"""Values that two people changed at once. Both are kept until one is tapped."""

from __future__ import annotations

from client.platform.clock import moment_text
from client.platform.dom import actions, button, card, el, hint, link, notice, run
from survey_forms.engine.addresses import field_at
from survey_forms.engine.describing import describe, display
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.types.sync import ConflictView


def show(view: View) -> None:
    view.title(_("Conflicts"), view.link())
    conflicts = view.draft.conflicts
    if not conflicts:
        view.add(notice(_("No conflict is left."), "good"), actions(link(_("Done"), view.link(), "button primary")))
        return
    view.add(hint(_("Both values are kept until you tap the right one.")))
    for conflict in conflicts:
        sides = [_side(view, conflict, index) for index in range(len(conflict["values"]))]
        view.add(card(describe(view.survey, conflict["address"]), el("div", "sides", *sides)))


def _side(view: View, conflict: ConflictView, index: int) -> Node:
    value, side = conflict["values"][index], conflict["sides"][index]
    text = _("Removed") if value is None else display(field_at(conflict["address"]), value, view.survey)
    node = button("", lambda: run(view.draft.settle(conflict["id"], index)))
    origin = " · ".join(part for part in (side.get("by"), side["at"] and moment_text(side["at"])) if part)
    node.append(el("strong", "", text), el("span", "hint", origin))
    return node

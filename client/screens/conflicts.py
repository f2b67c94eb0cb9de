"""Values that two people changed at once. Both are kept until one is tapped."""

from __future__ import annotations

from client.platform.clock import moment_text
from client.platform.dom import actions, button, card, el, hint, link, notice, run
from survey_forms.engine.addresses import field_at
from survey_forms.engine.describing import describe, display, name_of
from survey_forms.engine.settling import own_items, way_to_keep_both
from survey_forms.i18n import _
from survey_forms.schema.storeys import STOREYS
from survey_forms.wording.conflicts import both_choices, both_question, shown_values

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
        both = [_both(view, conflict, number, text) for number, text in both_choices(conflict)]
        question = notice(both_question(conflict), "warn") if both_question(conflict) else None
        view.add(card(describe(view.survey, conflict["address"]), question, el("div", "sides", *sides, *both)))


def _both(view: View, conflict: ConflictView, number: int, text: str) -> Node:
    return button(text, lambda: run(view.draft.settle(conflict["id"], number)))


def _summary(view: View, conflict: ConflictView, index: int) -> str:
    value, field = shown_values(conflict)[index], field_at(conflict["address"], view.survey)
    if way_to_keep_both(conflict) == "census":
        return _("Columns and walls: {count}", count=len(value))
    if way_to_keep_both(conflict) == "levels":
        own = own_items(conflict)[index]
        return "; ".join([f"{name_of(STOREYS, item, at)}: {display(field, item)}" for at, item in own])
    return _("Removed") if value is None else display(field, value, view.survey)


def _side(view: View, conflict: ConflictView, index: int) -> Node:
    side, text = conflict["sides"][index], _summary(view, conflict, index)
    node = button("", lambda: run(view.draft.settle(conflict["id"], index)))
    at = side.get("at")
    origin = " · ".join(part for part in (side.get("by"), at and moment_text(at)) if part)
    node.append(el("strong", "", text), el("span", "hint", origin))
    return node

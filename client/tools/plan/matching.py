"""The question of which new axis each old one has become."""

from __future__ import annotations

from client.platform.dom import actions, button, card, el, fill, notice
from survey_forms.drawing.grids import axis_name
from survey_forms.i18n import _
from survey_forms.numbers import format_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from client.platform.dom import Node


def matching_card(
    direction: str,
    old: list[float],
    new: list[float],
    matches: list[int | None],
    on_done: Callable[[], object],
    on_cancel: Callable[[], object],
) -> Node:
    """The answers are written into `matches`, which begins as a guess."""
    fault = el("div", role="status")

    def named(places: list[float], index: int) -> str:
        return f"{axis_name(direction, index)} · {format_number(places[index])} m"

    def axis_row(index: int) -> Node:
        options = [el("option", "", named(new, at), value=str(at)) for at in range(len(new))]
        menu = el("select", "", *options, el("option", "", _("Removed"), value=""))
        menu.value = "" if matches[index] is None else str(matches[index])

        def chosen(_event: object) -> None:
            matches[index] = int(menu.value) if menu.value else None

        menu.bind("change", chosen)
        return el("label", "row axis-match", el("span", "words", named(old, index)), "→", menu)

    def finish() -> None:
        kept = [place for place in matches if place is not None]
        if kept == sorted(set(kept)):
            on_done()
        else:
            fill(fault, notice(_("Axes must keep their order, and two cannot become one."), "warn"))

    buttons = actions(button(_("Move the axes"), finish, "primary"), button(_("Cancel"), on_cancel))
    return card("", el("div", "rows", *[axis_row(index) for index in range(len(old))]), fault, buttons)

"""The sections of a survey, and what their screens have in common."""

from __future__ import annotations

from client.platform.dom import actions, button, el, link, notice, tag
from client.screens.checking import check_later
from survey_forms.engine.addresses import items_in
from survey_forms.engine.describing import item_name
from survey_forms.i18n import N_, _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.schema.fields import Items
    from survey_forms.types.problems import Problem
    from survey_forms.types.survey import Record

SECTIONS = {
    "facility": N_("Facility and position"),
    "structure": N_("Structure and site"),
    "plan": N_("Floor plan"),
    "storeys": N_("Storeys, columns and walls"),
    "condition": N_("Condition"),
    "cracks": N_("Cracks and observations"),
    "items": N_("Non-structural items"),
    "photos": N_("Photos"),
    "submit": N_("Before you leave"),
}
GRADE_TONES = {"non_structural": "info", "light": "info", "strong": "warn", "severe": "bad"}


def section(view: View, name: str, *nodes: Node) -> None:
    view.title(_(SECTIONS[name]), view.router.way_back or view.link())
    view.add(reopening(view), *nodes)
    view.add_below(lambda: [_ways_on(view, name)])


def _ways_on(view: View, name: str) -> Node:
    following = list(SECTIONS)[list(SECTIONS).index(name) + 1]
    onward = after_forms(view, 0) if following == "submit" else _next(_(SECTIONS[following]), view.link(following))
    ways = actions(link(_("All sections"), view.link(), "button"), onward)
    ways.classList.add("ways-on")
    return ways


def after_forms(view: View, done: int) -> Node:
    """To the next of the programme's own forms, which come last."""
    for form in (view.survey.get("forms") or [])[done:]:
        return _next(form["definition"]["title"], view.link("form", form["id"]))
    return _next(_(SECTIONS["submit"]), view.link("submit"))


def _next(title: str, route: str) -> Node:
    return link(_("Next: {section}", section=title), route, "button primary")


def item_screen(
    view: View, back: str, nodes: list[Node], *more_actions: Node, below: Callable[[], list[Node]] = list
) -> None:
    """The screen of one storey, element, crack or such, with the way to remove it."""
    back = view.router.way_back or back

    def rest() -> list[Node]:
        remove = button(_("Remove"), lambda: _remove(view, back), "danger")
        return [*below(), actions(link(_("Done"), back, "button primary"), *more_actions, remove)]

    view.title(item_name(view.survey, view.address), back)
    view.add(reopening(view), *view.remarks(view.address), *nodes)
    view.add_below(rest)


def add_item(view: View, items: Items, list_address: list[str], values: Record, *steps: str) -> None:
    """Append it and go to its screen, whose route is `steps` and then the new id."""
    if is_full(view, items, 1):
        return
    item_id = view.workspace.new_id()
    view.change().insert(list_address, {**values, "id": item_id})
    view.go(view.link(*steps, item_id), replace=bool(view.address) and view.address[:-1] == list_address)


def is_full(view: View, items: Items, more: int) -> bool:
    """Says so, if that many more would pass the limit."""
    holders = view.survey.get("storeys") or [] if items.name == "elements" else [view.survey]
    full = sum(len(items_in(holder, items.name)) for holder in holders) + more > items.limit
    if full:
        view.notify(items.limit_message())
    return full


def problem_tags(problems: list[Problem]) -> list[Node]:
    errors = sum(1 for problem in problems if problem["severity"] == "error")
    warnings = len(problems) - errors
    return [
        tag(_("To complete: {count}", count=errors), "warn") if errors else None,
        tag(_("To check: {count}", count=warnings), "info") if warnings else None,
    ]


def item_tags(view: View, address: list[str], when_whole: Node | None = None) -> Node:
    """Who has worked on an item, and what it and all within it lack. That is filled in after the screen is drawn."""
    part = "/".join(address)
    holder = el("span", "tags", *[tag(each["username"]) for each in view.draft.team if part in each["parts"]])

    def mark(problems: list[Problem]) -> None:
        holder.append(*[node for node in (problem_tags(problems) if problems else [when_whole]) if node])

    check_later(view, address, mark)
    return holder


def reopening(view: View) -> Node | None:
    if view.draft.state not in ("submitted", "approved"):
        return None
    return notice(_("This survey has been submitted. If you change anything, submit it again."))


def _remove(view: View, back: str) -> None:
    name = item_name(view.survey, view.address)
    view.change().remove(view.address)
    view.offer_undo(_("Removed: {name}", name=name))
    view.go(back, replace=True)

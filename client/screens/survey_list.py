"""What I have to do, the facilities that I have been assigned, and then what I have submitted."""

from __future__ import annotations

from browser import window

from client.platform.clock import today
from client.platform.dom import actions, button, el, fill, hint, link, row, run, tag
from client.screens.notices import installation_notices, sync_notices
from client.widgets.paging import paged
from survey_forms.i18n import _
from survey_forms.states import OUTCOME_LABELS, OUTCOME_TONES, STATE_LABELS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from client.navigation.view import View
    from client.platform.dom import Node
    from client.platform.host import Json
    from survey_forms.types.survey import Record
    from survey_forms.types.sync import AssignmentView

STATE_TONES = {"draft": "", "submitted": "info", "returned": "warn", "approved": "info"}
_SEARCH_FROM = 8
_SETTLED_MS = 700
# How many rows of a part stand before the next part. Kept here, so that a list is the same on coming back to it.
_shown = {"to do": 8, "assigned": 5}
_MORE = 20


async def show(view: View) -> None:
    view.title(_("My surveys"), "")
    lists = _Lists(view)
    await lists.load()
    view.on_news(lambda topic: run(lists.load()) if topic == "list" else None)
    buttons = actions(
        button(_("New survey"), lambda: _start(view), "primary", data_action="new-survey"),
        button(_("Sync now"), view.workspace.sync_now, data_action="sync"),
        link(_("This tablet"), "#/device", "button"),
        link(_("Help"), "#/help", "button"),
    )
    buttons.classList.add("dock")
    view.add(
        installation_notices(view),
        sync_notices(view),
        lists.node,
        hint(_("Signed in as {name}", name=(view.workspace.user or {}).get("username"))),
        buttons,
    )


class _Lists:
    def __init__(self, view: View) -> None:
        self._view = view
        self._summaries: list[Json] | None = None
        self._assignments: list[AssignmentView] = []
        self._on_offer: list[AssignmentView] = []
        self._with_blocks: set[str | None] = set()
        self._begun: set[tuple[str, str | None]] = set()
        self._km: dict[str, float] = {}
        self._digest: str | None = "unread"
        self._search = el("input", type="search", placeholder=_("Search"), aria_label=_("Search"))
        self._search.bind("input", lambda _event: self._draw())
        self._lists = el("div")
        self.node = el("div", "", self._search, self._lists)

    async def load(self) -> None:
        workspace = self._view.workspace
        summaries, digest = await workspace.summaries(), workspace.user_store.notes.get("assignments_digest")
        # Thousands of assignments are read again only when they have changed.
        are_new = digest != self._digest
        if are_new:
            self._digest, self._assignments = digest, workspace.assignments
            self._with_blocks = {each["facility"].get("id") for each in self._assignments if each.get("block")}
        if are_new or summaries != self._summaries:
            self._summaries, self._on_offer = summaries, not_started(self._assignments, summaries)
            unsent = [each for each in summaries if each["unsent"]]
            self._begun = {(each["facility"], each["code"] or None) for each in unsent}
            self._search.hidden = len(summaries) + len(self._assignments) < _SEARCH_FROM
            self._draw()
            window.setTimeout(self._keep_for_the_next_launch, _SETTLED_MS)

    def _keep_for_the_next_launch(self) -> None:
        if self._view.alive and not self._search.value:
            window.GRIETA_LAST_LIST.keep()
        if self._view.alive and self._on_offer[1:] and not self._km:
            run(self._find_nearest(asks=False))

    async def _find_nearest(self, asks: bool) -> None:
        from client.screens import nearest

        def found(distances: dict[str, float]) -> None:
            self._km = distances
            self._draw()

        def failed() -> None:
            if asks:
                self._view.notify(_("No position yet. Try outdoors."))

        if asks or await nearest.is_allowed():
            nearest.locate(self._assignments, found, failed)

    def _draw(self) -> None:
        summaries, assignments = self._summaries or [], self._on_offer
        wanted = _plain(self._search.value).split()
        if wanted:
            summaries = [
                one for one in summaries if _mentions(wanted, _plain(one["facility"], one["block"], one["code"]))
            ]
            assignments = [one for one in assignments if _mentions(wanted, _search_text(one))]
        to_do = [one for one in summaries if _is_to_do(one)]
        done = [one for one in summaries if not _is_to_do(one)]
        to_do = sorted(to_do, key=lambda one: 0 if one["state"] == "returned" or _is_stuck(one) else 1)
        fill(self._lists)
        if to_do:
            self._add_part("to do", to_do, _survey_row, bool(assignments or done))
        if assignments:
            self._lists.append(el("h2", "", _("Assigned to you")))
            if self._km:
                assignments = sorted(assignments, key=lambda each: self._km.get(each["id"], 1e9))
            elif assignments[1:] and assignments[0].get("location"):
                self._lists.append(actions(button(_("Nearest first"), lambda: run(self._find_nearest(asks=True)))))
            self._add_part("assigned", assignments, self._assignment_row, bool(done))
        if done:
            self._lists.append(el("h2", "", _("Already submitted")))
            self._add_part("done", done, _survey_row, False)
        if not (summaries or assignments):
            text = _("Nothing matches.") if wanted else _("No surveys yet. Start one for each block that you visit.")
            fill(self._lists, el("div", "empty", hint(text)))

    def _add_part(self, name: str, items: list[Any], draw: Callable[[Any], Node], is_followed: bool) -> None:
        def show_more() -> None:
            _shown[name] += _MORE
            self._draw()

        shown = items[: _shown[name]] if is_followed else items
        self._lists.append(paged(self._view, shown, lambda item, _index: draw(item)))
        if len(shown) < len(items):
            self._lists.append(actions(button(_("Show more ({count})", count=len(items) - len(shown)), show_more)))

    def _assignment_row(self, assignment: AssignmentView) -> Node:
        facility = assignment["facility"]
        again = _("Another visit") if assignment.get("earlier_visits") else ""
        if assignment.get("due_on") and assignment["surveyed"]:
            again = _("Reading due on {date}", date=assignment["due_on"])
        # The server says `surveyed` only once it has the survey.
        is_begun = (facility["name"], facility.get("code") or None) in self._begun
        has_blocks = is_begun or assignment.get("surveyed") or facility.get("id") in self._with_blocks
        block = assignment.get("block") or (_("Another block of this facility") if has_blocks else "")
        km = self._km.get(assignment["id"])
        detail = _joined(
            "" if km is None else f"{km:.0f} km", block, again, facility.get("locality"), assignment.get("note")
        )
        words = el("span", "words", el("strong", "", facility["name"]), el("span", "hint", detail))
        quick = None if "due_on" in assignment else button(_("Quick"), lambda: _start(self._view, assignment, True))
        return el(
            "div", "row assigned", words, quick, button(_("Start"), lambda: _start(self._view, assignment), "primary")
        )


def _is_stuck(summary: Json) -> bool:
    return bool(summary["refused"] or summary["conflicts"])


def _is_to_do(summary: Json) -> bool:
    is_asked = summary["comments"] and summary["state"] == "submitted"
    return bool(summary["state"] in ("draft", "returned") or summary["unsent"] or is_asked or _is_stuck(summary))


def not_started(assignments: list[AssignmentView], summaries: list[Json]) -> list[AssignmentView]:
    """An assignment that names no block stays on offer: a facility may have many. A reading waits until it is due."""
    started: dict[str, list[str]] = {}
    for summary in summaries if assignments else []:
        started.setdefault(summary.get("block_id") or "", []).append(summary["id"])
    return [
        each
        for each in assignments
        if not [name for name in started.get(each.get("block_id") or "-", []) if name not in each["earlier_visits"]]
        and not ("due_on" in each and each["surveyed"] and each["due_on"] > today())
    ]


def _joined(*parts: object) -> str:
    return " · ".join([str(part) for part in parts if part])


def _plain(*parts: object) -> str:
    text = _joined(*parts)
    if not text:
        return ""
    from client.platform.text import fold

    return fold(text)


def _search_text(assignment: AssignmentView) -> str:
    """The server folds it, as doing so here for hundreds would make every key wait."""
    return assignment.get("search_text") or _plain(*assignment["facility"].values())


def _mentions(words: list[str], text: str) -> bool:
    """Every word, in any order, as the supervisor's search has it."""
    return not [word for word in words if word not in text]


def _survey_row(summary: Record) -> Node:
    outcome = summary.get("outcome")
    return row(
        "#/s/" + summary["id"],
        str(summary["facility"] or _("Unnamed facility")),
        _joined(summary["block"], summary["surveyed_on"], _("Quick") if summary.get("scope") == "quick" else ""),
        _outcome_tag(outcome) if outcome else None,
        tag(_(STATE_LABELS[summary["state"]]), STATE_TONES[summary["state"]]),
        tag(_("Refused"), "bad") if summary["refused"] else None,
        tag(_("Conflicts: {count}", count=summary["conflicts"]), "warn") if summary["conflicts"] else None,
        tag(_("Comments: {count}", count=summary["comments"]), "info") if summary["comments"] else None,
        tag("↑ " + _("Unsent")) if summary["unsent"] else None,
    )


def _outcome_tag(outcome: str) -> Node:
    node = tag(_(OUTCOME_LABELS[outcome]), OUTCOME_TONES[outcome])
    node.classList.add(outcome)
    return node


def _start(view: View, assignment: AssignmentView | None = None, is_quick: bool = False) -> None:
    from client.screens.starting import start_assignment, start_survey

    run(
        start_assignment(view, assignment)
        if assignment and not is_quick
        else start_survey(view, assignment or {}, is_quick)
    )

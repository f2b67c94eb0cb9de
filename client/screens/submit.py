"""Before you leave: all that would otherwise need a second trip, each a link to its field. Then, submitting."""

from __future__ import annotations

from browser import window

from client.navigation.routes import route_to, section_of
from client.platform.background import in_slices
from client.platform.clock import today
from client.platform.dom import actions, button, el, fill, hint, link, notice, row, run
from client.screens.checking import check_later
from client.screens.overview import size_notice
from client.screens.sections import SECTIONS
from client.screens.starting import start_assignment
from client.screens.structure import site_doubts
from client.screens.survey_list import not_started
from client.widgets.paging import paged
from survey_forms.checks.agreement import agreement_steps
from survey_forms.checks.confirmations import alike
from survey_forms.checks.reminders import reminders
from survey_forms.engine.addresses import field_at
from survey_forms.engine.describing import describe, display
from survey_forms.i18n import _
from survey_forms.schema.scope import is_quick

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.types.problems import Problem
    from survey_forms.types.sync import AssignmentView

_ABOUT_THE_WHOLE = ("no_walls", "less_section", "no_photo", "checklist_open", "partly_placed", "no_openings")
# Their suggestion is what the other side gives.
_WITH_AN_ANSWER = ("captive_column", "differs_from_drawing", "differs_from_elements", "differs_from_register")
_DAY_MS = 86_400_000


def show(view: View) -> None:
    view.title(_(SECTIONS["submit"]), view.link())
    view.add(hint(_("Checking…")))
    check_later(view, [], lambda problems: in_slices(view, _remind(view, problems)))


def _remind(view: View, problems: list[Problem]) -> Iterator[None]:
    found, problems = [], problems + site_doubts(view)
    for doubt in agreement_steps(view.survey):
        problems += [doubt] if doubt and "confirmed" not in doubt else []
        yield
    for reminder in () if is_quick(view.survey) else reminders(view.survey):
        found += [reminder] if reminder else []
        yield
    if is_quick(view.survey) and not view.survey.get("photos"):
        found.append(
            {"address": ["photos"], "path": "", "severity": "warning", "code": "photo", "message": _("Take a photo")}
        )
    if view.survey.get("previous_survey"):
        found += _not_seen(view)
    _show_problems(view, problems, found)


def _not_seen(view: View) -> list[Problem]:
    from survey_forms.wording.earlier import not_seen

    return [
        {"address": address[:2], "path": name, "severity": "warning", "code": "not_seen", "message": message}
        for address, name, _state in not_seen(view.survey)
        for message in [_("Not seen, so it counts as before.")]
    ]


def _show_problems(view: View, problems: list[Problem], to_look_at: list[Problem]) -> None:
    order = [*SECTIONS, "forms"]
    problems = sorted(problems, key=lambda problem: order.index(section_of(problem["address"])))
    errors = [problem for problem in problems if problem["severity"] == "error"]
    warnings = [problem for problem in problems if problem["severity"] != "error" and "confirmation" not in problem]
    warnings, doubts, blocks = to_look_at + warnings, alike(problems), el("div")
    run(_list_other_blocks(view, blocks))
    too_large, odd_date = size_notice(view), _date_notice(view)
    fill(view.root, too_large, odd_date)
    if errors:
        view.add(notice(_("Complete these before submitting. Tap one to go to it."), "warn"), _links(view, errors))
    elif not (doubts or too_large or odd_date):
        view.add(notice(_("Everything needed is here."), "good"))
    if doubts:
        text = _(
            "Correct each one, or confirm it in your name. You can submit without that, but the block cannot pass."
        )
        rows = paged(view, doubts, lambda group, _index: _doubt_row(view, group), "rows doubts")
        view.add(el("h2", "", _("Doubtful values")), hint(text), rows)
    if warnings:
        view.add(el("h2", "", _("Worth a second look")), hint(_("These do not stop you.")), _links(view, warnings))
    view.add(blocks)
    if view.draft.conflicts:
        choose = link(_("Choose"), view.link("conflicts"), "button")
        view.add(notice(_("Conflicts: {count}", count=len(view.draft.conflicts)), "warn", choose))
    if view.draft.state in ("submitted", "approved"):
        view.add(notice(_("This survey has been submitted. If you change anything, submit it again.")))
    elif not (errors or too_large):
        view.add(
            hint(_("No connection is needed now: it is sent by itself when there is one.")),
            actions(button(_("Submit the survey"), lambda: run(_submit(view)), "primary")),
        )


def _date_notice(view: View) -> Node | None:
    """A date is held against the server's last word if the clock is wrong, as it may have come from that clock."""
    status, date = view.workspace.status, view.survey.get("surveyed_on")
    now = (status["last_sync"] or 0) if status["clock_wrong"] else window.Date.now()
    days_ago = (now - window.Date.parse(date)) / _DAY_MS if date else 0
    if -1 <= days_ago <= 365 and not (status["clock_wrong"] and date == today()):
        return None
    mend = link(_("Change the date"), route_to(view.draft.id, ["surveyed_on"]), "button")
    return notice(_("Was the visit really on {date}?", date=date), "warn", mend)


async def _list_other_blocks(view: View, holder: Node) -> None:
    """Those of this facility that are assigned to this person, and not begun on this tablet."""
    here = view.workspace.assignments_at(view.survey)
    summaries = await view.workspace.summaries() if here else []
    blocks = [each for each in not_started(here, summaries) if each.get("block_id")]

    def block_row(assignment: AssignmentView, _index: int) -> Node:
        words = el("span", "words", el("strong", "", assignment.get("block") or assignment["facility"]["name"]))
        return el("div", "row", words, button(_("Start"), lambda: run(start_assignment(view, assignment))))

    if blocks:
        fill(holder, el("h2", "", _("Blocks not yet visited")), paged(view, blocks, block_row, "rows blocks"))


def _links(view: View, problems: list[Problem]) -> Node:
    def problem_row(problem: Problem, _index: int) -> Node:
        address = problem["address"]
        if problem["code"] == "unknown_reference":
            # Some references have no field to type in, and a merge can leave any of them dangling.
            gone = el("span", "hint", _("It refers to something that has been removed."))
            words = el("span", "words", el("strong", "", describe(view.survey, address)), gone)
            return el("div", "row", words, button(_("Clear it"), lambda: _clear(view, address)))
        title = describe(view.survey, address[:-1] if problem["code"] in _ABOUT_THE_WHOLE else address)
        title = problem["path"] if problem["code"] == "not_seen" else title
        return row(route_to(view.draft.id, address), title, problem["message"])

    return paged(view, problems, problem_row, "rows problems")


def _doubt_row(view: View, group: list[Problem]) -> Node:
    def confirm() -> None:
        view.confirm(group)
        view.redraw()

    address, value = group[0]["address"], group[0]["value"]
    title = describe(view.survey, address) + ("" if value is None else f": {display(field_at(address), value)}")
    others = " " + _("Others with this same value: {count}.", count=len(group) - 1) if group[1:] else ""
    where = row(route_to(view.draft.id, address), title, group[0]["message"] + others)
    drawn = group[0]["suggestions"][0]["text"] if group[0]["code"] in _WITH_AN_ANSWER else None
    use = button(_("Use {value}", value=drawn), lambda: _use(view, group)) if drawn else None
    return el("div", "doubt", where, use, button(_("Confirm that it is right"), confirm))


def _use(view: View, group: list[Problem]) -> None:
    view.accept(group)
    view.redraw()


def _clear(view: View, address: list[str]) -> None:
    view.change().set(address, None)
    view.redraw()


async def _submit(view: View) -> None:
    if view.router.frame.unsaved_photos:
        view.notify(_("Some work is not saved yet. Try again in a moment."))
        return
    draft, overview = view.draft, view.link()
    view.go(overview, replace=True)
    await draft.submit()

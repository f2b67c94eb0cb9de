"""A survey's front page: its result, what needs attention, and what each section lacks."""

from __future__ import annotations

from client.navigation.routes import HOME, SURVEY_SCREENS, load, load_later, route_to, section_of
from client.platform.dom import actions, button, el, fill, link, notice, row, run, tag
from client.screens.checking import check_later
from client.screens.sections import SECTIONS, item_tags, problem_tags
from client.screens.survey_list import STATE_TONES
from survey_forms.domain.outcomes import is_urgent
from survey_forms.engine.addresses import get, items_in, to_address
from survey_forms.i18n import _
from survey_forms.limits import MAX_SURVEY_BYTES
from survey_forms.schema.forms import FORMS
from survey_forms.schema.non_structural import CHECKLIST
from survey_forms.schema.scope import is_quick
from survey_forms.states import STATE_LABELS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.types.problems import Problem
    from survey_forms.types.survey import Record

_LISTS = {"storeys": "storeys", "cracks": "cracks", "items": "non_structural", "photos": "photos"}


def show(view: View) -> None:
    survey, draft = view.survey, view.draft
    view.title(str((survey.get("facility") or {}).get("name") or _("Unnamed facility")))
    visit = " · ".join(str(survey[name]) for name in ("block", "surveyed_on") if survey.get(name))
    state = tag(_(STATE_LABELS[draft.state]), STATE_TONES[draft.state])
    unsent = tag("↑ " + _("Unsent")) if draft.unsent else None
    view.add(el("p", "standing", el("strong", "", visit), el("span", "tags", state, unsent)))
    view.add(size_notice(view), *_attention(view))
    if draft.result or draft.standing or is_urgent(survey):
        from client.screens.result import result_card

        view.add(result_card(survey, draft.result, draft.standing, _to_doubts(view)))
    if not draft.result and draft.state == "submitted":
        view.add(
            notice(_("Submitted. It is sent by itself when there is a connection, and the result will show here."))
        )
    view.add(_carried(view), _round(view), _quick(view) if is_quick(survey) else _sections(view))
    view.add_below(lambda: [_form_offers(view), _further_actions(view)])
    load_later(view, [SURVEY_SCREENS[name] for name in SECTIONS])


def _quick(view: View) -> Node:
    rows = [row(view.link("facility"), _("Quick survey"), "")]
    rows += [row(view.link("cracks"), _(SECTIONS["cracks"]), "")] if view.survey.get("cracks") else []
    rows += [_form_row(view, form) for form in view.survey.get("forms") or []]
    rows.append(row(view.link("submit"), _(SECTIONS["submit"]), ""))
    complete = button(_("Complete this survey"), lambda: load("client.screens.quick.complete")(view))
    return el("div", "", el("nav", "rows", *rows, aria_label=_("All sections")), actions(complete))


def _round(view: View) -> Node | None:
    if view.draft.state != "draft" or not view.survey.get("previous_survey"):
        return None
    from client.screens.cracks import round_link

    return actions(round_link(view))


def _carried(view: View) -> Node | None:
    carried = get(view.draft.result, ["carried"])
    if not carried:
        return None

    def bring_in() -> None:
        from client.workspace.editing import write_changes
        from survey_forms.engine.carrying import with_carried

        write_changes(view.change(), [], view.survey, with_carried(view.survey, carried))
        view.offer_undo("")
        view.redraw()

    text = _("This visit leaves out some of what earlier ones found, so that counts as before.")
    return notice(text, "info", button(_("Add it to this visit"), bring_in))


def _form_offers(view: View) -> Node | None:
    """The digest strings together the published forms' ids."""
    lacking = view.workspace.user_store.note("forms_digest", "")
    for form in view.survey.get("forms") or []:
        lacking = lacking.replace(form["id"], "")
    if not lacking:
        return None
    from client.screens.forms import offers

    return offers(view)


def _to_doubts(view: View) -> Node | None:
    reasons = get(view.draft.result, ["outcome", "reasons"]) or []
    if "doubtful_input" not in [reason["code"] for reason in reasons]:
        return None
    return actions(link(_("Check the doubtful values"), view.link("submit"), "button primary"))


def size_notice(view: View) -> Node | None:
    if not view.draft.is_too_large:
        return None
    limit = MAX_SURVEY_BYTES // 1_000_000
    text = _(
        "This survey is over {limit} MB, and cannot be sent. Shorten its notes, or remove what it does not need.",
        limit=limit,
    )
    return notice(text, "bad")


def _attention(view: View) -> list[Node]:
    draft, notices = view.draft, []
    if draft.team and not [1 for each in draft.team if not each["removed"]]:
        notices.append(notice(_("You were taken off this survey. What you hold of it is still sent."), "warn"))
    if draft.refusal:
        text = _("The server refused this survey: {reason}", reason=draft.refusal["message"])
        notices.append(notice(text, "bad", *[_refused(view, problem) for problem in draft.refusal["problems"][:20]]))
    if draft.conflicts:
        choose = link(_("Choose"), view.link("conflicts"), "button primary")
        text = _("Two people changed the same things. Conflicts: {count}", count=len(draft.conflicts))
        notices.append(notice(text, "warn", choose))
    if draft.comments:
        returned = draft.state == "returned"
        text = _("Your supervisor sent this survey back.") if returned else _("This survey has comments.")
        read = link(_("Read the comments"), view.link("comments"), "button primary" if returned else "button")
        notices.append(notice(text, "warn" if returned else "info", read))
    return notices


def _refused(view: View, problem: Problem) -> Node:
    address = problem.get("address") or to_address(view.survey, problem.get("path") or "")
    return link(problem["message"], route_to(view.draft.id, address)) if address else el("p", "", problem["message"])


def _sections(view: View) -> Node:
    marks = {name: el("span", "tags") for name in SECTIONS}
    counts = {name: len(items_in(view.survey, key)) for name, key in _LISTS.items()}
    counts["cracks"] += len(items_in(view.survey, "observations"))
    answered = len(view.survey.get("checklist") or {})

    def mark(problems: list[Problem]) -> None:
        for name in SECTIONS:
            own = [problem for problem in problems if section_of(problem["address"]) == name]
            if own:
                fill(marks[name], *problem_tags(own))
            elif name == "items" and (answered or counts[name]):
                whole = len(CHECKLIST.fields)
                count = _("Checklist: {count} of {all}", count=answered, all=whole)
                fill(marks[name], tag(count, "good" if answered >= whole else ""))
            elif name != "submit":
                fill(marks[name], tag(_("Optional")) if counts.get(name) == 0 else tag(_("Complete"), "good"))

    def add_rows(name: str) -> None:
        is_last = name == "submit"
        if is_last:
            rows.append(*[_form_row(view, form) for form in view.survey.get("forms") or []])
        title = _(SECTIONS[name]) + (f" ({counts[name]})" if counts.get(name) else "")
        is_due = is_last and view.draft.state in ("draft", "returned")
        rows.append(row(view.link(name), title, _("Check and submit") if is_due else "", marks[name]))

    check_later(view, [], mark)
    rows = el("nav", "rows", aria_label=_("All sections"))
    for name in SECTIONS:
        view.draw(lambda name=name: add_rows(name))  # type: ignore[misc]
    return rows


def _form_row(view: View, form: Record) -> Node:
    # Without the code for forms, nothing is known of its answers.
    whole = tag(_("Complete"), "good") if FORMS.is_readable else tag(_("Needs a connection"), "warn")
    tags = item_tags(view, ["forms", form["id"]], whole)
    return row(view.link("form", form["id"]), form["definition"]["title"], "", tags)


def _further_actions(view: View) -> Node:
    def next_visit() -> None:
        from client.screens.starting import start_next_visit

        run(start_next_visit(view))

    def next_block() -> None:
        from client.screens.starting import start_next_block

        run(start_next_block(view))

    another = button(_("Another block of this facility"), next_block)
    names = [each["username"] for each in view.draft.team if not each["removed"]]
    team = link(_("Team") + (": " + ", ".join(names) if names else ""), view.link("team"), "button")
    if view.draft.state == "draft":
        return actions(another, team, button(_("Discard this draft"), lambda: run(_discard(view)), "danger"))
    return actions(another, team, button(_("New visit to this block"), next_visit))


async def _discard(view: View) -> None:
    survey_id, workspace = view.draft.id, view.workspace
    view.go(HOME, replace=True)
    await workspace.discard(survey_id)
    view.notify(
        _("Draft discarded. It can be brought back from “This tablet”."), lambda: run(workspace.undiscard(survey_id))
    )

"""A programme's own form, or a row of one of its repeats, a page at a time."""

from __future__ import annotations

from client.platform.dom import actions, button, card, el, link
from client.questions.form import QuestionForm, answers_of
from client.screens.sections import after_forms, reopening
from survey_forms.engine.addresses import get, index_of
from survey_forms.i18n import LANGUAGES, _, language
from survey_forms.schema.questions.questionnaire import key_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.schema.questions.questionnaire import Questionnaire
    from survey_forms.types.forms import Question

# Paging keeps a keystroke's cost the same in a form of any length.
_MOST_ON_A_PAGE, _FEWEST_BEFORE_A_GROUP = 10, 4
_paged: dict[str, tuple[list[Question], list[list[Question]], dict[str, int]]] = {}


def show_page(view: View) -> None:
    answers, steps = answers_of(view), view.address[1:]
    pages, numbers = _pages(answers.form.rows(answers.repeat), steps[0] + answers.repeat)
    at = numbers.get("".join(view.arguments[len(steps) : len(steps) + 1]), 0)

    def turn(by: int, otherwise: str) -> None:
        """To the nearest page with a question that applies."""
        now = answers_of(view)
        for page in pages[at + 1 :] if by > 0 else pages[:at][::-1]:
            if [1 for question in page if question["type"] != "group" and now.is_relevant(question)]:
                view.go(view.link("form", *steps, key_of(page[0])), replace=True)
                return
        view.go(otherwise)

    if answers.repeat:
        back = view.link("form", *steps[:2])
        number = (index_of(get(view.survey, view.address[:-1]), steps[2]) or 0) + 1
        view.title(f"{answers.form.label(answers.form.by_name[answers.repeat])} {number}", back)
        last, more = link(_("Done"), back, "button primary"), button(_("Remove"), lambda: _remove(view, back), "danger")
    else:
        back, more = view.link(), link(_("All sections"), view.link(), "button")
        view.title(answers.form.title, back)
        last = after_forms(view, (index_of(view.survey["forms"], steps[0]) or 0) + 1)
    onward = button(_("Next page"), lambda: turn(1, last.getAttribute("href")), "primary") if pages[at + 1 :] else last
    earlier = button(_("Previous page"), lambda: turn(-1, back)) if at else None
    position = el("p", "hint", _("Page {page} of {pages}", page=at + 1, pages=len(pages))) if pages[1:] else None
    view.add(reopening(view), *view.remarks(view.address), _languages(view, answers.form), position)
    view.add(card("", QuestionForm(view, pages[at]).node), actions(earlier, onward), actions(more))


def _pages(rows: list[Question], name: str) -> tuple[list[list[Question]], dict[str, int]]:
    """The pages, and the page of each question."""
    if name not in _paged or _paged[name][0] is not rows:
        pages: list[list[Question]] = [[]]
        numbers = {}
        for question in rows:
            kind = question["type"]
            if kind != "calculate" and ("label" in question or "hint" in question or _needs_no_label(question)):
                if len(pages[-1]) >= (_FEWEST_BEFORE_A_GROUP if kind == "group" else _MOST_ON_A_PAGE):
                    pages.append([])
                pages[-1].append(question)
            numbers[key_of(question)] = len(pages) - 1
        _paged[name] = (rows, pages, numbers)
    return _paged[name][1:]


def _needs_no_label(question: Question) -> bool:
    return question["type"] not in ("group", "note") and "calculation" not in question


def _languages(view: View, form: Questionnaire) -> Node | None:
    """A language menu, shown only if the form has a language that the app lacks."""
    names = [name for name in form.definition["languages"] if name != "default"]
    if not (names[1:] and set(names) - set(LANGUAGES)):
        return None

    def choose(_event: object) -> None:
        form.language = menu.value
        view.redraw()

    options = [el("option", "", LANGUAGES.get(name, name), value=name) for name in names]
    menu = el("select", "", *options, aria_label=_("Language"))
    menu.value = form.language or (language() if language() in names else names[0])
    menu.bind("change", choose)
    return el("div", "field", menu)


def _remove(view: View, back: str) -> None:
    view.change().remove(view.address)
    view.offer_undo(_("Removed: {name}", name=view.heading[0]))
    view.go(back, replace=True)

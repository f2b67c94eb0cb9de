"""Checking the answers to a programme's own form, by that form's rules."""

from __future__ import annotations

from survey_forms.checks.values import value_problem
from survey_forms.engine.places import root_place
from survey_forms.i18n import _
from survey_forms.schema.questions.answers import answers_in
from survey_forms.schema.questions.conversions import to_number, to_text
from survey_forms.schema.questions.expressions import evaluate
from survey_forms.schema.questions.questionnaire import is_asked, key_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from survey_forms.engine.places import Place
    from survey_forms.schema.questions.answers import Answers
    from survey_forms.types.forms import Question
    from survey_forms.types.problems import Problem


def answers_at(place: Place) -> Answers | None:
    if place.parent and place.parent.group.holds_answers:
        return answers_in(place.survey, place.parent.record, place.record)
    return answers_in(place.survey, place.record)


def answer_problems(place: Place, questions: list[Question] | None = None) -> Iterator[Problem | None]:
    """With None for each question that has none, so that the work may pause."""
    answers = answers_at(place)
    for question in questions or (answers.form.rows(answers.repeat) if answers else []):
        yield _problem(place, answers, question) if answers and answers.is_relevant(question) else None


def broken_rule(answers: Answers, question: Question) -> str:
    """What is wrong with an answer that was given, in words."""
    is_given = answers.is_relevant(question) and answers.answer(question) not in (None, [], "")
    problem = _problem(root_place({}), answers, question) if is_given else None
    return problem["message"] if problem else ""


def _problem(place: Place, answers: Answers, question: Question) -> Problem | None:
    def broken(code: str, rule: str, usual: str) -> Problem:
        words = question.get("required_message") if rule == "required" else question.get("constraint_message")
        return place.problem(key_of(question), code, answers.form.say(words, answers.mention) or usual)

    if "repeat_count" in question:
        wanted = to_number(evaluate(question["repeat_count"], answers))
        wanted = min(wanted, 1e6) // 1 if wanted > 0 else 0
        if wanted != len(answers.rows(question["name"])):
            return place.problem(key_of(question), "row_count", _("Rows needed: {count}.", count=to_text(wanted)))
    if question["type"] in ("group", "repeat"):
        return None
    value = answers.answer(question)
    if value in (None, [], ""):
        if question["type"] == "calculate" or not answers.holds(question, "required", False):
            return None
        return broken(
            "needs_answer" if "required_message" in question else "required", "required", _("This is needed.")
        )
    if is_asked(question) and "choices" in question:
        if answers.is_stale(question):
            return place.problem(key_of(question), "unknown_choice", _("That choice is no longer on offer here."))
    elif is_asked(question):
        problem = value_problem(place, answers.form.field(question), value)
        if problem and problem["severity"] == "error":
            return problem
    if question["type"] == "calculate" or answers.holds(question, "constraint", True):
        return None
    return broken("constraint", "constraint", _("The form does not allow this answer."))

"""One page of a programme's own form, on the same machinery as the built-in forms."""

from __future__ import annotations

from client.platform.background import after_paint
from client.platform.clock import today
from client.platform.dom import button
from client.questions import controls
from client.widgets.form import Form
from survey_forms.checks.answers import answer_problems
from survey_forms.engine.addresses import get
from survey_forms.engine.places import Place, root_place
from survey_forms.i18n import _
from survey_forms.limits import MAX_REPEAT_ROWS
from survey_forms.schema.fields import Choice, ChoiceSet, Field, Items
from survey_forms.schema.forms import FORMS
from survey_forms.schema.questions.answers import Answers, answers_in
from survey_forms.schema.questions.questionnaire import is_asked, key_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from client.navigation.view import View
    from client.widgets.controls import Control
    from survey_forms.types.forms import Question
    from survey_forms.types.problems import Problem
    from survey_forms.types.survey import Record

_MOST_TILES = 12


def answers_of(view: View) -> Answers:
    row = get(view.survey, view.address) if view.address[2:] else None
    answers = answers_in(view.survey, get(view.survey, view.address[:2]), row)
    assert answers is not None
    return answers


class QuestionForm(Form):
    def __init__(self, view: View, questions: list[Question]) -> None:
        self._view, self._answers = view, answers_of(view)
        self._questions = {key_of(question): question for question in questions}
        self._present: dict[str, tuple[list[Any], Field]] = {}
        Form.__init__(self, [Field(name, "") for name in self._questions], None, view)
        view.on_change(self._changed)

    def record(self) -> Record:
        return get(self._view.survey, self._view.address) or {}

    def write(self, name: str, value: Any) -> None:
        """An answer that no longer applies stays, unused, and is back if it applies again."""
        view = self._view
        view.type_at([*view.address, name], value)
        if get(view.survey, [*view.address[:2], "filled_on"]) != today():
            view.draft.set([*view.address[:2], "filled_on"], today())
        self._answers = answers_of(view)

    def show_consequences(self, field: Field) -> None:
        after_paint(self._show_values)

    def place(self) -> Place:
        """Without the section's declaration, which a long form is slow to make."""
        survey, address = self._view.survey, self._view.address
        section = Place(FORMS, get(survey, address[:2]) or {}, address[:2], "", root_place(survey))
        return Place(FORMS, self.record(), address, "", section) if address[2:] else section

    def problems(self) -> list[Problem]:
        found = answer_problems(self.place(), list(self._questions.values())) if self._view.alive else []
        return [problem for problem in found if problem]

    def present(self, field: Field, record: Record) -> Field | None:
        answers, question = self._answers, self._questions[field.name]
        if not answers.is_relevant(question):
            return None
        form = answers.form
        state: list[Any] = [form.say(words, answers.mention) for words in (question.get("label"), question.get("hint"))]
        state += [answers.holds(question, "required", False), answers.filter_state(question)]
        if question["type"] == "repeat":
            state.append([item["id"] for item in record.get(field.name) or []])
        elif "choice_filter" in question:
            state.append(answers.is_stale(question))
        known, control = self._present.get(field.name), self._controls.get(field.name)
        # Drawing it anew would take the keyboard from somebody who is typing in it.
        if known is None or (known[0] != state and not (control and control.node.querySelector("[type=text]:focus"))):
            field = form.field(question, answers.mention, answers.offered(question) if "choices" in question else None)
            field.required = bool(state[2])
            known = self._present[field.name] = (state, field)
        return known[1]

    def make_control(self, field: Field, on_value: Callable[[Any], None]) -> Control:
        control = self._control(self._questions[field.name], field, on_value)
        if self._answers.is_stale(self._questions[field.name]):
            # There may be nothing to tap in its place.
            control.node.append(button(_("Clear the answer"), lambda: control.choose(None)))
        control.node.append(*self._view.remarks([*self._view.address, field.name]))
        return control

    def _control(self, question: Question, field: Field, on_value: Callable[[Any], None]) -> Control:
        view, kind = self._view, question["type"]
        if isinstance(field, Items):
            return controls.rows(view, field, self.record().get(field.name) or [], lambda: self._add_row(question))
        if kind == "image":
            return controls.pictures(view, field)
        if not is_asked(question):
            return controls.Shown(field, kind, lambda: self._answers.in_words(question, self._answers.answer(question)))
        if isinstance(field, ChoiceSet):
            return controls.Ticks(field, on_value)
        if isinstance(field, Choice) and len(field.options) > _MOST_TILES:
            return controls.Menu(view, field, on_value)
        return controls.Position(field, on_value) if kind == "geopoint" else Form.make_control(self, field, on_value)

    def _add_row(self, repeat: Question) -> None:
        view, key = self._view, key_of(repeat)
        if len(self.record().get(key) or []) >= MAX_REPEAT_ROWS:
            view.notify(self._present[key][1].limit_message())  # type: ignore[attr-defined]
            return
        row = {"id": view.workspace.new_id()}
        Answers(self._answers.form, view.survey, row, self._answers, repeat["name"]).fill_defaults()
        view.change().insert([*view.address, key], row)
        view.go(view.link("form", view.address[1], key, row["id"]))

    def _changed(self, addresses: list[list[str]]) -> None:
        if addresses and self.node.isConnected:
            self._answers = answers_of(self._view)
            self.refresh()

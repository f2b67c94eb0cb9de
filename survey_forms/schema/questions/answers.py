"""What a form's rules make of the answers as they stand. Calculations are never stored, so none is ever stale."""

from __future__ import annotations

from survey_forms.i18n import _
from survey_forms.numbers import format_number, is_number
from survey_forms.schema.questions.conversions import is_finite, to_boolean, to_date, to_number, to_text
from survey_forms.schema.questions.expressions import cell_of, evaluate, references
from survey_forms.schema.questions.questionnaire import is_asked, key_of, questionnaire_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from survey_forms.schema.questions.questionnaire import Questionnaire
    from survey_forms.types.forms import ChoiceRow, FormDefinition, Question
    from survey_forms.types.survey import PhotoEntry, Record


def answers_in(survey: Record, section: Record, row: Record | None = None) -> Answers | None:
    """Of a section, or of a row of one of its repeats. None if the form cannot be read."""
    form = questionnaire_of(section)
    whole = Answers(form, survey, section) if form else None
    if whole is None or row is None:
        return whole
    lists = [key for key in section if key[:2] == "r_" and isinstance(section[key], list)]
    names = [key[2:] for key in lists if [1 for each in section[key] if each is row]]
    return Answers(whole.form, survey, row, whole, names[0] if names else "")


def new_section(form_id: str, definition: FormDefinition, today: str, username: str = "") -> Any:
    section: Any = {"id": form_id, "definition": definition}
    if username and ["filled_by"] in [question.get("calculation") for question in definition["questions"]]:
        section["filled_by"] = username
    answers = answers_in({"surveyed_on": today}, section)
    if answers:
        answers.fill_defaults()
    return section


class Answers:
    """It remembers what it has worked out, so an edit needs a new one."""

    def __init__(
        self, form: Questionnaire, survey: Record, record: Any, outer: Answers | None = None, repeat: str = ""
    ) -> None:
        self.form, self.record, self.repeat = form, record, repeat
        self._survey, self._outer = survey, outer
        # The day of the last edit, so that a rule gives the same on the server, and in a year.
        self.today: str = outer.today if outer else str(record.get("filled_on") or survey.get("surveyed_on") or "")
        self._values: dict[str, Any] = {}
        self._relevant: dict[str, bool] = {}
        self._rows: dict[str, list[Answers]] = {}
        self._columns: dict[str, list[Any]] = {}

    def circumstance(self, name: str) -> Any:
        if name == "position":
            rows = self._outer.record.get("r_" + self.repeat) or [] if self._outer else []
            # A row whose defaults are being filled in is not there yet.
            return ([row["id"] for row in rows] + [self.record["id"]]).index(self.record["id"]) + 1
        return (self._survey if name == "surveyed_on" else (self._outer or self).record).get(name) or ""

    def holds(self, question: Question, rule: str, otherwise: bool) -> bool:
        return to_boolean(evaluate(question[rule], self)) if rule in question else otherwise

    def is_relevant(self, question: Question) -> bool:
        if self._outer and question.get("repeat") != self.repeat:
            return self._outer.is_relevant(question)
        name = question["name"]
        if name not in self._relevant:
            is_inside = "parent" not in question or self.is_relevant(self.form.by_name[question["parent"]])
            self._relevant[name] = is_inside and self.holds(question, "relevant", True)
        return self._relevant[name]

    def value(self, name: str) -> Any:
        """As an expression sees it: empty where the question does not apply, and several choices as one text."""
        if name not in self._values:
            question = self.form.by_name[name]
            if question.get("repeat", "") != self.repeat:
                return self._outer.value(name) if self._outer else ""
            value = self.answer(question) if self.is_relevant(question) else None
            self._values[name] = " ".join(value) if isinstance(value, list) else "" if value is None else value
        return self._values[name]

    def values(self, name: str) -> list[Any]:
        """One for each row in which it applies, if it is a repeat's and this is not."""
        question = self.form.by_name[name]
        repeat = name if question["type"] == "repeat" else question.get("repeat", "")
        if not repeat or question.get("repeat") == self.repeat:
            return [self.value(name)] if self.is_relevant(question) else []
        if self._outer:
            return self._outer.values(name)
        if name not in self._columns:
            self._columns[name] = [row.value(name) for row in self.rows(repeat) if row.is_relevant(question)]
        return self._columns[name]

    def answer(self, question: Question) -> Any:
        """As it is stored or calculated, whether or not it applies. For pictures, their hashes."""
        if "calculation" in question:
            return _as_answer(question, evaluate(question["calculation"], self))
        if question["type"] == "image":
            return [str(photo.get("sha256")) for photo in self.photos(question)] or None
        return self.record.get(key_of(question)) if is_asked(question) else None

    def photos(self, question: Question) -> list[PhotoEntry]:
        own = (self.record["id"], question["name"])
        return [each for each in self._survey.get("photos") or [] if (each.get("subject"), each.get("question")) == own]

    def rows(self, repeat: str) -> list[Answers]:
        if repeat not in self._rows:
            held = self.record.get("r_" + repeat) or []
            self._rows[repeat] = [Answers(self.form, self._survey, each, self, repeat) for each in held]
        return self._rows[repeat]

    def offered(self, question: Question, among: list[ChoiceRow] | None = None) -> list[ChoiceRow]:
        choices, rule = self.form.choices(question) if among is None else among, question.get("choice_filter")
        if rule is None:
            return choices
        if isinstance(rule, list) and rule[0] == "=" and isinstance(rule[1], list) and rule[1][0] == "column":
            # The usual filter, over what may be thousands of places.
            wanted = evaluate(rule[2], self) if isinstance(rule[2], list) and rule[2][0] == "ref" else None
            if isinstance(wanted, str):
                return [choice for choice in choices if cell_of(choice, rule[1][1]) == wanted]
        return [choice for choice in choices if to_boolean(evaluate(rule, self, choice))]

    def is_stale(self, question: Question) -> bool:
        """Whether it was answered with a choice that is no longer on offer."""
        value = self.record.get(key_of(question)) if "choices" in question else None
        chosen = value if isinstance(value, list) else [value] if value else []
        named = [choice for choice in self.form.choices(question) if choice["name"] in chosen] if chosen else []
        return len({choice["name"] for choice in self.offered(question, named)}) < len(set(chosen)) if chosen else False

    def filter_state(self, question: Question) -> list[Any]:
        """All that its choices depend on."""
        return [self.values(name) for name in references(question.get("choice_filter"))]

    def in_words(self, question: Question, value: Any) -> str:
        if "choices" in question and value is not None:
            chosen = value if isinstance(value, list) else [value]
            named = [each for each in self.form.choices(question) if each["name"] in chosen]
            # Under a filter, several choices may share a name.
            labels = {each["name"]: each["label"] for each in named + self.offered(question, named)}
            return "; ".join([self.form.say(labels.get(name)) or str(name) for name in chosen])
        if isinstance(value, bool):
            return _("Yes") if value else _("No")
        return "" if value is None else format_number(value) if is_number(value) else str(value)

    def mention(self, name: str) -> str:
        """For a ${name} in a label."""
        value = self.value(name)
        return format_number(value) if is_number(value) else to_text(value)

    def fill_defaults(self) -> None:
        for question in self.form.rows(self.repeat):
            if "default" in question and is_asked(question):
                value = _as_answer(question, evaluate(question["default"], self))
                if value is not None:
                    is_text = question["type"] not in ("integer", "decimal", "select_multiple")
                    self.record[key_of(question)] = to_text(value) if is_text else value
                    self._values, self._relevant = {}, {}


def _as_answer(question: Question, value: Any) -> Any:
    kind = question["type"]
    if kind in ("integer", "decimal"):
        value = to_number(value)
    if is_number(value):
        if not (is_finite(value) and abs(value) < 1e50):
            return None
        value = to_date(value) if kind == "date" else int(value) if kind == "integer" or value % 1 == 0 else value
    if kind.startswith("select"):
        value = to_text(value)
    return None if value == "" else value.split() if kind == "select_multiple" else value

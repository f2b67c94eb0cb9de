"""The answers to a programme's own forms as tables: a column a question, over all versions, and a sheet a repeat."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from server.exchange.exports.columns import FIRST_DATE, Heading, Values
from server.store.forms import kind_of
from server.store.tables import Form
from survey_forms.checks.answers import broken_rule
from survey_forms.checks.values import is_date
from survey_forms.i18n import _
from survey_forms.schema.questions.answers import Answers, answers_in
from survey_forms.schema.questions.questionnaire import Questionnaire
from survey_forms.types.forms import Question
from survey_forms.types.survey import SurveyDocument


@dataclass
class AnswerTable:
    """Of one form outside its repeats, or of one `repeat`. `labels` are by column.

    A question has a column for each type that it has had: NAME for the first, and then NAME:TYPE.
    """

    form: str
    repeat: str
    title: str
    labels: dict[str, str] = field(default_factory=dict)
    questions: dict[str, tuple[str, str]] = field(default_factory=dict)

    def headings(self) -> list[Heading]:
        first = Heading(f"{self.form}:version", _("Row") if self.repeat else _("Version"))
        own = (Heading(f"{self.form}.{name}", label) for name, label in self.labels.items())
        return [first, *own, Heading(f"{self.form}:invalid", _("Answers that break their rule"))]

    def rows(self, survey: SurveyDocument, words: bool) -> Iterator[Values]:
        for section in survey.get("forms") or ():
            whole = answers_in(survey, section) if section["definition"]["name"] == self.form else None
            if whole and not self.repeat:
                yield [whole.form.definition["version"] or section["id"], *self._cells(whole, words)]
            elif whole and whole.form.rows(self.repeat) and whole.is_relevant(whole.form.by_name[self.repeat]):
                for number, row in enumerate(whole.rows(self.repeat), start=1):
                    yield [number, *self._cells(row, words)]

    def single_row(self, survey: SurveyDocument) -> Values:
        """Where colleagues brought two versions, a cell has what either answered."""
        rows = list(self.rows(survey, words=False))
        given = [dict.fromkeys(row[at] for row in rows if row[at] is not None) for at in range(len(self.labels) + 2)]
        return [" | ".join(map(str, values)) if len(values) > 1 else next(iter(values), None) for values in given]

    def _cells(self, answers: Answers, words: bool) -> Values:
        asked = {(each["name"], kind_of(each)): each for each in answers.form.rows(answers.repeat)}
        broken = [each["name"] for each in asked.values() if broken_rule(answers, each)]
        return [*(_cell(answers, asked.get(key), words) for key in self.questions.values()), " ".join(broken) or None]


def _cell(answers: Answers, question: Question | None, words: bool) -> object:
    if question is None or not answers.is_relevant(question):
        return None
    if question["type"] == "repeat":
        return len(answers.rows(question["name"]))
    value = answers.answer(question)
    if words and "choices" in question:
        return answers.in_words(question, value) or None
    if words and question["type"] == "date" and is_date(value) and value >= FIRST_DATE:
        return date.fromisoformat(value)
    return " ".join(value) if isinstance(value, list) else value


def answer_tables(versions: Sequence[Form]) -> list[AnswerTable]:
    """`versions` come newest first. Columns keep the order in which they first appeared, under their latest label."""
    tables: dict[tuple[str, str], AnswerTable] = {}
    for version in reversed(versions):
        form = Questionnaire(version.definition)
        for name, question in form.by_name.items():
            if question["type"] not in ("group", "note"):
                repeat = question.get("repeat", "")
                table = tables.setdefault((version.name, repeat), AnswerTable(version.name, repeat, ""))
                table.title = form.label(form.by_name[repeat]) if repeat else form.title
                key = (name, kind_of(question))
                column = name if table.questions.get(name, key) == key else ":".join(key)
                table.labels[column], table.questions[column] = f"{form.label(question)[:200]} [{column}]", key
    return list(tables.values())


def sheet_name(number: int, title: str) -> str:
    """Within what Excel allows. The number keeps it apart from every other."""
    # An emoji would count as two of its 31 characters.
    return f"F{number} " + re.sub(r"[\[\]:*?/\\'\x00-\x1f\U00010000-\U0010ffff]", " ", title)[:24].strip()

"""The answers to a programme's own forms as tables: a column a question, over all versions, and a sheet a repeat."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from server.exchange.exports.columns import FIRST_DATE, Heading, Values
from server.store.tables import Form
from survey_forms.checks.values import is_date
from survey_forms.i18n import _
from survey_forms.schema.questions.answers import Answers, answers_in
from survey_forms.schema.questions.questionnaire import Questionnaire
from survey_forms.types.survey import SurveyDocument


@dataclass
class AnswerTable:
    """Of one form outside its repeats, or of one `repeat`. `labels` are by question."""

    form: str
    repeat: str
    title: str
    labels: dict[str, str] = field(default_factory=dict)

    def headings(self) -> list[Heading]:
        first = Heading(f"{self.form}:version", _("Row") if self.repeat else _("Version"))
        return [first, *(Heading(f"{self.form}.{name}", label) for name, label in self.labels.items())]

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
        given = [dict.fromkeys(row[at] for row in rows if row[at] is not None) for at in range(len(self.labels) + 1)]
        return [" | ".join(map(str, values)) if len(values) > 1 else next(iter(values), None) for values in given]

    def _cells(self, answers: Answers, words: bool) -> Values:
        return [_cell(answers, name, words) for name in self.labels]


def _cell(answers: Answers, name: str, words: bool) -> object:
    question = answers.form.by_name.get(name)
    if question is None or question.get("repeat", "") != answers.repeat or not answers.is_relevant(question):
        return None
    if question["type"] == "repeat":
        return len(answers.rows(name))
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
                table.labels[name] = f"{form.label(question)[:200]} [{name}]"
    return list(tables.values())


def sheet_name(number: int, title: str) -> str:
    """Within what Excel allows. The number keeps it apart from every other."""
    return f"F{number} " + re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", title)[:24].strip()

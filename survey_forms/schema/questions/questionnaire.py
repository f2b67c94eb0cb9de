"""One version of a programme's form, and its questions as ordinary field declarations."""

from __future__ import annotations

from survey_forms.i18n import language, verbatim
from survey_forms.limits import MAX_ANSWER_LENGTH, MAX_REPEAT_ROWS
from survey_forms.schema.fields import Choice, ChoiceSet, Date, Field, Items, Number, Text
from survey_forms.schema.questions.soundness import ASKED, Unsound, check_definition

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from survey_forms.types.forms import ChoiceRow, FormDefinition, Question, Words
    from survey_forms.types.survey import Record

# Whole numbers stay exact up to here.
_LARGEST = 1e15
_MOST_KEPT = 50
_kept: dict[str, Questionnaire] = {}
# A tablet's forms have passed the server's check, which would take it seconds to repeat.
settings = {"checks": True}


def questionnaire_of(section: Record) -> Questionnaire | None:
    """None if its definition is not sound."""
    definition: Any = section.get("definition")
    name = str(section.get("id"))
    form = _kept.get(name)
    if form and (form.definition is definition or (settings["checks"] and form.definition == definition)):
        return form
    try:
        if settings["checks"] or not definition:
            check_definition(definition)
    except Unsound:
        return None
    if len(_kept) >= _MOST_KEPT:
        _kept.clear()
    form = _kept[name] = Questionnaire(definition)
    return form


def key_of(question: Question) -> str:
    """Its name in a survey, where it can then be taken for nothing else."""
    return ("r_" if question["type"] == "repeat" else "q_") + question["name"]


def is_asked(question: Question) -> bool:
    """Whether its answer is typed or tapped, and so stored."""
    return question["type"] in ASKED and "calculation" not in question


class _Answered(Items):
    holds_answers = True


class Questionnaire:
    def __init__(self, definition: FormDefinition) -> None:
        self.definition = definition
        self.title = definition["title"]
        self.by_name = {question["name"]: question for question in definition["questions"]}
        # In place of the app's own, where the form has a language that the app lacks.
        self.language = ""
        self._declarations: dict[str, Items] = {}
        self._rows: dict[str, list[Question]] = {}

    def rows(self, repeat: str = "") -> list[Question]:
        """Those of one repeat, or those outside all."""
        if repeat not in self._rows:
            self._rows[repeat] = [each for each in self.definition["questions"] if each.get("repeat", "") == repeat]
        return self._rows[repeat]

    def choices(self, question: Question) -> list[ChoiceRow]:
        return self.definition["choices"][question["choices"]]

    def say(self, words: Words | None, answer: Callable[[str], str] | None = None) -> str:
        """In the current language, with each ${name} given by `answer`."""
        if not words:
            return ""
        text = words.get(self.language or language()) or words.get(self.definition["languages"][0])
        text = text or next(iter(words.values()))
        if "${" not in text:
            return text
        first, *others = text.split("${")
        for part in others:
            name, _brace, rest = part.partition("}")
            first += (answer(name) if answer and name in self.by_name else "…") + rest
        return first

    def label(self, question: Question) -> str:
        return self.say(question.get("label")) or question["name"]

    def field(
        self, question: Question, answer: Callable[[str], str] | None = None, choices: list[ChoiceRow] | None = None
    ) -> Field:
        """Never `required`: whether it is depends on the other answers."""
        kind = question["type"] if is_asked(question) else ""
        label, hint = self.say(question.get("label"), answer), self.say(question.get("hint"), answer)
        named = key_of(question), verbatim(label or hint or question["name"]), verbatim(hint) if label and hint else ""
        if question["type"] == "repeat":
            return self._list(named[0], named[1], MAX_REPEAT_ROWS, lambda: self._fields(question["name"]))
        if kind in ("integer", "decimal"):
            return Number(*named, minimum=-_LARGEST, maximum=_LARGEST, whole=kind == "integer")
        if kind in ("select_one", "select_multiple"):
            offered = self.choices(question) if choices is None else choices
            options = {each["name"]: verbatim(self.say(each["label"], answer) or each["name"]) for each in offered}
            return Choice(*named, options=options) if kind == "select_one" else _Ticks(*named, options=options)
        if kind == "date":
            return Date(*named)
        if not kind:
            return Field(*named, internal=True)
        text = Text(*named, multiline=bool(question.get("multiline")), form="" if kind == "text" else kind)
        text.max_length = MAX_ANSWER_LENGTH
        return text

    def declaration(self, own: list[Field]) -> Items:
        """Of a section, which has its `own` fields besides the answers."""
        name = self.language or language()
        if name not in self._declarations:
            self._declarations[name] = self._list("forms", verbatim(self.title), 1, lambda: own + self._fields(""))
        return self._declarations[name]

    def _list(self, name: str, label: str, limit: int, fields: Callable[[], list[Field]]) -> Items:
        return _Answered(name, label, noun=label, limit=limit, fields=fields, local=False)

    def _fields(self, repeat: str) -> list[Field]:
        return [self.field(each) for each in self.rows(repeat) if each["type"] not in ("group", "note")]


class _Ticks(ChoiceSet):
    offers_none = False

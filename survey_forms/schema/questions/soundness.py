"""Whether a form can be worked with safely. Any file or tablet may bring one, so nothing in it is taken on trust."""

from __future__ import annotations

from survey_forms.i18n import _
from survey_forms.limits import (
    MAX_ANSWER_LENGTH,
    MAX_CHOICES,
    MAX_EXPRESSION_DEPTH,
    MAX_EXPRESSION_PARTS,
    MAX_PATTERN_STEPS,
    MAX_QUESTIONS,
)
from survey_forms.numbers import is_number
from survey_forms.schema.questions.expressions import CIRCUMSTANCES, FUNCTIONS, OPERATORS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

ASKED = ("text", "integer", "decimal", "date", "time", "datetime", "select_one", "select_multiple", "geopoint")
TYPES = (*ASKED, "image", "note", "calculate", "group", "repeat")
TEXTS = ("label", "hint", "required_message", "constraint_message")
RULES = ("relevant", "required", "constraint", "calculation", "default", "choice_filter", "repeat_count")
_ARGUMENTS = {**OPERATORS, **FUNCTIONS, **dict.fromkeys(CIRCUMSTANCES, (0, 0))}


class Unsound(ValueError):
    """`question` and `rule` say where, if the fault is in one."""

    def __init__(self, message: str, question: str = "", rule: str = "") -> None:
        ValueError.__init__(self, message)
        self.message, self.question, self.rule = message, question, rule


def check_definition(definition: Any) -> None:
    _need(isinstance(definition, dict) and _are_texts([definition.get(key) for key in ("name", "title", "version")]))
    questions, lists = definition.get("questions"), definition.get("choices")
    _need(isinstance(questions, list) and isinstance(lists, dict) and _are_texts(definition.get("languages")))
    _need(definition["languages"] and not [1 for name in lists if not isinstance(lists[name], list)])
    choices = [choice for name in lists for choice in lists[name]]
    if len(questions) > MAX_QUESTIONS or len(choices) > MAX_CHOICES:
        raise too_long()
    for choice in choices:
        _need(isinstance(choice, dict) and isinstance(choice.get("name"), str))
        _need(_are_words(choice.get("label")) and _are_words(choice.get("columns")))
    known: dict[str, Any] = {}
    for question in questions:
        _check_question(question, known, lists)
        known[question["name"]] = question
    depths = _Depths(known)
    for name in known:
        for rule in [each for each in RULES if each in known[name]]:
            depths.place = (name, rule)
            depths.of_rule(name, rule, 0)
        depths.of_question(name, 0)


def too_long() -> Unsound:
    message = _("A form has at most {rows} rows and {choices} choices.", rows=MAX_QUESTIONS, choices=MAX_CHOICES)
    return Unsound(message)


def _need(holds: object) -> None:
    if not holds:
        raise Unsound(_("The form's definition is damaged, or from a newer version."))


def _are_texts(values: Any) -> bool:
    return isinstance(values, list) and not [1 for value in values if not isinstance(value, str)]


def _are_words(value: Any) -> bool:
    return isinstance(value, dict) and _are_texts(list(value.values()))


def _check_question(question: Any, earlier: dict[str, Any], lists: dict[str, Any]) -> None:
    _need(isinstance(question, dict) and question.get("type") in TYPES and _are_texts([question.get("name")]))
    _need(_are_texts([question.get(key, "") for key in ("parent", "repeat", "choices")]))
    _need(question["name"] and question["name"] not in earlier)
    _need(not [1 for key in TEXTS if not _are_words(question.get(key, {}))])
    _need(("choices" in question) == question["type"].startswith("select"))
    _need("choices" not in question or question["choices"] in lists)
    parent = earlier.get(question["parent"], {}) if "parent" in question else {"type": "group"}
    _need(parent.get("type") in ("group", "repeat"))
    _need(question.get("repeat") == (parent["name"] if parent["type"] == "repeat" else parent.get("repeat")))
    _need(not (question["type"] == "repeat" and "repeat" in question))


class _Depths:
    """How deep working a rule out can go. A circle of references has no bottom, and so passes the limit too."""

    def __init__(self, questions: dict[str, Any]) -> None:
        self._questions = questions
        self._found: dict[str, int] = {}
        self._parts = 0
        self.place = ("", "")

    def of_question(self, name: str, above: int) -> int:
        self._stop_below(above)
        if name not in self._found:
            question = self._questions[name]
            depths = [self.of_rule(name, rule, above + 1) for rule in ("relevant", "calculation") if rule in question]
            depths += [self.of_question(question["parent"], above + 1)] if "parent" in question else []
            self._found[name] = 1 + max([0, *depths])
        self._stop_below(above + self._found[name])
        return self._found[name]

    def of_rule(self, name: str, rule: str, above: int) -> int:
        key = f"{rule} {name} "
        if key not in self._found:
            self._found[key] = self._of(self._questions[name][rule], above)
        return self._found[key]

    def _stop_below(self, depth: int) -> None:
        if depth > MAX_EXPRESSION_DEPTH:
            message = _("It depends on itself, or is nested more than {most} deep.", most=MAX_EXPRESSION_DEPTH)
            raise Unsound(message, *self.place)

    def _of(self, expression: Any, above: int) -> int:
        self._stop_below(above)
        self._parts += 1
        if self._parts > MAX_EXPRESSION_PARTS:
            raise Unsound(_("A form's expressions have at most {most} parts in all.", most=MAX_EXPRESSION_PARTS))
        if not isinstance(expression, list):
            is_text = isinstance(expression, str) and len(expression) <= MAX_ANSWER_LENGTH
            _need(is_text or (is_number(expression) and abs(expression) < 1e50))
            return 0
        _need(expression and isinstance(expression[0], str))
        name, arguments = expression[0], expression[1:]
        if name in ("ref", "column"):
            _need(len(arguments) == 1 and _are_texts(arguments) and (name != "ref" or arguments[0] in self._questions))
            return self.of_question(arguments[0], above + 1) if name == "ref" else 0
        _need(name in _ARGUMENTS and _ARGUMENTS[name][0] <= len(arguments) <= _ARGUMENTS[name][1])
        if name == "regex":
            _check_program(arguments.pop())
        return 1 + max([0, *[self._of(part, above + 1) for part in arguments]])


def _check_program(program: Any) -> None:
    _need(isinstance(program, list) and len(program) <= MAX_PATTERN_STEPS)
    for step in program:
        _need(isinstance(step, list) and 0 < len(step) < 200 and step[0] in ("in", "out", "split", "start", "end"))
        most = len(program) if step[0] == "split" else 0x10FFFF
        _need(not [1 for number in step[1:] if not (isinstance(number, int) and 0 <= number <= most)])

"""Working out an expression that the server has parsed, with the meaning that it has in ODK Collect."""

from __future__ import annotations

from survey_forms.limits import MAX_ANSWER_LENGTH
from survey_forms.schema.questions.conversions import INFINITY, NAN, is_finite, to_boolean, to_number, to_text
from survey_forms.schema.questions.patterns import matches

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, Protocol

    from survey_forms.types.forms import ChoiceRow, Expression

    class Scope(Protocol):
        today: str

        def circumstance(self, name: str) -> Any: ...

        def value(self, name: str) -> Any: ...

        def values(self, name: str) -> list[Any]: ...


def _equal(left: Any, right: Any) -> bool:
    if isinstance(left, bool) or isinstance(right, bool):
        return to_boolean(left) == to_boolean(right)
    if isinstance(left, str) and isinstance(right, str):
        return left == right
    return abs(to_number(left) - to_number(right)) < 1e-12


def _divide(left: float, right: float) -> float:
    return left / right if right else left * INFINITY if left else NAN


def _remainder(left: float, right: float) -> float:
    return (abs(left) % abs(right)) * (-1 if left < 0 else 1) if right and is_finite(left) else NAN


def _round(number: float, places: float = 0) -> float:
    """Halves go up, as they read in decimal."""
    if not (abs(places) <= 15 and abs(number) < 1e15):
        return number if places == places else NAN
    # A power of ten below one is not exact.
    up, down = 10.0 ** max(int(places), 0), 10.0 ** max(-int(places), 0)
    rounded: float = (number * up / down + 0.5 + 1e-9) // 1 * down / up
    return rounded


def _coalesce(first: Any, second: Any) -> Any:
    return second if first == "" or first != first else first


_OF_NUMBERS: dict[str, Callable[..., Any]] = {
    "<": lambda left, right: left < right,
    "<=": lambda left, right: left <= right,
    ">": lambda left, right: left > right,
    ">=": lambda left, right: left >= right,
    "+": lambda left, right: left + right,
    "-": lambda left, right: left - right,
    "*": lambda left, right: left * right,
    "div": _divide,
    "mod": _remainder,
    "round": _round,
}
_OF_VALUES: dict[str, Callable[..., Any]] = {
    "=": _equal,
    "!=": lambda left, right: not _equal(left, right),
    "not": lambda value: not to_boolean(value),
    "selected": lambda chosen, name: f" {to_text(name).strip()} " in f" {to_text(chosen)} ",
    "count-selected": lambda chosen: len(to_text(chosen).split()),
    "coalesce": _coalesce,
    "string-length": lambda value: len(to_text(value)),
    "true": lambda: True,
    "false": lambda: False,
}
# The fewest and the most arguments of each.
OPERATORS = dict.fromkeys(("or", "and", "=", "!=", "<", "<=", ">", ">=", "+", "-", "*", "div", "mod"), (2, 2))
# A row's number in its repeat, the day of the visit, and who began the form.
CIRCUMSTANCES = ("position", "surveyed_on", "filled_by")
FUNCTIONS = {
    **dict.fromkeys(("true", "false", "today"), (0, 0)),
    **dict.fromkeys(("not", "count-selected", "string-length", "count", "sum"), (1, 1)),
    **dict.fromkeys(("selected", "coalesce", "regex"), (2, 2)),
    "round": (1, 2),
    "if": (3, 3),
    "concat": (1, 500),
}


def evaluate(expression: Expression, scope: Scope, choice: ChoiceRow | None = None) -> Any:
    """["ref", NAME] is an answer, and ["column", NAME] a cell of the `choice` that a filter is trying."""
    if not isinstance(expression, list):
        return expression
    name = expression[0]
    if name == "ref":
        return scope.value(expression[1])
    if name == "column":
        return cell_of(choice, expression[1]) if choice else ""
    if name == "today":
        return scope.today
    if name in CIRCUMSTANCES:
        return scope.circumstance(name)
    if name == "regex":
        return matches(expression[2], to_text(evaluate(expression[1], scope, choice))[:MAX_ANSWER_LENGTH])
    if name in ("and", "or", "if"):
        holds = to_boolean(evaluate(expression[1], scope, choice))
        if name == "if":
            return evaluate(expression[2 if holds else 3], scope, choice)
        return holds if holds == (name == "or") else to_boolean(evaluate(expression[2], scope, choice))
    if name in ("count", "sum", "concat"):
        return _of_all(name, [value for part in expression[1:] for value in _all(part, scope, choice)])
    values = [evaluate(part, scope, choice) for part in expression[1:]]
    if name in _OF_NUMBERS:
        return _OF_NUMBERS[name](*[to_number(value) for value in values])
    return _OF_VALUES[name](*values)


def cell_of(choice: ChoiceRow, column: str) -> str:
    return choice["name"] if column == "name" else choice["columns"].get(column, "")


def _all(expression: Expression, scope: Scope, choice: ChoiceRow | None) -> list[Any]:
    if isinstance(expression, list) and expression[0] == "ref":
        return scope.values(expression[1])
    return [evaluate(expression, scope, choice)]


def _of_all(name: str, values: list[Any]) -> Any:
    if name == "concat":
        return "".join([to_text(value) for value in values])[:MAX_ANSWER_LENGTH]
    if name == "count":
        return len(values)
    total = 0.0
    for number in [to_number(value) for value in values]:
        total += number if number == number else 0
    return total


def references(expression: Expression) -> list[str]:
    if not isinstance(expression, list) or expression[0] == "column":
        return []
    if expression[0] == "ref":
        return [expression[1]]
    return [name for part in expression[1 : 2 if expression[0] == "regex" else None] for name in references(part)]

"""Compiling a regular expression into the steps that `survey_forms.schema.questions.patterns` follows."""

import re
import warnings
from re import _parser  # type: ignore[attr-defined]
from typing import Any

from survey_forms.i18n import _
from survey_forms.limits import MAX_PATTERN_STEPS

Step = list[Any]

_LAST = 0x10FFFF
_MOST_RANGES = 90
# ASCII only, as Java has them.
_CLASSES = {"DIGIT": [48, 57], "SPACE": [9, 13, 32, 32], "WORD": [48, 57, 65, 90, 95, 95, 97, 122]}
_ANCHORS = {"AT_BEGINNING": "start", "AT_BEGINNING_STRING": "start", "AT_END": "end", "AT_END_STRING": "end"}


class Unsupported(ValueError):
    """Of an expression. The message says what in it cannot be used."""


def compile_pattern(pattern: str) -> list[Step]:
    try:
        with warnings.catch_warnings():
            # Python warns of [a&&b] and [[a]], which mean something else in Java.
            warnings.simplefilter("error")
            parsed = _parser.parse(pattern)
    except (re.error, Warning, OverflowError, RecursionError) as error:
        raise Unsupported(_("The pattern cannot be read: {reason}.", reason=error)) from error
    if parsed.state.flags != re.UNICODE:
        raise _beyond_us()
    program: list[Step] = []
    _emit(parsed, program)
    return program


def _beyond_us() -> Unsupported:
    return Unsupported(_("A pattern cannot have flags, look ahead or behind, word boundaries or back references."))


def _too_costly() -> Unsupported:
    return Unsupported(_("The pattern takes more than {most} steps, counting repetitions.", most=MAX_PATTERN_STEPS))


def _add(program: list[Step], *step: Any) -> Step:
    if len(program) >= MAX_PATTERN_STEPS or len(step) > 2 * _MOST_RANGES:
        raise _too_costly()
    program.append(list(step))
    return program[-1]


def _emit(parts: Any, program: list[Step]) -> None:
    for operation, argument in parts:
        match str(operation):
            case "LITERAL" | "NOT_LITERAL" as name:
                _add(program, "in" if name == "LITERAL" else "out", argument, argument)
            case "ANY":
                _add(program, "out", 10, 10)
            case "IN":
                is_negated = str(argument[0][0]) == "NEGATE"
                codes = [code for member in argument[is_negated:] for code in _ranges(*member)]
                _add(program, "out" if is_negated else "in", *codes)
            case "AT" if str(argument) in _ANCHORS:
                _add(program, _ANCHORS[str(argument)])
            case "SUBPATTERN" if not (argument[1] or argument[2]):
                _emit(argument[3], program)
            case "BRANCH":
                _emit_either(argument[1], program)
            case "MAX_REPEAT" | "MIN_REPEAT":
                _emit_repeated(argument[0], argument[1], argument[2], program)
            case _:
                raise _beyond_us()


def _ranges(kind: object, argument: Any) -> list[int]:
    if str(kind) != "CATEGORY":
        return [argument, argument] if str(kind) == "LITERAL" else list(argument)
    codes = _CLASSES[str(argument).rpartition("_")[2]]
    if "_NOT_" in str(argument):
        return [0, *(code + (1 if at % 2 else -1) for at, code in enumerate(codes)), _LAST]
    return codes


def _emit_either(options: list[Any], program: list[Step]) -> None:
    fork, exits = _add(program, "split"), []
    if len(options) > 2 * _MOST_RANGES:
        raise _too_costly()
    for option in options:
        fork.append(len(program))
        _emit(option, program)
        exits.append(_add(program, "split"))
    for step in exits:
        step.append(len(program))


def _emit_repeated(fewest: int, most: int, body: Any, program: list[Step]) -> None:
    if fewest > MAX_PATTERN_STEPS:
        raise _too_costly()
    for _turn in range(fewest):
        before = len(program)
        _emit(body, program)
        if len(program) == before:
            break
    is_endless, skips = most == _parser.MAXREPEAT, []
    for _turn in range(1 if is_endless else most - fewest):
        start = len(program)
        skips.append(_add(program, "split", start + 1))
        _emit(body, program)
        if is_endless:
            _add(program, "split", start)
    for step in skips:
        step.append(len(program))

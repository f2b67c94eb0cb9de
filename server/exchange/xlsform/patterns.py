"""Compiling a regular expression into the steps that `survey_forms.schema.questions.patterns` follows.

Python's own parser is private, and the libraries that offer one know no ^ or $.
"""

import re
import sys
from collections import deque
from typing import Any

from survey_forms.i18n import _
from survey_forms.limits import MAX_PATTERN_STEPS

Step = list[Any]
# Steps whose splits count from their own place, so that they can be joined and repeated as they are.
Fragment = list[Step]

_MOST_RANGES = 90
_CHARACTER = r"\\(?:x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|0[0-7]{0,2}|[1-3][0-7]{2}|.)|."
_REPEAT = re.compile(r"(?:(?P<sign>[*+?])|\{(?!\})(?P<fewest>[0-9]*)(?:,(?P<most>[0-9]*))?\})(?P<manner>[?+]?)")
# One that is never closed takes the rest, so that no text is searched twice.
_SET = r"\[\^?+\]?+(?:\\.|[^\\\]])*+(?P<closed>\])?"
_GROUP = r"\((?:\?(?::|P<\w+>)?)?"
_TOKEN = re.compile(f"{_SET}|{_GROUP}|{_REPEAT.pattern}|{_CHARACTER}", re.DOTALL)
_SET_MEMBER = re.compile(f"({_CHARACTER})(?:-({_CHARACTER}))?", re.DOTALL)
# [[a]] and [a&&b] mean one thing in Java, which ODK uses, and another elsewhere.
_AMBIGUOUS_SET = re.compile(r"\[\[|(?:\\.|[^\\])*?(?:--|&&|~~|\|\|)", re.DOTALL)
_SIGNS = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_ANCHORS = {"^": "start", r"\A": "start", "$": "end", r"\Z": "end"}
_CONTROLS = {r"\a": 7, r"\t": 9, r"\n": 10, r"\v": 11, r"\f": 12, r"\r": 13}
# The first and last code of each range. On Android \w takes any alphabet: these are the blocks that hold letters.
_LETTERS = [0xAA, 0xAA, 0xB5, 0xB5, 0xBA, 0xBA, 0xC0, 0xD6, 0xD8, 0xF6, 0xF8, 0x1FFF, 0x2C00, 0x2DFF, 0x3040, 0xD7FF]
_CLASSES = {r"\d": [48, 57], r"\s": [9, 13, 32, 32], r"\w": [48, 57, 65, 90, 95, 95, 97, 122, *_LETTERS]}


class Unsupported(ValueError):
    """Of an expression. The message says what in it cannot be used."""


def compile_pattern(pattern: str) -> list[Step]:
    tokens = deque(match[0] for match in _TOKEN.finditer(pattern))
    try:
        steps = _alternatives(tokens)
    except RecursionError as error:
        raise _too_costly() from error
    if tokens:
        raise _unreadable(tokens[0])
    return [
        [kind, *(at + offset for offset in values)] if kind == "split" else [kind, *values]
        for at, (kind, *values) in enumerate(steps)
    ]


def _unreadable(part: str) -> Unsupported:
    return Unsupported(_("The pattern cannot be read at “{part}”.", part=part[:40]))


def _unsupported_feature() -> Unsupported:
    return Unsupported(_("A pattern cannot have flags, look ahead or behind, word boundaries or back references."))


def _too_costly() -> Unsupported:
    return Unsupported(_("The pattern takes more than {most} steps, counting repetitions.", most=MAX_PATTERN_STEPS))


def _check_length(steps: int) -> None:
    if steps > MAX_PATTERN_STEPS:
        raise _too_costly()


def _alternatives(tokens: deque[str]) -> Fragment:
    options = [_sequence(tokens)]
    while tokens and tokens[0] == "|":
        tokens.popleft()
        options.append(_sequence(tokens))
        if len(options) > 2 * _MOST_RANGES:
            raise _too_costly()
    if len(options) == 1:
        return options[0]
    length = 1 + sum(len(option) + 1 for option in options)
    _check_length(length)
    steps: Fragment = [["split"]]
    for option in options:
        steps[0].append(len(steps))
        steps += option
        steps.append(["split", length - len(steps)])
    return steps


def _sequence(tokens: deque[str]) -> Fragment:
    steps: Fragment = []
    while tokens and tokens[0] not in ("|", ")"):
        token = tokens.popleft()
        part = _atom(token, tokens)
        if tokens and token not in _ANCHORS and (repeat := _REPEAT.fullmatch(tokens[0])):
            tokens.popleft()
            part = _repeated(part, *_counts(repeat))
        _check_length(len(steps) + len(part))
        steps += part
    return steps


def _atom(token: str, tokens: deque[str]) -> Fragment:
    if token == "(?":
        raise _unsupported_feature()
    if token.startswith("("):
        steps = _alternatives(tokens)
        if not tokens:
            raise _unreadable(token)
        tokens.popleft()
        return steps
    if _REPEAT.fullmatch(token):
        raise _unreadable(token)
    if token in _ANCHORS:
        return [[_ANCHORS[token]]]
    if token == ".":
        return [["out", 10, 10]]
    return [_set(token) if token.startswith("[") else ["in", *_ranges(token)]]


def _counts(repeat: re.Match[str]) -> tuple[int, int | None]:
    """The fewest and the most times. A lazy repeat matches the same whole texts as a greedy one."""
    if repeat["manner"] == "+":
        raise _unsupported_feature()
    if repeat["sign"]:
        return _SIGNS[repeat["sign"]]
    fewest = int(repeat["fewest"] or 0)
    most = fewest if repeat["most"] is None else int(repeat["most"]) if repeat["most"] else None
    if most is not None and most < fewest:
        raise _unreadable(repeat[0])
    return fewest, most


def _repeated(body: Fragment, fewest: int, most: int | None) -> Fragment:
    turn = len(body) + 1
    _check_length(fewest)
    _check_length(fewest * len(body) + (turn + 1 if most is None else (most - fewest) * turn))
    steps = body * fewest
    if most is None:
        return [*steps, ["split", 1, turn + 1], *body, ["split", -turn]]
    for turns_left in range(most - fewest, 0, -1):
        steps += [["split", 1, turns_left * turn], *body]
    return steps


def _set(token: str) -> Step:
    whole = re.fullmatch(_SET, token, re.DOTALL)
    if not (whole and whole["closed"]) or _AMBIGUOUS_SET.match(token):
        raise _unreadable(token)
    is_negated = token.startswith("[^")
    codes: list[int] = []
    for first, last in _SET_MEMBER.findall(token[1 + is_negated : -1]):
        if last and _code(first) > _code(last):
            raise _unreadable(f"{first}-{last}")
        codes += [_code(first), _code(last)] if last else _ranges(first)
    if len(codes) >= 2 * _MOST_RANGES:
        raise _too_costly()
    return ["out" if is_negated else "in", *codes]


def _ranges(character: str) -> list[int]:
    codes = _CLASSES.get(character.lower())
    if codes is None:
        return [_code(character)] * 2
    if character.isupper():  # \D is whatever lies between the ranges of \d.
        return [0, *(code + (1 if at % 2 else -1) for at, code in enumerate(codes)), sys.maxunicode]
    return codes


def _code(character: str) -> int:
    if character in _CONTROLS:
        return _CONTROLS[character]
    if re.fullmatch(r"\\[1-9bB]", character):
        raise _unsupported_feature()
    if re.fullmatch(r"\\[0-7]+", character):
        return int(character[1:], 8)
    if re.fullmatch(r"\\[xuU].+", character):
        return int(character[2:], 16)
    if re.fullmatch(r"\\[a-zA-Z]?", character):
        raise _unreadable(character)
    return ord(character[-1])

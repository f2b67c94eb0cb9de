"""Matching a compiled regular expression. All its paths advance together, so no pattern can backtrack for ever.

A program lists steps: ["in", low, high, ...] and ["out", ...] take a character by its code, ["split", a, b] goes both
ways, and ["start"] and ["end"] hold only there. A path that passes the last step has matched.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# A text that takes more does not match.
MOST_WORK = 200_000


def matches(program: list[Any], text: str) -> bool:
    """The whole text, as in ODK Collect."""
    paths, work = _reach(program, [0], True, not text), 0
    for at, letter in enumerate(text):
        code = ord(letter)
        onward = [step + 1 for step in paths if step < len(program) and _takes(program[step], code)]
        paths = _reach(program, onward, False, at == len(text) - 1)
        work += len(paths)
        if not paths or work > MOST_WORK:
            return False
    return len(program) in paths


def _takes(step: list[Any], code: int) -> bool:
    inside = [1 for at in range(1, len(step) - 1, 2) if step[at] <= code <= step[at + 1]]
    return step[0] == ("in" if inside else "out")  # type: ignore[no-any-return]


def _reach(program: list[Any], waiting: list[int], at_start: bool, at_end: bool) -> list[int]:
    seen: set[int] = set()
    while waiting:
        at = waiting.pop()
        if at not in seen:
            seen.add(at)
            kind = program[at][0] if at < len(program) else ""
            if kind == "split":
                waiting += program[at][1:]
            elif (kind == "start" and at_start) or (kind == "end" and at_end):
                waiting.append(at + 1)
    return list(seen)

"""What people type in a number field besides a number: “280 cm”, “5,1 - 1,8”, “18x27”."""

from __future__ import annotations

from survey_forms.numbers import parse_number, ratio
from survey_forms.units import split_unit, unit_named, units_like

_LONGEST = 100
_LARGEST = 1e15
_SIGNS = {"×": "*", "x": "*", "X": "*", "÷": "/", "\u2212": "-", "–": "-"}
# A converted value keeps this many digits: 21 MPa is 214.14 kgf/cm², and not 214.1404047.
_CONVERTED_DIGITS = 6

TYPE_CHECKING = False
if TYPE_CHECKING:
    # The sign before it, its readings, and its unit if it has one.
    Operand = tuple[str, list[float], str]


def work_out(text: str, unit: str) -> list[float]:
    """Every value in `unit` that the text may mean: none, one, or two with the smaller first."""
    operands = _operands(text) if len(text) <= _LONGEST else []
    terms: list[list[Operand]] = []
    for operand in operands:
        if operand[0] in "+-":
            terms.append([])
        terms[-1].append(operand)
    # In “3 + 40 cm” the 3 may be in either unit, so both are tried and the form asks.
    last = operands[-1][2] if operands and operands[-1][2] in units_like(unit) else unit
    totals = set()
    for bare in (unit, last) if terms else ():
        for convention in (0, -1):
            values = [_term(term, convention, unit, bare) for term in terms]
            if None in values:
                return []
            totals.add(sum([value or 0 for value in values]))
    if [total for total in totals if not abs(total) < _LARGEST]:
        return []
    converted = [operand for operand in operands if operand[2] not in ("", unit)]
    found = sorted({_significant(total) if converted else ratio(total, 1) for total in totals})
    return found if len(found) <= 2 else []


def _operands(text: str) -> list[Operand]:
    text = "".join([_SIGNS.get(sign, sign) for sign in text.strip().removeprefix("=")])
    text = text if text.startswith(("+", "-")) else "+" + text
    # The slash of kgf/cm² is no division.
    starts = [
        at
        for at, sign in enumerate(text)
        if sign in "+-*" or (sign == "/" and not text[at + 1 :].strip()[:1].isalpha())
    ]
    operands = []
    for number, start in enumerate(starts):
        digits, written = split_unit(text[start + 1 : [*starts, len(text)][number + 1]])
        readings, unit = parse_number(digits), unit_named(written) if written else ""
        if not readings or unit is None:
            return []
        operands.append((text[start], readings, unit))
    return operands


def _term(term: list[Operand], convention: int, unit: str, bare: str) -> float | None:
    value = -1.0 if term[0][0] == "-" else 1.0
    for sign, readings, written in term:
        if sign == "/" and (written or not readings[convention]):
            return None
        value = value / readings[convention] if sign == "/" else value * readings[convention]
    given = [written for _sign, _readings, written in term if written]
    factors, lengths = units_like(unit), units_like("m")
    if len(given) < 2 and (given or [bare])[0] in [unit, *factors]:
        return value * factors.get((given or [bare])[0], 1)
    # Two lengths make an area, and in “40x60 cm” both are in centimetres.
    sides = given * 2 if len(given) == 1 and [sign for sign, _readings, _written in term[1:]] == ["*"] else given
    if "m²" in factors and len(sides) == 2 and sides[0] in lengths and sides[1] in lengths:
        return value * lengths[sides[0]] * lengths[sides[1]] * factors["m²"]
    return None


def _significant(value: float) -> float:
    scale = 10 ** max(0, _CONVERTED_DIGITS - len(str(int(abs(value)))))
    return float((value * scale + 0.5) // 1 / scale)

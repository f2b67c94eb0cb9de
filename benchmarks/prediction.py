"""How well the indices and the outcome tell severely damaged buildings from the rest, in a table of surveyed ones.

Columns:
  id, storeys, total_floor_m2       storeys and floor area above the critical floor
  column_m2, rc_wall_ns_m2, rc_wall_ew_m2, masonry_ns_m2, masonry_ew_m2
                                    total sections at that floor; masonry includes aerated block
  captive_columns, pga_max_g        0 or 1; the peak ground acceleration (PGA)
  damage                            none, light, moderate, severe or collapse; the last two count as severe
  published_ci_pct, published_wi_min_pct, published_pi_pct
                                    Hassan-Sozen's column, lower wall and priority indices

Assumed, keeping every total of the table:
  storeys    3 m high and equal, on a symmetric square plan. A fraction of a storey counts as one
  columns    equal squares near 40 cm. Captive columns are the warning sign
  walls      equal pieces near 3 m: 25 cm of concrete with no end columns, or 20 cm of infill
  system     mixed with a concrete wall, else frames; no damage or findings
  demand     a plateau of 2.5 PGA up to 0.6 s, and U = 1
  materials  unknown; and again as f'c 200 and tau0 4 kgf/cm2, with 1.1 tf/m2

Exits with 1 if a Hassan-Sozen index differs from the published one, and with 2 for a bad table.
"""

import argparse
import csv
import math
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple
from uuid import NAMESPACE_OID, uuid5

from openpyxl import Workbook

from benchmarks.auc import LEAST_OF_EACH, auc
from server.methods import assess
from server.store.tables import Document
from survey_forms.checks.validation import errors
from survey_forms.domain.elements import WALL_SECTION_RATIO
from survey_forms.limits import MAX_STOREYS

DAMAGE = ("none", "light", "moderate", "severe", "collapse")
SEVERE = ("severe", "collapse")
OUTCOMES = ("passes", "inconclusive", "study", "urgent")

# What the table does not say. All of it was fixed before any result was seen: do not tune it to a table.
STOREY_HEIGHT_M = 3
COLUMN_SIDE_M = 0.4
WALL_LENGTH_M = 3
WALL_THICKNESS_M = {"concrete_wall": 0.25, "infill_wall": 0.2}
PLATEAU_OVER_PGA = 2.5
CORNER_PERIOD_S = 0.6
CASES: dict[str, Document] = {
    "unknown": {
        "concrete_strength_source": "unknown",
        "masonry_strength_source": "unknown",
        "weight_source": "unknown",
    },
    "assumed": {
        "concrete_strength_kgf_cm2": 200,
        "concrete_strength_source": "assumed",
        "masonry_shear_strength_kgf_cm2": 4,
        "masonry_strength_source": "assumed",
        "unit_weight_tf_m2": 1.1,
        "weight_source": "assumed",
    },
}

WALLS = {
    "rc_wall_ew_m2": ("concrete_wall", "x"),
    "rc_wall_ns_m2": ("concrete_wall", "y"),
    "masonry_ew_m2": ("infill_wall", "x"),
    "masonry_ns_m2": ("infill_wall", "y"),
}
PUBLISHED: dict[str, Callable[[Document], float]] = {
    "published_ci_pct": lambda result: result["hassan_sozen"]["column_index_percent"],
    "published_wi_min_pct": lambda result: min(result["hassan_sozen"]["wall_index_percent"].values()),
    "published_pi_pct": lambda result: result["hassan_sozen"]["priority_index_percent"],
}
POSITIVE = ("storeys", "total_floor_m2", "pga_max_g")
NUMBERS = (*POSITIVE, "column_m2", *WALLS, "captive_columns", *PUBLISHED)
COLUMNS = ("id", *NUMBERS, "damage")
# Figures that agree to this many decimals differ only by floating point.
DECIMALS = 12


class TableError(Exception):
    """Its message names the row and the column."""


class Row(NamedTuple):
    """`decimals` is how many each number was written with."""

    id: str
    damage: str
    numbers: dict[str, float]
    decimals: dict[str, int]


class Assessed(NamedTuple):
    row: Row
    result: Document


def read_table(path: Path) -> list[Row]:
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            reader = csv.DictReader(file, restval="")
            if missing := [name for name in COLUMNS if name not in (reader.fieldnames or ())]:
                raise TableError(f"The header row has no column {', '.join(missing)}.")
            rows = [_row(cells, reader.line_num) for cells in reader]
    except (OSError, UnicodeDecodeError, csv.Error) as error:
        raise TableError(f"Cannot be read as CSV in UTF-8: {error}") from error
    if not rows:
        raise TableError("The table has no rows.")
    return rows


def _row(cells: dict[str, str], line: int) -> Row:
    where = f"Row {line} ({cells['id']})"
    # A decimal comma adds a cell and moves every later value into the wrong column.
    if None in cells:
        raise TableError(f"{where} has more cells than the header.")
    for name in COLUMNS:
        if needed := _needed(name, cells[name].strip()):
            raise TableError(f"{where}, column {name}: “{cells[name]}” is not {needed}.")
    numbers = {name: float(cells[name]) for name in NUMBERS}
    decimals = {name: -int(Decimal(cells[name]).as_tuple().exponent) for name in NUMBERS}
    return Row(cells["id"].strip(), cells["damage"].strip(), numbers, decimals)


def _needed(name: str, text: str) -> str | None:
    """What the cell should hold, if it does not."""
    if name == "id":
        return None if text else "a name"
    if name == "damage":
        return None if text in DAMAGE else f"one of {', '.join(DAMAGE)}"
    try:
        value = float(text)
    except ValueError:
        return "a number"
    if not math.isfinite(value):
        return "a number"
    if name == "captive_columns":
        return None if value in (0, 1) else "0 or 1"
    if name == "storeys":
        return None if 1 <= value <= MAX_STOREYS else f"from 1 to {MAX_STOREYS}"
    if name in POSITIVE:
        return None if value > 0 else "more than zero"
    return None if value >= 0 else "zero or more"


def survey_of(row: Row, case: str) -> Document:
    numbers = row.numbers
    # A part of a top storey counts as one, and the total floor area is kept.
    storeys = math.ceil(numbers["storeys"])
    area = numbers["total_floor_m2"] / storeys
    elements = _columns(numbers["column_m2"])
    signs = ["captive_columns"] if numbers["captive_columns"] else []
    elements += [_wall(numbers[name], *WALLS[name]) for name in WALLS if numbers[name]]
    has_concrete_wall = any(element["kind"] == "concrete_wall" for element in elements)
    return {
        "format": 3,
        "scope": "quick",
        "storey_count": storeys,
        "id": str(uuid5(NAMESPACE_OID, row.id)),
        "facility": {"name": row.id},
        "block": row.id,
        # The format needs a date, and no method reads it.
        "surveyed_on": "2023-01-01",
        "structure": {"system": "mixed" if has_concrete_wall else "frames", "signs": signs, **CASES[case]},
        "site": {
            "demand": "spectrum",
            "sa_g": PLATEAU_OVER_PGA * numbers["pga_max_g"],
            "corner_period_s": CORNER_PERIOD_S,
            "u": 1,
        },
        "plan": {"length_x_m": math.sqrt(area), "length_y_m": math.sqrt(area), "symmetric": True},
        "storeys": [
            {
                "id": "s1",
                "height_m": STOREY_HEIGHT_M,
                "area_m2": area,
                "elements": [{"id": f"e{number}", **each} for number, each in enumerate(elements)],
            }
        ],
        # The damage is what is being predicted, so none is entered.
        "condition": {"findings": []},
    }


def _columns(area_m2: float) -> list[Document]:
    count = max(1, round(area_m2 / COLUMN_SIDE_M**2))
    side_cm = 100 * math.sqrt(area_m2 / count)
    return [{"kind": "column", "size_x_cm": side_cm, "size_y_cm": side_cm, "count": count}] if area_m2 else []


def _wall(area_m2: float, kind: str, direction: str) -> Document:
    thickness_m = WALL_THICKNESS_M[kind]
    count = max(1, round(area_m2 / thickness_m / WALL_LENGTH_M))
    # So stubby a section would be a column. Rounded as the product rounds a ratio before it meets a limit.
    if round(area_m2 / count / thickness_m**2, 9) <= WALL_SECTION_RATIO:
        thickness_m = math.sqrt(area_m2 / count / (WALL_SECTION_RATIO + 1))
    size = {"length_m": area_m2 / count / thickness_m, "thickness_cm": 100 * thickness_m}
    return {"kind": kind, "direction": direction, "count": count, **size}


def write_workbook(rows: Sequence[Row], path: Path) -> None:
    """With a row a block, as a team's own spreadsheet of quick surveys has."""
    records = []
    for survey in (survey_of(row, "unknown") for row in rows):
        [ground], structure = survey["storeys"], survey["structure"]
        cells = {name: survey[name] for name in ("block", "surveyed_on", "storey_count")}
        cells |= {"facility_name": survey["facility"]["name"], **survey["site"], **survey["plan"], "findings": "none"}
        cells |= {"system": structure["system"], "signs": "; ".join(structure["signs"]) or "none"}
        cells |= {"height_m": ground["height_m"], "area_m2": ground["area_m2"], "masonry_kind": "infill_wall"}
        for element in ground["elements"]:
            group = {"column": "columns", "concrete_wall": "concrete_", "infill_wall": "masonry_"}[element["kind"]]
            sizes = element.keys() - {"id", "kind", "direction"}
            cells |= {f"{group}{element.get('direction', '')}_{name}": element[name] for name in sorted(sizes)}
        records.append(cells)
    book, headings = Workbook(write_only=True), list(dict.fromkeys(name for each in records for name in each))
    sheet = book.create_sheet("Surveys")
    for line in (headings, *([each.get(name) for name in headings] for each in records)):
        sheet.append(line)
    book.save(path)


def assessed(row: Row, case: str) -> Assessed:
    survey = survey_of(row, case)
    if problems := errors(survey):
        raise TableError(f"Row {row.id} makes no valid survey. {problems[0]['path']}: {problems[0]['message']}")
    if not survey["storeys"][0]["elements"]:
        raise TableError(f"Row {row.id} makes no valid survey for an index: it has no columns or walls.")
    return Assessed(row, assess(survey))


def mismatches(buildings: Sequence[Assessed]) -> list[str]:
    """One line for each building whose Hassan-Sozen indices are not the published ones."""
    # The rounding is the column's, not the cell's: among long figures, "0.0" does not stand for anything under 0.05.
    decimals = {name: min(DECIMALS, max(row.decimals[name] for row, _ in buildings)) for name in PUBLISHED}
    lines = []
    for row, result in buildings:
        wrong = [
            f"{name} is {row.numbers[name]}, and Grieta gives {index(result)}"
            for name, index in PUBLISHED.items()
            if abs(index(result) - row.numbers[name]) > 0.5 * 10 ** -decimals[name] + 10**-DECIMALS
        ]
        if wrong:
            lines.append(f"{row.id}: {'; '.join(wrong)}")
    return lines


def _shiga_ratio(result: Document) -> float:
    """Of every storey, also where Shiga's check does not apply, so that every building has a figure."""
    return min(row["wall_index_percent"] / row["required_wall_index_percent"] for row in result["shiga"]["storeys"])


# Each is signed so that more should mean more damage. An AUC under 0.5 is reported as it is, never turned over.
RISKS: dict[str, Callable[[Row, Document], float]] = {
    "Hassan-Sozen priority index": lambda _, result: -PUBLISHED["published_pi_pct"](result),
    "Hassan-Sozen column index": lambda _, result: -PUBLISHED["published_ci_pct"](result),
    "Hassan-Sozen wall index, the lower": lambda _, result: -PUBLISHED["published_wi_min_pct"](result),
    "Hirosawa Is": lambda _, result: -result["hirosawa"]["is_min"],
    "Hirosawa Is / Iso": lambda _, result: -result["hirosawa"]["ratio"],
    "Shiga wall index / required, the lowest": lambda _, result: -_shiga_ratio(result),
    "The outcome": lambda _, result: OUTCOMES.index(result["outcome"]["code"]),
    "Storeys alone": lambda row, _: row.numbers["storeys"],
    "PGA alone": lambda row, _: row.numbers["pga_max_g"],
}


def _favourable(result: Document) -> Document:
    return result["unknown_values"]["favourable"] if result.get("unknown_values") else result


CLEARED: dict[str, Callable[[Document], bool]] = {
    "No study asked for": lambda result: result["outcome"]["code"] == "inconclusive",
    "Hirosawa `safe`": lambda result: result["hirosawa"]["verdict"] == "safe",
    "Hirosawa `safe` at the favourable end": lambda result: _favourable(result)["hirosawa"]["verdict"] == "safe",
}


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    first, *others = (f"| {' | '.join(map(str, row))} |" for row in (header, *rows))
    return "\n".join((first, "|---" * len(header) + "|", *others))


def _split(buildings: Sequence[Assessed]) -> tuple[list[Assessed], list[Assessed]]:
    """The severely damaged, and the others."""
    severe = [each for each in buildings if each.row.damage in SEVERE]
    return severe, [each for each in buildings if each.row.damage not in SEVERE]


def _auc_cell(risk: Callable[[Row, Document], float], buildings: Sequence[Assessed]) -> str:
    # Rounded, so that equal indices tie whichever way the last bits of their sums fell.
    severe, others = ([round(risk(*each), DECIMALS) for each in group] for group in _split(buildings))
    if min(len(severe), len(others)) < LEAST_OF_EACH:
        return "too few buildings"
    return "{:.2f} ({:.2f} to {:.2f})".format(*auc(severe, others))


def _auc_table(cases: Mapping[str, Sequence[Assessed]]) -> str:
    rows = ([name, *(_auc_cell(risk, buildings) for buildings in cases.values())] for name, risk in RISKS.items())
    return _table(["Ranked by", *(f"Values {case}" for case in cases)], rows)


def _outcome_table(cases: Mapping[str, Sequence[Assessed]]) -> str:
    counts = Counter((case, result["outcome"]["code"], row.damage) for case in cases for row, result in cases[case])
    rows = (
        [case, f"`{code}`", *(counts[case, code, damage] for damage in DAMAGE)] for case in cases for code in OUTCOMES
    )
    return _table(["Values", "Outcome", *map(str.capitalize, DAMAGE)], rows)


def _cleared_table(cases: Mapping[str, Sequence[Assessed]]) -> str:
    def share(cleared: Callable[[Document], bool], group: Sequence[Assessed]) -> str:
        return f"{sum(cleared(result) for _, result in group)} of {len(group)}"

    rows = (
        [case, name, *(share(cleared, group) for group in _split(buildings))]
        for case, buildings in cases.items()
        for name, cleared in CLEARED.items()
    )
    return _table(["Values", "Cleared by", "Severely damaged", "The others"], rows)


def _reason_table(cases: Mapping[str, Sequence[Assessed]]) -> str:
    counts = Counter(
        (case, code)
        for case, buildings in cases.items()
        for _, result in buildings
        for code in {reason["code"] for reason in result["outcome"]["reasons"]}
    )
    codes = sorted({code for _, code in counts})
    rows = ([f"`{code}`", *(counts[case, code] for case in cases)] for code in codes)
    return _table(["Buildings with the reason", *(f"Values {case}" for case in cases)], rows)


def doubts(buildings: Iterable[Assessed]) -> list[str]:
    """Listed so that a reader can tell a doubt about the table's figures from one about the invented sizes."""
    found = (
        f"{row.id}: `{reason['address'][-1]}` ({reason['detail']})"
        for row, result in buildings
        for reason in result["outcome"]["reasons"]
        if reason["code"] == "doubtful_input"
    )
    return list(dict.fromkeys(found))


def report(cases: Mapping[str, Sequence[Assessed]], unmatched: Sequence[str]) -> str:
    def listed(lines: Sequence[str]) -> str:
        return "\n".join(f"- {line}" for line in lines)

    buildings = next(iter(cases.values()))
    total, severe = len(buildings), len(_split(buildings)[0])
    parts = (
        f"{total} buildings, of which {severe} were severely damaged or collapsed.",
        f"Hassan-Sozen matches the published values in {total - len(unmatched)} of {total} rows.",
        listed(unmatched),
        "## AUC against severe damage, with its 95 % interval",
        _auc_table(cases),
        "## Outcome against damage",
        _outcome_table(cases),
        _cleared_table(cases),
        _reason_table(cases),
        "## Doubtful inputs",
        listed(doubts(each for case in cases.values() for each in case)) or "None.",
    )
    return "\n\n".join(part for part in parts if part)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.prediction",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("table", type=Path, metavar="TABLE.csv", help=f"with the columns {', '.join(COLUMNS)}")
    parser.add_argument("--workbook", type=Path, metavar="FILE.xlsx", help="also write the surveys, to import them")
    given = parser.parse_args(arguments)
    path = given.table
    try:
        rows = read_table(path)
        cases = {case: [assessed(row, case) for row in rows] for case in CASES}
    except TableError as error:
        print(f"{path}: {error}", file=sys.stderr)
        return 2
    if given.workbook:
        write_workbook(rows, given.workbook)
    # Hassan-Sozen uses no strength or weight, so one case checks it.
    unmatched = mismatches(cases["unknown"])
    print(report(cases, unmatched))
    return 1 if unmatched else 0


if __name__ == "__main__":
    sys.exit(main())

"""Filling a frame's bays with concrete walls, which is what engineers most often build."""

import itertools
from collections import defaultdict
from collections.abc import Container, Iterator
from math import floor, sqrt
from typing import Any

from server.methods.stiffness import ACROSS
from survey_forms.domain.elements import count, section_area_cm2
from survey_forms.schema.storeys import DIRECTIONS, MASONRY_KINDS
from survey_forms.types.survey import Element, Plan, Storey, SurveyDocument

THICKNESS_CM = 20
# Two columns that are nearer or further apart than this frame no bay.
BAY_M = (1.5, 12)
_IN_LINE_M = 0.3


def bays_of(survey: SurveyDocument, direction: str) -> tuple[int, float]:
    """How many the ground storey has that way, and the length of the first that would be filled."""
    ground = survey["storeys"][0]
    if placed := _placed_bays(ground, survey["plan"], direction):
        return len(placed), placed[0][1][f"{direction}_m"] - placed[0][0][f"{direction}_m"]
    return (0, 0) if any(map(_is_placed, _columns(ground))) else _even_bays(ground, survey["plan"], direction)


def with_bays_filled(survey: SurveyDocument, numbers: dict[str, int]) -> SurveyDocument:
    """On every storey, so that none is left soft. A wall's two columns become its ends, and count no longer."""
    storeys: Any = [{**each, "elements": list(each["elements"])} for each in survey["storeys"]]
    for direction in (each for each in DIRECTIONS if numbers.get(each)):
        placed = _placed_bays(survey["storeys"][0], survey["plan"], direction)[: numbers[direction]]
        for storey in storeys:
            if placed:
                _fill_placed(storey, placed, direction)
            else:
                _fill_some(storey, numbers[direction], bays_of(survey, direction)[1], direction)
    return {**survey, "storeys": storeys}


def _columns(storey: Storey) -> list[Element]:
    return [each for each in storey["elements"] if each["kind"] == "column"]


def _is_placed(element: Element) -> bool:
    return element.get("x_m") is not None and count(element) == 1


def _placed_bays(storey: Storey, plan: Plan, direction: str) -> list[tuple[Element, Element]]:
    """The façades first, and opposite bays in turn, so that the plan does not twist."""
    along, across = f"{direction}_m", f"{ACROSS[direction]}_m"
    lines = defaultdict(list)
    for column in filter(_is_placed, _columns(storey)):
        lines[round(column[across], 1)].append(column)
    walls = _by_line(storey, ("concrete_wall",), across)
    bays = [
        (first, second)
        for line in lines.values()
        for first, second in itertools.pairwise(sorted(line, key=lambda column: column[along]))
        if BAY_M[0] <= second[along] - first[along] <= BAY_M[1]
        and not any(_lies_between(wall, first, second, direction) for wall in walls[floor(first[across])])
    ]
    middle = plan[f"length_{across}"] / 2
    return sorted(bays, key=lambda bay: (-round(abs(bay[0][across] - middle)), bay[0][along], bay[0][across]))


def _by_line(storey: Storey, kinds: Container[str], across: str) -> defaultdict[int, list[Element]]:
    """Under each whole metre, the placed elements that may be in line with a point there."""
    found = defaultdict(list)
    for each in storey["elements"]:
        if each["kind"] in kinds and _is_placed(each):
            for metre in {floor(each[across] + margin) for margin in (-_IN_LINE_M, _IN_LINE_M)}:
                found[metre].append(each)
    return found


def _lies_between(wall: Element, first: Element, second: Element, direction: str) -> bool:
    along, across = f"{direction}_m", f"{ACROSS[direction]}_m"
    if wall.get("direction") != direction or abs(wall[across] - first[across]) > _IN_LINE_M:
        return False
    return bool(abs(wall[along] - (first[along] + second[along]) / 2) < wall["length_m"] / 2 + _IN_LINE_M)


def _even_bays(storey: Storey, plan: Plan, direction: str) -> tuple[int, float]:
    """Where columns have no positions, they are taken to stand on a grid of square bays."""
    columns = sum(count(each) for each in _columns(storey) if not each.get("part_of_wall"))
    along, across = plan[f"length_{direction}_m"], plan[f"length_{ACROSS[direction]}_m"]
    if columns < 4:
        return 0, 0
    # The side s for which (along / s + 1)(across / s + 1) is the number of columns.
    side = (along + across + sqrt((along + across) ** 2 + 4 * along * across * (columns - 1))) / (2 * (columns - 1))
    in_a_line = max(1, round(along / side))
    length = round(along / in_a_line, 2)
    return (in_a_line * (columns // (in_a_line + 1)), length) if BAY_M[0] <= length <= BAY_M[1] else (0, 0)


def _free_ids(storey: Storey) -> Iterator[str]:
    taken = {each["id"] for each in storey["elements"]}
    names = (f"{storey['id'][:40]}-bay{number}" for number in itertools.count())
    return (each for each in names if each not in taken)


def _wall(name: str, direction: str, length_m: float) -> Element:
    sizes: Element = {"length_m": round(length_m, 3), "thickness_cm": THICKNESS_CM, "end_columns": 2}
    return {"id": name, "kind": "concrete_wall", "direction": direction, **sizes}


def _fill_placed(storey: Storey, bays: list[tuple[Element, Element]], direction: str) -> None:
    """Those that have both their columns on this storey. Each wall takes the place of any masonry there."""
    along, across = f"{direction}_m", f"{ACROSS[direction]}_m"
    columns, masonry = _by_line(storey, ("column",), across), _by_line(storey, MASONRY_KINDS, across)
    ids, walls, in_walls, gone = _free_ids(storey), list[Element](), set[str](), set[str]()
    for first, second in bays:
        ends = {
            each["id"]
            for end in (first, second)
            for each in columns[floor(end[across])]
            if abs(each["x_m"] - end["x_m"]) + abs(each["y_m"] - end["y_m"]) <= _IN_LINE_M
        }
        if len(ends) == 2:
            walls.append(wall := _wall(next(ids), direction, second[along] - first[along]))
            wall["x_m"], wall["y_m"] = ((first[name] + second[name]) / 2 for name in ("x_m", "y_m"))
            in_walls |= ends
            in_line = masonry[floor(first[across])]
            gone |= {each["id"] for each in in_line if _lies_between(each, first, second, direction)}
    kept = (each for each in storey["elements"] if each["id"] not in gone)
    storey["elements"] = [*(each | {"part_of_wall": True} if each["id"] in in_walls else each for each in kept), *walls]


def _fill_some(storey: Storey, number: int, length_m: float, direction: str) -> None:
    """Nobody knows which columns they would take, so they take the largest, and share none."""
    left, taken = 2 * number, {}
    for column in sorted(_columns(storey), key=section_area_cm2, reverse=True):
        taken[column["id"]] = 0 if column.get("part_of_wall") else min(left, count(column))
        left -= taken[column["id"]]
    elements: list[Any] = []
    for each in storey["elements"]:
        lost = taken.get(each["id"], 0)
        elements.append(
            each | ({"part_of_wall": True} if lost == count(each) else {"count": count(each) - lost}) if lost else each
        )
    storey["elements"] = [*elements, {**_wall(next(_free_ids(storey)), direction, length_m), "count": number}]

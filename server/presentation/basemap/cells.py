"""Coasts, borders and towns from Natural Earth (public domain), cut into cells. `build.py` makes the file."""

import json
from functools import lru_cache
from math import floor
from pathlib import Path
from typing import TypedDict
from zipfile import ZipFile

DATA = Path(__file__).with_name("natural-earth.zip")
CELL_DEGREES = 10
# The whole world, coarsely, for views wider than this.
WORLD, WIDEST_DETAIL_DEGREES = "world", 30
UNITS_PER_DEGREE = 200


class Cell(TypedDict):
    """A line is its first longitude and latitude and then the steps between points, in UNITS_PER_DEGREE.

    A town is its name, longitude, latitude and rank, the largest first.
    """

    land: list[list[int]]
    coasts: list[list[int]]
    borders: list[list[int]]
    regions: list[list[int]]
    towns: list[tuple[str, float, float, int]]


def cell_names(west: float, south: float, east: float, north: float) -> list[str]:
    if max(east - west, north - south) > WIDEST_DETAIL_DEGREES:
        return [WORLD]
    columns, rows = (
        range(floor(a / CELL_DEGREES), floor(b / CELL_DEGREES) + 1) for a, b in ((west, east), (south, north))
    )
    return [f"{column}_{row}" for column in columns for row in rows]


@lru_cache(maxsize=32)
def cell_json(name: str) -> bytes:
    """Open sea has no file."""
    with ZipFile(DATA) as archive:
        if f"{name}.json" in archive.namelist():
            return archive.read(f"{name}.json")
    return json.dumps({key: [] for key in Cell.__annotations__}).encode()


def read_cell(name: str) -> Cell:
    cell: Cell = json.loads(cell_json(name))
    return cell

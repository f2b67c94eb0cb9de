"""Makes natural-earth.zip from a folder that holds Natural Earth's 1:10m shapefiles. Needs pyshp and shapely.

python -m server.presentation.basemap.build FOLDER

The present one is of land 3.0.1, countries 3.0.0, regions 4.1.0 and towns 2.0.0.
"""

import json
import sys
from collections.abc import Iterator
from itertools import pairwise, product
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import shapefile
import shapely
from shapely.geometry import shape

from server.presentation.basemap.cells import CELL_DEGREES, DATA, UNITS_PER_DEGREE, WORLD

LAYERS = {"land": "land", "borders": "admin_0_boundary_lines_land", "regions": "admin_1_states_provinces_lines"}
# How far a line may move, in degrees.
FINE, COARSE = 0.012, 0.12
LAST_WORLD_RANK = 4


def read(folder: Path, name: str) -> Any:
    """Early releases are in Windows' code page, and say so by having no .cpg file."""
    path = next(folder.rglob(f"ne_10m_{name}.shp"))
    return shapefile.Reader(
        path, encoding="utf-8" if path.with_suffix(".cpg").exists() else "cp1252", encodingErrors="replace"
    )


def geometries_of(layer: Any) -> list[Any]:
    """By index: a file that was edited in place has gaps between its records."""
    return [shape(each) for each in map(layer.shape, range(len(layer))) if each.points]


def simplified(geometries: list[Any], tolerance: float, least_length: float) -> list[Any]:
    parts = [part for each in geometries for part in shapely.get_parts(each) if part.length > least_length]
    return [shapely.make_valid(part.simplify(tolerance)) for part in parts]


def lines(geometry: Any) -> Iterator[list[int]]:
    for part in shapely.get_parts(shapely.get_parts(geometry)):
        ring = part.exterior if part.geom_type == "Polygon" else part
        points = [(round(x * UNITS_PER_DEGREE), round(y * UNITS_PER_DEGREE)) for x, y in ring.coords]
        if len(set(points)) > 1:
            yield [*points[0], *(step for a, b in pairwise(points) if a != b for step in (b[0] - a[0], b[1] - a[1]))]


def main(folder: Path) -> None:
    layers = {key: geometries_of(read(folder, name)) for key, name in LAYERS.items()}
    places = [
        {key.lower(): value for key, value in each.as_dict().items()}
        for each in read(folder, "populated_places_simple").records()
    ]
    places.sort(key=lambda place: (place["scalerank"], -place["pop_max"]))
    towns = [
        (each["name"], round(each["longitude"], 3), round(each["latitude"], 3), each["scalerank"]) for each in places
    ]

    land, borders = simplified(layers["land"], COARSE, 1), simplified(layers["borders"], COARSE, 0)
    outlines = [line for each in land for line in lines(each)]
    cells: dict[str, dict[str, Any]] = {
        WORLD: {
            "land": outlines,
            "coasts": outlines,
            "borders": [line for each in borders for line in lines(each)],
            "regions": [],
            "towns": [town for town in towns if town[3] <= LAST_WORLD_RANK],
        }
    }
    fine = {
        key: simplified(found, FINE * (2 if key == "regions" else 1), 0.1 * (key == "land"))
        for key, found in layers.items()
    }
    fine["coasts"] = [each.boundary for part in fine["land"] for each in shapely.get_parts(part) if each.area]
    trees = {key: shapely.STRtree(found) for key, found in fine.items()}
    for column, row in product(range(-180 // CELL_DEGREES, 180 // CELL_DEGREES), range(-6, 8)):
        box = shapely.box(*(CELL_DEGREES * edge for edge in (column, row, column + 1, row + 1)))
        cell: dict[str, Any] = {
            key: [line for at in sorted(tree.query(box)) for line in lines(fine[key][at].intersection(box))]
            for key, tree in trees.items()
        }
        cell["towns"] = [town for town in towns if (town[1] // CELL_DEGREES, town[2] // CELL_DEGREES) == (column, row)]
        if any(cell.values()):
            cells[f"{column}_{row}"] = cell
    with ZipFile(DATA, "w") as archive:
        for name, cell in cells.items():
            text = json.dumps(cell, ensure_ascii=False, separators=(",", ":"))
            archive.writestr(ZipInfo(f"{name}.json"), text, ZIP_DEFLATED, compresslevel=9)


if __name__ == "__main__":
    main(Path(sys.argv[1]))

"""Rows that have a `latitude` and a `longitude`, as GeoJSON."""

import json
from collections.abc import Iterable, Mapping
from typing import IO

from survey_forms.numbers import is_number
from survey_forms.schema.building import LOCATION
from survey_forms.schema.fields import Number


def write_features(rows: Iterable[tuple[str, Mapping[str, object]]], output: IO[bytes]) -> None:
    """Each row comes with its id."""
    output.write(b'{"type":"FeatureCollection","features":[')
    for index, (name, properties) in enumerate(rows):
        feature = {"type": "Feature", "id": name, "geometry": _point(properties), "properties": properties}
        output.write((",\n" if index else "\n").encode() + json.dumps(feature, ensure_ascii=False).encode())
    output.write(b"\n]}\n")


def _point(row: Mapping[str, object]) -> dict[str, object] | None:
    """A row with no usable position is still a feature, with no geometry."""
    for name in ("longitude", "latitude"):
        field, value = LOCATION.field(name), row.get(name)
        if not (isinstance(field, Number) and is_number(value) and field.allows(value)):
            return None
    return {"type": "Point", "coordinates": [row["longitude"], row["latitude"]]}

"""Invented buildings, with every element placed so that their plans can be drawn."""

from itertools import pairwise

from survey_forms.types.survey import Element, Structure, SurveyDocument


def frame(bays_x: int, bays_y: int, storeys: int, column_cm: int, *, parapets: bool = False) -> SurveyDocument:
    """Concrete frames on a 6 m grid. Parapets shorten the columns of the front."""
    xs, ys = _axes(bays_x, 6), _axes(bays_y, 6)
    columns: list[Element] = [
        {
            "kind": "column",
            "label": f"{'ABCDEFGH'[row]}{place + 1}",
            "size_x_cm": column_cm,
            "size_y_cm": column_cm,
            "clear_height_m": 2.7,
            "x_m": x,
            "y_m": y,
        }
        for row, y in enumerate(ys)
        for place, x in enumerate(xs)
    ]
    for column in columns[: len(xs)] if parapets else ():
        column["clear_height_x_m"] = 0.9
    structure: Structure = {"system": "frames", "concrete_strength_kgf_cm2": 210, "unit_weight_tf_m2": 1.0}
    return _building(structure, xs, ys, storeys, 3.2, columns)


def walled(kind: str, bays_x: int, storeys: int, thickness_cm: int, solid: float) -> SurveyDocument:
    """Rooms on both sides of a spine wall. `solid` is the share of each wall that openings leave."""
    xs, ys = _axes(bays_x, 4), _axes(2, 5)
    along = [("x", (left + right) / 2, y, right - left) for y in ys for left, right in pairwise(xs)]
    across = [("y", x, (front + back) / 2, back - front) for x in xs for front, back in pairwise(ys)]
    walls: list[Element] = [
        {
            "kind": kind,
            "label": f"M{number}",
            "direction": direction,
            "length_m": round(span * solid, 1),
            "thickness_cm": thickness_cm,
            "x_m": x,
            "y_m": y,
        }
        for number, (direction, x, y, span) in enumerate(along + across, start=1)
    ]
    strength: Structure = (
        {"concrete_strength_kgf_cm2": 250} if kind == "concrete_wall" else {"masonry_shear_strength_kgf_cm2": 6}
    )
    return _building(strength | {"system": "walls", "unit_weight_tf_m2": 0.8}, xs, ys, storeys, 2.8, walls)


def earthen(length_x_m: int, length_y_m: int) -> SurveyDocument:
    return _building({"system": "earthen"}, [0, length_x_m], [0, length_y_m], 1, 3.0, [])


def _axes(bays: int, spacing_m: int) -> list[float]:
    return [spacing_m * axis for axis in range(bays + 1)]


def _building(
    structure: Structure, xs: list[float], ys: list[float], storeys: int, height_m: float, elements: list[Element]
) -> SurveyDocument:
    return {
        "structure": structure,
        "plan": {"length_x_m": xs[-1], "length_y_m": ys[-1], "symmetric": True, "axes_x_m": xs, "axes_y_m": ys},
        "storeys": [
            {
                "id": f"s{level}",
                "height_m": height_m,
                "area_m2": xs[-1] * ys[-1],
                "elements": [each | {"id": f"s{level}e{number}"} for number, each in enumerate(elements, start=1)],
            }
            for level in range(1, storeys + 1)
        ],
    }

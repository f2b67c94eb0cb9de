"""Small surveys for the methods' tests."""

from server.methods import assess
from survey_forms.checks.validation import errors

WALL_KINDS = ("concrete_wall", "confined_wall", "unreinforced_wall", "infill_wall")


def column(size=40, **more):
    return {"kind": "column", "size_x_cm": size, "size_y_cm": size, **more}


def wall(kind="concrete_wall", length_m=4, direction="x", **more):
    return {"kind": kind, "direction": direction, "length_m": length_m, "thickness_cm": 20, **more}


def storey(*elements, **more):
    return {"height_m": 3, "area_m2": 100, "weight_tf": 100, "elements": list(elements) or [column()], **more}


def survey(*storeys, structure=(), plan=(), condition=(), **more):
    """Regular and sound, with f'c = 200 and 100 tf a storey, so that expected values are easy to work by hand."""
    return {
        "format": 1,
        "id": "00000000-0000-4000-8000-000000000001",
        "facility": {"name": "Example"},
        "block": "A",
        "surveyed_on": "2026-01-15",
        "structure": {
            "system": "frames",
            "concrete_strength_kgf_cm2": 200,
            "masonry_shear_strength_kgf_cm2": 5,
            **dict(structure),
        },
        "site": {"demand": "custom", "eso": 0.8, "z": 1},
        "plan": {"length_x_m": 10, "length_y_m": 10, "symmetric": True, **dict(plan)},
        "condition": {"findings": [], **dict(condition)},
        "storeys": [
            {**each, "id": f"s{level}", "elements": with_ids(each["elements"], f"s{level}e")}
            for level, each in enumerate(storeys or [storey()], 1)
        ],
        **more,
    }


def post(top=(), kind="confined_wall", thickness_cm=14, soil="C", hazards=None, **structure):
    """A sound rural post under a sheet roof, of unknown weight: 112 m², with 25 m of wall each way."""
    walls = [wall(kind, 2.5, direction, thickness_cm=thickness_cm, count=10) for direction in "xy"]
    measures = {"height_m": 2.4, "area_m2": 112, "weight_tf": None, "roof": "light", "ring_beam": "yes"}
    return survey(
        storey(*walls, **measures | dict(top)),
        structure={"system": "walls", "weight_source": "unknown", **structure},
        plan={"length_x_m": 14, "length_y_m": 8},
        site={"demand": "nch433", "zone": 3, "soil": soil, "hazards": hazards},
    )


def codes(document, settings=None):
    """The outcome, and each of its reasons once."""
    outcome = assessed(document, settings)["outcome"]
    return outcome["code"], list(dict.fromkeys(reason["code"] for reason in outcome["reasons"]))


def with_ids(items, prefix):
    return [{**item, "id": f"{prefix}{number}"} for number, item in enumerate(items, 1)]


def assessed(document, settings=None):
    assert errors(document) == []
    return assess(document, settings)


def mismatches(actual, expected, path="", tolerance=1e-6):
    """Where a result differs from what is expected of it. Keys beyond the expected ones are ignored."""
    if isinstance(expected, dict):
        return [found for key in expected for found in mismatches(actual[key], expected[key], f"{path}.{key}")]
    if isinstance(expected, list) and len(actual) == len(expected):
        return [found for at, item in enumerate(expected) for found in mismatches(actual[at], item, f"{path}[{at}]")]
    numbers = all(type(value) in (int, float) for value in (actual, expected))
    same = abs(actual - expected) <= tolerance if numbers else type(actual) is type(expected) and actual == expected
    return [] if same else [f"{path}: {actual!r} is not {expected!r}"]

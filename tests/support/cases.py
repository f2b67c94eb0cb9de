"""The example surveys and their expected results, computed from the methods in exact fractions."""

import json
from pathlib import Path

CASES = Path(__file__).parent.parent / "cases"
CASE_NAMES = sorted(path.name.removesuffix(".expected.json") for path in CASES.glob("*.expected.json"))


def load_case(name):
    return json.loads((CASES / f"{name}.json").read_text(encoding="utf-8"))


def load_misleading(name):
    """An invented building that Hirosawa's index alone would pass, or advise badly."""
    return load_case(f"misleading/{name}")


def load_expected(name):
    return load_case(f"{name}.expected")

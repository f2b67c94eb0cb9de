"""How the time to assess a survey grows with its elements."""

from collections.abc import Callable
from functools import partial
from timeit import repeat
from typing import Any

from benchmarks.reporting import row
from server.methods import assess
from server.methods.advice import advise
from survey_forms.checks.validation import validate
from survey_forms.schema.building import SOURCE_FIELDS
from tests.server.methods.buildings import WALL_KINDS, column, storey, survey, wall

SIZES = (300, 3_000)
STOREYS = 5
ROUNDS = 30


def hospital(elements: int) -> dict[str, Any]:
    """Every kind of element, each placed so that eccentricity is computed, and too heavy to pass."""

    def element(number: int) -> dict[str, Any]:
        position = {"x_m": number % 30 * 3, "y_m": number // 30 * 3}
        if number % 2:
            return column(**position)
        return wall(WALL_KINDS[number // 2 % 4], 2, "xy"[number // 8 % 2], **position)

    each = elements // STOREYS
    floor = storey(*map(element, range(each)), area_m2=each * 9, weight_tf=each * 9)
    return survey(*[floor] * STOREYS, plan={"length_x_m": 90, "length_y_m": 60})


def unknown_hospital(elements: int) -> dict[str, Any]:
    """The costliest case: every value unknown, and a demand that the two ends of their ranges answer differently."""
    known = hospital(elements)
    storeys = [each | {"weight_tf": None} for each in known["storeys"]]
    sources = dict.fromkeys(SOURCE_FIELDS.values(), "unknown")
    unknown = known | {"structure": {"system": "mixed", **sources}, "storeys": storeys}
    return unknown | {"site": {"demand": "custom", "eso": 1.5 * assess(unknown)["hirosawa"]["is_min"], "z": 1}}


def best_ms(work: Callable[[], object]) -> float:
    """The quickest round, which other work on the machine disturbs least."""
    return 1000 * min(repeat(work, number=1, repeat=ROUNDS))


def main() -> None:
    small, large = SIZES
    for name, work, make in (
        ("Assessing", assess, hospital),
        ("Assessing, with every value unknown,", assess, unknown_hospital),
        ("Validating", validate, hospital),
        ("Advising on", advise, hospital),
    ):
        few, many = (best_ms(partial(work, make(size))) for size in SIZES)
        measured = f"{few:.1f} / {many:.1f} ms ({many / few:.1f} times)"
        row(
            f"{name} {small} / {large:,} elements",
            measured,
            f"at most {large // small} times",
            many / few <= large / small,
        )


if __name__ == "__main__":
    main()

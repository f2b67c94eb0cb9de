"""The reasons that come from the methods' results, and so may differ between the ends of an unknown value's range."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from server.methods.building import at_least, predominates
from server.methods.hirosawa.strength import INDEX_CLASSES
from server.methods.method import computed
from server.methods.unknowns import STRUCTURE_FIELDS
from survey_forms.types.indices import HirosawaRow, MeliRow, ShigaRow, StoreyRow
from survey_forms.types.results import Reason, ResultDocument
from survey_forms.types.study_results import DriftRow


class Check(NamedTuple):
    """`method` is the one whose result it reads, beside Hirosawa's."""

    method: str
    reasons: Callable[[str, ResultDocument], Iterator[Reason]]


def _at(code: str, row: StoreyRow) -> Reason:
    return {"code": code, "level": row["level"], "direction": row["direction"]}


def _by_storey(method: str, holds: Callable[[Any], bool]) -> Check:
    return Check(method, lambda code, result: (_at(code, row) for row in result[method]["storeys"] if holds(row)))


def _fails(row: HirosawaRow | DriftRow) -> bool:
    return not row["passes"]


def _main_walls_fail(row: MeliRow | ShigaRow) -> bool:
    """A result of the first version has no `too_few`."""
    return row["passes"] is False and row.get("too_few", True)


def _too_few_walls(code: str, result: ResultDocument) -> Iterator[Reason]:
    """Walls that are not a storey's main strength, and yet are what lets it reach the demand."""
    methods = (computed(result[name])["storeys"] for name in ("hirosawa", "meli", "shiga"))
    for own, *of_walls in zip(*methods, strict=True):
        if own["passes"] and any(row.get("too_few") and not row["applies"] for row in of_walls):
            yield _at(code, own)


def _is_mostly_plain_masonry(row: HirosawaRow) -> bool:
    """By section, so that weaker masonry does not count for less."""
    areas = {index: sum(row["areas_cm2"].get(name, 0) for name in classes) for index, classes in INDEX_CLASSES.items()}
    return predominates(areas["a"], areas.values())


def _close_call(code: str, result: ResultDocument) -> Iterator[Reason]:
    for name in dict.fromkeys(flip["input"] for flip in computed(result["sensitivity"])["flips"]):
        yield {"code": code, "address": ["structure", STRUCTURE_FIELDS[name]], "detail": name}


def _infill_period(code: str, result: ResultDocument) -> Iterator[Reason]:
    hirosawa, iso = computed(result["hirosawa"]), computed(result["sensitivity"]).get("infilled_iso", 0)
    if hirosawa["verdict"] == "safe" and not at_least(hirosawa["is_min"], iso):
        yield {"code": code}


def _joint(code: str, result: ResultDocument) -> Iterator[Reason]:
    drift = result["drift"]
    if drift["joint_passes"] is False:
        yield {"code": code, "address": ["plan", "joint_width_cm"], "passes_at": drift["joint_needed_cm"]}


def _irregular(code: str, result: ResultDocument) -> Iterator[Reason]:
    for row in computed(result["regularity"])["storeys"]:
        for flag in row["flags"]:
            if flag == "eccentricity":
                yield {**_at(code, row), "detail": flag}
            elif flag in ("area", "weight") and row["direction"] == "x":
                yield {"code": code, "level": row["level"], "detail": flag}


def _outside_scope(code: str, result: ResultDocument) -> Iterator[Reason]:
    meli_covers_it = all(row["applies"] for row in computed(result["meli"])["storeys"])
    for limit in computed(result["hirosawa"])["scope"]:
        if limit != "no_concrete" or not meli_covers_it:
            yield {"code": code, "address": ["storeys"], "detail": limit}


CHECKS = {
    "hirosawa_fails": _by_storey("hirosawa", _fails),
    "meli_fails": _by_storey("meli", _main_walls_fail),
    "shiga_fails": _by_storey("shiga", _main_walls_fail),
    "too_few_walls": Check("shiga", _too_few_walls),
    "drift_fails": _by_storey("drift", _fails),
    "joint_fails": Check("drift", _joint),
    "soft_storey": _by_storey("regularity", lambda row: "stiffness" in row["flags"]),
    "weak_storey": _by_storey("regularity", lambda row: "strength" in row["flags"]),
    "unreinforced_masonry": _by_storey("hirosawa", _is_mostly_plain_masonry),
    "close_call": Check("sensitivity", _close_call),
    "infill_period": Check("sensitivity", _infill_period),
    "irregular": Check("regularity", _irregular),
    "outside_scope": Check("meli", _outside_scope),
}


def failed_checks(result: ResultDocument) -> list[Reason]:
    """Of the methods that the result holds. On isolators, the demand behind them all does not apply."""
    if result["hirosawa"] and "isolated" in result["hirosawa"]["scope"]:
        return [{"code": "outside_scope", "address": ["structure", "isolated"], "detail": "isolated"}]
    return [
        reason for code, check in CHECKS.items() if result.get(check.method) for reason in check.reasons(code, result)
    ]

"""The reasons that come from the methods' results, and so may differ between the ends of an unknown value's range."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from server.methods.building import predominates
from server.methods.method import computed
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


def _fails(row: HirosawaRow | MeliRow | ShigaRow | DriftRow) -> bool:
    return row["passes"] is False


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
    "meli_fails": _by_storey("meli", _fails),
    "shiga_fails": _by_storey("shiga", _fails),
    "drift_fails": _by_storey("drift", _fails),
    "joint_fails": Check("drift", _joint),
    "soft_storey": _by_storey("regularity", lambda row: "stiffness" in row["flags"]),
    "weak_storey": _by_storey("regularity", lambda row: "strength" in row["flags"]),
    "unreinforced_masonry": _by_storey("hirosawa", lambda row: predominates(row["c"]["a"], row["c"].values())),
    "irregular": Check("regularity", _irregular),
    "outside_scope": Check("meli", _outside_scope),
}


def failed_checks(result: ResultDocument) -> list[Reason]:
    """Of the methods that the result holds."""
    return [
        reason for code, check in CHECKS.items() if result.get(check.method) for reason in check.reasons(code, result)
    ]

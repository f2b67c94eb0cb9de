"""The reasons that come from the methods' results, and so may differ between the ends of an unknown value's range."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from server.methods.building import Document, predominates

if TYPE_CHECKING:
    from survey_forms.domain.outcomes import Reason


class Check(NamedTuple):
    """`method` is the one whose result it reads, beside Hirosawa's."""

    method: str
    reasons: Callable[[str, Document], Iterator[Reason]]


def _at(code: str, row: Document) -> Reason:
    return {"code": code, "level": row["level"], "direction": row["direction"]}


def _by_storey(method: str, holds: Callable[[Document], bool]) -> Check:
    return Check(method, lambda code, result: (_at(code, row) for row in result[method]["storeys"] if holds(row)))


def _fails(row: Document) -> bool:
    return row["passes"] is False


def _joint(code: str, result: Document) -> Iterator[Reason]:
    drift = result["drift"]
    if drift["joint_passes"] is False:
        yield {"code": code, "address": ["plan", "joint_width_cm"], "passes_at": drift["joint_needed_cm"]}


def _irregular(code: str, result: Document) -> Iterator[Reason]:
    for row in result["regularity"]["storeys"]:
        for flag in row["flags"]:
            if flag == "eccentricity":
                yield {**_at(code, row), "detail": flag}
            elif flag in ("area", "weight") and row["direction"] == "x":
                yield {"code": code, "level": row["level"], "detail": flag}


def _outside_scope(code: str, result: Document) -> Iterator[Reason]:
    meli_covers_it = all(row["applies"] for row in result["meli"]["storeys"])
    for limit in result["hirosawa"]["scope"]:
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


def failed_checks(result: Document) -> list[Reason]:
    """Of the methods that the result holds."""
    return [
        reason for code, check in CHECKS.items() if result.get(check.method) for reason in check.reasons(code, result)
    ]

"""Where an index that applies passes a storey that Hirosawa fails, or the reverse."""

from typing import TypedDict

from server.methods.method import Inputs, Method


class Disagreement(TypedDict):
    method: str
    level: int
    direction: str
    passes: bool


def assess(given: Inputs) -> list[Disagreement]:
    if not given.results["hirosawa"]:
        return []
    return [
        {"method": method, "level": row["level"], "direction": row["direction"], "passes": row["passes"]}
        for method in ("meli", "shiga")
        for row, own in zip(given.results[method]["storeys"], given.results["hirosawa"]["storeys"], strict=True)
        if row["applies"] and row["passes"] != own["passes"]
    ]


METHOD = Method("disagreements", assess, any_system=True, has_section=False)

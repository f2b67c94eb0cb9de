"""A conflict that a tablet met by itself, as it comes with a revision: over the wire, or in a rescue file."""

from typing import Annotated, Any

from pydantic import BaseModel, Field

from survey_forms.types.sync import ConflictView

MAX_CLASHES = 500
Handover = Annotated[str, Field(min_length=16, max_length=64)]


class _Side(BaseModel):
    by: str = Field(default="", max_length=100)


class Clash(BaseModel):
    id: str = Field(pattern=r"^[A-Za-z0-9_-]{1,64}$")
    address: list[str] = Field(min_length=1, max_length=12)
    values: list[Any] = Field(min_length=2, max_length=2)
    sides: list[_Side] = Field(min_length=2, max_length=2)


def as_conflicts(clashes: list[Clash] | None) -> list[ConflictView]:
    return [
        {
            "id": each.id,
            "address": each.address,
            "values": each.values,
            "sides": [{"by": side.by, "at": None} for side in each.sides],
        }
        for each in (clashes or [])[:MAX_CLASHES]
    ]

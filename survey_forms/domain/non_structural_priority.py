"""The priority of a non-structural item (outside the sources: PAHO's hospital guides)."""

from __future__ import annotations

from survey_forms.schema.non_structural import RATINGS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from survey_forms.types.survey import NonStructuralItem


def priority(item: NonStructuralItem) -> int | None:
    """From 1, the most pressing, to 9: by consequence, then by vulnerability. None until both are rated."""
    order = list(RATINGS)
    if item.get("consequence") not in order or item.get("vulnerability") not in order:
        return None
    return 3 * order.index(item["consequence"]) + order.index(item["vulnerability"]) + 1

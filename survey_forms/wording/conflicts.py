"""What to ask about a conflict whose two values can both be kept, and how to show two records that differ in part."""

from __future__ import annotations

from survey_forms.engine.settling import BOTH, SAME_STOREYS, names_at_stake, way_to_keep_both
from survey_forms.i18n import N_, _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from survey_forms.types.sync import ConflictView, MergeConflict

_QUESTIONS = {
    "levels": N_("Each added a storey here. Is it the same storey?"),
    "census": N_("Each filled this storey. If they are the same columns and walls, keep one list."),
}


def both_question(conflict: ConflictView) -> str:
    question = _QUESTIONS.get(way_to_keep_both(conflict))
    return _(question) if question else ""


def both_choices(conflict: ConflictView) -> list[tuple[int, str]]:
    """Each way of keeping both, by its number."""
    way = way_to_keep_both(conflict)
    if way != "levels":
        text = _("Keep both texts") if way == "both" else _("They are different elements: keep both lists")
        return [(BOTH, text)] if way else []
    return [
        (SAME_STOREYS, _("The same storey: keep both")),
        (BOTH, _("Different storeys: the first is below ({name})", name=conflict["sides"][0]["by"])),
        (BOTH + 1, _("Different storeys: the second is below ({name})", name=conflict["sides"][1]["by"])),
    ]


def shown_values(conflict: MergeConflict) -> list[Any]:
    """Of two records, only what is being chosen."""
    values = conflict["values"]
    if not (isinstance(values[0], dict) and isinstance(values[1], dict)):
        return values
    names = names_at_stake(conflict)
    return [{name: value[name] for name in value if name in names} for value in values]

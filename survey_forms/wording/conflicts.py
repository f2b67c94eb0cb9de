"""The question to ask when two people have each added storeys, or filled the same one."""

from __future__ import annotations

from survey_forms.engine.merging import choices_for
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from survey_forms.types.sync import ConflictView


def both_question(conflict: ConflictView) -> str:
    choices = choices_for(conflict)
    if choices == 4:
        return _("Each added a storey here. If it is the same storey, keep one: both would count it twice.")
    return _("Each filled this storey. If they are the same columns and walls, keep one list.") if choices == 3 else ""


def both_choices(conflict: ConflictView) -> list[tuple[int, str]]:
    """Each way of keeping both, by its number."""
    if choices_for(conflict) < 4:
        return [(2, _("They are different elements: keep both lists"))] if choices_for(conflict) == 3 else []
    return [
        (2, _("Different storeys: the first is below ({name})", name=conflict["sides"][0]["by"])),
        (3, _("Different storeys: the second is below ({name})", name=conflict["sides"][1]["by"])),
    ]

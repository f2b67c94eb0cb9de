"""What is valid, and yet worth a look while the surveyor is still in the building. Safe on drafts."""

from __future__ import annotations

from survey_forms.domain.damage import crack_grade
from survey_forms.domain.elements import running_areas_m2
from survey_forms.domain.materials import gets_indices
from survey_forms.i18n import _
from survey_forms.numbers import format_number, ratio
from survey_forms.schema.building import SOURCE_FIELDS
from survey_forms.schema.non_structural import CHECKLIST
from survey_forms.schema.storeys import DIRECTIONS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from survey_forms.types.problems import Problem
    from survey_forms.types.survey import SurveyDocument

# Of the storey above. It only raises a question, and enters no index.
LEAST_SECTION_SHARE = 0.7
_AT_A_TIME = 10


def reminders(survey: SurveyDocument) -> Iterator[Problem | None]:
    """With None wherever the work may pause."""
    storeys = list(survey.get("storeys") or []) if gets_indices(survey) else []
    areas = []
    for storey in storeys:
        elements, total = list(storey.get("elements") or []), running_areas_m2([])
        for start in range(0, len(elements), _AT_A_TIME):
            some = running_areas_m2(elements[start : start + _AT_A_TIME])
            total = {name: total[name] + some[name] for name in total}
            yield None
        areas.append(total)
    has_walls = (survey.get("structure") or {}).get("system") in ("walls", "mixed")
    for level, storey in enumerate(storeys):
        if storey.get("elements"):
            above = areas[level + 1] if level + 1 < len(areas) else None
            yield from _of_a_storey(["storeys", storey["id"], "elements"], areas[level], above, has_walls)
    structure = survey.get("structure") or {}
    for name, source in SOURCE_FIELDS.items() if storeys else ():
        if structure.get(name) is not None and not structure.get(source):
            yield _reminder(["structure", source], "no_source", _("The report should say where this value comes from."))
    shown = {photo.get("subject") for photo in survey.get("photos") or []}
    for crack in survey.get("cracks") or []:
        if crack["id"] not in shown and crack_grade(crack) == "severe":
            yield _reminder(["cracks", crack["id"], "photos"], "no_photo", _("A severe crack, with no photo."))
    open_items = [field.name for field in CHECKLIST.fields if not (survey.get("checklist") or {}).get(field.name)]
    if open_items:
        message = _("Unanswered: {count} of {all}.", count=len(open_items), all=len(CHECKLIST.fields))
        yield _reminder(["checklist", open_items[0]], "checklist_open", message)


def _of_a_storey(
    address: list[str], own: dict[str, float], above: dict[str, float] | None, has_walls: bool
) -> list[Problem]:
    found = []
    for direction in DIRECTIONS:
        axis = direction.upper()
        section, over = own[direction] + own["columns"], above[direction] + above["columns"] if above else 0
        if not own[direction] and (has_walls or not own["columns"]):
            found.append(_reminder(address, "no_walls", _("No wall along {axis}. Is one missing?", axis=axis)))
        elif over and ratio(section, over) < LEAST_SECTION_SHARE:
            message = _(
                "Along {axis} it has {share} % of the section of the storey above. Is something missing?",
                axis=axis,
                share=format_number(100 * section // over),
            )
            found.append(_reminder(address, "less_section", message))
    return found


def _reminder(address: list[str], code: str, message: str) -> Problem:
    return {"address": address, "path": "", "severity": "warning", "code": code, "message": message}

"""What is valid, and yet worth a look while the surveyor is still in the building. Safe on drafts."""

from __future__ import annotations

from survey_forms.domain.damage import crack_grade
from survey_forms.domain.elements import has_section, running_areas_m2, share
from survey_forms.domain.materials import gets_indices, is_unknown
from survey_forms.domain.neighbours import is_partly_placed
from survey_forms.i18n import _
from survey_forms.numbers import format_number, is_number, is_positive, ratio
from survey_forms.schema.building import SOURCE_FIELDS
from survey_forms.schema.non_structural import CHECKLIST
from survey_forms.schema.observations import FINDING_LABELS
from survey_forms.schema.storeys import BEARING_MASONRY_KINDS, DIRECTIONS, ROOFS_WITHOUT_SLAB

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from survey_forms.types.problems import Problem
    from survey_forms.types.survey import Plan, Storey, SurveyDocument

# Of the storey above. It only raises a question, and enters no index.
LEAST_SECTION_SHARE = 0.7
# Of the plan's side. Drawn between its columns, a façade falls somewhat short of it.
FACADE_SHARE = 0.85
_ON_THE_EDGE_M = 0.5
_CRACKED_MEMBERS = {"wall_cracks": "wall", "inclined_column_cracks": "column"}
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
            yield from _of_the_layout(storey, survey.get("plan") or {})
    structure = survey.get("structure") or {}
    if storeys:
        yield _of_the_roof(survey, storeys[-1])
    if structure.get("with_plaster") is None and [1 for each in areas if each["x"] or each["y"]]:
        yield _reminder(["structure", "with_plaster"], "plaster_open", _("Not answered yet."))
    for name, source in SOURCE_FIELDS.items() if storeys else ():
        if structure.get(name) is not None and not structure.get(source):
            yield _reminder(["structure", source], "no_source", _("The report should say where this value comes from."))
    cracked = [crack.get("member") for crack in survey.get("cracks") or []]
    condition = survey.get("condition") or {}
    for finding in condition.get("findings") or []:
        if finding in _CRACKED_MEMBERS and _CRACKED_MEMBERS[finding] not in cracked:
            message = _("“{finding}” is ticked. Record the widest one.", finding=_(FINDING_LABELS[finding]))
            yield _reminder(["cracks"], "cracks_not_recorded", message)
    if (survey.get("earlier") or {}).get("damage_category") in (0, 1, 2) and condition.get("damage_category") is None:
        yield _reminder(["condition", "damage_category"], "category_open", _("Not answered yet."))
    shown = {photo.get("subject") for photo in survey.get("photos") or []}
    for crack in survey.get("cracks") or []:
        if crack["id"] not in shown and crack.get("width_mm") and crack_grade(crack) == "severe":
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


def _of_the_layout(storey: Storey, plan: Plan) -> Iterator[Problem | None]:
    address = ["storeys", storey["id"], "elements"]
    if is_partly_placed(storey):
        message = _("Only some have a position. Place them all, or the torsion cannot be checked and it cannot pass.")
        yield _reminder(address, "partly_placed", message)
    for direction in DIRECTIONS:
        yield None
        if _has_blind_facade(storey, plan, direction):
            message = _("A whole façade along {axis} has no door or window. Is that so?", axis=direction.upper())
            yield _reminder(address, "no_openings", message)


def _has_blind_facade(storey: Storey, plan: Plan, direction: str) -> bool:
    across = "y" if direction == "x" else "x"
    side, width = plan.get(f"length_{direction}_m"), plan.get(f"length_{across}_m")
    if not (is_positive(side) and is_positive(width)):
        return False
    elements = storey.get("elements") or []
    walls = [each for each in elements if each.get("kind") != "column" and has_section(each) and share(each, direction)]
    lines = [[wall] for wall in walls if not is_number(wall.get(f"{across}_m"))]
    placed = [(wall, wall[f"{across}_m"]) for wall in walls if is_number(wall.get(f"{across}_m"))]
    lines += [[wall for wall, at in placed if abs(at - edge) <= _ON_THE_EDGE_M] for edge in (0, width)]
    blind = [line for line in lines if not [1 for wall in line if wall.get("openings")]]
    return max([0, *[sum([wall["length_m"] for wall in line]) for line in blind]]) >= FACADE_SHARE * side


def _of_the_roof(survey: SurveyDocument, top: Storey) -> Problem | None:
    has_masonry = [1 for each in top.get("elements") or [] if each.get("kind") in BEARING_MASONRY_KINDS]
    if top.get("roof") is None and (has_masonry or is_unknown(survey, "unit_weight_tf_m2")):
        return _reminder(["storeys", top["id"], "roof"], "roof_open", _("Not answered yet."))
    if top.get("roof") in ROOFS_WITHOUT_SLAB and has_masonry and top.get("ring_beam") is None:
        return _reminder(["storeys", top["id"], "ring_beam"], "roof_open", _("Not answered yet."))
    return None


def _reminder(address: list[str], code: str, message: str) -> Problem:
    return {"address": address, "path": "", "severity": "warning", "code": code, "message": message}

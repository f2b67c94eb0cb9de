"""Whether the elements agree with their floor and their system, and the site with the register. Safe on drafts."""

from __future__ import annotations

from survey_forms.checks.confirmations import mark_doubtful
from survey_forms.checks.rules import oversized_measure
from survey_forms.domain.elements import has_section, running_areas_m2, sides_cm
from survey_forms.domain.materials import gets_indices
from survey_forms.engine.describing import display
from survey_forms.engine.places import place_at
from survey_forms.i18n import N_, _
from survey_forms.numbers import format_number, is_positive
from survey_forms.schema.building import SYSTEM_LABELS
from survey_forms.schema.site import CHILE_SOIL_LETTERS, SITE, UNKNOWN_SOIL
from survey_forms.schema.storeys import (
    BEARING_MASONRY_KINDS,
    CONCRETE_KINDS,
    DIRECTIONS,
    USUAL_LENGTH_M,
    USUAL_SIDE_CM,
    USUAL_THICKNESS_CM,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from survey_forms.types.problems import Problem
    from survey_forms.types.survey import Element, Record, Site, SurveyDocument

    Sections = dict[str, dict[str, float]]

# These only raise a question, and enter no index. The first two are shares of the floor, for one direction.
MOST_CONCRETE_SHARE = 0.08
MOST_MASONRY_SHARE = 0.15
LEAST_FLOOR_PER_COLUMN_M2 = 3
# Of the section of columns and structural walls together, a system has at least this much of what it is named for.
LEAST_SHARE_OF_COLUMNS = {"frames": 0.75, "mixed": 0.1}
LEAST_SHARE_OF_WALLS = 0.25

_KINDS = {"concrete": CONCRETE_KINDS, "bearing": BEARING_MASONRY_KINDS, "infill": ("infill_wall",)}
_AT_A_TIME = 10


def agreement_steps(survey: SurveyDocument) -> Iterator[Problem | None]:
    """Confirmed or not, with None wherever the work may pause."""
    whole = _no_sections()
    for storey in list(survey.get("storeys") or []) if gets_indices(survey) else []:
        elements, own = list(storey.get("elements") or []), _no_sections()
        for start in range(0, len(elements), _AT_A_TIME):
            usual = [each for each in elements[start : start + _AT_A_TIME] if _is_usual(each, survey)]
            for group, kinds in _KINDS.items():
                some = [each for each in usual if each["kind"] in kinds]
                for name, area in running_areas_m2(some).items():
                    own[group][name] += area
                    whole[group][name] += area
            yield None
        yield _crowded(survey, storey, own)
    yield _other_system(survey, whole)


def fitting_system(survey: SurveyDocument) -> str | None:
    """The one that its elements suggest, if they contradict its own."""
    found = [each for each in agreement_steps(survey) if each and each["code"] == "differs_from_elements"]
    return str(found[0]["suggestions"][0]["value"]) if found else None


def _is_usual(element: Element, survey: SurveyDocument) -> bool:
    """One slip raises one question, and a larger size has raised its own."""
    if not has_section(element) or oversized_measure(element, survey.get("plan") or {}):
        return False
    if element["kind"] == "column":
        return max(sides_cm(element)) <= USUAL_SIDE_CM[1]
    return element["length_m"] <= USUAL_LENGTH_M[1] and element["thickness_cm"] <= USUAL_THICKNESS_CM[1]


def _no_sections() -> Sections:
    return {group: running_areas_m2([]) for group in _KINDS}


def _crowded(survey: SurveyDocument, storey: Record, sections: Sections) -> Problem | None:
    area, address = storey.get("area_m2"), ["storeys", storey["id"]]
    if not is_positive(area):
        return None
    concrete = max(sections["concrete"].values())
    masonry = max([sections["bearing"][way] + sections["infill"][way] for way in DIRECTIONS])
    if concrete > MOST_CONCRETE_SHARE * area or masonry > MOST_MASONRY_SHARE * area:
        section = sum([sum(each.values()) for each in sections.values()])
        text = N_("Its columns and walls take up {share} % of it. Check their counts and sizes too.")
        message = _(text, share=format_number(100 * section / area, 0))
        return _doubt(survey, address, "area_m2", "crowded_floor", message, section)
    counts = [each.get("count") or 1 for each in storey.get("elements") or [] if each.get("kind") == "column"]
    columns = sum([each for each in counts if is_positive(each)])
    if columns * LEAST_FLOOR_PER_COLUMN_M2 > area:
        message = _("Too small for its {count} columns. Check their counts too.", count=format_number(columns))
        return _doubt(survey, address, "area_m2", "crowded_floor", message, columns)
    return None


def _other_system(survey: SurveyDocument, sections: Sections) -> Problem | None:
    """The system gives the period, and a longer period lowers any demand but the engineer's own."""
    system, columns = (survey.get("structure") or {}).get("system"), sections["concrete"]["columns"]
    # A column resists both ways, and a wall one.
    walls = sum([sections[group][way] for group in ("concrete", "bearing") for way in DIRECTIONS]) / 2
    if not columns + walls or (survey.get("site") or {}).get("demand") == "custom":
        return None
    share, has_infill = columns / (columns + walls), any(sections["infill"].values())
    lacks_columns = share < LEAST_SHARE_OF_COLUMNS.get(system or "", 0)
    lacks_walls = 1 - share < LEAST_SHARE_OF_WALLS if system == "walls" else not (walls or has_infill)
    if not (lacks_columns or (lacks_walls and system in ("walls", "mixed"))):
        return None
    fitting = "frames" if share >= LEAST_SHARE_OF_COLUMNS["frames"] else "mixed"
    fitting = "walls" if share < LEAST_SHARE_OF_COLUMNS["mixed"] else fitting
    message = _("The columns and walls that were entered suggest “{system}”.", system=_(SYSTEM_LABELS[fitting]))
    problem = _doubt(survey, ["structure"], "system", "differs_from_elements", message, [system, columns, walls])
    return {**problem, "suggestions": [{"value": fitting, "text": _(SYSTEM_LABELS[fitting])}]}


def register_problems(survey: SurveyDocument, registered: Site | None) -> list[Problem]:
    """Where the site contradicts what the register gives for this block, confirmed or not."""
    site: Record = survey.get("site") or {}
    given: Record = registered or {}
    if not (gets_indices(survey) and (given.get("zone") or given.get("soil"))):
        return []
    problems: list[Problem] = []
    # A zone or a soil means something only under its own code.
    for name in ("zone", "soil") if site.get("demand") == given["demand"] else ("demand",):
        sides = [site.get(name), given.get(name)]
        field, classes = SITE.field(name), [CHILE_SOIL_LETTERS.get(side or "", side) for side in sides]
        if field and None not in sides and UNKNOWN_SOIL not in sides and classes[0] != classes[1]:
            text = display(field.variant(given), given[name])
            message = _("The register gives “{value}”.", value=text)
            problem = _doubt(survey, ["site"], name, "differs_from_register", message, _compared(name, given, site))
            problems.append({**problem, "suggestions": [{"value": given[name], "text": text}]})
    return problems


def _compared(name: str, given: Record, site: Record) -> Any:
    """Under another code, every value of either side takes part."""
    return [given, {**site, "hazards": None}] if name == "demand" else [site[name], given[name]]


def _doubt(survey: SurveyDocument, address: list[str], name: str, code: str, message: str, against: Any) -> Problem:
    place = place_at(survey, address)
    problem = place.warning(name, code, message, against)
    mark_doubtful(place, problem)
    return problem

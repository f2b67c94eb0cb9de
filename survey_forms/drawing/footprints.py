"""Where things stand on a storey's plan, in metres from its lower left corner.

Drafts hold half-typed text, so whatever cannot be placed is None.
"""

from __future__ import annotations

from survey_forms.domain.elements import is_round
from survey_forms.domain.neighbours import FARTHEST_M, section_of
from survey_forms.engine.addresses import items_in
from survey_forms.engine.numbering import number_of
from survey_forms.numbers import is_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeGuard

    from survey_forms.types.drawings import Axes, Box, Point
    from survey_forms.types.survey import Crack, Element, Record, Storey, SurveyDocument

    PlacedCrack = tuple[str, Crack, Point | None]

OBSERVATION_SIGN = "O"


def position(item: Element | Crack) -> Point | None:
    x, y = item.get("x_m"), item.get("y_m")
    return (x, y) if _within_reach(x) and _within_reach(y) else None


def footprint(element: Element) -> Box | None:
    centre = position(element)
    if centre is None or element.get("count") not in (None, 1):
        return None
    if is_round(element) or element.get("angle_deg") is not None:
        section = section_of(element)
        return section.box if section else None
    direction = element.get("direction")
    if element.get("kind") == "column":
        size_x, size_y = _size_m(element, "size_x_cm", 100), _size_m(element, "size_y_cm", 100)
    elif direction in ("x", "y"):
        length, thickness = _size_m(element, "length_m", 1), _size_m(element, "thickness_cm", 100)
        size_x, size_y = (length, thickness) if direction == "x" else (thickness, length)
    else:
        return None
    if not size_x or not size_y:
        return None
    x, y = centre
    return x - size_x / 2, y - size_y / 2, x + size_x / 2, y + size_y / 2


def axes(survey: SurveyDocument, direction: str) -> list[float]:
    positions = (survey.get("plan") or {}).get(f"axes_{direction}_m")
    return sorted({at for at in positions if _within_reach(at)}) if isinstance(positions, list) else []


def grid(survey: SurveyDocument) -> Axes:
    return axes(survey, "x"), axes(survey, "y")


def outline(survey: SurveyDocument) -> Box | None:
    plan = survey.get("plan") or {}
    length_x, length_y = _size_m(plan, "length_x_m", 1), _size_m(plan, "length_y_m", 1)
    return (0, 0, length_x, length_y) if length_x and length_y else None


def crack_places(survey: SurveyDocument, storey: Storey) -> list[PlacedCrack]:
    """The storey's cracks and observations, each with its number and its own position or else its element's."""
    cracks = [
        (sign + number_of(crack, at), crack)
        for name, sign in (("cracks", ""), ("observations", OBSERVATION_SIGN))
        for at, crack in enumerate(items_in(survey, name))
        if crack.get("storey") == storey["id"]
    ]
    if not cracks:
        return []
    elements = {element["id"]: element for element in storey.get("elements") or []}
    places = []
    for number, crack in cracks:
        host = elements.get(crack.get("element", ""))
        places.append((number, crack, position(crack) or (position(host) if host else None)))
    # An observation may be of a whole storey, and then lacks nothing.
    return [each for each in places if each[2] or not each[0].startswith(OBSERVATION_SIGN)]


def extent(survey: SurveyDocument, boxes: list[Box], points: list[Point]) -> Box:
    """The smallest box, of a metre at least, around these, the axes and the plan's outline."""
    whole = outline(survey)
    boxes = [*boxes, whole] if whole else boxes
    xs = [box[0] for box in boxes] + [box[2] for box in boxes] + [x for x, _y in points] + axes(survey, "x") or [0]
    ys = [box[1] for box in boxes] + [box[3] for box in boxes] + [y for _x, y in points] + axes(survey, "y") or [0]
    left, bottom = min(xs), min(ys)
    return left, bottom, max(max(xs), left + 1), max(max(ys), bottom + 1)


def distance_to(box: Box, x: float, y: float) -> float:
    """Zero inside the box."""
    across, along = max(box[0] - x, 0, x - box[2]), max(box[1] - y, 0, y - box[3])
    return float((across * across + along * along) ** 0.5)


def _within_reach(value: object) -> TypeGuard[float]:
    return is_number(value) and -FARTHEST_M <= value <= FARTHEST_M


def _size_m(record: Record, name: str, per_metre: int) -> float:
    value = record.get(name)
    return value / per_metre if is_number(value) and 0 < value <= FARTHEST_M * per_metre else 0

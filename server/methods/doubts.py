"""The warnings that cast doubt on a result, found without the cost of validating every element."""

from collections.abc import Iterator

from survey_forms.checks.agreement import agreement_steps
from survey_forms.checks.layout import layout_problems
from survey_forms.checks.rules import is_low, oversized_measure
from survey_forms.checks.validation import problems_with_confirmed, unknown_keys_at
from survey_forms.engine.places import Place, root_place
from survey_forms.schema.fields import Number
from survey_forms.schema.storeys import ELEMENTS, STOREYS
from survey_forms.types.problems import Problem
from survey_forms.types.survey import Element, SurveyDocument

_USUAL = {field.name: field.usual for field in ELEMENTS.fields if isinstance(field, Number) and field.usual}
_ELEMENT_KEYS = {"id", *(field.name for field in ELEMENTS.fields)}
_FEED_NO_INDEX = ("facility", "checklist", "observations", "earlier", "non_structural", "photos", "confirmations")


def doubtful_warnings(survey: SurveyDocument) -> list[Problem]:
    """One for each doubtful value of a valid survey, confirmed or not."""
    places = list(_places(survey))
    found = [problem for place in places for problem in problems_with_confirmed(place)]
    found += [problem for place in places if place.group is STOREYS for problem in layout_problems(place)]
    found += filter(None, agreement_steps(survey))
    asked = (problem for problem in found if "confirmation" in problem)
    return list({(*each["address"], each["confirmation"].get("seen")): each for each in asked}.values())


def _places(survey: SurveyDocument) -> Iterator[Place]:
    root = root_place(survey)
    yield root
    for place in root.children(leave_out=["forms"]):
        if place.group is not STOREYS:
            yield from filter(unknown_keys_at, place.walk()) if place.group.name in _FEED_NO_INDEX else place.walk()
            continue
        yield place
        yield from place.children(leave_out=["elements"])
        for index, element in enumerate(place.record.get("elements") or []):
            is_odd = _is_unusual(element) or is_low(element, place.record["height_m"]) or element.keys() - _ELEMENT_KEYS
            if is_odd or element.get("openings") or oversized_measure(element, survey["plan"]):
                address = [*place.address, "elements", element["id"]]
                yield from Place(ELEMENTS, element, address, f"{place.path}.elements[{index}]", place).walk()


def _is_unusual(element: Element) -> bool:
    for name, value in element.items():
        # A field that does not apply to this kind of element may hold anything.
        if (
            name in _USUAL
            and value
            and (not isinstance(value, int | float) or not _USUAL[name][0] <= value <= _USUAL[name][1])
        ):
            return True
    return False

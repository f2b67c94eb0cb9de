"""Checking a survey in the background."""

from __future__ import annotations

from client.platform.background import in_slices

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from client.navigation.view import View
    from survey_forms.engine.addresses import Address
    from survey_forms.engine.places import Place
    from survey_forms.types.problems import Problem
    from survey_forms.types.survey import Record

# Each element last found to have no problem, as it then stood, with all else that its checks read.
_sound: dict[str, tuple[Record, object, str]] = {}


def check_later(view: View, address: Address, then: Callable[[list[Problem]], object]) -> None:
    """Hands over the problems of the object at the address and of all within it, unless the screen has been left."""
    in_slices(view, _check(view, address, then))


def _check(view: View, address: Address, then: Callable[[list[Problem]], object]) -> Iterator[None]:
    from survey_forms.checks.validation import answer_steps, place_problems
    from survey_forms.domain.materials import plaster_cm
    from survey_forms.engine.places import place_at
    from survey_forms.schema.storeys import ELEMENTS, STOREYS

    plan, confirmations = view.survey.get("plan") or {}, view.survey.get("confirmations") or []
    confirmed = " ".join([each["id"] for each in confirmations])
    context = f"{plan.get('length_x_m')} {plan.get('length_y_m')} {plaster_cm(view.survey)} {confirmed}"
    problems: list[Problem] = []
    for place in place_at(view.survey, address).walk():
        if place.group.holds_answers:
            for problem in answer_steps(place):
                problems += [problem] if problem else []
                yield
        elif place.group is not ELEMENTS or place.parent is None or "openings" in place.record:
            problems.extend(place_problems(place))
        elif _sound.get(place.address[-1]) != (place.record, place.parent.record.get("height_m"), context):
            found = place_problems(place)
            problems.extend(found)
            if not found:
                _sound[place.address[-1]] = (dict(place.record), place.parent.record.get("height_m"), context)
        yield
        if place.group is STOREYS and [1 for each in place.record.get("elements") or [] if "x_m" in each]:
            yield from _check_layout(place, problems)
    then(problems)


def check_layout_later(view: View, address: Address, then: Callable[[list[Problem]], object]) -> None:
    """As check_later(), for whoever is drawing: only what a storey's elements do to each other, however slight."""
    from survey_forms.engine.places import place_at

    def steps() -> Iterator[None]:
        problems: list[Problem] = []
        yield from _check_layout(place_at(view.survey, address), problems, minor=True)
        then(problems)

    in_slices(view, steps())


def _check_layout(storey: Place, problems: list[Problem], minor: bool = False) -> Iterator[None]:
    from survey_forms.checks.layout import layout_steps

    for problem in layout_steps(storey, minor):
        if problem and "confirmed" not in problem:
            problems.append(problem)
        yield

"""What stops a survey from being submitted (errors), and what merely looks wrong (warnings)."""

from __future__ import annotations

from survey_forms.checks.confirmations import mark_doubtful
from survey_forms.checks.rules import RULES, curve_problems
from survey_forms.checks.values import is_date, value_problem
from survey_forms.domain.materials import gets_indices
from survey_forms.engine.addresses import join_path
from survey_forms.engine.places import root_place
from survey_forms.i18n import _
from survey_forms.schema.building import PLAN
from survey_forms.schema.fields import Group, Items
from survey_forms.schema.forms import FORMS
from survey_forms.schema.scope import OPTIONAL_WHEN_QUICK, is_quick
from survey_forms.schema.storeys import STOREYS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

    from survey_forms.engine.places import Place
    from survey_forms.schema.fields import Field
    from survey_forms.types.problems import Problem


_MEASURED_ON_THE_PLAN = (PLAN, STOREYS)


def validate(survey: Any, today: str | None = None, merged: bool = False) -> list[Problem]:
    """Every problem of any JSON value. Given `today` (YYYY-MM-DD), a visit in the future is pointed out too."""
    # The tablet's forms build well-shaped surveys, and check them place by place without this module.
    from survey_forms.checks.agreement import agreement_steps
    from survey_forms.checks.drafts import shape_problems
    from survey_forms.checks.layout import layout_problems

    problems = shape_problems(survey, merged)
    if any(problem["code"] != "duplicate_id" for problem in problems):
        return problems
    root = root_place(survey)
    for place in root.walk():
        if place.group.holds_answers:
            # The tablet insists on a programme's own questions. Here they must never keep a block from its outcome.
            problems.extend({**problem, "severity": "warning"} for problem in place_problems(place))
        else:
            problems.extend(place_problems(place))
        if place.group is STOREYS:
            problems.extend(problem for problem in layout_problems(place) if "confirmed" not in problem)
    problems.extend(problem for problem in agreement_steps(survey) if problem and "confirmed" not in problem)
    if today and is_date(survey.get("surveyed_on")) and survey["surveyed_on"] > today:
        problems.append(
            root.warning("surveyed_on", "odd_date", _("This date is in the future. Check the tablet's clock."))
        )
    return problems


def errors(survey: Any, merged: bool = True) -> list[Problem]:
    return [problem for problem in validate(survey, merged=merged) if problem["severity"] == "error"]


def place_problems(place: Place) -> list[Problem]:
    """Of this object's own fields, not of the objects within it: all that an edit here can affect on its form."""
    return [problem for problem in problems_with_confirmed(place) if "confirmed" not in problem]


def problems_with_confirmed(place: Place) -> list[Problem]:
    """As place_problems(), with the warnings that a person has answered."""
    record, group = place.record, place.group
    if group.holds_answers:
        return [problem for problem in answer_steps(place) if problem]
    problems = []
    for declared in group.fields:
        field = declared.variant(record) if declared.variants else declared
        value = record.get(field.name)
        if value is None and not (field.required or field.pair):
            continue
        problem = _field_problem(place, field, value)
        if problem:
            problems.append(problem)
    for name in unknown_keys_at(place):
        problems.append(place.warning(name, "unknown_key", _("Kept, but not used: is it misspelt?"), [record[name]]))
    if group in RULES:
        problems.extend(RULES[group](place))
    elif group.name == "curves":
        # By name, so that a survey with no study never loads the studies' declarations.
        problems.extend(curve_problems(place))
    if group in _MEASURED_ON_THE_PLAN and _has_outline(place):
        from survey_forms.checks.layout import compare_with_outline

        compare_with_outline(place, problems)
    for problem in problems:
        if problem["severity"] == "warning":
            mark_doubtful(place, problem)
    return problems


def unknown_keys_at(place: Place) -> list[str]:
    record, group = place.record, place.group
    return [name for name in record if group.field(name) is None and name != "id" and record[name] is not None]


def unknown_keys(survey: Any) -> list[str]:
    """Their paths. A programme's own answers have no fixed keys."""
    places = [place for place in root_place(survey).walk() if place.address[:1] != ["forms"]]
    return [join_path(place.path, name) for place in places for name in unknown_keys_at(place)]


def answer_steps(place: Place) -> Iterable[Problem | None]:
    if place.group is FORMS:
        return []
    from survey_forms.checks.answers import answer_problems

    return answer_problems(place)


def _has_outline(place: Place) -> bool:
    """The plan's measures are those of the ground storey."""
    storeys = (place.survey.get("storeys") or [{}]) if place.group is PLAN else [place.record]
    return bool(storeys[0].get("outline_m"))


def _field_problem(place: Place, field: Field, value: object) -> Problem | None:
    if not field.shows(place.record):
        # While the choice that it depends on is missing, that is the one thing to mend.
        decided = field.when is None or place.record.get(field.when[0]) is not None
        if value is None or not decided:
            return None
        return place.warning(field.name, "not_used", _("Does not apply here, so it is not used."))
    if isinstance(field, Group):
        needed = field.required and (field.name != "elements" or gets_indices(place.survey))
        if isinstance(field, Items) and needed and not value:
            return place.problem(field.name, "required", _("Add at least one."))
        return None
    if value is None or (field.required and isinstance(value, str) and not value.strip()):
        return None if field.is_replaced(place.record) else _absence_problem(place, field)
    if field.rivals and not field.required and field.is_replaced(place.record):
        rivals = [_(each.label) for each in place.group.fields if each.name in field.rivals]
        return place.problem(
            field.name, "both_given", _("Give this or “{other}”, not both.", other="”, “".join(rivals))
        )
    return value_problem(place, field, value)


def _absence_problem(place: Place, field: Field) -> Problem | None:
    if field.required and not (field.name in OPTIONAL_WHEN_QUICK and is_quick(place.survey)):
        return place.problem(field.name, "required", _("This is needed."))
    partner = place.group.field(field.pair)
    if partner and place.record.get(partner.name) is not None:
        return place.problem(field.name, "half_of_pair", _("Needed together with “{other}”.", other=_(partner.label)))
    return None

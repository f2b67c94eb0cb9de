"""What even a draft must satisfy, so that it can be stored, merged and shown."""

from __future__ import annotations

from survey_forms.checks.values import is_uuid
from survey_forms.engine.places import root_place
from survey_forms.engine.versions import NEWEST_FORMAT
from survey_forms.i18n import _
from survey_forms.limits import MAX_ID_LENGTH, MAX_MEMBERS
from survey_forms.numbers import is_number
from survey_forms.schema.fields import ChoiceSet, Definition, Group, Items, NumberList
from survey_forms.schema.forms import FORMS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from survey_forms.engine.places import Place
    from survey_forms.schema.fields import Field
    from survey_forms.types.problems import Problem

# Far beyond any valid value, yet small enough that a draft's numbers can be multiplied and drawn.
_LARGEST_IN_A_DRAFT = 1e50
_MAX_PROBLEMS = 200


def shape_problems(document: Any, merged: bool = False) -> list[Problem]:
    """Safe on any JSON value. A limit that is passed ends the search at once.

    Each member of a team may fill a list while offline, so a survey that may have been `merged` has room for all.
    """
    if not isinstance(document, dict):
        return [{**root_place({}).problem("", "wrong_type", _("A survey must be a JSON object.")), "address": []}]
    root = root_place(document)
    problems = list(_identity_problems(root))
    totals: dict[str, int] = {}
    seen: set[tuple[str, str]] = set()
    for place in root.walk():
        if isinstance(place.group, Items):
            problems.extend(_id_problems(place, seen, "/".join(place.address[:-1]) if place.group.local else ""))
        if place.group is FORMS and FORMS.is_readable:
            # A form that can be read has a declaration of its own.
            return [
                place.problem("definition", "bad_form", _("The form's definition is damaged, or from a newer version."))
            ]
        for name, value in place.record.items():
            field = place.group.field(name)
            if field is None or value is None:
                continue
            if isinstance(field, Items) and isinstance(value, list):
                totals[name] = len(value) + (0 if field.local or place.group.holds_answers else totals.get(name, 0))
                if totals[name] > field.limit * (MAX_MEMBERS if merged else 1):
                    return [place.problem(name, "too_many", field.limit_message())]
            complaint = _container_complaint(field, value)
            if complaint:
                problems.append(place.problem(name, "wrong_type", complaint))
        if len(problems) >= _MAX_PROBLEMS:
            break
    return problems


def _identity_problems(root: Place) -> Iterator[Problem]:
    version = root.record.get("format")
    if not is_number(version) or version not in range(1, NEWEST_FORMAT + 1):
        message = _("This version reads surveys of formats 1 to {format}.", format=NEWEST_FORMAT)
        yield root.problem("format", "unknown_format", message)
    if not is_uuid(root.record.get("id")):
        yield root.problem("id", "bad_id", _("A survey's id must be a UUID."))


def _id_problems(place: Place, seen: set[tuple[str, str]], scope: str) -> Iterator[Problem]:
    item_id = place.record.get("id")
    if not isinstance(item_id, str) or not 0 < len(item_id) <= MAX_ID_LENGTH:
        yield place.problem("id", "bad_id", _("Needs an id: a text of 1 to {most} characters.", most=MAX_ID_LENGTH))
    elif (scope, item_id) in seen:
        yield place.problem("id", "duplicate_id", _("The id “{id}” is used more than once.", id=item_id))
    else:
        seen.add((scope, item_id))


def _container_complaint(field: Field, value: Any) -> str:
    if isinstance(field, Items):
        fits = isinstance(value, list) and all(isinstance(item, dict) for item in value)
        return "" if fits else _("Must be a list of objects.")
    if isinstance(field, (Group, Definition)):
        return "" if isinstance(value, dict) else _("Must be an object.")
    if isinstance(field, ChoiceSet):
        fits = isinstance(value, list) and all(isinstance(code, str) for code in value)
        return "" if fits else _("Must be a list of codes.")
    if isinstance(field, NumberList):
        return "" if isinstance(value, list) and all(map(_is_finite, value)) else _("Must be a list of numbers.")
    if isinstance(value, (list, dict)):
        return _("Must be a single value.")
    return _("This number is too large or is not finite.") if is_number(value) and not _is_finite(value) else ""


def _is_finite(value: object) -> bool:
    return is_number(value) and abs(value) <= _LARGEST_IN_A_DRAFT

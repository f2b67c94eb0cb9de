"""What validation finds."""

from typing import Any, Literal, NotRequired, TypedDict

from survey_forms.types.survey import Confirmation

Severity = Literal["error", "warning"]


class Suggestion(TypedDict):
    """`field` names a sibling, where the value is not for the field at fault."""

    value: float | str | bool
    text: str
    field: NotRequired[str]


class Problem(TypedDict):
    path: str
    address: list[str]
    code: str
    message: str
    severity: Severity
    suggestions: NotRequired[list[Suggestion]]
    # Only for a doubtful value: the value, what would confirm it, and what has.
    value: NotRequired[float | None]
    confirmation: NotRequired[Confirmation]
    confirmed: NotRequired[Confirmation]
    # From a rule to `mark_doubtful`: the fields in doubt, where those are not the one at `address`.
    about: NotRequired[list[str]]
    # From a rule to `mark_doubtful`: what the value was compared with.
    against: NotRequired[Any]

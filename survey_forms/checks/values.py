"""Checking one value against its declaration."""

from __future__ import annotations

from survey_forms.i18n import _
from survey_forms.limits import MAX_CORNERS
from survey_forms.numbers import format_number, is_digits, is_number, parse_number
from survey_forms.schema.fields import SMALLEST, Choice, ChoiceSet, Date, Flag, Number, NumberList, Reference, Text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from survey_forms.engine.places import Place
    from survey_forms.schema.fields import Field
    from survey_forms.types.problems import Problem, Suggestion

# For each unit, those that people type in its place, with the factor that converts them.
_KGF_PER_NEWTON = 1 / 9.80665
_SLIPS = {
    "m": (("cm", 0.01), ("mm", 0.001)),
    "cm": (("m", 100), ("mm", 0.1)),
    "mm": (("cm", 10), ("m", 1000)),
    "m²": (("cm²", 0.0001),),
    "kgf/cm²": (("MPa", 100 * _KGF_PER_NEWTON), ("psi", 0.070307), ("kPa", 0.1 * _KGF_PER_NEWTON)),
    "tf": (("kN", _KGF_PER_NEWTON), ("kgf", 0.001)),
    "tf/m": (("kgf/m", 0.001), ("tf/cm", 100)),
    "tf/m²": (("kN/m²", _KGF_PER_NEWTON), ("kgf/m²", 0.001)),
}
_EXACT_FACTORS = (0.0001, 0.001, 0.01, 0.1, 10, 100, 1000)
_HEX = "0123456789abcdef"
_EARLIEST_USUAL_YEAR = "1990"


def value_problem(place: Place, field: Field, value: Any) -> Problem | None:
    if isinstance(field, NumberList):
        if field.name in ("outline_m", "corners_m") and len(value) > 2 * MAX_CORNERS:
            return place.problem(field.name, "too_many_corners", _("An outline needs from 3 to 40 corners."))
        return next(filter(None, (_number_problem(place, field, number) for number in value)), None)
    if isinstance(field, Number):
        return _number_problem(place, field, value)
    if isinstance(field, Choice):
        return _choice_problem(place, field, value)
    if isinstance(field, Text):
        return _text_problem(place, field, value)
    if isinstance(field, Date):
        return _date_problem(place, field, value)
    if isinstance(field, Flag) and not isinstance(value, bool):
        return place.problem(field.name, "wrong_type", _("Must be yes or no (true or false in a file)."))
    if isinstance(field, Reference) and not _is_known(place, field, value):
        return place.problem(
            field.name, "unknown_reference", _("Refers to “{id}”, which is not in this survey.", id=value)
        )
    return None


def _is_known(place: Place, field: Reference, value: Any) -> bool:
    """Most photos are of a crack, which can be told without walking every element."""
    return (not field.target and value in place.ids("cracks")) or value in place.ids(field.target)


def _number_problem(place: Place, field: Number, value: Any) -> Problem | None:
    if not is_number(value):
        return _unread_number(place, field, value)
    if not field.allows(value):
        return place.problem(field.name, "out_of_range", _range_message(field, value))
    # Where zero is allowed it says "none", which is never a slip.
    if field.usual and value != 0:
        return unusual(place, field, value, field.usual)
    return None


def _unread_number(place: Place, field: Number, value: Any) -> Problem:
    readings = field.readings(value) if isinstance(value, str) else []
    if len(readings) > 1:
        small, large = (_unmistakable(reading) for reading in readings)
        message = _("Do you mean {small} or {large}?", small=small, large=large)
        problem = place.problem(field.name, "ambiguous", message)
    elif readings:
        problem = place.problem(field.name, "not_a_number", _("This number is stored as text: remove its quotes."))
    else:
        problem = place.problem(field.name, "not_a_number", _("Must be a number, such as 12 or 0.5."))
    return {**problem, "suggestions": [{"value": reading, "text": _unmistakable(reading)} for reading in readings]}


def _unmistakable(value: float) -> str:
    """1,234 comes with its rough size, lest the answer to an ambiguity be as ambiguous."""
    text = format_number(value)
    return (
        text if len(parse_number(text)) < 2 else _("{exact} (about {rough})", exact=text, rough=format_number(value, 1))
    )


def _range_message(field: Number, value: float) -> str:
    if value > field.maximum:
        return _("Cannot be more than {limit}.", limit=format_number(field.maximum))
    if value >= field.minimum:
        return _("Must be a whole number.")
    if field.minimum == SMALLEST and value <= 0:
        return _("Must be more than zero.")
    return _("Cannot be less than {limit}.", limit=format_number(field.minimum))


def unusual(place: Place, field: Number, value: float, usual: tuple[float, float]) -> Problem | None:
    """A warning outside the usual range. It names the unit slip that would explain the value, if one does."""
    low, high = usual
    if low <= value <= high:
        return None
    top = f"{format_number(high)} {field.unit}".strip()
    message = _("Unusual: this is commonly from {low} to {high}.", low=format_number(low), high=top)
    suggestions: list[Suggestion] = []
    # A slip of unit would make the building stronger, so it is never the only explanation on offer.
    if value < low and field.name == "masonry_shear_strength_kgf_cm2" and place.group.name == "structure":
        message += " " + _("So low a strength suggests adobe or rammed earth: if so, choose that structural system.")
        suggestions.append({"field": "system", "value": "earthen", "text": _("Adobe or rammed earth")})
    elif value < low and field.unit == "kgf/cm²":
        message += " " + _("The material may really be this weak.")
    code = "unusual"
    for unit, factor in _SLIPS.get(field.unit, ()):
        if low <= value * factor <= high:
            converted = _tidied(value * factor, is_exact=factor in _EXACT_FACTORS)
            text = f"{format_number(converted)} {field.unit}"
            message += " " + _("If it is in {unit}, that makes {converted}.", unit=unit, converted=text)
            suggestions.append({"value": converted, "text": text})
            code = "unit_slip"
            break
    problem = place.warning(field.name, code, message)
    return {**problem, "suggestions": suggestions} if suggestions else problem


def _tidied(value: float, is_exact: bool) -> float:
    """21 MPa is 214 kgf/cm²: further digits would claim a precision that the 21 never had."""
    scale = 10_000 if is_exact else 1 if value >= 100 else 10 if value >= 10 else 100
    return (value * scale + 0.5) // 1 / scale


def _choice_problem(place: Place, field: Choice, value: Any) -> Problem | None:
    for chosen in value if isinstance(field, ChoiceSet) else [value]:
        if not field.offers(chosen):
            options = ", ".join(str(option) for option in field.options)
            message = _("“{value}” is not one of: {options}.", value=str(chosen)[:60], options=options)
            return place.problem(field.name, "unknown_choice", message)
    return None


def _text_problem(place: Place, field: Text, value: Any) -> Problem | None:
    if not isinstance(value, str):
        return place.problem(field.name, "wrong_type", _("Must be text."))
    if len(value) > field.max_length:
        return place.problem(field.name, "too_long", _("Holds at most {most} characters.", most=field.max_length))
    if field.form == "uuid" and not is_uuid(value):
        return place.problem(field.name, "bad_id", _("A survey's id must be a UUID."))
    if field.form == "sha256" and not is_sha256(value):
        return place.problem(field.name, "bad_hash", _("Must be a SHA-256: 64 hexadecimal digits in lower case."))
    if field.form == "time" and not _is_time(value):
        return place.problem(field.name, "bad_time", _("Must be a time, such as 14:30."))
    if field.form == "datetime" and not (is_date(value[:10]) and value[10:11] == "T" and _is_time(value[11:])):
        return place.problem(field.name, "bad_time", _("Must be a date and a time."))
    if field.form == "geopoint" and not _is_geopoint(value):
        return place.problem(
            field.name, "bad_position", _("Must be a latitude and a longitude, such as -33.45 -70.66.")
        )
    return None


def _date_problem(place: Place, field: Date, value: Any) -> Problem | None:
    if not is_date(value):
        return place.problem(field.name, "bad_date", _("Must be a real date, written YYYY-MM-DD."))
    if value < _EARLIEST_USUAL_YEAR:
        return place.warning(field.name, "odd_date", _("This date is long ago. Check it, and the tablet's clock."))
    return None


def _is_time(text: str) -> bool:
    return len(text) == 5 and text[2] == ":" and is_digits(text[:2] + text[3:]) and text[:2] < "24" and text[3:] < "60"


def _is_geopoint(text: str) -> bool:
    """As ODK writes it, where the altitude and the accuracy may follow."""
    parts = text.split()
    if not 2 <= len(parts) <= 4 or [1 for each in parts if not is_digits(each.removeprefix("-").replace(".", "", 1))]:
        return False
    return abs(float(parts[0])) <= 90 and abs(float(parts[1])) <= 180


def is_uuid(value: object) -> bool:
    if not isinstance(value, str):
        return False
    return [len(part) for part in value.split("-")] == [8, 4, 4, 4, 12] and not value.lower().strip(_HEX + "-")


def is_sha256(value: object) -> bool:
    return isinstance(value, str) and len(value) == 64 and not value.strip(_HEX)


def is_date(value: object) -> bool:
    parts = value.split("-") if isinstance(value, str) else []
    if [len(part) for part in parts] != [4, 2, 2] or not all(is_digits(part) for part in parts):
        return False
    year, month, day = (int(part.lstrip("0") or "0") for part in parts)
    leap = year % 4 == 0 and (year % 100 != 0 or year % 400 == 0)
    days = (31, 29 if leap else 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
    return year >= 1 and 1 <= month <= 12 and 1 <= day <= days[month - 1]

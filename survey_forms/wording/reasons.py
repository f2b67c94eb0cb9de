"""What an outcome's reasons mean: what was found, where, and what to do about it."""

from __future__ import annotations

from survey_forms.engine.addresses import field_at, get
from survey_forms.engine.describing import describe, display, item_name
from survey_forms.i18n import N_, _
from survey_forms.numbers import format_number, is_number
from survey_forms.schema.observations import FINDING_LABELS
from survey_forms.schema.site import HAZARD_LABELS
from survey_forms.wording.indices import brief_list, category_action, places

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from survey_forms.types.results import Reason, ResultDocument, UnknownInput
    from survey_forms.types.survey import SurveyDocument

# Of a pushover analysis.
LEVEL_LABELS = {
    "immediate_occupancy": N_("Immediate occupancy"),
    "operational": N_("Operational"),
    "life_safety": N_("Life safety"),
    "collapse_prevention": N_("Collapse prevention"),
    "collapse": N_("Collapse"),
}
REASON_LABELS = {
    "evacuation_category": N_("Damage that calls for evacuation"),
    "severe_damage": N_("Severe structural damage"),
    "damage_removed": N_("An earlier revision was urgent, and no supervisor has reviewed the change"),
    "other_visit_urgent": N_("This block is still urgent, for damage recorded on another visit"),
    "hirosawa_fails": N_("Too little strength by Hirosawa's index"),
    "meli_fails": N_("Too little confined masonry by Meli's index (unconfirmed limits)"),
    "shiga_fails": N_("Too little concrete wall by Shiga's index"),
    "too_few_walls": N_("It relies on walls that are too few by Shiga's or Meli's index (unconfirmed limits)"),
    "drift_fails": N_("Too much drift"),
    "joint_fails": N_("The joint is too narrow to prevent pounding"),
    "pushover_fails": N_("Not operational by the pushover analysis"),
    "soft_storey": N_("Soft storey"),
    "weak_storey": N_("Weak storey"),
    "captive_columns": N_("Columns left short by low walls"),
    "growing_crack": N_("Growing cracks (unconfirmed limit)"),
    "strong_damage": N_("Strong structural damage"),
    "serious_deterioration": N_("Serious deterioration"),
    "earthen": N_("Built of adobe or rammed earth"),
    "unreinforced_masonry": N_("Built mostly of unreinforced masonry"),
    "unrestrained_walls": N_("Walls with no ring beam may fall outwards"),
    "other_visit_study": N_("This block still needs a study, by another visit"),
    "doubtful_input": N_("Doubtful values"),
    "unfinished_check": N_("A check was begun and not finished"),
    "retrofit_fails": N_("The retrofit fails its own analysis"),
    "unknown_restraint": N_("Nobody has seen whether a ring beam holds the walls"),
    "slender_walls": N_("Slender walls may fall outwards"),
    "site_hazard": N_("The ground may fail"),
    "unknown_value": N_("It depends on values that nobody knows"),
    "close_call": N_("Close to the limit"),
    "infill_period": N_("It reaches the demand only with the period of a frame that has no infill"),
    "irregular": N_("Irregular building"),
    "outside_scope": N_("Outside the scope of the methods"),
    "quick_survey": N_("It rests on a quick survey, of the ground storey alone"),
    "open_conflict": N_("Values in conflict"),
    "returned": N_("A supervisor returned the survey"),
    "pass_withdrawn": N_("It passed by an earlier version of the methods, and would not today"),
    "edited": N_("The survey was edited after its last result"),
    "other_visit_inconclusive": N_("Another visit to this block is inconclusive"),
}
_DETAILS = {
    "area": N_("change of area (unconfirmed limit)"),
    "weight": N_("change of weight"),
    "eccentricity": N_("eccentricity (unconfirmed limit)"),
    "over_eight_storeys": N_("over eight storeys"),
    "no_concrete": N_("no concrete element, and Meli's index does not cover every storey both ways"),
    "isolated": N_("on base isolators, where the demand of a fixed base does not apply"),
    "steel": N_("a steel building"),
    "timber": N_("a timber building"),
    "other": N_("another kind of building"),
}
_VARIED = {"weight": N_("the weight"), "concrete_strength": "f'c", "masonry_strength": "τ0"}
_UNKNOWN_LABELS = {"roof_weight": N_("Weight of the top storey"), "confinement": N_("Kind of masonry")}
_SEE_IT = N_("Evacuate and shore, and have a structural engineer inspect the damage without delay.")
_STUDY = N_("Commission a detailed structural study. Until then, do not count on this block after an earthquake.")
_STILL_URGENT = N_("Treat it as urgent until a supervisor has reviewed that damage.")
_SUBMIT = N_("Finish the survey and submit it again.")
_NEXT_STEPS = {
    "severe_damage": _SEE_IT,
    "growing_crack": N_("Have a structural engineer find out why the cracks grow before any is covered or repaired."),
    "doubtful_input": N_("Check each doubtful value, and correct it or confirm it."),
    "unrestrained_walls": N_("Have an engineer design a ring beam that ties the walls and anchors the roof."),
    "unfinished_check": N_("Finish that check."),
    "retrofit_fails": N_("Have an engineer review the retrofit. If it was never built, mark it as only proposed."),
    "unknown_restraint": N_("Look above the ceiling for a ring beam."),
    "slender_walls": N_("Have an engineer check the slender walls out of their plane."),
    "site_hazard": N_("Commission a geotechnical study of the site."),
    "unknown_value": N_("Find those values, by tests or in the drawings."),
    "infill_period": N_("Measure or calculate the period, and enter it."),
    "close_call": N_("To settle a result close to the limit, test the materials and make a detailed analysis."),
    "irregular": N_("Have an engineer judge the irregularity, with a structural model if need be."),
    "outside_scope": N_("Have an engineer assess it by a method made for this kind of building."),
    "quick_survey": N_("Complete the survey."),
    "open_conflict": N_("Choose between the values in conflict."),
    "damage_removed": _STILL_URGENT,
    "other_visit_urgent": _STILL_URGENT,
    "other_visit_inconclusive": N_("Have a supervisor review the block's visits."),
    "returned": _SUBMIT,
    "pass_withdrawn": N_("Have a supervisor reassess it."),
    "edited": _SUBMIT,
}


def findings(reasons: list[Reason], survey: SurveyDocument, result: ResultDocument | None) -> list[str]:
    """A sentence for each kind of reason, with its first places."""
    by_code: dict[str, list[Reason]] = {}
    for reason in reasons:
        by_code.setdefault(reason["code"], []).append(reason)
    return [_finding(code, alike, survey, result) for code, alike in by_code.items()]


def next_steps(reasons: list[Reason]) -> list[str]:
    steps: list[str] = []
    for reason in reasons:
        if reason["code"] == "evacuation_category":
            step = category_action(int(reason["value"]))
        else:
            step = _(_NEXT_STEPS.get(reason["code"], _STUDY))
        if step not in steps:
            steps.append(step)
    return steps


def _finding(code: str, reasons: list[Reason], survey: SurveyDocument, result: ResultDocument | None) -> str:
    label = _(REASON_LABELS[code])
    if code in ("earthen", "captive_columns") or list(reasons[0]) == ["code"]:
        return f"{label}."
    seen = [reason for reason in reasons if reason.get("detail") == "open_ground_storey"]
    if seen:
        others = [reason for reason in reasons if reason not in seen]
        return " ".join([f"{label}: {_('the ground storey is open')}.", *findings(others, survey, result)])
    if code == "unknown_value":
        return f"{label}{_passing_values(reasons, result)}"
    if code == "close_call" and result and result["sensitivity"]:
        names = ", ".join([_(_VARIED[reason["detail"]]) for reason in reasons])
        text = N_("Hirosawa's index would give the other answer with a change of {percent} % in: {names}.")
        if result.get("unknown_values"):
            label = _("Close to the limit, with the unknown values at their best")
        return f"{label}. " + _(text, percent=abs(result["sensitivity"]["trials"][0]["percent"]), names=names)
    if code == "irregular":
        kinds = {reason["detail"]: None for reason in reasons}
        parts = [_irregularity([reason for reason in reasons if reason["detail"] == kind]) for kind in kinds]
        return f"{label}: {'; '.join(parts)}."
    if "direction" not in reasons[0]:
        return f"{label}: {brief_list(reasons, lambda reason: _place(reason, survey), '; ')}."
    sentence = f"{label}: {places(reasons)}."
    regularity = result["regularity"] if result else None
    if code == "soft_storey" and regularity and regularity["stiffness_source"] == "estimated":
        sentence += " " + _("The stiffness is an estimate, with unconfirmed moduli.")
    return sentence


def _irregularity(reasons: list[Reason]) -> str:
    where = places(reasons) if "direction" in reasons[0] else brief_list(reasons, _storey)
    return f"{_(_DETAILS[reasons[0]['detail']])}, {where}"


def _storey(reason: Reason) -> str:
    return _("storey {level}", level=reason["level"]) if "level" in reason else ""


def unknown_label(name: str, address: list[str]) -> str:
    field = field_at(address)
    return _(_UNKNOWN_LABELS.get(name) or (field.label if field else name))


def unknown_address(unknown: UnknownInput) -> list[str]:
    return unknown.get("address") or ["structure", unknown["field"]]


def unknown_text(address: list[str], value: Any) -> str:
    """A weight that was taken off has more decimals than it deserves."""
    return display(field_at(address), (value * 100 + 0.5) // 1 / 100 if is_number(value) else value)


def _passing_values(reasons: list[Reason], result: ResultDocument | None) -> str:
    """What follows the reason's label."""
    if reasons[0].get("passes_at") is None:
        return ": " + "; ".join([unknown_label(each["detail"], each["address"]) for each in reasons]) + "."
    any_one = result and "unknown_values" in result and result["unknown_values"].get("any_one")
    # Not that it would pass: other reasons may remain, as they do in every quick survey.
    text = N_("Any one of these would settle that: {values}.") if any_one else N_("That is settled with: {values}.")
    return ". " + _(text, values="; ".join([_passing_value(reason) for reason in reasons]))


def _passing_value(reason: Reason) -> str:
    name, value = reason["detail"], unknown_text(reason["address"], reason["passes_at"])
    if name == "soil":
        return _("soil {soil}, or one with a lower demand", soil=value)
    if name == "confinement":
        return value.lower()
    return f"{unknown_label(name, reason['address'])} {'≤' if name.endswith('weight') else '≥'} {value}"


def growth_text(growth_mm: float, mm_a_month: float | None) -> str:
    total = f"{'+' if growth_mm > 0 else ''}{format_number((growth_mm * 100 + 0.5) // 1 / 100)} mm"
    if mm_a_month is None:
        return total
    return _(
        "{growth}, {rate} mm a month", growth=total, rate=format_number(mm_a_month, 2 if mm_a_month >= 0.01 else 3)
    )


def _place(reason: Reason, survey: SurveyDocument) -> str:
    code, address, detail = reason["code"], reason.get("address", []), reason.get("detail", "")
    if code == "evacuation_category":
        return _("category {category}", category=int(reason["value"]))
    if code == "joint_fails":
        return _("it needs {width} cm", width=format_number(-(-reason["passes_at"] * 10 // 1) / 10))
    if code == "outside_scope":
        return _(_DETAILS[detail])
    if code in ("unrestrained_walls", "unknown_restraint"):
        return _storey(reason)
    if code == "slender_walls":
        wall, times = describe(survey, address), format_number(reason["value"], 1)
        return _("{wall}, {times} times as high as it is thick", wall=wall, times=times)
    if code in ("pushover_fails", "retrofit_fails") and address[2:3] == ["curves"]:
        direction = (get(survey, address) or {}).get("direction")
        along = _("along {axis}", axis=direction.upper()) if direction else ""
        return ", ".join(
            [part for part in (item_name(survey, address), along, _(LEVEL_LABELS.get(detail, "")).lower()) if part]
        )
    if code == "site_hazard":
        return _(HAZARD_LABELS[detail]).lower()
    if code == "growing_crack":
        name = ", ".join([part for part in (item_name(survey, address[:2]).lower(), _storey(reason)) if part])
        growth = _("opened again") if detail == "reopened" else growth_text(reason["value"], reason.get("mm_a_month"))
        return f"{name} ({growth})"
    if detail == "torsion":
        return _("torsion needs every element's position ({storey})", storey=describe(survey, address).lower())
    if address == ["condition", "findings"]:
        return _(FINDING_LABELS[detail]).lower()
    value = display(field_at(address), reason["value"]) if "value" in reason else ""
    if code in ("severe_damage", "strong_damage") and address[0] == "cracks":
        details = ", ".join([part for part in (value, _storey(reason)) if part])
        return f"{item_name(survey, address[:2]).lower()} ({details})"
    where = f"{describe(survey, address)} = {value}" if value else describe(survey, address)
    return _("{where}, unlike the register", where=where) if detail == "differs_from_register" else where

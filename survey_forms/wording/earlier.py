"""What earlier visits found, and what this one says of each thing. Safe on drafts."""

from __future__ import annotations

from survey_forms.domain.damage import EVACUATION_CATEGORIES, SEVERE_BEYOND, is_repaired, seen_condition
from survey_forms.domain.non_structural_priority import at_risk
from survey_forms.engine.addresses import items_in
from survey_forms.engine.describing import display, name_of
from survey_forms.engine.visits import studies_in
from survey_forms.i18n import _
from survey_forms.schema.non_structural import NON_STRUCTURAL, USUAL_ITEMS
from survey_forms.schema.observations import CONDITION, CRACKS, FINDING_LABELS, OBSERVATIONS, STUDY_LABELS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from survey_forms.types.survey import SurveyDocument

    # Where it is answered, its name, and its state.
    Answer = tuple[list[str], str, str]


def answers(survey: SurveyDocument) -> list[Answer]:
    """For all that is in the survey's `earlier`."""
    earlier, seen = survey.get("earlier") or {}, seen_condition(survey)
    found: list[Answer] = []

    def add(code: str, name: str, is_there: object) -> None:
        state = "open" if is_there else "repaired" if code in (earlier.get("repaired") or ()) else "not_accessible"
        found.append((["earlier", "repaired", code], name, state))

    for code in [each for each in FINDING_LABELS if each in (earlier.get("findings") or ())]:
        add(code, _(FINDING_LABELS[code]), code in (seen.get("findings") or ()))
    for field in CONDITION.fields:
        if field.name in SEVERE_BEYOND and earlier.get(field.name) is not None:
            add(
                field.name, f"{_(field.label)}: {display(field, earlier[field.name])}", seen.get(field.name) is not None
            )
    if earlier.get("damage_category") in EVACUATION_CATEGORIES and seen.get("damage_category") is None:
        name = _("Damage category {category}", category=int(earlier["damage_category"]))
        found.append((["condition", "damage_category"], name, "not_accessible"))
    for code in [each for each in USUAL_ITEMS if each in (earlier.get("at_risk") or ())]:
        is_seen = (survey.get("checklist") or {}).get(code) == "at_risk"
        state = "open" if is_seen else "not_accessible" if code in at_risk(survey) else "repaired"
        found.append((["checklist", code], _(USUAL_ITEMS[code][0]), state))
    for code in [each for each in STUDY_LABELS if each in (earlier.get("studies") or ())]:
        add(code, _(STUDY_LABELS[code]), code in studies_in(survey) or code not in (earlier.get("repaired") or ()))
    return found


def not_seen(survey: SurveyDocument) -> list[Answer]:
    """All that counts as an earlier visit left it."""
    unseen = [each for each in answers(survey) if each[2] == "not_accessible"]
    named = [address[-1] for address, _name, _state in unseen]
    return unseen + [
        ([items.name, item["id"]], name_of(items, item, index), "not_accessible")
        for items in (CRACKS, OBSERVATIONS, NON_STRUCTURAL)
        for index, item in enumerate(items_in(survey, items.name))
        if item.get("state") == "not_accessible" and not is_repaired(item) and item.get("finding") not in named
    ]

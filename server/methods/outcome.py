"""The one conclusion about a block: the worst of everything that is known of it. The rules are our reading."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from server.methods.checks import failed_checks
from server.methods.doubts import doubtful_warnings
from server.methods.hirosawa.deterioration import T_BY_FINDING
from server.methods.pushover.performance import ADDRESS as PUSHOVER
from server.methods.unknowns import UNKNOWNS
from survey_forms.domain.outcomes import damage_reasons, outcome_from
from survey_forms.schema.building import SYSTEMS_WITHOUT_INDEX
from survey_forms.types.results import ConfirmedValue, Reason, ResultDocument
from survey_forms.types.survey import SurveyDocument

SERIOUS_DETERIORATION_T = 0.7
_FIELDS = {unknown.name: unknown.field for unknown in UNKNOWNS}


def with_outcome(survey: SurveyDocument, result: ResultDocument) -> ResultDocument:
    """The result with its `outcome` and `confirmations`. It computes no index, so it serves stored results too."""
    reasons = [*damage_reasons(survey), *_as_built(survey), *_calculated(result)]
    confirmations: list[ConfirmedValue] = []
    for warning in doubtful_warnings(survey):
        address, value = warning["address"], warning["value"]
        if given := warning.get("confirmed"):
            by, on = given["by"], given.get("on")
            confirmations.append({"address": address, "warning": warning["code"], "value": value, "by": by, "on": on})
        else:
            reasons.append({"code": "doubtful_input", "address": address, "detail": warning["code"]})
            if value is not None:
                reasons[-1]["value"] = value
    return {**result, "outcome": outcome_from(reasons), "confirmations": confirmations}


def with_conflicts(result: ResultDocument, addresses: Sequence[list[str]]) -> ResultDocument:
    """The result while these conflicts are open, which only the store knows. A programme's own answers do not count."""
    if "outcome" not in result:
        return result
    others = [reason for reason in result["outcome"]["reasons"] if reason["code"] != "open_conflict"]
    conflicts: list[Reason] = [
        {"code": "open_conflict", "address": address} for address in addresses if address[:1] != ["forms"]
    ]
    return {**result, "outcome": outcome_from(others + conflicts)}


def _as_built(survey: SurveyDocument) -> Iterator[Reason]:
    for finding in survey["condition"]["findings"]:
        if T_BY_FINDING.get(finding, 1) <= SERIOUS_DETERIORATION_T:
            yield {"code": "serious_deterioration", "address": ["condition", "findings"], "detail": finding}
    system = survey["structure"]["system"]
    if system == "earthen":
        yield {"code": "earthen", "address": ["structure", "system"]}
    elif system in SYSTEMS_WITHOUT_INDEX:
        yield {"code": "outside_scope", "address": ["structure", "system"], "detail": system}


def _calculated(result: ResultDocument) -> Iterator[Reason]:
    unknown = result.get("unknown_values")
    yield from failed_checks(unknown["favourable"] if unknown else result)
    for each in unknown["inputs"] if unknown else ():
        if each["passes_at"] is not None:
            address = ["structure", each["field"]]
            yield {"code": "unknown_value", "address": address, "detail": each["name"], "passes_at": each["passes_at"]}
    for name in dict.fromkeys(
        flip["input"] for flip in (result["sensitivity"]["flips"] if result["sensitivity"] else ())
    ):
        yield {"code": "close_call", "address": ["structure", _FIELDS[name]], "detail": name}
    for curve in result["pushover"]["curves"] if "pushover" in result else ():
        # A curve that nobody has called retrofitted may be the building as it stands.
        if curve["state"] == "retrofitted":
            continue
        if curve["meets"] is False:
            yield {"code": "pushover_fails", "address": [*PUSHOVER, "curves", curve["id"]]}
        for lack in curve["lacks"]:
            if lack["code"] == "yield_off_curve":
                yield {"code": "doubtful_input", "address": lack["address"], "detail": lack["code"]}

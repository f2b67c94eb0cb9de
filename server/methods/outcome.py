"""The one conclusion about a block: the worst of everything that is known of it. The rules are our reading."""

from __future__ import annotations

from collections.abc import Iterator

from server.methods import out_of_plane
from server.methods.checks import failed_checks
from server.methods.crack_history import growth_reasons
from server.methods.doubts import doubtful_warnings
from server.methods.hirosawa.deterioration import T_BY_FINDING
from server.methods.method import has_study
from server.methods.pushover.performance import ADDRESS as PUSHOVER
from server.methods.settings import resolve
from server.methods.unknowns import as_it_resists
from survey_forms.domain.damage import crack_grade
from survey_forms.domain.materials import gets_indices
from survey_forms.domain.neighbours import is_partly_placed
from survey_forms.domain.outcomes import REASONS, damage_reasons, outcome_from
from survey_forms.engine.visits import counted
from survey_forms.schema.building import SYSTEMS_WITHOUT_INDEX
from survey_forms.schema.scope import is_quick
from survey_forms.types.results import ConfirmedValue, Reason, ResultDocument
from survey_forms.types.study_results import Pushover
from survey_forms.types.survey import SurveyDocument

SERIOUS_DETERIORATION_T = 0.7
REASON_BY_SIGN = {"open_ground_storey": "soft_storey", "captive_columns": "captive_columns"}
# A tsunami does not shake the building, so it is named and gives no reason.
GROUND_HAZARDS = ("liquefaction", "landslide", "fault_rupture")


def with_outcome(survey: SurveyDocument, result: ResultDocument) -> ResultDocument:
    """The result with its `outcome` and `confirmations`. It computes no index, so it serves stored results too."""
    reasons, survey = growth_reasons(survey, resolve(result["settings"])["crack_growth_mm"]), counted(survey)
    reasons += [*damage_reasons(survey), *_as_built(survey), *_calculated(result), *_unfinished(survey, result)]
    if gets_indices(survey):
        reasons += out_of_plane.reasons(as_it_resists(survey), resolve(result["settings"]))
    elif (
        is_quick(survey)
        and survey["storeys"][0].get("ring_beam") == "no"
        and survey["structure"]["system"] in ("walls", "mixed")
    ):
        # Seen from outside, with no wall measured.
        address = ["storeys", survey["storeys"][0]["id"], "ring_beam"]
        reasons.append({"code": "unrestrained_walls", "level": int(survey["storey_count"]), "address": address})
    if not any(reason["code"] in (*REASONS["urgent"], *REASONS["study"]) for reason in reasons):
        # Otherwise no test could change the outcome.
        reasons += _worth_finding(result)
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


def _as_built(survey: SurveyDocument) -> Iterator[Reason]:
    for finding in survey["condition"]["findings"]:
        if T_BY_FINDING.get(finding, 1) <= SERIOUS_DETERIORATION_T:
            yield {"code": "serious_deterioration", "address": ["condition", "findings"], "detail": finding}
    for sign in survey["structure"].get("signs") or []:
        yield {"code": REASON_BY_SIGN[sign], "address": ["structure", "signs"], "detail": sign}
    if is_quick(survey):
        yield {"code": "quick_survey"}
    system = survey["structure"]["system"]
    if system == "earthen":
        yield {"code": "earthen", "address": ["structure", "system"]}
    elif system in SYSTEMS_WITHOUT_INDEX:
        yield {"code": "outside_scope", "address": ["structure", "system"], "detail": system}
    for hazard in survey["site"].get("hazards") or []:
        if hazard in GROUND_HAZARDS:
            yield {"code": "site_hazard", "address": ["site", "hazards"], "detail": hazard}


def _calculated(result: ResultDocument) -> Iterator[Reason]:
    unknown = result.get("unknown_values")
    yield from failed_checks(unknown["favourable"] if unknown else result)
    if "pushover" not in result:
        return
    curves, hinges = result["pushover"]["curves"], result["pushover"]["hinges"]
    for curve in curves:
        # A curve that nobody has called retrofitted may be the building as it stands.
        if curve["meets"] is False and curve["state"] != "proposed":
            code = "retrofit_fails" if curve["state"] == "retrofitted" else "pushover_fails"
            yield {"code": code, "address": [*PUSHOVER, "curves", curve["id"]], "detail": curve["level"] or ""}
        for lack in () if curve["state"] == "proposed" else curve["lacks"]:
            if lack["code"] == "yield_off_curve":
                yield {"code": "doubtful_input", "address": lack["address"], "detail": lack["code"]}
    for hinge in () if _is_only_proposed(result["pushover"]) else hinges:
        if hinge["passes"] is False:
            yield {"code": "retrofit_fails", "address": [*PUSHOVER, "hinges", hinge["id"]]}


def _is_only_proposed(pushover: Pushover) -> bool:
    """Of the retrofit, and so of its wrapped hinges."""
    states = {curve["state"] for curve in pushover["curves"]}
    return "proposed" in states and "retrofitted" not in states


def _worth_finding(result: ResultDocument) -> Iterator[Reason]:
    for each in result["unknown_values"]["inputs"] if "unknown_values" in result else ():
        if each["worth_finding"]:
            yield {
                "code": "unknown_value",
                "address": each["address"],
                "detail": each["name"],
                "passes_at": each["passes_at"],
            }


def _unfinished(survey: SurveyDocument, result: ResultDocument) -> Iterator[Reason]:
    """The checks that somebody began, and that could not be finished."""
    for storey in survey["storeys"] if gets_indices(survey) else ():
        if is_partly_placed(storey):
            yield {"code": "unfinished_check", "address": ["storeys", storey["id"]], "detail": "torsion"}
    for crack in survey["cracks"]:
        if crack_grade(crack) is None:
            # Nobody has ever reached it.
            yield {"code": "unfinished_check", "address": ["cracks", crack["id"], "width_mm"]}
    drift_lacks = {lack["code"] for lack in result["not_computed"].get("drift", ())}
    studies = {
        # Stiffnesses serve the soft storey check under any code, so by themselves they do not ask for NCh433.
        "drift": "missing" in drift_lacks or ("needs_nch433" in drift_lacks and has_study("drift")(survey)),
        "pushover": "pushover" in result and not _is_finished(result["pushover"]),
        "el_salvador": "el_salvador" in result and result["el_salvador"]["lacks"],
    }
    for name, is_unfinished in studies.items():
        if is_unfinished:
            yield {"code": "unfinished_check", "address": ["studies", name]}


def _is_finished(pushover: Pushover) -> bool:
    curves = [curve for curve in pushover["curves"] if curve["state"] != "proposed"]
    hinges = [] if _is_only_proposed(pushover) else pushover["hinges"]
    states = {curve["state"] for curve in curves} - {None}
    return not (
        pushover["lacks"]
        or any(curve["lacks"] for curve in curves)
        or any(hinge["passes"] is None for hinge in hinges)
        or any(pushover[f"{state}_meets"] is None for state in states)
    )

"""The conclusion about a block in plain words, the same on the tablet, the pages and the report."""

from __future__ import annotations

from survey_forms.domain.non_structural_priority import at_risk, priority
from survey_forms.domain.outcomes import outcome_of
from survey_forms.engine.carrying import as_assessed
from survey_forms.i18n import N_, _
from survey_forms.schema.non_structural import CHECKLIST
from survey_forms.schema.site import DEMANDS
from survey_forms.states import OUTCOME_LABELS, OUTCOME_TONES
from survey_forms.wording.earlier import not_seen
from survey_forms.wording.indices import SCREENING_NOTICE, brief_list, hirosawa_lines, meli_line, places
from survey_forms.wording.reasons import findings, next_steps, unknown_address, unknown_label, unknown_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from survey_forms.types.indices import Hirosawa
    from survey_forms.types.results import Conclusion, Outcome, ResultDocument, UnknownInput
    from survey_forms.types.survey import SurveyDocument

_MEANINGS = {
    "urgent": N_("The damage that was observed cannot wait, whatever the indices say."),
    "study": N_("This block may fail in a strong earthquake."),
    "inconclusive": N_("This evaluation cannot tell yet. Do not take it for a pass."),
    "passes": N_("The screening found no reason to study this block before others. That is not a certificate."),
}
_AFTER_A_PASS = N_("Maintain the building, and survey it again after an earthquake or an alteration.")
_NOT_COVERED = {
    "roof_weight": N_("If the roof carries tanks or snow, enter the storey's weight."),
    "soil": N_("Soils that need a site study are not covered."),
}


def conclusion(
    result: ResultDocument | None, survey: SurveyDocument | None = None, standing: Outcome | None = None
) -> Conclusion:
    """`standing` is the server's outcome, which outranks the result's. `warnings` are what else a signer must know."""
    survey = as_assessed(survey or {}, result)
    outcome = standing or outcome_of(survey, result)
    words: Conclusion = {
        "tone": "warn",
        "headline": _("No outcome yet"),
        "lines": [_("This result is from an earlier version. Its outcome comes from the server.")],
        "findings": [],
        "steps": [],
        "warnings": _warnings(survey, result) if result else [],
        "of_the_indices": _disagreements(result) if result and result["hirosawa"] else [],
        "notice": _(SCREENING_NOTICE) + " " + _("The rules that give the outcome are Grieta's own reading."),
    }
    if outcome:
        code, reasons = outcome["code"], outcome["reasons"]
        words["tone"], words["headline"] = OUTCOME_TONES[code], _(OUTCOME_LABELS[code])
        words["lines"] = [_(_MEANINGS[code])]
        words["findings"] = findings(reasons, survey, result)
        words["steps"] = next_steps(reasons) or [_(_AFTER_A_PASS)]
    if result:
        words["lines"] += _index_lines(result, words["tone"] == "good")
        if words["tone"] == "good" and "out_of_plane" in [each["code"] for each in result["assumptions"]]:
            words["warnings"].append(_("Bending of the masonry out of its plane was not calculated."))
    return words


def _index_lines(result: ResultDocument, passes: bool) -> list[str]:
    if not result["hirosawa"]:
        if "quick_survey" in [reason["code"] for reason in result["outcome"]["reasons"]]:
            return [_("No index is computed.")]
        return [_("No index is computed for this kind of building.")]
    lines = hirosawa_lines(result["hirosawa"])
    if "isolated" in result["hirosawa"]["scope"]:
        lines.insert(0, _("These figures take the base as fixed, and do not count towards the outcome."))
    elif result["hirosawa"]["verdict"] == "safe" and "outcome" in result and not passes:
        lines[-1] += " " + _("That does not outweigh what was found.")
    if result["meli"] and result["meli"]["applies"]:
        lines.append(meli_line(result["meli"], result["settings"]))
    return lines


def checklist_warning(survey: SurveyDocument) -> str:
    loose = [_(field.label) for field in CHECKLIST.fields if field.name in at_risk(survey)]
    return _("At risk on the non-structural checklist: {names}.", names="; ".join(loose)) if loose else ""


def _warnings(survey: SurveyDocument, result: ResultDocument) -> list[str]:
    warnings, unseen = [], not_seen(survey)
    if unseen:
        names = brief_list(unseen, lambda each: each[1], "; ")
        warnings.append(_("Not seen on this visit, and counted as before: {names}.", names=names))
    pressing = [item for item in survey.get("non_structural") or [] if priority(item) == 1]
    if pressing:
        names = "; ".join([str(item.get("name")) for item in pressing[:12]]) + ("…" if pressing[12:] else "")
        warnings.append(_("Non-structural items to secure first (priority 1): {names}.", names=names))
    warnings += [text for text in [checklist_warning(survey)] if text]
    if "drift" in result and result["drift"]["partition_passes"] is False:
        warnings.append(_("The gap around the partitions is too small for the drift."))
    if "pushover" in result and result["pushover"].get("proposed_meets") is False:
        warnings.append(_("The proposed retrofit would not leave the building operational."))
    if "tsunami" in ((survey.get("site") or {}).get("hazards") or []):
        warnings.append(_("The site is exposed to a tsunami, which no index considers."))
    if result["hirosawa"]:
        warnings += _index_warnings(result, result["hirosawa"])
    if result.get("confirmations"):
        warnings.append(_("Unusual values that a person confirmed: {count}.", count=len(result["confirmations"])))
    return warnings


def _disagreements(result: ResultDocument) -> list[str]:
    lines = []
    for method in ("meli", "shiga"):
        for passes, text in (
            (True, N_("The indices disagree: {method} passes what Hirosawa fails ({places}).")),
            (False, N_("The indices disagree: {method} fails what Hirosawa passes ({places}).")),
        ):
            rows = [row for row in result["disagreements"] if row["method"] == method and row["passes"] == passes]
            if rows:
                lines.append(_(text, method=method.title(), places=places(rows)))
    return lines


def _index_warnings(result: ResultDocument, hirosawa: Hirosawa) -> list[str]:
    warnings = []
    if result.get("unknown_values"):

        def span(unknown: UnknownInput) -> str:
            address = unknown_address(unknown)
            if unknown["name"] == "confinement":
                return _("confined or plain masonry")
            ends = [unknown_text(address, end) for end in sorted([unknown["unfavourable"], unknown["favourable"]])]
            return f"{unknown_label(unknown['name'], address)} {ends[0]} – {ends[1]}"

        text = N_("Unknown, and tried over an unconfirmed range: {ranges}. The figures are for its unfavourable end.")
        inputs = result["unknown_values"]["inputs"]
        left_out = [_(_NOT_COVERED[each["name"]]) for each in inputs if each["name"] in _NOT_COVERED]
        warnings.append(" ".join([_(text, ranges="; ".join([span(each) for each in inputs])), *left_out]))
    if "sa_g" in hirosawa["demand"]:
        text = N_("The demand Iso = 1.4 U Sa / R with “{code}” is Grieta's reading; no source defines it.")
        warnings.append(_(text, code=_(DEMANDS[hirosawa["demand"]["kind"]].label)))
    warnings += _disagreements(result)
    for note, text in (
        ("mode_passed_over", N_("This relies on an engineer's word that some elements may fail safely ({places}).")),
        ("no_mode_left", N_("Nothing is left once the declared elements fail, so they still govern ({places}).")),
    ):
        noted = [storey for storey in hirosawa["storeys"] if note in storey["notes"]]
        if noted:
            warnings.append(_(text, places=places(noted)))
    return warnings

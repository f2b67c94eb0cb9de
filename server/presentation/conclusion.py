"""The conclusion, and the two things that it may rest on: unknown values, and doubtful or confirmed ones."""

from server.methods.doubts import doubtful_warnings
from server.methods.method import computed
from server.presentation.blocks import Block, Bullets, Column, Heading, Paragraph, Row, Section, Table
from server.presentation.methods.wording import numeric, outcome, storey_row, storey_table
from survey_forms.domain.outcomes import reason_codes
from survey_forms.engine.addresses import field_at
from survey_forms.engine.describing import NOTHING, describe, display
from survey_forms.i18n import _
from survey_forms.types.results import Conclusion, ConfirmedValue, Reason, ResultDocument
from survey_forms.types.survey import SurveyDocument
from survey_forms.wording.conclusion import conclusion
from survey_forms.wording.indices import index_text
from survey_forms.wording.reasons import REASON_LABELS, unknown_address, unknown_label, unknown_text


def conclusion_section(result: ResultDocument, survey: SurveyDocument | None = None) -> Section:
    words = conclusion(result, survey)
    blocks = [*outcome_blocks(words), *(Paragraph(warning, "warn") for warning in words["warnings"])]
    blocks += [Heading(_("The figures")), Bullets(words["lines"][1:]), Paragraph(words["notice"], "muted")]
    return Section("conclusion", _("Conclusion"), blocks)


def outcome_blocks(words: Conclusion) -> list[Block]:
    blocks: list[Block] = [Paragraph(words["lines"][0], words["tone"], words["headline"])]
    for heading, sentences in ((_("What was found"), words["findings"]), (_("What to do next"), words["steps"])):
        if sentences:
            blocks += [Heading(heading), Bullets(sentences)]
    return blocks


def unknown_value_sections(result: ResultDocument) -> list[Section]:
    unknown = result.get("unknown_values")
    if not unknown:
        return []
    ends, inputs = numeric(_("Unfavourable end"), _("Favourable end")), []
    is_advised = "unknown_value" in reason_codes(result["outcome"]) if "outcome" in result else False
    if is_advised:
        checks = "; ".join(_(REASON_LABELS[code]) for code in unknown["undecided"])
        summary = Paragraph(_("Found only in part of these ranges: {checks}.", checks=checks), "warn")
    else:
        summary = Paragraph(_("Finding them would not improve the outcome."))
    passing = [each for each in unknown["inputs"] if is_advised and each["passes_at"] is not None]
    shown = ["unfavourable", "favourable", *(["passes_at"] if passing else [])]
    for each in unknown["inputs"]:
        address, values = unknown_address(each), dict(each)
        inputs.append(
            Row([unknown_label(each["name"], address), *(unknown_text(address, values[end]) for end in shown)])
        )
    iso = computed(result["hirosawa"])["iso"]
    indices = [
        storey_row(rows[0], [f"{index_text(row['is'], iso)} · {outcome(row['passes'])}" for row in rows])
        for rows in zip(
            computed(result["hirosawa"])["storeys"], computed(unknown["favourable"]["hirosawa"])["storeys"], strict=True
        )
    ]
    note = _("The ranges are unconfirmed, and a supervisor can change them.")
    if passing[1:]:
        note += " " + (
            _("Any one passing value is enough.") if unknown.get("any_one") else _("The passing values hold together.")
        )
    blocks: list[Block] = [
        summary,
        Table([Column(_("Quantity")), *ends, *(numeric(_("Passes from")) if passing else [])], inputs),
        Paragraph(note, "muted"),
        storey_table(ends, indices, _("Is by storey, against the demand")),
    ]
    return [Section("unknown-values", _("Values that nobody knows"), blocks)]


def doubt_sections(survey: SurveyDocument, result: ResultDocument) -> list[Section]:
    def row(entry: Reason | ConfirmedValue, state: str) -> Row:
        address = entry["address"]
        value = display(field_at(address), entry.get("value"))
        code = str(entry.get("detail") or entry.get("warning"))
        otherwise = _("The register gives another.") if code == "differs_from_register" else NOTHING
        cells = [describe(survey, address), value, messages.get((*address, code), otherwise), state]
        return Row(cells, "plain" if "by" in entry else "warn", address)

    reasons = result["outcome"]["reasons"] if "outcome" in result else []
    doubtful = [reason for reason in reasons if reason["code"] == "doubtful_input"]
    confirmed = result.get("confirmations", [])
    if not (doubtful or confirmed):
        return []
    # A result holds no words, so the warnings are raised again, in the reader's language.
    messages = {(*each["address"], each["code"]): each["message"] for each in doubtful_warnings(survey)}
    rows = [row(reason, _("Not confirmed")) for reason in doubtful]
    rows += [
        row(each, _("Confirmed by {name} on {date}", name=each["by"], date=display(None, each["on"])))
        for each in confirmed
    ]
    table = Table([Column(_("Where")), Column(_("Value")), Column(_("Reason")), Column(_("State"))], rows)
    return [Section("doubts", _("Doubtful and confirmed values ({count})", count=len(rows)), [table], folded=True)]

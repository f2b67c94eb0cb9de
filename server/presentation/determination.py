"""An engineer's determination, which leads whatever shows its block."""

from server.presentation.blocks import Block, Bullets, Fact, Facts, Heading, Paragraph
from server.store.tables import Determination
from survey_forms.i18n import _
from survey_forms.states import OUTCOME_LABELS, OUTCOME_TONES
from survey_forms.wording.reasons import REASON_LABELS


def determination_label(outcome: str) -> str:
    return _("Engineer: {outcome}", outcome=_(OUTCOME_LABELS[outcome]))


def determination_blocks(row: Determination, stands: bool, computed: str | None) -> list[Block]:
    day = row.created_at.astimezone().date().isoformat()
    if not stands:
        text = _(
            "The determination of {name} ({date}) has lapsed: a new or worse reason has appeared.",
            name=row.engineer,
            date=day,
        )
        return [Paragraph(text, "warn")]
    signed = _(
        "{name}, registration {registration}, on {date}.", name=row.engineer, registration=row.registration, date=day
    )
    if computed:
        signed += " " + _("The screening gives: {outcome}.", outcome=_(OUTCOME_LABELS[computed]))
    # Green is the screening's own colour.
    tone = "info" if row.outcome == "passes" != computed else OUTCOME_TONES[row.outcome]
    blocks: list[Block] = [Paragraph(signed, tone, determination_label(row.outcome))]
    if actions := [line.strip(" -•") for line in row.actions.splitlines() if line.strip(" -•")]:
        blocks += [Heading(_("What the engineer recommends")), Bullets(actions)]
    answered = "; ".join(_(REASON_LABELS.get(code, code)) for code in row.answers)
    facts = ((_("Its grounds"), row.why), (_("It answers"), answered), (_("Document"), row.document_name))
    return [*blocks, Facts([Fact(label, text) for label, text in facts if text]), Heading(_("The screening"))]

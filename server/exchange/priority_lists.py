"""Why a block is where it is in its list, in words. Pages, reports and the export all say this."""

from typing import NamedTuple

from sqlmodel import Session

from server.exchange.errors import excerpt
from server.methods.priority import FLOORS
from server.presentation.determination import determination_label
from server.presentation.facilities import ratio_or_dash
from server.store.facilities.priorities import STAGE_LABELS, ListTotals, Ranked, stage_history
from server.store.surveys import get_survey, head_of
from server.store.tables import Determination, Survey
from survey_forms.domain.non_structural_priority import at_risk
from survey_forms.domain.outcomes import OUTCOME_BY_REASON
from survey_forms.engine.addresses import get, items_in
from survey_forms.engine.describing import display
from survey_forms.i18n import N_, _
from survey_forms.numbers import format_number, is_number
from survey_forms.schema.non_structural import CHECKLIST
from survey_forms.schema.site import HAZARD_LABELS
from survey_forms.schema.use import SERVICES
from survey_forms.wording.reasons import REASON_LABELS

ACTION_LABELS = {
    "secure": N_("Secure today"),
    "study": N_("Study in detail"),
    "replace": N_("Replace or strengthen"),
    "resolve": N_("Resolve a doubt"),
}
ASKS = {
    "secure": N_("Evacuate and shore."),
    "study": N_("Order a detailed study."),
    "replace": N_("Earthen buildings: replace them, or have a specialist strengthen them."),
    "resolve": N_("A test, a document or a full survey would settle it."),
}
ORDER_RULE = N_(
    "Is/Iso is what a block resists over what its code demands: under 1 it falls short. Each list is ordered by "
    "shortfall × people × importance. The shortfall is 1 − Is/Iso, and has a least value that grows with the gravity "
    "of what was found. That is an order of Grieta's own choice, and no probability or loss."
)
_UNFINISHED = {"draft": N_("From a draft"), "returned": N_("From a survey that was returned")}
_MOST_CAUSES = 3


class Words(NamedTuple):
    cause: str
    arithmetic: str
    beside: list[str]


def in_words(session: Session, ranked: Ranked) -> Words:
    block = ranked.block
    # What sets the least shortfall comes first.
    floor = FLOORS.get(block.floor or "", ())
    codes = [code for code in OUTCOME_BY_REASON if code in block.reasons and code != "quick_survey"]
    codes = [code for code in codes if code in floor or OUTCOME_BY_REASON[code] == block.outcome]
    codes.sort(key=lambda code: code not in floor)
    causes = [_(REASON_LABELS[code]) for code in codes[:_MOST_CAUSES]]
    survey = get_survey(session, block.survey_id) if block.survey_id else None
    if block.determination and survey:
        said = session.get_one(Determination, survey.determination_id)
        causes[:0] = filter(
            None, (determination_label(said.outcome), excerpt(said.actions.partition("\n")[0].strip(" -•.")))
        )
    causes += [_("Quick survey")] if block.is_quick else []
    causes += [_(_UNFINISHED[survey.status])] if survey and survey.status in _UNFINISHED else []
    if block.ratio is not None and block.best_ratio is not None:
        low, high = ratio_or_dash(block.ratio), ratio_or_dash(block.best_ratio)
        causes.append("Is/Iso " + (low if low == high else _("{first} to {last}", first=low, last=high)))
    cause = "".join(f"{each}. " for each in causes).strip()
    return Words(cause, _arithmetic(ranked) if block.action else "", _beside(session, ranked, survey))


def _arithmetic(ranked: Ranked) -> str:
    block, shortfall = ranked.block, format_number(ranked.shortfall, 3)
    if ranked.shortfall > block.index_shortfall:
        shortfall = _("{shortfall} (the least that its case allows)", shortfall=shortfall)
    if ranked.score is None:
        return _("Shortfall {shortfall}. No score until its use and people are recorded.", shortfall=shortfall)
    is_serving = (block.people or 0) > max(block.use.get("occupants", 0), block.beds)
    return _(
        "Shortfall {shortfall} × {people} × importance {importance} = {score}.",
        shortfall=shortfall,
        people=_("{count} beds served", count=block.people) if is_serving else _("{count} people", count=block.people),
        importance=format_number(ranked.importance or 0),
        score=format_number(ranked.score, 0 if ranked.score >= 10 else 1),
    )


def _beside(session: Session, ranked: Ranked, visit: Survey | None) -> list[str]:
    block = ranked.block
    facts = [display(SERVICES, block.use["services"])] if "services" in block.use else []
    facts += [_("{count} beds", count=block.beds)] if block.beds else []
    if visit:
        survey = head_of(session, visit).document
        year, hazards = get(survey, ["structure", "year_built"]), get(survey, ["site", "hazards"]) or []
        facts += [_("Built in {year}", year=int(year))] if is_number(year) else []
        facts += [_(label) for code, label in HAZARD_LABELS.items() if code in hazards]
        flagged = at_risk(survey)
        risks = [_(field.label) for field in CHECKLIST.fields if field.name in flagged]
        weak = (each for each in items_in(survey, "non_structural") if each.get("state") != "repaired")
        risks += [str(each.get("name")) for each in weak if each.get("vulnerability") == "high"][:5]
        facts += [_("At risk: {items}", items=", ".join(risks))] if risks else []
    if block.stage != "screened":
        facts.insert(0, f"{_(STAGE_LABELS[block.stage])} ({stage_history(session, block.id)[-1].on})")
    return facts


def totals_text(totals: ListTotals) -> str:
    parts = [_("Blocks: {count}.", count=totals.blocks)]
    for count, text in (
        (totals.beds, N_("Beds: {count}.")),
        (totals.people, N_("People inside: {count}.")),
        (totals.ordered, N_("With a study ordered: {count}.")),
        (totals.quick, N_("From a quick survey: {count}.")),
        (totals.without_use, N_("With no use recorded, and so placed first: {count}.")),
    ):
        parts += [_(text, count=count)] if count else []
    return " ".join(parts)

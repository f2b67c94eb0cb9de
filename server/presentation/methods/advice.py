"""Why storeys fail, what would help, and what other inputs would give."""

from collections.abc import Mapping
from math import ceil

from server.methods import METHOD_VERSION
from server.methods.advice import LEAST_WALL_SPACING_M, advise, what_if
from server.methods.bays import THICKNESS_CM
from server.methods.method import computed
from server.methods.sensitivity import UNCERTAINTY_PERCENT
from server.presentation.blocks import Block, Bullets, Column, Heading, Paragraph, Row, Section, Table
from server.presentation.methods.hirosawa import index_chart
from server.presentation.methods.wording import (
    FEATURE_LABELS,
    checked_row,
    checked_table,
    number,
    numeric,
    outcome,
    urgent_blocks,
)
from survey_forms.i18n import N_, _
from survey_forms.states import OUTCOME_LABELS
from survey_forms.types.indices import Advice, FilledBays, NewWall, StoreyAdvice, Trial
from survey_forms.types.results import ResultDocument
from survey_forms.types.survey import SurveyDocument
from survey_forms.wording.indices import (
    DAMAGE_LABELS,
    MODE_LABELS,
    hirosawa_lines,
    index_text,
    place,
)

_COSTS = {
    **FEATURE_LABELS,
    "deterioration": N_("Damage or deterioration"),
    "short_column": N_("Short columns that could be freed"),
    "infill_wall": N_("Infill walls that could be isolated"),
    "unreinforced_wall": N_("Unreinforced masonry that could be confined"),
}
_WALLS = {
    "concrete_wall": N_("{length} m of concrete wall, {thickness} cm thick"),
    "confined_wall": N_("{length} m of confined masonry, {thickness} cm thick"),
}
_NO_WALL = {
    "concrete_wall": N_("Free-standing concrete walls, with no end columns, were tried and fall short."),
    "confined_wall": N_("New confined masonry was tried and falls short."),
}
_INPUTS = {
    "weight": N_("Weight"),
    "concrete_strength": N_("Concrete strength f'c"),
    "masonry_strength": N_("Masonry shear strength τ0"),
}
_MAX_COSTS = 3
# The damage categories whose action is to demolish or rebuild.
_BEYOND_STRENGTHENING = (4, 5)


def advice_section(survey: SurveyDocument, result: ResultDocument) -> Section:
    title, iso = _("Why, and what would help"), computed(result["hirosawa"])["iso"]
    if result["method_version"] != METHOD_VERSION:
        stale = _("This result comes from another version of the methods. Reassess the survey to get advice.")
        return Section("advice", title, [Paragraph(stale, "warn")])
    if survey["structure"].get("isolated"):
        return Section("advice", title, [Paragraph(_("The indices give no advice for a building on base isolators."))])
    code = result["outcome"]["code"]
    lead: list[Block] = []
    if code == "urgent":
        damaged = _("The damage comes first. An engineer must see it before any strengthening is planned.")
        lead = [Paragraph(damaged, "bad", _(OUTCOME_LABELS[code]))]
        if result["damage_category"] in _BEYOND_STRENGTHENING or computed(result["hirosawa"])["verdict"] == "safe":
            return Section("advice", title, lead)
    advice = advise(survey, result["settings"])
    blocks: list[Block] = [Paragraph(_("No storey fails Hirosawa's index, so none needs more wall."))]
    if code != "passes":
        other = _("Every storey reaches Hirosawa's index, but the block does not pass. The conclusion says why.")
        blocks = [Paragraph(other, "warn", _(OUTCOME_LABELS[code]))]
    if advice["storeys"]:
        estimate = _(
            "Each figure comes from running the method again on a changed building. It is not a design. "
            "New concrete has f'c = {strength} kgf/cm², and must go down to the foundation. Twisting is not counted. "
            "Free-standing walls are at least {spacing} m apart; as an alternative they grow, to bear their own weight "
            "and the demand of a stiffer building. "
            "Jackets, braces, dampers and taking storeys down were not tried.",
            spacing=LEAST_WALL_SPACING_M,
            strength=number(advice["wall_concrete_strength_kgf_cm2"]),
        )
        blocks = [Paragraph(estimate, "warn", _("A screening estimate"))]
        if "unknown_values" in result:
            blocks.append(Paragraph(_("Unknown values are at their unfavourable end. Find them before designing.")))
    if bays := advice["bays"]:
        blocks += [Heading(_("Filling bays")), Paragraph(_bays_line(bays))]
    for row in advice["storeys"]:
        blocks.append(Heading(f"{place(row)} · Is = {index_text(row['is'], iso)}"))
        walls = [_wall_line(kind, wall, row) for kind, wall in row["walls"].items()]
        blocks.append(Bullets([_costs_line(row, iso), *walls]))
    return Section("advice", title, [*lead, *blocks, *_firmness(advice, iso)])


def _bays_line(bays: FilledBays) -> str:
    filled = (
        _(
            "{count} along {axis} (about {length} m each)",
            count=count,
            axis=way.upper(),
            length=number(bays["lengths_m"][way], 1),
        )
        for way, count in bays["filled"].items()
        if count
    )
    line = _(
        "Concrete walls of {thickness} cm between the columns of every storey, {bays}, "
        "would give Is = {index} against Iso = {iso}.",
        thickness=THICKNESS_CM,
        bays="; ".join(filled),
        index=index_text(bays["is_min"], bays["iso"]),
        iso=index_text(bays["iso"], bays["is_min"]),
    )
    return line if bays["passes"] else f"{line} {_('That still falls short, with every bay of a direction filled.')}"


def _costs_line(row: StoreyAdvice, iso: float) -> str:
    if not row["costs"]:
        return _("No penalty weighs on it: its columns and walls resist too little of an earthquake's sideways force.")
    costs = "; ".join(
        f"{_(_COSTS[cost['code']])} ({index_text(cost['is'], iso)})" for cost in row["costs"][:_MAX_COSTS]
    )
    line = _("What costs most, with the Is that it would have without each: {costs}.", costs=costs)
    passes = row["costs"][0]["passes"]
    if len(row["costs"]) == 1:
        enough = _("Without it, the storey would pass.") if passes else _("Removing it is not enough.")
    else:
        enough = _("Without the first it would pass.") if passes else _("Removing any one alone is not enough.")
    return f"{line} {enough}"


def _wall_line(kind: str, wall: NewWall | None, row: StoreyAdvice) -> str:
    if wall is None:
        return _(_NO_WALL[kind])
    size = _(_WALLS[kind], length=number(wall["length_m"], 1), thickness=wall["thickness_cm"])
    sentences = [_("Adding {wall}, would give Is = {index}.", wall=size, index=number(wall["is"], 3))]
    if wall["count"] > 1:
        each = number(ceil(10 * wall["length_m"] / wall["count"]) / 10, 1)
        sentences.append(_("That is {count} walls of {length} m.", count=wall["count"], length=each))
    if wall["mode"] and row["mode"] not in (None, wall["mode"]):
        mode = _(MODE_LABELS[wall["mode"]])
        sentences.append(_("The mode would change to {mode}, so a much shorter wall could lower Is.", mode=mode))
    if wall["harms_levels"]:
        levels = ", ".join(map(str, wall["harms_levels"]))
        sentences.append(_("Carried down, this wall would make a lower storey fail: {levels}.", levels=levels))
    return " ".join(sentences)


def _firmness(advice: Advice, iso: float) -> list[Block]:
    def change(trial: Trial) -> str:
        return f"{_(_INPUTS[trial['input']])} {trial['percent']:+d} %"

    if not advice["trials"]:
        return []
    if advice["flips"]:
        text = _(
            "Hirosawa's index would turn to “{verdict}” with any one of these: {changes}. Confirm these inputs first.",
            verdict=outcome(advice["flips"][0]["verdict"] == "safe"),
            changes="; ".join(map(change, advice["flips"])),
        )
        summary = Paragraph(text, "warn")
    else:
        summary = Paragraph(
            _(
                "Hirosawa's index gives the same answer with any one of these {percent} % off.",
                percent=UNCERTAINTY_PERCENT,
            )
        )
    rows = [
        Row(
            [change(trial), index_text(trial["is_min"], iso), outcome(trial["verdict"] == "safe")],
            "warn" if trial in advice["flips"] else "plain",
        )
        for trial in advice["trials"]
    ]
    columns = [Column(_("If this were off")), *numeric(_("Lowest Is")), Column(_("Hirosawa's index"))]
    return [Heading(_("How firm Hirosawa's index is")), summary, Table(columns, rows)]


def what_if_section(survey: SurveyDocument, result: ResultDocument, changes: Mapping[str, float]) -> Section:
    """Raises ValueError, with a message for the user, if a change is out of range."""
    changed = what_if(survey, changes, result["settings"])
    before, after = computed(result["hirosawa"]), computed(changed["hirosawa"])
    labels = (_("Hirosawa's index"), _("Lowest Is"), _("Demand Iso"), "Is / Iso", _("Meli's wall density"))
    summary = [Row(cells) for cells in zip(labels, _summary(result), _summary(changed), strict=True)]
    rows = [
        checked_row(new, [index_text(old["is"], before["iso"]), index_text(new["is"], after["iso"])])
        for old, new in zip(before["storeys"], after["storeys"], strict=True)
    ]
    compared = numeric(_("As surveyed"), _("With the changes"))
    blocks: list[Block] = [
        *urgent_blocks(survey),
        Paragraph(" ".join(hirosawa_lines(after)[:2]), "info" if after["verdict"] == "safe" else "bad"),
        Paragraph(_("This is only a trial of the indices: the survey and its outcome stay as they were."), "muted"),
        Table([Column(_("Quantity")), *compared], summary),
        index_chart(after, _("Is with the changes")),
        checked_table(compared, rows, _("Is by storey, against the demand")),
    ]
    return Section("what-if", _("Result with the changes"), blocks)


def _summary(result: ResultDocument) -> list[str]:
    hirosawa, damage = computed(result["hirosawa"]), computed(result["meli"])["expected_damage"]
    return [
        outcome(hirosawa["verdict"] == "safe"),
        index_text(hirosawa["is_min"], hirosawa["iso"]),
        index_text(hirosawa["iso"], hirosawa["is_min"]),
        index_text(hirosawa["ratio"], 1, 2),
        _(DAMAGE_LABELS[damage]) if damage else outcome(None),
    ]

"""Hirosawa's index. "Safe" and the vulnerability class are this method's terms, and stay in its section."""

from server.methods.method import computed
from server.presentation import charts
from server.presentation.blocks import Block, Column, Fact, Facts, Figure, Paragraph, Section
from server.presentation.methods.view import View, column
from server.presentation.methods.wording import (
    checked_row,
    checked_table,
    number,
    numeric,
    outcome,
    tone,
)
from survey_forms.domain.damage import GRADE_LABELS
from survey_forms.engine.describing import NOTHING
from survey_forms.i18n import N_, _
from survey_forms.types.indices import Hirosawa
from survey_forms.types.results import ResultDocument
from survey_forms.wording.indices import (
    MODE_LABELS,
    VERDICT_LABELS,
    VULNERABILITY_LABELS,
    hirosawa_headline,
    index_text,
    places,
)

# In a spreadsheet the verdict stands far from the outcome, and must not pass for it.
_VERDICT_WORDS = VERDICT_LABELS | {"safe": N_("Safe by Hirosawa's index alone")}


def index_chart(hirosawa: Hirosawa, title: str) -> Figure:
    iso, iso_high = hirosawa["iso"], hirosawa["iso_high"]
    limits = [charts.Limit(iso, _("Demand Iso = {value}", value=number(iso, 3)))]
    if iso_high is not None:
        limits.append(charts.Limit(iso_high, _("High vulnerability under {value}", value=number(iso_high, 3))))
    bars = [
        charts.Bar(row["level"], row["direction"], row["is"], index_text(row["is"], iso), row["passes"])
        for row in hirosawa["storeys"]
    ]
    return Figure(charts.storey_bars(title, bars, limits), _("A bar that stops short of the solid line fails."))


def hirosawa_section(result: ResultDocument) -> Section:
    hirosawa = computed(result["hirosawa"])
    iso, passes = hirosawa["iso"], hirosawa["verdict"] == "safe"
    facts = [
        Fact(_("Lowest Is"), index_text(hirosawa["is_min"], iso)),
        Fact(_("Demand Iso"), index_text(iso, hirosawa["is_min"])),
        Fact("Is / Iso", f"{index_text(hirosawa['ratio'], 1, 2)} · {outcome(passes)}", tone(passes)),
        Fact(_("Configuration index SD"), number(hirosawa["sd"], 3)),
        Fact(_("Deterioration index T"), number(hirosawa["t"], 1)),
        Fact(_("Damage grade"), _(GRADE_LABELS[result["damage_grade"]])),
        Fact(_("Verdict of this index alone"), hirosawa_headline(hirosawa)),
    ]
    rows = [
        checked_row(row, [row["mode"] or NOTHING, number(row["e0"], 3), index_text(row["is"], iso)])
        for row in hirosawa["storeys"]
    ]
    modes = "; ".join(_(label) for label in MODE_LABELS.values())
    blocks: list[Block] = [
        Facts(facts),
        index_chart(hirosawa, _("Is by storey, against the demand")),
        checked_table([Column(_("Mode")), *numeric("E0", "Is")], rows),
        Paragraph(_("Is = E0 · SD · T. The mode names what fails first. {modes}.", modes=modes), "muted"),
    ]
    empty = [row for row in hirosawa["storeys"] if "no_elements" in row["notes"]]
    if empty:
        blocks.append(
            Paragraph(_("E0 is zero where no column or wall resists: {places}.", places=places(empty)), "bad")
        )
    return Section("hirosawa", _("Hirosawa's index"), blocks)


VIEW = View(
    lambda survey, result: hirosawa_section(result),
    survey_columns=(
        column("verdict", N_("Verdict"), "hirosawa.verdict", _VERDICT_WORDS),
        column("vulnerability", N_("Vulnerability under NCh433"), "hirosawa.vulnerability", VULNERABILITY_LABELS),
        column("is_min", N_("Lowest Is"), "hirosawa.is_min"),
        column("iso", N_("Demand Iso"), "hirosawa.iso"),
        column("ratio", N_("Ratio Is / Iso"), "hirosawa.ratio"),
        column("governing_level", N_("Governing storey"), "hirosawa.governing.level"),
        column("governing_direction", N_("Governing direction"), "hirosawa.governing.direction"),
        column("sd", N_("Configuration index SD"), "hirosawa.sd"),
        column("t", N_("Deterioration index T"), "hirosawa.t"),
    ),
    storey_columns=(
        column("level", N_("Storey"), "hirosawa.level"),
        column("direction", N_("Direction"), "hirosawa.direction"),
        column("mode", N_("Mode"), "hirosawa.mode"),
        column("e0", N_("Basic index E0"), "hirosawa.e0"),
        column("is", N_("Seismic index Is"), "hirosawa.is"),
        column("passes", N_("Hirosawa: passes"), "hirosawa.passes"),
    ),
    leads=True,
)

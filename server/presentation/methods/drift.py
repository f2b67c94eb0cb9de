"""Drift, joints and partitions."""

from server.methods.building import CM_PER_M
from server.methods.drift import DRIFT_LIMIT
from server.presentation import charts
from server.presentation.blocks import Block, Fact, Facts, Figure, Paragraph, Row, Section, Table
from server.presentation.methods.view import View, column
from server.presentation.methods.wording import (
    checked_row,
    checked_table,
    number,
    numeric,
    outcome,
    storey_row,
    storey_table,
    tone,
    unfinished_study,
)
from survey_forms.i18n import N_, _
from survey_forms.types.results import ResultDocument
from survey_forms.types.study_results import DriftRow
from survey_forms.types.survey import SurveyDocument
from survey_forms.wording.indices import index_text, places

MM_PER_M = 1000


def drift_section(survey: SurveyDocument, result: ResultDocument) -> Section:
    title = _("Drift, joints and partitions")
    if "drift" not in result:
        return Section("drift", title, unfinished_study(survey, result["not_computed"]["drift"]))
    drift = result["drift"]
    rows = drift["storeys"]
    failing = [row for row in rows if not row["passes"]]
    summary = (
        _("The drift exceeds 0.2 % of the storey's height: {places}.", places=places(failing))
        if failing
        else _("Every storey's drift is within 0.2 % of its height.")
    )
    gap = ((survey.get("studies") or {}).get("drift") or {}).get("partition_gap_cm")
    facts = [
        _clearance(
            _("Joint needed"), drift["joint_needed_cm"], survey["plan"].get("joint_width_cm"), drift["joint_passes"]
        ),
        _clearance(
            _("Movement that partitions must take"), drift["partition_needed_cm"], gap, drift["partition_passes"]
        ),
        Fact(_("Period T"), number(drift["period_s"], 3, "s")),
        Fact(_("Seismic coefficient C"), number(drift["coefficient"], 4)),
        Fact(_("Base shear Q0"), number(drift["base_shear_tf"], 2, "tf")),
        Fact("R*", number(drift["r_star"], 3)),
    ]
    note = _(
        "NCh433's static method with R = 2 and an importance of 1.2, as in annex E of the Chilean hospital study. "
        "A joint needs the largest of 2 R*/3 times the displacement, 0.004 Z and 3 cm. "
        "Partitions must take 1.35 R*/3 times the drift."
    )
    # A folded section shows only its leading call-outs, so every check that fails is one.
    failures = [Paragraph(f"{fact.label}: {fact.value}", "bad") for fact in facts if fact.tone == "bad"]
    blocks: list[Block] = [Paragraph(summary, tone(drift["passes"])), *failures, Facts(facts), _chart(rows)]
    return Section("drift", title, [*blocks, _drifts(rows), _clearances(rows), _forces(rows), Paragraph(note, "muted")])


def _clearance(label: str, needed_cm: float, entered_cm: float | None, passes: bool | None) -> Fact:
    if entered_cm is None:
        return Fact(label, number(needed_cm, 2, "cm"))
    needed = index_text(needed_cm, entered_cm, 2)
    text = _("{needed} cm; there are {entered} cm", needed=needed, entered=number(entered_cm))
    return Fact(label, f"{text} · {outcome(passes)}", tone(passes))


def _chart(rows: list[DriftRow]) -> Figure:
    limit = 100 * DRIFT_LIMIT
    bars = []
    for row in rows:
        percent = limit * row["drift_m"] / row["limit_m"]
        bars.append(charts.Bar(row["level"], row["direction"], percent, index_text(percent, limit), row["passes"]))
    drawing = charts.storey_bars(_("Drift (% of the storey's height)"), bars, [charts.Limit(limit, _("Drift limit"))])
    return Figure(drawing, _("A bar that crosses the line fails."))


def _drifts(rows: list[DriftRow]) -> Table:
    lines = []
    for row in rows:
        drift, limit, displacement = (MM_PER_M * row[name] for name in ("drift_m", "limit_m", "displacement_m"))
        cells = [index_text(drift, limit, 2), number(limit, 2), number(displacement, 2)]
        lines.append(checked_row(row, cells))
    columns = numeric(_("Drift (mm)"), _("Limit (mm)"), _("Displacement (mm)"))
    return checked_table(columns, lines, _("Drifts and displacements"))


def _clearances(rows: list[DriftRow]) -> Table:
    lines = [
        storey_row(
            row, [number(CM_PER_M * m, 2) for m in (*row["joint_terms_m"][:2], row["joint_m"], row["partition_m"])]
        )
        for row in rows
    ]
    columns = numeric(_("By displacement"), _("By height"), _("Joint needed"), _("Partition movement"))
    return storey_table(columns, lines, _("Joints and partitions (cm)"))


def _forces(rows: list[DriftRow]) -> Table:
    names = (("elevation_m", 2), ("weight_tf", 2), ("height_factor", 3), ("force_tf", 2), ("shear_tf", 2))
    lines = [
        Row([str(row["level"]), *(number(row[name], decimals) for name, decimals in names)])
        for row in rows
        if row["direction"] == "x"
    ]
    return storey_table(numeric("Z (m)", "P (tf)", "A", "F (tf)", "Q (tf)"), lines, _("Forces and shears, both ways"))


VIEW = View(
    drift_section,
    survey_columns=(
        column("drift_passes", N_("Drift: passes"), "drift.passes"),
        column("joint_needed_cm", N_("Joint needed (cm)"), "drift.joint_needed_cm"),
        column("joint_passes", N_("Joint: passes"), "drift.joint_passes"),
    ),
    storey_columns=(
        column("shear_tf", N_("Storey shear (tf)"), "drift.shear_tf"),
        column("drift_m", N_("Drift (m)"), "drift.drift_m"),
        column("drift_passes", N_("Drift: passes"), "drift.passes"),
        column("joint_m", N_("Joint needed (m)"), "drift.joint_m"),
        column("partition_m", N_("Partition movement (m)"), "drift.partition_m"),
    ),
)

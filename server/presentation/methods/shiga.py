"""Shiga's indices."""

from server.methods.method import computed
from server.methods.shiga import LIMIT_STRESS_KGF_CM2
from server.presentation import charts
from server.presentation.blocks import Block, Figure, Paragraph, Section
from server.presentation.methods.view import View, column
from server.presentation.methods.wording import (
    checked_row,
    checked_table,
    index_tone,
    number,
    numeric,
)
from survey_forms.i18n import N_, _
from survey_forms.types.indices import Shiga
from survey_forms.types.results import ResultDocument
from survey_forms.types.survey import SurveyDocument
from survey_forms.wording.indices import (
    index_text,
    places,
    with_coverage,
)


def shiga_section(survey: SurveyDocument, result: ResultDocument) -> Section:
    shiga = computed(result["shiga"])
    failing = [row for row in shiga["storeys"] if row["passes"] is False]
    if not shiga["applies"]:
        summary = _("Shiga's indices do not apply: concrete walls are not the main strength of any storey.")
    elif failing:
        summary = _("There is too little concrete wall by Shiga's index: {places}.", places=places(failing))
    else:
        summary = _("There is enough concrete wall wherever Shiga's index applies.")
    rows = [
        checked_row(
            row,
            [
                index_text(row["wall_index_percent"], row["required_wall_index_percent"]),
                index_text(row["required_wall_index_percent"], row["wall_index_percent"]),
                number(row["column_index_percent"], 3),
                number(row["stress_kgf_cm2"], 1),
            ],
        )
        for row in shiga["storeys"]
    ]
    columns = numeric(_("Wall index (%)"), _("Required (%)"), _("Column index (%)"), _("Stress (kgf/cm²)"))
    note = _(
        "The wall index Am / Ap must exceed (W / Ap) · Iso · (n + i) / ({stress} (n + 1)). "
        "Masonry counts as a concrete wall of the same strength. The stress is W / (Am + Ac).",
        stress=LIMIT_STRESS_KGF_CM2,
    )
    blocks: list[Block] = [
        Paragraph(with_coverage(summary, shiga["storeys"]), index_tone(shiga)),
        *([_shiga_chart(shiga)] if shiga["applies"] else []),
        checked_table(columns, rows),
        Paragraph(note, "muted"),
    ]
    return Section("shiga", _("Shiga's indices"), blocks, folded=not shiga["applies"])


def _shiga_chart(shiga: Shiga) -> Figure:
    bars = []
    for row in shiga["storeys"]:
        share = row["wall_index_percent"] / row["required_wall_index_percent"]
        bars.append(charts.Bar(row["level"], row["direction"], share, index_text(share, 1, 2), row["passes"]))
    limit = charts.Limit(1, _("The wall index that the storey requires"))
    return Figure(charts.storey_bars(_("Wall index / required"), bars, [limit]), _("A pale bar does not apply."))


VIEW = View(
    shiga_section,
    survey_columns=(column("shiga_passes", N_("Shiga: passes"), "shiga.passes"),),
    storey_columns=(
        column("shiga_wall_index_percent", N_("Shiga: wall index (%)"), "shiga.wall_index_percent"),
        column("shiga_required_percent", N_("Shiga: required wall index (%)"), "shiga.required_wall_index_percent"),
        column("shiga_column_index_percent", N_("Shiga: column index (%)"), "shiga.column_index_percent"),
        column("shiga_stress_kgf_cm2", N_("Shiga: stress (kgf/cm²)"), "shiga.stress_kgf_cm2"),
        column("shiga_passes", N_("Shiga: passes"), "shiga.passes"),
    ),
)

"""Meli's wall density."""

from math import inf

from server.methods.meli import BANDS
from server.methods.method import computed
from server.presentation import charts
from server.presentation.blocks import Block, Column, Figure, Paragraph, Section
from server.presentation.methods.view import View, column
from server.presentation.methods.wording import (
    checked_row,
    checked_table,
    index_tone,
    number,
    numeric,
)
from survey_forms.drawing import primitives
from survey_forms.engine.describing import NOTHING
from survey_forms.i18n import N_, _
from survey_forms.types.indices import MeliRow
from survey_forms.types.results import ResultDocument, Settings
from survey_forms.wording.indices import (
    DAMAGE_LABELS,
    density_text,
    meli_line,
)

MELI_CATEGORIES = {"light": "0–1", "moderate": "2", "severe": "3", "heavy": "4–5"}


def meli_section(result: ResultDocument) -> Section:
    meli, settings = computed(result["meli"]), result["settings"]
    blocks: list[Block] = [Paragraph(meli_line(meli, settings), index_tone(meli))]
    levels = {row["level"] for row in meli["storeys"] if row["wall_area_m2"]}
    with_walls = [row for row in meli["storeys"] if row["level"] in levels]
    if with_walls:
        rows = [checked_row(row, [density_text(row, settings), _expected_damage(row)]) for row in with_walls]
        columns = [*numeric(_("Density (%)")), Column(_("Expected damage (category)"))]
        note = _(
            "Density = Σ F · t · L / Ap over confined masonry walls. A storey passes when light damage is expected. "
            "The formula, the limits and the categories are unconfirmed."
        )
        blocks += [_density_chart(with_walls, settings), checked_table(columns, rows), Paragraph(note, "muted")]
    return Section("meli", _("Meli's wall density"), blocks)


def _expected_damage(row: MeliRow) -> str:
    damage = row["expected_damage"]
    return f"{_(DAMAGE_LABELS[damage])} ({MELI_CATEGORIES[damage]})" if damage else NOTHING


def _density_chart(rows: list[MeliRow], settings: Settings) -> Figure:
    limits = {damage: settings[name] for damage, name in BANDS.items()}
    bars = [
        charts.Bar(row["level"], row["direction"], row["density_percent"], density_text(row, settings), row["passes"])
        for row in rows
    ]
    lines = [
        charts.Limit(limit, _("{damage} from {limit} %", damage=_(DAMAGE_LABELS[damage]), limit=number(limit)))
        for damage, limit in limits.items()
    ]
    bands = [
        charts.Band(0, limits["moderate"], primitives.BAD_TINT),
        charts.Band(limits["moderate"], limits["light"], primitives.WARN_TINT),
        charts.Band(limits["light"], inf, primitives.GOOD_TINT),
    ]
    caption = _("Unconfirmed limits. Under the lowest, heavy damage is expected. A pale bar does not apply.")
    return Figure(charts.storey_bars(_("Density of confined walls (%)"), bars, lines, bands), caption)


VIEW = View(
    lambda survey, result: meli_section(result),
    survey_columns=(
        column("meli_density_min_percent", N_("Meli: lowest density (%)"), "meli.density_min_percent"),
        column("meli_damage", N_("Meli: expected damage (unconfirmed limits)"), "meli.expected_damage", DAMAGE_LABELS),
    ),
    storey_columns=(
        column("meli_density_percent", N_("Meli: density (%)"), "meli.density_percent"),
        column("meli_damage", N_("Meli: expected damage (unconfirmed limits)"), "meli.expected_damage", DAMAGE_LABELS),
    ),
    leads=True,
)

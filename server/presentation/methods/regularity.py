"""Regularity in height, with the centres of mass and rigidity of each storey."""

from server.methods import regularity as method
from server.methods.building import KGF_PER_TF
from server.methods.method import computed
from server.presentation.blocks import Block, Column, Paragraph, Row, Section, Table
from server.presentation.methods.view import View, column
from server.presentation.methods.wording import lack_blocks, number, numeric, storey_row, storey_table
from survey_forms.engine.describing import NOTHING
from survey_forms.i18n import N_, _
from survey_forms.types.indices import Regularity, RegularityRow
from survey_forms.types.results import ResultDocument, Settings
from survey_forms.types.survey import SurveyDocument
from survey_forms.wording.indices import beside_limits, places

FLAG_LABELS = {
    "area": N_("Abrupt change of area"),
    "weight": N_("Abrupt change of weight"),
    "strength": N_("Weak storey"),
    "stiffness": N_("Soft storey"),
    "eccentricity": N_("Large eccentricity"),
}
STIFFNESS_SOURCES = {"entered": N_("From a model"), "estimated": N_("Estimated from the sections")}


def regularity_section(survey: SurveyDocument, result: ResultDocument) -> Section:
    regularity, settings = computed(result["regularity"]), result["settings"]
    rows, estimated = regularity["storeys"], regularity["stiffness_source"] == "estimated"
    limits = _(
        "Ratios are to the storey above. Flagged: stiffness under {stiffness}, strength under {strength}, and weight "
        "beyond {weight} times either way. Also, by unconfirmed limits: area beyond {area} times either way, and "
        "eccentricity over {eccentricity} %. A lighter or smaller top storey is not flagged.",
        stiffness=number(method.LEAST_STIFFNESS_RATIO),
        strength=number(method.LEAST_STRENGTH_RATIO),
        weight=number(method.WEIGHT_RATIO_LIMIT),
        area=number(settings["area_ratio_limit"]),
        eccentricity=number(settings["eccentricity_limit_percent"]),
    )
    source = (
        _("Stiffness is an estimate from the sections, with unconfirmed moduli, as not every storey has one entered.")
        if estimated
        else _("Stiffness is as entered. The centres of rigidity are estimated from the sections.")
    )
    if any("eccentricity_at_most_percent" in row for row in rows):
        limits += " " + _("A second eccentricity is that with the strongest usual concrete. The larger counts.")
    blocks = [*_summary(regularity), _ratios(rows, settings), Paragraph(limits, "muted")]
    blocks += [_values(rows), Paragraph(source, "muted"), *_centres(regularity)]
    if len(regularity["lacks"]) == len(survey["storeys"]):
        blocks.append(Paragraph(_("Eccentricity was not computed: it needs the position of every column and wall.")))
    else:
        blocks += lack_blocks(survey, regularity["lacks"], _("Eccentricity was not computed for these storeys:"))
    return Section("regularity", _("Regularity in height and eccentricity in plan"), blocks)


def _summary(regularity: Regularity) -> list[Block]:
    rows = regularity["storeys"]
    if not regularity["flags"]:
        if rows[-1]["level"] == 1:
            return [Paragraph(_("With one storey there is nothing to compare in height."))]
        return [Paragraph(_("The checks that could be made found no irregularity."), "good")]
    unconfirmed = {"area", "eccentricity"} | ({"stiffness"} if regularity["stiffness_source"] == "estimated" else set())
    lines = [
        f"{_(FLAG_LABELS[flag])}: {places([row for row in rows if flag in row['flags']])}."
        + (f" {_('This rests on unconfirmed values.')}" if flag in unconfirmed else "")
        for flag in regularity["flags"]
    ]
    return [Paragraph(line, "warn") for line in lines]


def _ratios(rows: list[RegularityRow], settings: Settings) -> Table:
    area, weight = settings["area_ratio_limit"], method.WEIGHT_RATIO_LIMIT
    limits = {
        "area": (area, 1 / area),
        "weight": (weight, 1 / weight),
        "strength": (method.LEAST_STRENGTH_RATIO,),
        "stiffness": (method.LEAST_STIFFNESS_RATIO,),
    }
    columns = numeric(_("Area ratio"), _("Weight ratio"), _("Strength ratio"), _("Stiffness ratio"))
    columns = [Column(_("Flags")), *columns, *numeric(_("Eccentricity (%)"))]
    lines = []
    for row in rows:
        ratios = [beside_limits(row[f"{check}_ratio"], limits[check], 2) for check in limits]
        flags = "; ".join(_(FLAG_LABELS[flag]) for flag in row["flags"]) or NOTHING
        ends = [row["eccentricity_percent"], *filter(None, [row.get("eccentricity_at_most_percent")])]
        texts = (beside_limits(each, [settings["eccentricity_limit_percent"]], 1) for each in ends)
        cells = [flags, *ratios, " – ".join(dict.fromkeys(texts))]
        lines.append(storey_row(row, cells, "warn" if row["flags"] else "plain"))
    return storey_table(columns, lines)


def _values(rows: list[RegularityRow]) -> Table:
    return storey_table(
        numeric(_("Strength (tf)"), _("Stiffness (tf/m)")),
        (
            storey_row(row, [number(row["strength_kgf"] / KGF_PER_TF, 1), number(row["stiffness_tf_m"], 0)])
            for row in rows
        ),
    )


def _centres(regularity: Regularity) -> list[Block]:
    centres = regularity["centres"]
    if not centres:
        return []
    rows = [
        Row(
            [
                str(centre["level"]),
                *("; ".join(number(at, 2) for at in centre[which]) for which in ("mass", "rigidity")),
            ]
        )
        for centre in centres
    ]
    table = storey_table(numeric(_("Centre of mass X; Y (m)"), _("Centre of rigidity X; Y (m)")), rows)
    return [table, Paragraph(_("Each storey's plan marks both centres."), "muted")]


VIEW = View(
    regularity_section,
    survey_columns=(
        column("irregularities", N_("Irregularities (some limits unconfirmed)"), "regularity.flags", FLAG_LABELS),
        column("stiffness_source", N_("Origin of the stiffness"), "regularity.stiffness_source", STIFFNESS_SOURCES),
    ),
    storey_columns=(
        column("area_ratio", N_("Area ratio"), "regularity.area_ratio"),
        column("weight_ratio", N_("Weight ratio"), "regularity.weight_ratio"),
        column("strength_ratio", N_("Strength ratio"), "regularity.strength_ratio"),
        column("stiffness_ratio", N_("Stiffness ratio"), "regularity.stiffness_ratio"),
        column("eccentricity_percent", N_("Eccentricity (%)"), "regularity.eccentricity_percent"),
        column("irregularities", N_("Irregularities (some limits unconfirmed)"), "regularity.flags", FLAG_LABELS),
    ),
)

"""The El Salvador worksheet: derived measures, entered points and their sums."""

from server.methods.el_salvador import ADDRESS
from server.presentation.blocks import Block, Column, Fact, Facts, Heading, Paragraph, Row, Section, Table
from server.presentation.methods.view import View, column
from server.presentation.methods.wording import number, numeric, unfinished_study
from survey_forms.engine.describing import NOTHING, item_name
from survey_forms.i18n import N_, _
from survey_forms.schema.storeys import DIRECTIONS
from survey_forms.types.results import ResultDocument
from survey_forms.types.study_results import ElSalvador
from survey_forms.types.survey import SurveyDocument
from survey_forms.wording.indices import VULNERABILITY_LABELS

_SUMS = {
    "state": N_("FPS Present state (F1 to F4)"),
    "elements": N_("FE Elements (F5 to F7, corrected)"),
    "neighbours": N_("FPO Neighbouring buildings"),
    "design": N_("FSD Structural design"),
    "plan": N_("FPC Plan (F9 to F13)"),
    "preliminary": N_("FPE Preliminary evaluation"),
    "main_details": N_("FDP Main details"),
    "foundation_details": N_("FCD Foundation details"),
    "supervision": N_("FCS Supervision of the works"),
    "details": N_("FDE Details"),
    "total": N_("Total FPE + FDE"),
}
_HAZARD_LABELS = {"low": N_("Low hazard"), "medium": N_("Medium hazard"), "high": N_("High hazard")}
_BLOCK_MEASURES = {
    "age_percent": (N_("Age over a life of 50 years (%)"), 0),
    "height_to_thickness": (N_("Greatest wall height / thickness"), 2),
    "plan_aspect": (N_("Long side / short side"), 2),
    "stiffness_ratio": (N_("Stiffness along X / along Y"), 3),
}
_DIRECTION_MEASURES = {
    "wall_length_m": (N_("Total length of masonry walls (m)"), 2),
    "length_to_height": (N_("Least wall length / height"), 2),
    "eccentricity": (N_("Eccentricity e / L"), 3),
    "stiffness_difference_percent": (N_("Stiffness difference of two walls (%)"), 2),
    "shape_ratio": (N_("Lo / L and Bo / B"), 2),
}


def el_salvador_section(survey: SurveyDocument, result: ResultDocument) -> Section:
    title = _("El Salvador point score")
    if "el_salvador" not in result:
        return Section("el-salvador", title, unfinished_study(survey, result["not_computed"]["el_salvador"]))
    score = result["el_salvador"]
    origin = _(
        "The points were entered by the engineer from their own copy of the method's tables. Grieta does not hold "
        "those tables: it only derives the measures and does the sums. A higher total is better."
    )
    blocks: list[Block] = [
        Paragraph(origin),
        *unfinished_study(survey, score["lacks"]),
    ]
    blocks += [*_sums(score), Heading(_("Measures for reading the tables")), *_measures(survey, result)]
    return Section("el-salvador", title, blocks)


def _sums(score: ElSalvador) -> list[Block]:
    directions = score["directions"]
    rigid = "plan" in directions[0]
    unused = "foundation_details" if rigid else "plan"
    rows = [
        Row([_(label), *(number(row[name]) for row in directions)]) for name, label in _SUMS.items() if name != unused
    ]
    classes = [row["vulnerability"] for row in directions]
    if any(classes):
        rows.append(Row([_("Class"), *(_(VULNERABILITY_LABELS[each]) if each else NOTHING for each in classes)]))
    hazard = number(score["hazard"])
    if score["hazard_class"]:
        hazard += f" · {_(_HAZARD_LABELS[score['hazard_class']])}"
    note = (
        _("The classes use limits that this installation entered. They are unconfirmed.")
        if any(classes) or score["hazard_class"]
        else _("A class is given only where the installation's settings hold its limits, which the source omits.")
    )
    return [
        Table([Column(_("Points")), *numeric("X", "Y")], rows),
        Facts([Fact(_("Hazard: zone × site × liquefaction"), hazard)]),
        Paragraph(note, "muted"),
    ]


def _measures(survey: SurveyDocument, result: ResultDocument) -> list[Block]:
    measures = result["el_salvador"]["measures"]
    facts = [Fact(_(label), number(measures[name], decimals)) for name, (label, decimals) in _BLOCK_MEASURES.items()]
    rows = [
        Row([_(label), *(number(measures[direction][name], decimals) for direction in DIRECTIONS)])
        for name, (label, decimals) in _DIRECTION_MEASURES.items()
    ]
    blocks: list[Block] = [Facts(facts), Table([Column(_("Quantity")), *numeric("X", "Y")], rows)]
    openings = [
        Row([item_name(survey, [*ADDRESS, "walls", wall["id"]]), number(wall["percent"], 2)])
        for wall in measures["openings"]
    ]
    if openings:
        blocks.append(Table([Column(_("Worksheet wall")), *numeric(_("Openings (%)"))], openings))
    note = _(
        "Walls, stiffness and eccentricity are the ground storey's, as under regularity. A dash lacks its input: "
        "the year built, the elements' positions, or the worksheet's wall stiffnesses and lengths."
    )
    return [*blocks, Paragraph(note, "muted")]


VIEW = View(
    el_salvador_section,
    survey_columns=(
        column("el_salvador_x", N_("El Salvador: total in X"), "el_salvador.total_x"),
        column("el_salvador_y", N_("El Salvador: total in Y"), "el_salvador.total_y"),
        column("el_salvador_hazard", N_("El Salvador: hazard"), "el_salvador.hazard"),
    ),
)

"""The Hassan-Sozen priority index."""

from server.methods.hassan_sozen import METHOD
from server.presentation.blocks import Block, Column, Fact, Facts, Paragraph, Row, Section, Table
from server.presentation.methods.view import View, column
from server.presentation.methods.wording import number, numeric
from survey_forms.i18n import N_, _
from survey_forms.schema.storeys import DIRECTIONS
from survey_forms.types.results import ResultDocument
from survey_forms.types.survey import SurveyDocument


def hassan_sozen_section(survey: SurveyDocument, result: ResultDocument) -> Section:
    index = METHOD.read(result)
    assert index is not None
    summary = _(
        "Priority index: {index} %. A lower one is studied sooner. It neither passes nor fails a building.",
        index=number(index["priority_index_percent"], 3),
    )
    facts = [
        Fact(_("Sum of all floor areas A"), number(index["floor_area_m2"], 2, "m²")),
        Fact(_("Section of the columns"), number(index["column_area_m2"], 3, "m²")),
        Fact(_("Column index (%)"), number(index["column_index_percent"], 3)),
    ]
    rows = [
        Row([label, *(number(values[direction], 3) for direction in DIRECTIONS)])
        for label, values in (
            (_("Section of the concrete walls (m²)"), index["concrete_wall_area_m2"]),
            (_("Section of the masonry walls (m²)"), index["masonry_wall_area_m2"]),
            (_("Wall index (%)"), index["wall_index_percent"]),
        )
    ]
    note = _(
        "At the ground storey: column index = 0.5 · columns / A; wall index = (concrete + 0.1 · masonry) / A. "
        "The priority index is the column index plus the lower wall index."
    )
    table = Table([Column(_("Quantity")), *numeric("X", "Y")], rows)
    blocks: list[Block] = [Paragraph(summary, "info"), Facts(facts), table, Paragraph(note, "muted")]
    return Section("hassan-sozen", _("Hassan-Sozen index"), blocks)


VIEW = View(
    hassan_sozen_section,
    survey_columns=[
        column(f"hassan_sozen_{name}_percent", label, f"hassan_sozen.{path}")
        for name, label, path in (
            ("column", N_("Hassan-Sozen: column index (%)"), "column_index_percent"),
            ("wall_x", N_("Hassan-Sozen: wall index in X (%)"), "wall_index_percent.x"),
            ("wall_y", N_("Hassan-Sozen: wall index in Y (%)"), "wall_index_percent.y"),
            ("priority", N_("Hassan-Sozen: priority index (%)"), "priority_index_percent"),
        )
    ],
    assumptions={"hassan_sozen": N_("The index of Hassan and Sozen (1997), as ACI Committee 133 applies it.")},
)

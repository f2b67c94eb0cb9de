"""The small pieces that the methods' sections have in common."""

from collections.abc import Iterable

from server.presentation.blocks import Block, Bullets, Column, Paragraph, Row, Table
from survey_forms.domain.damage import damage_grade
from survey_forms.engine.describing import NOTHING, describe
from survey_forms.i18n import N_, _
from survey_forms.numbers import format_number
from survey_forms.types.indices import HirosawaRow, Lack, Meli, MeliRow, Shiga, ShigaRow, StoreyRow
from survey_forms.types.results import Tone
from survey_forms.types.study_results import DriftRow
from survey_forms.types.survey import SurveyDocument
from survey_forms.wording.indices import urgent_words

FEATURE_LABELS = {
    "regularity": N_("Shape of the plan"),
    "aspect": N_("Elongation of the plan"),
    "narrowing": N_("Narrowing of the plan"),
    "atrium": N_("Size of the atrium"),
    "atrium_offset": N_("Position of the atrium"),
    "basement": N_("Basement"),
    "joint": N_("Gap at the joint"),
    "storey_heights": N_("Change of height between storeys"),
}
_LACKS = {
    "missing": N_("{place}: not entered."),
    "needs_nch433": N_("{place}: must be NCh433 for this study."),
    "needs_indices": N_("{place}: this study is only for buildings of concrete or masonry."),
    "positions": N_("{place}: not every element has a position of its own."),
    "no_curve": N_("{place}: attach a table of displacements and base shears."),
    "yield_off_curve": N_("{place}: must lie between the curve's start and its ultimate displacement."),
    "no_confined_curve": N_("{place}: these strengths, modulus and strain give no Lam and Teng curve."),
    "axis_beyond_depth": N_("{place}: must be less than the effective depth."),
}
_MAX_LACKS = 12


def number(value: float | None, decimals: int | None = None, unit: str = "") -> str:
    return NOTHING if value is None else f"{format_number(value, decimals)} {unit}".rstrip()


def outcome(passes: bool | None) -> str:
    return _("Does not apply") if passes is None else _("Passes") if passes else _("Fails")


def tone(passes: bool | None) -> Tone:
    return "plain" if passes is None else "good" if passes else "bad"


def index_tone(index: Meli | Shiga) -> Tone:
    """A pass is good only if the index applies to every storey, both ways."""
    is_partial = not all(row["applies"] for row in index["storeys"])
    return "warn" if index["passes"] and is_partial else tone(index["passes"])


def urgent_blocks(survey: SurveyDocument) -> list[Block]:
    """Safe on a draft."""
    words = urgent_words((survey.get("condition") or {}).get("damage_category"), damage_grade(survey))
    return [Paragraph(words[1], "bad", words[0])] if words else []


def numeric(*titles: str) -> list[Column]:
    return [Column(title, numeric=True) for title in titles]


def storey_row(row: StoreyRow, cells: Iterable[str], tint: Tone = "plain") -> Row:
    return Row([f"{row['level']} {row['direction'].upper()}", *cells], tint)


def checked_row(row: HirosawaRow | MeliRow | ShigaRow | DriftRow, cells: Iterable[str]) -> Row:
    """The outcome comes first, where a phone shows it without scrolling. Only a failure is tinted."""
    return storey_row(row, [outcome(row["passes"]), *cells], "bad" if row["passes"] is False else "plain")


def checked_table(columns: Iterable[Column], rows: Iterable[Row], caption: str = "") -> Table:
    return storey_table([Column(_("Result")), *columns], rows, caption)


def storey_table(columns: Iterable[Column], rows: Iterable[Row], caption: str = "") -> Table:
    return Table([Column(_("Storey")), *columns], list(rows), caption)


def lack_blocks(survey: SurveyDocument, lacks: list[Lack], lead: str) -> list[Block]:
    """Which inputs a method is waiting for, by the names that their forms give them."""
    if not lacks:
        return []
    items = list(dict.fromkeys(_(_LACKS[lack["code"]], place=_place(survey, lack["address"])) for lack in lacks))
    if len(items) > _MAX_LACKS:
        items[_MAX_LACKS:] = [_("And {count} more.", count=len(items) - _MAX_LACKS)]
    return [Paragraph(lead, "warn"), Bullets(items)]


def unfinished_study(survey: SurveyDocument, lacks: list[Lack]) -> list[Block]:
    return lack_blocks(survey, lacks, _("This study is unfinished: some of its data is missing or wrong."))


def _place(survey: SurveyDocument, address: list[str]) -> str:
    """Within a study's own section, its name need not be repeated."""
    place = describe(survey, address)
    return place.removeprefix(f"{describe(survey, address[:2])} › ") if address[0] == "studies" else place

"""The server's assessment, as the surveyor sees it."""

from __future__ import annotations

from client.platform.dom import card, el, hint, notice
from survey_forms.i18n import _
from survey_forms.numbers import format_number
from survey_forms.wording.conclusion import conclusion
from survey_forms.wording.indices import DAMAGE_LABELS, density_text, index_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.platform.dom import Node
    from survey_forms.types.indices import Hirosawa, HirosawaRow, MeliRow
    from survey_forms.types.results import Outcome, ResultDocument
    from survey_forms.types.survey import SurveyDocument


def result_card(survey: SurveyDocument, result: ResultDocument | None, standing: Outcome | None, doubts: Node) -> Node:
    """With no result, that of a draft whose damage is urgent. `doubts` leads to the doubtful values."""
    words = conclusion(result, survey, standing)
    figures = [el("p", "", text) for text in words["lines"][1:] + words["of_the_indices"]]
    figures += _indices(result, result["hirosawa"]) if result and result["hirosawa"] else []
    node = card(
        _("Result"),
        notice(words["headline"], words["tone"] + " headline"),
        el("p", "", words["lines"][0]),
        *_listed(_("What was found"), words["findings"]),
        *_listed(_("What to do next"), words["steps"]),
        doubts,
        *[notice(warning, "warn") for warning in words["warnings"] if warning not in words["of_the_indices"]],
        el("details", "", el("summary", "", _("The figures")), *figures) if figures else None,
        hint(words["notice"]),
    )
    node.id = "result"
    return node


def _listed(heading: str, sentences: list[str]) -> list[Node]:
    return [el("h3", "", heading), el("ul", "", *[el("li", "", text) for text in sentences])] if sentences else []


def _indices(result: ResultDocument, hirosawa: Hirosawa) -> list[Node]:
    iso, meli = hirosawa["iso"], result["meli"]

    def index(row: HirosawaRow) -> str:
        # Kept on one line: the second half of "no cumple" says the opposite.
        verdict = _("reaches it") if row["passes"] else _("falls short")
        return index_text(row["is"], iso) + " · " + verdict.replace(" ", "\u00a0")

    def density(row: MeliRow) -> str:
        if row["expected_damage"] is None:
            return _("Does not apply")
        return f"{density_text(row, result['settings'])} % · {_(DAMAGE_LABELS[row['expected_damage']])}"

    caption = _("Hirosawa's Is, against a demand of {iso}", iso=format_number(iso, 3))
    tables = [_by_storey(caption, [index(row) for row in hirosawa["storeys"]])]
    favourable = result["unknown_values"]["favourable"]["hirosawa"] if "unknown_values" in result else None
    if favourable:
        tables.append(_by_storey(_("The same at the favourable end"), [index(row) for row in favourable["storeys"]]))
    if meli and meli["applies"]:
        caption = _("Meli's wall density and expected damage (unconfirmed limits)")
        tables.append(_by_storey(caption, [density(row) for row in meli["storeys"]]))
    return tables


def _by_storey(caption: str, cells: list[str]) -> Node:
    """`cells` run by level, x before y."""
    head = el("tr", "", *[el("th", "", text, scope="col") for text in (_("Storey"), _("Along X"), _("Along Y"))])
    rows = [
        el("tr", "", el("th", "", str(at // 2 + 1), scope="row"), el("td", "", cells[at]), el("td", "", cells[at + 1]))
        for at in range(0, len(cells), 2)
    ]
    return el("table", "", el("caption", "", caption), el("thead", "", head), el("tbody", "", *rows))

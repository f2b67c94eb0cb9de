"""Repeat visits to a block: what became of earlier findings, and Is by visit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from server.presentation.blocks import Block, Column, Figure, Paragraph, Row, Section, Table
from server.presentation.charts import Limit, Series, line_chart
from survey_forms.checks.values import is_date
from survey_forms.domain.damage import GRADE_LABELS
from survey_forms.engine.describing import NOTHING
from survey_forms.i18n import _
from survey_forms.schema.fields import STATES
from survey_forms.schema.observations import EARLIER
from survey_forms.states import OUTCOME_LABELS
from survey_forms.types.results import Outcome, ResultDocument
from survey_forms.types.survey import SurveyDocument
from survey_forms.wording.earlier import answers
from survey_forms.wording.indices import index_text


@dataclass(frozen=True)
class Visit:
    """`figures` are its result or, on a draft, its last one. A `notice` says why it does not speak for its block."""

    survey: SurveyDocument
    result: ResultDocument | None
    outcome: Outcome | None = None
    figures: ResultDocument | None = None
    notice: str = ""
    block_outcome: str | None = None
    # The engineer's word, which leads the conclusion.
    determination: Sequence[Block] = ()


@dataclass(frozen=True)
class VisitLine:
    """As much of a visit as is known without opening its documents."""

    id: str
    surveyed_on: str
    is_min: float | None
    iso: float | None
    outcome: str | None
    damage_grade: str


def visit_sections(survey: SurveyDocument, visits: Sequence[VisitLine]) -> list[Section]:
    blocks = _earlier_blocks(survey)
    if len(visits) > 1:
        lines = {
            _("Lowest Is"): [(each.surveyed_on, each.is_min) for each in visits if each.is_min is not None],
            _("Demand Iso"): [(each.surveyed_on, each.iso) for each in visits if each.iso is not None],
        }
        blocks += [*over_time(_("Is by visit"), "Is", lines), _visit_table(survey, visits)]
    return [Section("visits", _("Repeat visits"), blocks)] if blocks else []


def _earlier_blocks(survey: SurveyDocument) -> list[Block]:
    rows = [
        Row([name, _(STATES[state])], "warn" if state == "not_accessible" else "plain", address[:2])
        for address, name, state in answers(survey)
    ]
    table = Table([Column(_(EARLIER.label)), Column(_("On this visit"))], rows)
    return [table, Paragraph(_(EARLIER.help), "muted")] if rows else []


def _visit_table(survey: SurveyDocument, visits: Sequence[VisitLine]) -> Table:
    rows = []
    for visit in visits:
        day, figures = visit.surveyed_on or NOTHING, [NOTHING, NOTHING]
        if visit.is_min is not None and visit.iso is not None:
            figures = [index_text(visit.is_min, visit.iso), index_text(visit.iso, visit.is_min)]
        outcome = _(OUTCOME_LABELS[visit.outcome]) if visit.outcome else _("No result yet")
        name = _("{date} (this visit)", date=day) if visit.id == survey["id"] else day
        rows.append(Row([name, *figures, outcome, _(GRADE_LABELS[visit.damage_grade])]))
    columns = [
        Column(_("Date of the visit")),
        Column(_("Lowest Is"), numeric=True),
        Column("Iso", numeric=True),
        Column(_("Outcome")),
        Column(_("Damage grade")),
    ]
    return Table(columns, rows, _("Is by visit"))


def over_time(
    title: str, unit: str, lines: Mapping[str, Sequence[tuple[str, float]]], limits: Sequence[Limit] = ()
) -> list[Block]:
    """Nothing, until there are values for two different days."""
    days = {day: date.fromisoformat(day).toordinal() for line in lines.values() for day, _value in line if is_date(day)}
    if len(days) < 2:
        return []
    series = [
        Series(label, [(days[day], value) for day, value in line if day in days], dots=True)
        for label, line in lines.items()
    ]
    ticks = sorted((place, day) for day, place in days.items())
    drawn = [each for each in series if each.points]
    return [Figure(line_chart(title, drawn, _("Date of the visit"), unit, x_ticks=ticks, limits=limits))]

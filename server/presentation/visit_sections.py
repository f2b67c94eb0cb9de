"""Repeat visits to a block: Is by visit, each crack's width over time, and which cracks grew."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from server.presentation.blocks import Block, Column, Figure, Paragraph, Row, Section, Table
from server.presentation.charts import Series, line_chart
from survey_forms.checks.values import is_date
from survey_forms.domain.damage import GRADE_LABELS, damage_grade
from survey_forms.domain.outcomes import outcome_of
from survey_forms.engine.describing import NOTHING, display, name_of
from survey_forms.i18n import _
from survey_forms.numbers import format_number, is_number, is_positive
from survey_forms.schema.observations import CRACKS
from survey_forms.states import OUTCOME_LABELS
from survey_forms.types.results import Outcome, ResultDocument
from survey_forms.types.survey import Crack, SurveyDocument
from survey_forms.wording.indices import index_text

_MAX_CHARTED_CRACKS = 4
_MAX_NAMED_CRACKS = 10


@dataclass(frozen=True)
class Visit:
    """`figures` are its result or, on a draft, its last one. A `notice` says why it does not speak for its block."""

    survey: SurveyDocument
    result: ResultDocument | None
    outcome: Outcome | None = None
    figures: ResultDocument | None = None
    notice: str = ""
    block_outcome: str | None = None


@dataclass(frozen=True)
class Reading:
    day: object
    width_mm: float
    uncertainty_mm: float = 0


@dataclass(frozen=True)
class Trend:
    """A crack that was read on an earlier visit. `now` is None until this visit reads it too."""

    crack_id: str
    name: str
    earlier: list[Reading]
    now: Reading | None

    @property
    def readings(self) -> list[Reading]:
        return [*self.earlier, self.now] if self.now else self.earlier

    @property
    def growth_mm(self) -> float:
        return round(self.now.width_mm - self.earlier[-1].width_mm, 6) if self.now else 0


def visit_sections(survey: SurveyDocument, visits: Sequence[Visit]) -> list[Section]:
    trends = sorted(crack_trends(survey, visits), key=lambda trend: -trend.growth_mm)
    blocks: list[Block] = [_growth_summary(trends), _trend_table(trends)] if trends else []
    if len(visits) > 1:
        blocks.append(_visit_table(survey, visits))
    blocks += [*_width_chart(trends), *_index_chart(visits)]
    return [Section("visits", _("Repeat visits"), blocks)] if blocks else []


def crack_trends(survey: SurveyDocument, visits: Sequence[Visit]) -> list[Trend]:
    earlier_visits = [
        (earlier, {crack["id"]: crack for crack in earlier.get("cracks") or []})
        for earlier in _earlier_visits(survey, visits)
    ]
    trends = []
    for index, crack in enumerate(survey.get("cracks") or []):
        found = (_reading(earlier, cracks.get(crack["id"], {})) for earlier, cracks in earlier_visits)
        readings = [reading for reading in found if reading]
        # The earlier visit itself is the better witness, as it may have been corrected since this one began.
        if not readings and is_positive(crack.get("previous_width_mm")):
            readings = [Reading(crack.get("previous_on"), crack["previous_width_mm"])]
        if readings:
            trends.append(Trend(crack["id"], name_of(CRACKS, crack, index), readings, _reading(survey, crack)))
    return trends


def _earlier_visits(survey: SurveyDocument, visits: Sequence[Visit]) -> list[SurveyDocument]:
    """The visits that this one was started from, oldest first. Only along these does an id name the same crack."""
    others = {visit.survey["id"]: visit.survey for visit in visits if visit.survey["id"] != survey["id"]}
    chain: list[SurveyDocument] = []
    while survey.get("previous_survey") in others:
        survey = others.pop(survey["previous_survey"])
        chain.insert(0, survey)
    return chain


def _reading(survey: SurveyDocument, crack: Crack) -> Reading | None:
    width, uncertainty = crack.get("width_mm"), crack.get("uncertainty_mm")
    if not is_positive(width):
        return None
    return Reading(survey.get("surveyed_on"), width, uncertainty if is_number(uncertainty) else 0)


def _growth_summary(trends: list[Trend]) -> Paragraph:
    grown = [trend.name for trend in trends if trend.growth_mm > 0]
    unread = sum(trend.now is None for trend in trends)
    pending = _("Known cracks with no new reading yet: {count}.", count=unread) if unread else ""
    if grown:
        names = ", ".join(grown[:_MAX_NAMED_CRACKS]) + ("…" if len(grown) > _MAX_NAMED_CRACKS else ".")
        title = _("Cracks that grew: {grown} of {known}", grown=len(grown), known=len(trends))
        return Paragraph(f"{names} {pending}".strip(), "warn", title)
    return Paragraph(pending or _("No known crack has grown since its last reading."))


def _trend_table(trends: list[Trend]) -> Table:
    rows = [
        Row(
            [
                trend.name,
                "; ".join(f"{format_number(each.width_mm)} ({display(None, each.day)})" for each in trend.earlier),
                format_number(trend.now.width_mm) if trend.now else NOTHING,
                _change_text(trend),
            ],
            "warn" if trend.growth_mm > 0 else "plain",
            ["cracks", trend.crack_id],
        )
        for trend in trends
    ]
    columns = [
        Column(_(CRACKS.noun)),
        Column(_("Earlier widths (mm)")),
        Column(_("Width now (mm)"), numeric=True),
        Column(_("Since the last reading")),
    ]
    return Table(columns, rows, _("Crack widths over time"))


def _change_text(trend: Trend) -> str:
    if trend.now is None:
        return _("No new reading")
    if trend.growth_mm == 0:
        return _("Same width")
    size = format_number(abs(trend.growth_mm))
    change = _("Grew by {size} mm", size=size) if trend.growth_mm > 0 else _("Narrower by {size} mm", size=size)
    if abs(trend.growth_mm) <= trend.now.uncertainty_mm + trend.earlier[-1].uncertainty_mm:
        return _("{change}, within the uncertainty of the readings", change=change)
    return change


def _visit_table(survey: SurveyDocument, visits: Sequence[Visit]) -> Table:
    rows = []
    for visit in visits:
        day = display(None, visit.survey.get("surveyed_on"))
        figures = [NOTHING, NOTHING]
        if visit.result and (hirosawa := visit.result["hirosawa"]):
            figures = [index_text(hirosawa["is_min"], hirosawa["iso"]), index_text(hirosawa["iso"], hirosawa["is_min"])]
        outcome = visit.outcome or outcome_of(visit.survey, visit.result)
        figures.append(_(OUTCOME_LABELS[outcome["code"]]) if outcome else _("No result yet"))
        name = _("{date} (this visit)", date=day) if visit.survey["id"] == survey["id"] else day
        rows.append(Row([name, *figures, _(GRADE_LABELS[damage_grade(visit.survey)])]))
    columns = [
        Column(_("Date of the visit")),
        Column(_("Lowest Is"), numeric=True),
        Column("Iso", numeric=True),
        Column(_("Outcome")),
        Column(_("Damage grade")),
    ]
    return Table(columns, rows, _("Is by visit"))


def _width_chart(trends: list[Trend]) -> list[Block]:
    lines = {
        trend.name: [(each.day, each.width_mm) for each in trend.readings] for trend in trends[:_MAX_CHARTED_CRACKS]
    }
    caption = _("The cracks that grew most.") if len(trends) > _MAX_CHARTED_CRACKS else ""
    return _over_time(_("Crack widths over time"), "mm", lines, caption)


def _index_chart(visits: Sequence[Visit]) -> list[Block]:
    assessed = [(visit.survey.get("surveyed_on"), visit.result["hirosawa"]) for visit in visits if visit.result]
    lines = {
        label: [(day, hirosawa[key]) for day, hirosawa in assessed if hirosawa]
        for label, key in ((_("Lowest Is"), "is_min"), (_("Demand Iso"), "iso"))
    }
    return _over_time(_("Is by visit"), "Is", lines)


def _over_time(
    title: str, unit: str, lines: Mapping[str, Sequence[tuple[object, float]]], caption: str = ""
) -> list[Block]:
    """Nothing, until there are values for two different days."""
    days = {
        day: date.fromisoformat(str(day)).toordinal() for line in lines.values() for day, _value in line if is_date(day)
    }
    if len(days) < 2:
        return []
    series = [
        Series(label, [(days[day], value) for day, value in line if day in days], dots=True)
        for label, line in lines.items()
    ]
    ticks = sorted((place, str(day)) for day, place in days.items())
    chart = line_chart(title, [each for each in series if each.points], _("Date of the visit"), unit, x_ticks=ticks)
    return [Figure(chart, caption)]

"""Attaching a capacity curve's points from a file."""

from flask import request
from flask.typing import ResponseReturnValue

from server.exchange.tables.capacity_curve import Curve, read_capacity_curve
from server.review.survey.requested_survey import OpenedSurvey
from server.review.survey.table_changes import preview_or_take
from server.review.table_preview import Preview
from survey_forms.engine.addresses import get
from survey_forms.i18n import _
from survey_forms.numbers import format_number
from survey_forms.types.survey import PushoverCurve, SurveyDocument


def form(curve: PushoverCurve | None) -> dict[str, object]:
    return {"points": len((curve or {}).get("displacements_mm") or [])}


def needs_file(curve: PushoverCurve) -> bool:
    """A curve that has points keeps them, unless the form brings another file."""
    return not curve.get("displacements_mm") or bool(request.files.get("table")) or "ticket" in request.form


def preview(survey: OpenedSurvey, edited: SurveyDocument, address: list[str]) -> ResponseReturnValue:
    """`edited` has the rest of the curve's form in it."""
    table = Preview("table", read_capacity_curve)
    notes = []
    if table.result:
        _fill(get(edited, address), table.result)
        reach, peak = (format_number(max(each), 1) for each in (table.result.displacements_mm, table.result.shears_kn))
        count = len(table.result.shears_kn)
        notes = [
            _(
                "Points: {count}. It reaches {reach} mm, and its largest shear is {peak} kN.",
                count=count,
                reach=reach,
                peak=peak,
            ),
            *table.result.notes,
        ]
    return preview_or_take(survey, table, edited if table.result else None, notes, survey.data_url(address), "studies")


def _fill(curve: PushoverCurve, points: Curve) -> None:
    curve["displacements_mm"], curve["shears_kn"] = points.displacements_mm, points.shears_kn
    if points.load_case and not curve.get("label"):
        curve["label"] = points.load_case

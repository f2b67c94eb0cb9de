"""Attaching a capacity curve's points from a file."""

from flask import request
from flask.typing import ResponseReturnValue

from server.exchange.errors import FileError
from server.exchange.tables.capacity_curve import DISPLACEMENT_UNITS, FORCE_UNITS, Curve, read_capacity_curve
from server.review.survey.opened import OpenedSurvey
from server.review.survey.table_changes import preview_or_take
from server.review.survey.uploads import uploaded_table
from server.review.table_preview import Preview
from survey_forms.engine.addresses import get
from survey_forms.i18n import _
from survey_forms.numbers import format_number
from survey_forms.types.survey import PushoverCurve, SurveyDocument


def form(curve: PushoverCurve | None) -> dict[str, object]:
    return {"points": len((curve or {}).get("displacements_mm") or [])}


def attach(curve: PushoverCurve) -> list[str]:
    """Fill the curve from the uploaded file, and return the reader's notes. A curve that has points needs no file."""
    if curve.get("displacements_mm") and not request.files.get("table"):
        return []
    displacement_unit, force_unit = request.form.get("displacement_unit"), request.form.get("force_unit")
    if (displacement_unit and displacement_unit not in DISPLACEMENT_UNITS) or (
        force_unit and force_unit not in FORCE_UNITS
    ):
        raise FileError(_("Choose the units from the lists."))
    points = read_capacity_curve(
        uploaded_table(),
        displacement_unit=displacement_unit or None,
        force_unit=force_unit or None,
        load_case=request.form.get("load_case", "").strip() or None,
    )
    return _fill(curve, points)


def preview(survey: OpenedSurvey, edited: SurveyDocument, address: list[str]) -> ResponseReturnValue:
    """`edited` has the rest of the curve's form in it."""
    table = Preview("table", lambda data, choices: read_capacity_curve(data, choices=choices))
    notes = _fill(get(edited, address), table.result) if table.result else []
    if table.result:
        reach, peak = (format_number(max(each), 1) for each in (table.result.displacements_mm, table.result.shears_kn))
        count = len(table.result.shears_kn)
        notes = [
            _(
                "Points: {count}. It reaches {reach} mm, and its largest shear is {peak} kN.",
                count=count,
                reach=reach,
                peak=peak,
            ),
            *notes,
        ]
    return preview_or_take(survey, table, edited if table.result else None, notes, survey.data_url(address), "studies")


def _fill(curve: PushoverCurve, points: Curve) -> list[str]:
    curve["displacements_mm"], curve["shears_kn"] = points.displacements_mm, points.shears_kn
    if points.load_case and not curve.get("label"):
        curve["label"] = points.load_case
    return points.notes

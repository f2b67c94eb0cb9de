"""Attaching a capacity curve's points from a file."""

from flask import request

from server.exchange.errors import FileError
from server.exchange.tables.capacity_curve import DISPLACEMENT_UNITS, FORCE_UNITS, read_capacity_curve
from server.review.survey.uploads import uploaded_table
from survey_forms.i18n import _
from survey_forms.types.survey import PushoverCurve


def form(curve: PushoverCurve | None) -> dict[str, object]:
    unstated = ("", _("As the file says"))
    return {
        "points": len((curve or {}).get("displacements_mm") or []),
        "displacement_units": [unstated, *((unit, unit) for unit in DISPLACEMENT_UNITS)],
        "force_units": [unstated, *((unit, unit) for unit in FORCE_UNITS)],
    }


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
    curve["displacements_mm"], curve["shears_kn"] = points.displacements_mm, points.shears_kn
    if points.load_case and not curve.get("label"):
        curve["label"] = points.load_case
    return points.notes

"""A crack's width from two marks on a photo: `scale`, along a known length, and `width`, from edge to edge."""

from __future__ import annotations

from survey_forms.domain.damage import CRACK_LIMITS_MM
from survey_forms.i18n import _
from survey_forms.numbers import format_number, is_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from survey_forms.types.survey import Crack, Mark, MeasuredWidth, PhotoEntry

    Ends = tuple[float, float, float, float]

# How far each of the four marked points may lie from the true one.
POINT_ERROR_PX = 1
# A camera spreads each edge of a dark line. This covers generated lines of 1 to 20 pixels
# under a Gaussian blur of 1.5 pixels, read at half their depth.
BLUR_PX = 2


def picture_size(photo: PhotoEntry) -> tuple[float, float] | None:
    width, height = photo.get("width_px"), photo.get("height_px")
    return (width, height) if is_number(width) and is_number(height) and width >= 1 and height >= 1 else None


def mark_ends(mark: Mark, width: float, height: float) -> Ends | None:
    """A mark's two points on a picture of that size. A text has one, which is given twice."""
    second = "1" if mark.get("kind") == "text" else "2"
    fractions: list[Any] = [mark.get("x1"), mark.get("y1"), mark.get("x" + second), mark.get("y" + second)]
    if not all(is_number(fraction) and 0 <= fraction <= 1 for fraction in fractions):
        return None
    return fractions[0] * width, fractions[1] * height, fractions[2] * width, fractions[3] * height


def span(ends: Ends) -> float:
    return float(((ends[2] - ends[0]) ** 2 + (ends[3] - ends[1]) ** 2) ** 0.5)


def last_mark(photo: PhotoEntry, kind: str) -> Mark | None:
    found = [mark for mark in photo.get("marks") or [] if mark.get("kind") == kind]
    return found[-1] if found else None


def measure(photo: PhotoEntry) -> MeasuredWidth | None:
    """`width_mm`, `uncertainty_mm` and `pixel_mm`, or None unless both marks are whole.

    The uncertainty is the worst case of every point being off by a pixel: the width two pixels longer and
    the known length two shorter. Blur adds to that. It leaves out perspective, which the photo cannot tell.
    """
    size, scale, width = picture_size(photo), last_mark(photo, "scale"), last_mark(photo, "width")
    if not size or not scale or not width:
        return None
    scale_ends, width_ends = mark_ends(scale, *size), mark_ends(width, *size)
    known_mm = scale.get("length_mm")
    if not scale_ends or not width_ends or not is_number(known_mm) or not 0 < known_mm < 1e6:
        return None
    slack = 2 * POINT_ERROR_PX
    scale_px, width_px = span(scale_ends), span(width_ends)
    if scale_px <= slack or width_px == 0:
        return None
    # Hundredths are finer than any gauge. The uncertainty takes in that rounding, and is itself rounded up.
    width_mm = round(known_mm * width_px / scale_px, 2)
    widest_mm = known_mm * (width_px + slack + BLUR_PX) / (scale_px - slack)
    narrowest_mm = known_mm * (width_px - slack - BLUR_PX) / (scale_px + slack)
    hundredths = -(-round(max(widest_mm - width_mm, width_mm - narrowest_mm) * 100, 6) // 1)
    return {"width_mm": width_mm, "uncertainty_mm": hundredths / 100, "pixel_mm": known_mm / scale_px}


def describe_width(reading: MeasuredWidth) -> str:
    return f"{format_number(reading['width_mm'], 2)} ± {format_number(reading['uncertainty_mm'], 2)} mm"


def is_too_coarse(reading: MeasuredWidth) -> bool:
    """A line no wider than the blur and the marking's error looks the same whatever its width."""
    return reading["uncertainty_mm"] >= reading["width_mm"]


def limits_spanned(width_mm: float, uncertainty_mm: float, material: str) -> list[float]:
    """The limits between damage grades that the true width could lie on either side of."""
    low, high = round(width_mm - uncertainty_mm, 9), round(width_mm + uncertainty_mm, 9)
    strong_from, severe_over = CRACK_LIMITS_MM[material]
    # A width exactly on either limit is graded strong.
    return [strong_from] * (low < strong_from <= high) + [severe_over] * (low <= severe_over < high)


def grade_warning(crack: Crack) -> str | None:
    width, uncertainty = crack.get("width_mm"), crack.get("uncertainty_mm")
    graded = crack.get("member") != "non_structural" and crack.get("material") in CRACK_LIMITS_MM
    if not graded or not is_number(width) or not is_number(uncertainty):
        return None
    limits = limits_spanned(width, uncertainty, crack["material"])
    if not limits:
        return None
    return _(
        "The uncertainty spans a limit between damage grades ({limits}). Check with a gauge or a closer photo.",
        limits="; ".join([f"{format_number(limit)} mm" for limit in limits]),
    )

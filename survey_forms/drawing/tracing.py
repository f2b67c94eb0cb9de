"""A picture of a drawing under a storey's plan. Its `placement_m` says where its two upper corners lie."""

from __future__ import annotations

from survey_forms.domain.geometry import distance, flattened, moved, paired, seen_from, towards
from survey_forms.domain.measuring import picture_size
from survey_forms.domain.neighbours import FARTHEST_M

TYPE_CHECKING = False
if TYPE_CHECKING:
    from survey_forms.types.drawings import Box, Point
    from survey_forms.types.survey import PhotoEntry, SurveyDocument


def picture_corners(photo: PhotoEntry) -> list[Point]:
    """Clockwise from the upper left. Empty unless it is soundly placed."""
    upper, size = paired(photo.get("placement_m") or []), picture_size(photo)
    if len(upper) != 2 or not size or distance(*upper) < 0.1 or max(map(abs, photo["placement_m"])) > FARTHEST_M:
        return []
    height = distance(*upper) * size[1] / size[0]
    return upper + [moved(corner, towards(*upper), 0, -height) for corner in upper[::-1]]


def traced_photo(survey: SurveyDocument, storey_id: str) -> PhotoEntry | None:
    """The storey's own, or else that of the nearest storey below that has one."""
    placed = {
        photo.get("subject"): photo
        for photo in survey.get("photos") or []
        if "placement_m" in photo and picture_corners(photo)
    }
    storeys = [storey["id"] for storey in survey["storeys"]]
    found = [placed[name] for name in storeys[: storeys.index(storey_id) + 1] if name in placed]
    return found[-1] if found else None


def first_placement(photo: PhotoEntry, extent: Box) -> list[float]:
    """Upright, and about as large as what is drawn."""
    left, bottom, right, top = extent
    width_px, height_px = picture_size(photo) or (1, 1)
    scale = max((right - left) / width_px, (top - bottom) / height_px)
    upper = bottom + height_px * scale
    return flattened([(left, upper), (left + width_px * scale, upper)])


def placed_by(placement: list[float], marked: list[Point], meant: list[Point]) -> list[float]:
    """Moved, turned and scaled so that the two `marked` points come to lie on the `meant` ones."""
    scale, corners = distance(*meant) / distance(*marked), []
    for corner in paired(placement):
        ahead, aside = seen_from(marked[0], towards(*marked), corner)
        corners.append(moved(meant[0], towards(*meant), ahead * scale, aside * scale))
    return flattened(corners)

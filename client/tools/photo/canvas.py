"""A photo in a viewport, with marks over it. The browser shows it upright, and its pixels are the content's units."""

from __future__ import annotations

from client.tools.viewport import Viewport
from survey_forms.domain.measuring import picture_size
from survey_forms.drawing.photo_marks import mark_shapes
from survey_forms.drawing.primitives import INK, WHITE, circle
from survey_forms.engine.addresses import get
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from client.navigation.view import View
    from client.workspace.open_survey import OpenSurvey
    from survey_forms.types.drawings import Point, Shape
    from survey_forms.types.survey import Mark, PhotoEntry

_PEN_PX = 2.6
# Enough for a hundredth of a pixel in the largest photo.
_FRACTION_DECIMALS = 7


class PhotoCanvas:
    def __init__(self, view: View, address: list[str], picture: Any, marks: Callable[[], list[Mark]]) -> None:
        self._view = view
        self.address = address
        self._marks = marks
        # A mark's first point, shown until its second is set.
        self.dot: Point | None = None
        self.size: PhotoEntry = {"width_px": picture.naturalWidth, "height_px": picture.naturalHeight}
        label = _("Photo. Arrows move it, + and − zoom, Enter taps its middle.")
        self.viewport = Viewport(view, label, 4, self._overlay)
        self.viewport.surface.classList.add("photo")
        self.viewport.show_picture(picture, picture.naturalWidth, picture.naturalHeight)

    @property
    def photo(self) -> PhotoEntry:
        photo: PhotoEntry | None = get(self._view.survey, self.address)
        return photo or {}

    def mark(self, kind: str, *points: Point) -> Mark:
        """A mark on these points of the picture."""
        mark: Mark = {"id": self._view.workspace.new_id(), "kind": kind}
        for number, (x, y) in enumerate(points, 1):
            mark[f"x{number}"] = round(max(0, min(x / self.size["width_px"], 1)), _FRACTION_DECIMALS)
            mark[f"y{number}"] = round(max(0, min(y / self.size["height_px"], 1)), _FRACTION_DECIMALS)
        return mark

    def keep(self, draft: OpenSurvey, mark: Mark) -> None:
        if picture_size(self.photo) is None:
            for name, pixels in self.size.items():
                draft.set([*self.address, name], pixels)
        draft.insert([*self.address, "marks"], mark)

    def _overlay(self) -> list[Shape]:
        viewport = self.viewport
        photo: PhotoEntry = {**self.size, **self.photo, "marks": self._marks()}
        width, height = self.size["width_px"] * viewport.scale, self.size["height_px"] * viewport.scale
        overlay = mark_shapes(photo, width, height, _PEN_PX, (viewport.x, viewport.y))
        if self.dot:
            x, y = viewport.x + self.dot[0] * viewport.scale, viewport.y + self.dot[1] * viewport.scale
            overlay.append(circle(x, y, 3.5, fill=WHITE, stroke=INK, stroke_width=1.5))
        return overlay

"""The picture of a drawing that lies under a storey's plan."""

from __future__ import annotations

from client.photos.pictures import picture_url
from client.platform.dom import run
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.drawing.plan import Frame
    from survey_forms.types.drawings import Point
    from survey_forms.types.survey import PhotoEntry

_UNIT_SQUARE = '<image width="1" height="1" preserveAspectRatio="none" class="underlay"/>'


class Underlay:
    def __init__(self, view: View, layer: Node, frame: Frame) -> None:
        self._view, self._layer, self._frame = view, layer, frame
        self._sha256 = ""
        self.photo: PhotoEntry | None = None
        self.corners: list[Point] = []

    def show(self, storey_id: str) -> None:
        survey = self._view.survey
        self.photo, self.corners = None, []
        if [1 for photo in survey.get("photos") or [] if "placement_m" in photo]:
            from survey_forms.drawing.tracing import picture_corners, traced_photo

            self.photo = traced_photo(survey, storey_id)
            self.corners = picture_corners(self.photo) if self.photo else []
        sha256 = self.photo["sha256"] if self.photo else ""
        if sha256 != self._sha256:
            self._sha256 = sha256
            self._layer.innerHTML = _UNIT_SQUARE if sha256 else ""
            self._layer.classList.toggle("traced", bool(sha256))
            if sha256:
                run(self._load(sha256, self._layer.firstChild))
        if self.corners:
            (x, y), right, _far, down = [self._frame.place(*corner) for corner in self.corners]
            matrix = f"matrix({right[0] - x},{right[1] - y},{down[0] - x},{down[1] - y},{x},{y})"
            self._layer.setAttribute("transform", matrix)

    async def _load(self, sha256: str, image: Node) -> None:
        url = await picture_url(self._view, sha256, "full")
        if url:
            image.setAttribute("href", url)
        elif self._view.alive:
            self._view.notify(_("Connect to see this photo."))

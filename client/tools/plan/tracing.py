"""The mode that lays the picture of a drawing under the plan, and scales and turns it by two of its points."""

from __future__ import annotations

from client.photos.intake import add_photos
from client.platform.dom import actions, button, card, file_button, fill, hint, run
from client.tools.layout import is_ready
from client.tools.plan.mode import Mode
from client.widgets.form import LooseForm
from survey_forms.domain.geometry import distance, heading, moved
from survey_forms.domain.measuring import picture_size
from survey_forms.drawing.tracing import first_placement, picture_corners, placed_by
from survey_forms.engine.addresses import get
from survey_forms.i18n import N_, _
from survey_forms.schema.fields import Group, Number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.platform.dom import Node
    from survey_forms.types.drawings import Point
    from survey_forms.types.survey import PhotoEntry

_BETWEEN = Group(
    "between",
    "",
    fields=[
        Number(
            "distance_m", N_("Distance between the two points"), unit="m", maximum=1000, usual=(2, 300), required=True
        ),
        Number(
            "angle_deg",
            N_("Direction from the first to the second"),
            N_("0 along X, 90 along Y."),
            unit="°",
            minimum=-360,
            maximum=360,
            default=0,
            common=(0, 90),
        ),
    ],
)
# Nearer than this, a finger's error would be a large part of the scale.
_LEAST_APART_PX = 40


class TraceMode(Mode):
    def show(self) -> None:
        self.canvas.show_sketch([])
        self._photo = self.canvas.underlay.photo
        if self._photo is None:
            self.layout.say(_("Add a photo or scan of a drawing or an evacuation plan."))
            fill(
                self.layout.panel, self._choosers(), hint(_("Face it squarely: a slanted photo distorts every length."))
            )
            return
        self.layout.say(_("To scale the picture, tap on it the plan's origin: its lower left corner, or crossing A1."))
        advice = hint(
            _("Once it is scaled, draw over it in the other modes. Check the lengths that matter with a tape.")
        )
        fill(
            self.layout.panel,
            advice,
            self._choosers(),
            actions(button(_("Take the picture away"), self._take_away, "danger")),
        )

    def refresh(self) -> None:
        if not self.canvas.sketch or self.canvas.underlay.photo is None:
            self.show()

    def tap(self, point: Point) -> None:
        marked, at = self.canvas.sketch[:1], self.canvas.metres(point)
        if self._photo is None:
            return
        if marked and distance(marked[0], at) < _LEAST_APART_PX * self.canvas.pixel_m:
            self.layout.say(_("Tap a point farther from the first."), wrong=True)
            return
        self.canvas.show_sketch([*marked, at])
        again = button(_("Start again"), self.show)
        if not marked:
            self.layout.say(_("Tap a second point, far along X, whose distance you know."))
            fill(self.layout.panel, actions(again))
            return
        typed = self.last_typed(_BETWEEN)
        form = LooseForm(_BETWEEN, typed, asks=True)
        form.on_done = lambda: self._scale(typed) if is_ready(form) else None
        self.layout.say(_("How far apart are they?"))
        fill(
            self.layout.panel,
            card("", form.node, actions(button(_("Scale the picture"), form.on_done, "primary"), again)),
        )

    def _choosers(self) -> Node:
        def chosen(files: list[Any]) -> None:
            run(self._add(files[0]))

        return actions(
            file_button(_("Take a photo"), chosen, name="camera", accept="image/*", capture="environment"),
            file_button(_("From the gallery"), chosen, name="gallery", accept="image/*"),
        )

    async def _add(self, file: Any) -> None:
        view = self.view
        self.layout.say(_("Opening the photo…"))
        added = await add_photos(view, [file], self.canvas.address[1], False, lambda text: self.layout.say(text, True))
        photo = get(view.survey, ["photos", added]) if added and view.alive else None
        if photo and not picture_size(photo):
            self.layout.say(_("It is kept with the photos, but this tablet cannot show it. Use a JPEG or PNG."), True)
        elif photo:
            self._place(
                photo,
                first_placement(photo, self.canvas.extent()),
                _("The picture is under the plan, not yet to scale."),
            )

    def _scale(self, typed: dict[str, Any]) -> None:
        axes, photo = self.canvas.axes(), self.canvas.underlay.photo
        origin = (axes[0][0], axes[1][0]) if all(axes) else (0, 0)
        meant = [origin, moved(origin, heading(typed.get("angle_deg") or 0), typed["distance_m"])]
        placement = placed_by(photo["placement_m"], self.canvas.sketch, meant) if photo else []
        if photo and picture_corners({**photo, "placement_m": placement}):
            self._place(photo, placement, _("The picture is to scale."))
            self.editor.modes.choose("wall" if self.canvas.storey.get("outline_m") else "outline")
        else:
            self.layout.say(_("That distance gives the picture an impossible size."), wrong=True)

    def _take_away(self) -> None:
        if self._photo:
            self._place(self._photo, None, _("The picture stays among the photos."))

    def _place(self, photo: PhotoEntry, placement: list[float] | None, text: str) -> None:
        """A storey has one picture under it."""
        draft = self.view.change()
        for other in self.view.survey.get("photos") or []:
            if other is photo or other.get("subject") == photo.get("subject"):
                draft.set(["photos", other["id"], "placement_m"], placement if other["id"] == photo["id"] else None)
        self.done(text)
        self.show()
        self.canvas.viewport.fit()

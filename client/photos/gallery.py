"""The photos of one subject, with the buttons that add more."""

from __future__ import annotations

from client.photos.pictures import picture
from client.platform.dom import actions, el, file_button, fill, notice, run
from client.widgets.paging import paged
from survey_forms.engine.describing import name_of
from survey_forms.i18n import _
from survey_forms.schema.observations import PHOTOS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from client.navigation.view import View
    from client.platform.dom import Node
    from survey_forms.types.survey import PhotoEntry


class Gallery:
    """With no subject it shows every photo, and those that it adds are of the building."""

    def __init__(
        self,
        view: View,
        subject: str | None = None,
        measurable: bool = False,
        question: str = "",
        on_added: Callable[[], None] | None = None,
        camera_only: bool = False,
    ) -> None:
        self._view, self._on_added = view, on_added
        self._subject, self._question = subject, question
        self._grid = el("div")
        # Kept across redraws: each new photo would otherwise read and decode all the others again.
        self._thumbs: dict[str, Node] = {}
        self._refusals = el("div", role="alert")
        camera = {"accept": "image/*", "capture": "environment"}
        buttons = actions(
            file_button(_("Take a photo"), lambda files: run(self._add(files)), "primary", name="camera", **camera),
            file_button(
                _("From the gallery"),
                lambda files: run(self._add(files)),
                name="gallery",
                accept="image/*",
                multiple="",
            )
            if not camera_only
            else None,
            file_button(_("Photo to measure"), lambda files: run(self._add(files, True)), name="measure", **camera)
            if measurable
            else None,
        )
        self.node = el("div", "gallery", buttons, self._refusals, self._grid, data_field="photos", tabindex="-1")
        self._draw()
        view.on_change(lambda addresses: self._draw() if any(place[:1] == ["photos"] for place in addresses) else None)

    def _draw(self) -> None:
        numbered = list(enumerate(self._view.survey.get("photos") or []))
        shown = [pair for pair in reversed(numbered) if self._subject in (None, pair[1].get("subject"))]
        shown = [pair for pair in shown if pair[1].get("question") == self._question] if self._question else shown
        fill(self._grid, paged(self._view, shown, lambda pair, _position: self._tile(*pair), "thumbs"))

    def _tile(self, index: int, photo: PhotoEntry) -> Node:
        words = el("span", "caption", str(photo.get("caption") or name_of(PHOTOS, photo, index)))
        if photo["id"] not in self._thumbs or self._thumbs[photo["id"]].querySelector(".hint"):
            self._thumbs[photo["id"]] = picture(self._view, photo.get("sha256") or "", "thumb", "")
        return el("a", "", self._thumbs[photo["id"]], words, href=self._view.link("photo", photo["id"]))

    async def _add(self, files: list[Any], to_measure: bool = False) -> None:
        from client.photos.intake import add_photos

        view = self._view
        fill(self._refusals)
        added = await add_photos(view, files, self._subject, to_measure, self._refuse, self._question)
        if added and to_measure and view.alive:
            view.go(view.link("marks", added, "measure"))
        elif added and self._on_added and view.alive:
            self._on_added()

    def _refuse(self, message: str) -> None:
        text = _("A photo was not added.") + " " + message
        if self._view.alive:
            self._refusals.append(notice(text, "bad"))
        else:
            self._view.notify(text)

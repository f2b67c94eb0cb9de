"""The screen that opens a photo to draw on it, or to measure a crack on it."""

from __future__ import annotations

from browser import window

from client.photos.pictures import picture_url
from client.platform.dom import el, fill, hint, notice, run
from survey_forms.domain.measuring import picture_size
from survey_forms.engine.addresses import get
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.navigation.view import View


def show(view: View) -> None:
    measuring = view.arguments[1:] == ["measure"]
    view.title(
        _("Measure a crack") if measuring else _("Draw on the photo"), back=view.link("photo", view.arguments[0])
    )
    screen = el("div", "tool-screen", hint(_("Opening the photo…")))
    view.page_class = "photo-page"
    view.add(screen)
    run(_open(view, view.address, screen, measuring))


async def _open(view: View, address: list[str], screen: Any, measuring: bool) -> None:
    photo = get(view.survey, address)
    picture = await _load(await picture_url(view, photo["sha256"], "exact" if measuring else "full"))
    if not view.alive:
        return
    if picture is None:
        unseen = _("This tablet cannot show this photo now. It may need a connection, or a format such as JPEG.")
        fill(screen, notice(unseen, "warn"))
    elif not measuring:
        from client.tools.photo.drawing import PhotoDrawing

        fill(screen, *PhotoDrawing(view, address, picture).nodes)
    elif picture_size(photo) in (None, (picture.naturalWidth, picture.naturalHeight)):
        from client.tools.photo.measuring import PhotoMeasuring

        fill(screen, PhotoMeasuring(view, address, picture).layout.node)
    else:
        # The uncertainty is worked out from the photo's own pixels, so a smaller copy would overstate its precision.
        fill(screen, notice(_("Measuring needs the photo at its full size, which is not available now."), "warn"))


async def _load(url: str | None) -> Any:
    if url is None:
        return None
    picture = el("img", "", alt="", draggable="false")

    def wait(resolve: Any, _reject: Any) -> None:
        picture.bind("load", lambda _event: resolve(True))
        picture.bind("error", lambda _event: resolve(False))
        picture.src = url

    return picture if await window.Promise.new(wait) else None

"""Showing stored photos."""

from __future__ import annotations

from browser import window

from client.platform.dom import el, fill, run
from survey_forms.i18n import _

TYPE_CHECKING = False
if TYPE_CHECKING:
    from client.navigation.view import View
    from client.platform.dom import Node


async def picture_url(view: View, sha256: str, size: str) -> str | None:
    """`size` is "exact", "full", "thumb", or "view" for the server's conversion. The address lasts with the screen."""
    buffer = await view.workspace.photo(sha256, size)
    if buffer is None or not view.alive:
        return None
    url: str = window.URL.createObjectURL(window.Blob.new([buffer], {"type": "image/jpeg"}))
    view.on_leave(lambda: window.URL.revokeObjectURL(url))
    return url


def picture(view: View, sha256: str, size: str, description: str) -> Node:
    """A frame at once, and the picture in it when it has been read."""
    frame = el("span", "picture " + size)

    async def load(wanted: str) -> None:
        url = await picture_url(view, sha256, wanted)
        if not view.alive:
            return
        if url is None:
            fill(frame, el("span", "hint", _why_not_shown(view, sha256, wanted)))
            return
        image = el("img", src=url, alt=description, decoding="async")

        def undecodable(_event: object) -> None:
            image.remove()
            if wanted != "view":
                run(load("view"))

        image.bind("error", undecodable)
        frame.prepend(image)

    run(load(size))
    return frame


def _why_not_shown(view: View, sha256: str, size: str) -> str:
    if size == "view":
        return _("Kept. It will show once it is sent.")
    if [1 for details in view.workspace.user_store.lost.values() if sha256 in details]:
        return _("Lost. Take it again.")
    if sha256 in view.workspace.not_on_server:
        return _("Lost, unless another tablet has it.")
    return _("Connect to see this photo.")

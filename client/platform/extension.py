"""Fetching the code for a programme's own forms, which a tablet that meets none never downloads."""

from __future__ import annotations

from browser import aio, document, window

from client.platform.dom import el

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_PATIENCE_MS = 30_000
_state = {"loaded": False}


async def load_questions() -> bool:
    """False if it is not on the tablet yet, and cannot be had now."""
    from survey_forms.schema.forms import FORMS

    if not _state["loaded"]:
        arrived = aio.Future()
        script = el("script", src=document.documentElement.getAttribute("data-questions"))
        script.bind("load", lambda _event: arrived.set_result(True))
        script.bind("error", lambda _event: arrived.set_result(False))
        window.setTimeout(lambda: arrived.set_result(False), _PATIENCE_MS)
        document.head.append(script)
        _state["loaded"] = await arrived or _state["loaded"]
        script.remove()
    FORMS.is_readable = _state["loaded"]
    if _state["loaded"]:
        from survey_forms.schema.questions.questionnaire import settings

        settings["checks"] = False
    return _state["loaded"]


async def check_with_forms(check: Callable[[], None]) -> None:
    """Run a file's check with the forms code loaded, since no server has validated its forms."""
    if not await load_questions():
        check()
        return
    from survey_forms.schema.questions.questionnaire import settings

    settings["checks"] = True
    try:
        check()
    finally:
        settings["checks"] = False

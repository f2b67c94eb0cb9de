"""The browser's side of talking to the server."""

from __future__ import annotations

from browser import window
from javascript import JSON

from survey_forms.i18n import language

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.platform.host import Json

DOWNLOAD_SECONDS = 180
_WORTH_COMPRESSING = 1000


async def fetch(method: str, path: str, token: str | None, body: Any, seconds: float) -> Json | None:
    headers = {"Accept-Language": language()}
    if token:
        headers["Authorization"] = "Bearer " + token
    breaker = window.AbortController.new()
    # Only a captive portal redirects, and following it would send it the survey.
    options = {"method": method, "headers": headers, "redirect": "error", "cache": "no-store", "signal": breaker.signal}
    options.update(referrerPolicy="no-referrer")
    if body is not None:
        headers["Content-Type"] = "application/json" if isinstance(body, str) else "application/octet-stream"
        options["body"] = body
        if isinstance(body, str) and len(body) > _WORTH_COMPRESSING and hasattr(window, "CompressionStream"):
            stream = window.Blob.new([body]).stream().pipeThrough(window.CompressionStream.new("gzip"))
            headers["Content-Encoding"], options["body"] = "gzip", await window.Response.new(stream).arrayBuffer()
    timer = window.setTimeout(lambda: breaker.abort(), seconds * 1000)
    try:
        response = await window.fetch(path, options)
        window.clearTimeout(timer)
        timer = window.setTimeout(lambda: breaker.abort(), DOWNLOAD_SECONDS * 1000)
        date = response.headers.get("Date")
        answer = {
            "status": response.status,
            "date": window.Date.parse(date) if date else None,
            "text": "",
            "image": None,
        }
        if response.headers.get("Content-Type") == "image/jpeg":
            answer["image"] = await response.arrayBuffer()
        else:
            answer["text"] = await response.text()
    except Exception:
        return None
    finally:
        window.clearTimeout(timer)
    return answer


def load_answer(text: str) -> Any:
    """Turning a large survey into Python objects would stall typing, and is seldom needed."""
    native, member = window.JSON, window.Reflect.get
    try:
        answer = native.parse(window.GRIETA.hideNames(text))
        for view in member(answer, "surveys") if window.Reflect.has(answer, "cursor") else [answer]:
            survey = member(view, "survey")
            if survey:
                view.photos = member(survey, "photos") or []
                view.survey = window.GRIETA.showNames(native.stringify(survey))
            if member(view, "result"):
                view.result = native.stringify(view.result)
        return JSON.parse(native.stringify(answer))
    except Exception:
        return None

"""The browser's side of talking to the server."""

from __future__ import annotations

from browser import window
from javascript import JSON

from survey_forms.i18n import language

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from client.platform.host import Json

# An answer may take any time, so long as it keeps coming.
SILENCE_SECONDS = 30
_WORTH_COMPRESSING = 1000


async def fetch(method: str, path: str, token: str | None, body: Any, seconds: float, more: Json) -> Json | None:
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
            headers["Content-Encoding"], options["body"] = "gzip", await pack(body)
    headers.update(more)
    timer = 0

    def give_up_after(wait: float) -> None:
        nonlocal timer
        window.clearTimeout(timer)
        timer = window.setTimeout(lambda: breaker.abort(), wait * 1000)

    def pass_on(chunk: Any, output: Any) -> None:
        give_up_after(SILENCE_SECONDS)
        output.enqueue(chunk)

    give_up_after(seconds)
    started = window.performance.now()
    try:
        response = await window.fetch(path, options)
        give_up_after(SILENCE_SECONDS)
        date, offset = response.headers.get("Date"), response.headers.get("Upload-Offset")
        answer = {
            "status": response.status,
            "date": window.Date.parse(date) if date else None,
            "text": "",
            "image": None,
            "offset": int(offset) if offset else None,
            "seconds": (window.performance.now() - started) / 1000,
        }
        if response.body:
            content = window.Response.new(response.body.pipeThrough(window.TransformStream.new({"transform": pass_on})))
            if response.headers.get("Content-Type") == "image/jpeg":
                answer["image"] = await content.arrayBuffer()
            else:
                answer["text"] = await content.text()
    except Exception:
        return None
    finally:
        window.clearTimeout(timer)
    return answer


async def pack(text: str) -> Any:
    stream = window.Blob.new([text]).stream()
    if hasattr(window, "CompressionStream"):
        stream = stream.pipeThrough(window.CompressionStream.new("gzip"))
    return await window.Response.new(stream).arrayBuffer()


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

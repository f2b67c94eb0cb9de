"""Every form acts once. Sent again unchanged, as by a double click or a reload, it gets its first answer."""

import hashlib
import threading
import time
from collections import OrderedDict
from dataclasses import dataclass, field
from secrets import token_urlsafe

from flask import Flask, Response, current_app, flash, g, redirect, request, session
from flask.typing import ResponseReturnValue

from survey_forms.i18n import _

FIELD = "once"
# An answer may show a password, so it is soon forgotten. That its form was sent is remembered for much longer.
ANSWER_SECONDS = 600
MAX_FORMS = 5000
_WAIT_SECONDS = 60


@dataclass
class _Sending:
    began: float = field(default_factory=time.monotonic)
    lock: threading.Lock = field(default_factory=threading.Lock)
    has_acted: bool = False
    answer: tuple[bytes, int, dict[str, str]] | None = None
    flashes: list[tuple[str, str]] = field(default_factory=list)


def init_app(app: Flask) -> None:
    """Call this after the guard's, which says who acts."""
    app.extensions["forms_sent"] = (OrderedDict[str, _Sending](), threading.Lock())
    app.add_template_global(lambda: token_urlsafe(12), "form_token")
    app.before_request(_answer_again)
    app.after_request(_keep_answer)
    app.teardown_request(lambda _error: g.pop("sending").lock.release() if "sending" in g else None)


def may_repeat() -> None:
    """For a view that has only asked a question, or that has its own answer to a second sending."""
    g.may_repeat = True


def _answer_again() -> ResponseReturnValue | None:
    # A form with a file leads to a preview, or to an import that takes nothing twice.
    is_plain_form = request.method == "POST" and request.mimetype == "application/x-www-form-urlencoded"
    if not (is_plain_form and g.get("actor") and FIELD in request.form):
        return None
    sending = _sending(repr((g.actor.id, request.full_path, list(request.form.items(multi=True)))))
    if sending.lock.acquire(timeout=_WAIT_SECONDS):
        if not sending.has_acted:
            g.sending = sending
            return None
        sending.lock.release()
    if sending.answer is None:
        flash(_("That form was sent already, so nothing more was done."), "info")
        return redirect("/review/")
    # The browser dropped the first answer, and with it the cookie that carried these.
    session["_flashes"] = list(sending.flashes)
    return sending.answer


def _sending(form: str) -> _Sending:
    sent, lock = current_app.extensions["forms_sent"]
    with lock:
        for each in sent.values():
            if time.monotonic() - each.began > ANSWER_SECONDS:
                each.answer = None
        if len(sent) >= MAX_FORMS:
            sent.popitem(last=False)
        sending: _Sending = sent.setdefault(hashlib.sha256(form.encode()).hexdigest(), _Sending())
        return sending


def _keep_answer(response: Response) -> Response:
    """A refusal changed nothing, so its form may be sent again."""
    if "sending" in g and response.status_code < 400 and not g.get("may_repeat"):
        headers = {name: value for name, value in response.headers if name in ("Location", "Content-Type")}
        g.sending.answer = (response.get_data(), response.status_code, headers)
        g.sending.has_acted, g.sending.flashes = True, list(session.get("_flashes", ()))
    return response

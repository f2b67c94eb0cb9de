"""Answering with a report that is made in the request."""

from collections.abc import Callable
from io import BytesIO
from typing import IO

from flask import Response, abort, request, send_file

from server.languages import use_language
from server.web.context import frees_memory
from survey_forms.i18n import LANGUAGES, language

# Not left to `mimetypes`, which on Windows takes whatever the registry says.
MEDIA_TYPES = {
    "pdf": "application/pdf",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
}


def report_language() -> str:
    chosen = request.values.get("language", language())
    return chosen if chosen in LANGUAGES else abort(404)


def send_report(format: str, write: Callable[[IO[bytes]], object], name: Callable[[], str]) -> Response:
    """Both are called in the language that the request asks for."""
    frees_memory()
    with use_language(report_language()):
        output = BytesIO()
        write(output)
        output.seek(0)
        return send_file(output, MEDIA_TYPES[format], as_attachment=True, download_name=name())

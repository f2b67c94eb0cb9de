"""Telling the demo and its example surveys from real ones."""

from pathlib import Path
from uuid import NAMESPACE_URL, uuid5

from server.store.errors import Forbidden
from survey_forms.engine.addresses import get
from survey_forms.i18n import _
from survey_forms.types.survey import SurveyDocument

# Marks a folder as a demo's, and keeps its random passwords so that each start can print them.
SIGN_INS_FILE = "demo-sign-ins.json"


def is_demo(folder: Path) -> bool:
    return (folder / SIGN_INS_FILE).is_file()


def example_id(name: str) -> str:
    return str(uuid5(NAMESPACE_URL, f"grieta:demo:{name}"))


def refuse_example(folder: Path, document: SurveyDocument) -> None:
    """A tablet that has not updated cannot tell one server from another."""
    name = f"{get(document, ['facility', 'code'])} {document.get('block')}"
    if document.get("id") == example_id(name) and not is_demo(folder):
        raise Forbidden(_("This is one of the demo's examples, and this server holds real surveys."))

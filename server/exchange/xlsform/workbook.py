"""An XLSForm through pyxform, with each question's row kept beside it."""

import io
import zipfile
from typing import Any

from server.exchange.errors import FileError, FileProblem
from server.exchange.reading import MEGABYTE, check_unpacked_size, decode, too_large
from server.exchange.tables.xlsx import workbook_sheets
from server.exchange.xlsform.sheets import XLS_START, as_pyxform_takes, xls_sheets
from survey_forms.i18n import _
from survey_forms.limits import MAX_CHOICES, MAX_QUESTIONS
from survey_forms.schema.questions.soundness import too_long

MAX_XLSFORM_BYTES = 2 * MEGABYTE
MAX_UNPACKED_BYTES = 10 * MEGABYTE
ROW = "grieta_row"


def read_workbook(data: bytes) -> tuple[dict[str, Any], list[FileProblem]]:
    """pyxform's tree of the form, and what lies outside its survey and choices sheets."""
    # Slow to import, and seldom needed.
    from pyxform.errors import PyXFormError
    from pyxform.xls2json import workbook_to_json

    remarks: list[FileProblem] = []
    book = _sheets(data, remarks)
    if sum(map(bool, book.survey)) > 4 * MAX_QUESTIONS or sum(map(bool, book.choices or ())) > 4 * MAX_CHOICES:
        raise FileError(too_long().message)
    for sheet in ("survey", "choices"):
        for number, row in enumerate(getattr(book, sheet) or (), start=2):
            row.update({ROW: str(number)} if row else {})
        for header in getattr(book, f"{sheet}_header") or ():
            header[ROW] = None
    if book.entities:
        remarks.append(FileProblem(_("Entities are not supported, and none is made or updated."), 2, None, "entities"))
    for number, row in enumerate(book.settings or (), start=2):
        unused = ("public_key", "submission_url", "instance_name", "auto_send", "auto_delete")
        remarks += [FileProblem(_("This is not used."), number, name, "settings") for name in row if name in unused]
    try:
        return workbook_to_json(book, fallback_form_name="", warnings=[]), remarks
    except PyXFormError as error:
        raise _mistake(error) from error
    except Exception as error:  # pyxform lets through whatever an odd heading causes
        raise _not_a_form() from error


def _mistake(error: Exception) -> FileError:
    return FileError(_("The form has a mistake. pyxform says: {reason}", reason=str(error)[:600]))


def _not_a_form() -> FileError:
    return FileError(_("This is not an XLSForm, or it is damaged. It needs a sheet “survey” with type and name."))


def _sheets(data: bytes, remarks: list[FileProblem]) -> Any:
    from pyxform.xls2json_backends import get_xlsform

    if len(data) > MAX_XLSFORM_BYTES:
        raise FileError(too_large(MAX_XLSFORM_BYTES))
    if not data.strip():
        raise FileError(_("The file is empty."))
    try:
        if data.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                check_unpacked_size(archive.infolist(), MAX_UNPACKED_BYTES)
            book = get_xlsform(as_pyxform_takes(workbook_sheets(data), remarks))
        elif data.startswith(XLS_START):
            book = get_xlsform(as_pyxform_takes(xls_sheets(data), remarks))
        else:
            # As bytes: pyxform would take a text for a path. And a pattern's bars for Markdown.
            book = get_xlsform("\n".join(decode(data).splitlines()).encode(), ".csv")
    except FileError:
        raise
    except Exception as error:
        raise _not_a_form() from error
    if not book.survey:
        raise _not_a_form()
    return book

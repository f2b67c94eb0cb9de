"""Scans of several pages. The file itself is kept and shows as its first page, and each other page is a picture."""

import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from PIL import Image

from server.store.errors import Invalid
from survey_forms.i18n import _

PDF_TYPE, PDF_START = "application/pdf", b"%PDF-"
MAX_PAGES = 30
# About 200 dots to the inch on A4.
LONG_SIDE_PX = 2400
# PDFium is not safe in two threads at once.
PDFIUM = threading.Lock()


def is_pdf(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(PDF_START)) == PDF_START


def check_page_count(count: int) -> None:
    if count > MAX_PAGES:
        raise Invalid(_("A scan may have at most {limit} pages.", limit=MAX_PAGES))


def pdf_page_count(source: Path | bytes) -> int:
    with _opened(source) as document:
        return len(document)


def pdf_page(source: Path | bytes, index: int) -> Image.Image:
    with _opened(source) as document:
        # Or what was typed into a form's fields is not drawn.
        document.init_forms()
        page = document[index]
        picture: Image.Image = page.render(scale=LONG_SIDE_PX / max(page.get_size())).to_pil().convert("RGB")
        return picture


@contextmanager
def _opened(source: Path | bytes) -> Iterator[Any]:
    import pypdfium2  # slow to import

    try:
        with PDFIUM, closing(pypdfium2.PdfDocument(source)) as document:
            yield document
    except (pypdfium2.PdfiumError, ZeroDivisionError) as error:
        raise Invalid(_("This PDF is damaged or has a password."), "not_an_image") from error

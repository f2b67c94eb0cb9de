"""A scanned PDF as one picture a page, since a survey keeps pictures."""

import io
from contextlib import closing

from server.exchange.errors import FileError
from server.exchange.report.style import ONE_AT_A_TIME
from survey_forms.i18n import _

MAX_PAGES = 30
# About 200 dots to the inch on A4.
_LONG_SIDE_PX = 2400


def pdf_pages(data: bytes) -> list[bytes]:
    import pypdfium2

    pictures = []
    try:
        with ONE_AT_A_TIME, closing(pypdfium2.PdfDocument(data)) as document:
            if len(document) > MAX_PAGES:
                raise FileError(_("A scan may have at most {limit} pages.", limit=MAX_PAGES))
            for page in document:
                picture = io.BytesIO()
                page.render(scale=_LONG_SIDE_PX / max(page.get_size())).to_pil().convert("RGB").save(
                    picture, "JPEG", quality=85
                )
                pictures.append(picture.getvalue())
    except (pypdfium2.PdfiumError, ZeroDivisionError) as error:
        raise FileError(_("This PDF is damaged or has a password.")) from error
    return pictures

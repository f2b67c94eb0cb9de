"""The empty workbook, whose choices are those of one seismic code."""

import io

from server.exchange.tables.templates import add_template_sheet
from server.exchange.tables.writer import workbook
from server.exchange.workbook.layout import sheet_layouts
from survey_forms.i18n import _


def workbook_template(demand: str) -> bytes:
    output, site = io.BytesIO(), {"demand": demand}
    with workbook(output) as book:
        for layout in sheet_layouts().values():
            fields = [each.variant(site) for each in layout.fields if not each.depends_on("demand") or each.shows(site)]
            add_template_sheet(book, _(layout.titles[0]), fields)
    return output.getvalue()

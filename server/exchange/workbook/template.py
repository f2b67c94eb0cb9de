"""The empty workbook, whose choices are those of one seismic code."""

import io

from server.exchange.tables.templates import add_template_sheet
from server.exchange.tables.writer import workbook
from server.exchange.workbook.ground_storey import GROUND_FIELDS
from server.exchange.workbook.layout import PARTS, SURVEYOR, part_fields, sheet_layouts
from survey_forms.i18n import _
from survey_forms.schema.scope import QUICK_FIELDS, SCOPE


def workbook_template(demand: str, is_quick: bool = False) -> bytes:
    """That of quick surveys has one sheet."""
    output, site = io.BytesIO(), {"demand": demand}
    sheets = {layout.titles[0]: layout.fields for layout in sheet_layouts().values()}
    if is_quick:
        asked = [
            field
            for part in PARTS
            for field in part_fields(part)
            if field.name.removeprefix("facility_") in QUICK_FIELDS.get(part.name, ()) and field is not SCOPE
        ]
        sheets = {next(iter(sheets)): [SURVEYOR, *asked, *GROUND_FIELDS]}
    with workbook(output) as book:
        for title, listed in sheets.items():
            fields = [each.variant(site) for each in listed if not each.depends_on("demand") or each.shows(site)]
            add_template_sheet(book, _(title), fields)
    return output.getvalue()

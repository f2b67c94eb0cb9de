"""Telling which reader a spreadsheet is for."""

from itertools import islice

from server.exchange.errors import FileError
from server.exchange.tables import capacity_curve, element_table, facility_list
from server.exchange.tables.choices import Choices
from server.exchange.tables.headers import HeaderFinder
from server.exchange.tables.reader import sheets_of
from server.exchange.tables.sheets import Sheet
from server.exchange.workbook.layout import sheet_layouts
from survey_forms.i18n import N_, _

_WHERE_IT_GOES = {
    "workbook": N_("This is a workbook of surveys. It is taken in after a preview."),
    "elements": N_("This is a table of columns and walls. It is taken in on its survey's page."),
    "curve": N_("This is a capacity curve. It is attached under its survey's studies."),
    "form": N_("This is an XLSForm. It is added under Administration › Forms, or with “grieta form add”."),
    "facilities": N_("This is a list of facilities. It is loaded under Facilities, or with “grieta facility import”."),
}


class IsTable(FileError):
    """The file is for the reader that `kind` names."""

    def __init__(self, kind: str, data: bytes) -> None:
        super().__init__(_(_WHERE_IT_GOES[kind]))
        self.kind, self.data = kind, data


def table_kind(data: bytes) -> str | None:
    sheets = sheets_of(data)
    if any(str(sheet.name).lower() == "survey" and _is_a_form(sheet) for sheet in sheets):
        return "form"
    for kind, columns, needed in (
        ("workbook", sheet_layouts()["surveys"].columns, {"survey", "surveyed_on"}),
        ("workbook", sheet_layouts()["surveys"].columns, {"storey_count", "surveyed_on"}),
        ("elements", element_table.COLUMNS, {"level", "kind"}),
        ("curve", capacity_curve.COLUMNS, {"displacement", "base_shear"}),
        ("facilities", facility_list.COLUMNS, {"name"}),
    ):
        titled = [sheet for sheet in sheets if kind == "workbook" and sheet_layouts()["surveys"].fits(sheet)]
        headers = HeaderFinder(columns, Choices()).likeliest(titled or sheets)
        # A register has a level and a type too.
        if any(needed <= each.names and (kind != "elements" or each.names & _SIZES) for each in headers):
            return kind
    return None


def _is_a_form(sheet: Sheet) -> bool:
    return any({"type", "name"} <= {str(cell).lower() for cell in cells} for _number, cells in islice(sheet.lines(), 1))


_SIZES = {"length_m", "thickness_cm", "size_x_cm", "size_y_cm", "diameter_cm", "section_cm"}

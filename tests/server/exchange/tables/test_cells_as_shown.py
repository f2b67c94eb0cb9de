"""A cell is what a person sees in it, or is refused by name."""

import io
import zipfile

import pytest
import xlsxwriter

from server.exchange.errors import FileError
from server.exchange.tables.headers import Column
from server.exchange.tables.number_formats import as_shown
from server.exchange.tables.reader import read_table
from server.exchange.tables.sheets import Unreadable
from server.exchange.xlsform.reading import read_xlsform
from tests.server.exchange.saving import as_xlsx
from tests.support.xlsforms import xlsform

COLUMNS = [Column("name", required=True), Column("width", label="Width"), Column("town", label="Locality")]


def rewritten(data, old, new):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as before, zipfile.ZipFile(output, "w") as after:
        parts = {name: before.read(name) for name in before.namelist()}
        assert any(old in part for part in parts.values())
        for name, part in parts.items():
            after.writestr(name, part.replace(old, new))
    return output.getvalue()


@pytest.mark.parametrize(
    ("value", "number_format", "shown"),
    [
        *((2.6, each, 2.6) for each in ("General", "0", "#,##0.00", "0.00E+00", "@", "# ?/?", ";;;", "[$€-2] 0.0")),
        (2.6, r'_(* #,##0.00_);_(* \(#,##0.00\);_(* "-"??_);_(@_)', 2.6),
        *((0.025, each, "2.5%") for each in ("0%", "0.0%;-0.0%", "[Blue]0.0%_)", "%0.0")),
        *((2.5, each, "2.5%") for each in (r"0.0\%", '0.0"%"')),
        (150, '0" mm"', "150 mm"),
        (2.125, r"General\ \m", "2.1250 m"),
        (4600, '0.0,"m"', "4.6m"),
        (4600, "0.0,", 4.6),
        (2, '"Piso "0', "Piso 2"),
        (0.25, '# ?/8" in"', "0.25 in"),
        (0.3, '# ??/100" m"', "0.3 m"),
        (77, "00000", "00077"),
    ],
)
def test_a_format_gives_its_scale_and_its_words_and_rounds_nothing(value, number_format, shown):
    assert as_shown(value, number_format) == shown


def test_a_format_whose_unit_depends_on_the_value_is_refused():
    assert isinstance(as_shown(4600, '[>=1000]0.0,"m";0"mm"'), Unreadable)


def test_a_formula_that_was_never_calculated_is_no_zero():
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["name", "a", "b"])
        sheet.write_column(0, 1, ["width", "=MAX(2,4)"])
        sheet.write_formula(2, 1, "=MAX(2,4)", None, 4)
    never, given = (row.cells["width"] for row in read_table(output.getvalue(), COLUMNS).rows)
    assert ("no saved result" in never.reason, given) == (True, 4)
    calculated = rewritten(output.getvalue(), b' fullCalcOnLoad="1"', b"")
    assert read_table(calculated, COLUMNS).rows[0].cells["width"] == 0


def test_an_empty_fill_is_no_damage_for_any_reader():
    fill = (b"<fill><patternFill/></fill>", b"<fill/>")
    assert len(read_table(rewritten(as_xlsx([["name"], ["a"]]), *fill), COLUMNS).rows) == 1
    assert read_xlsform(rewritten(xlsform(), *fill), "form.xlsx").left_out == []


def test_strict_open_xml_is_named():
    usual, strict = b"schemas.openxmlformats.org/spreadsheetml/2006/main", b"purl.oclc.org/ooxml/spreadsheetml/main"
    with pytest.raises(FileError, match="Strict Open XML"):
        read_table(rewritten(as_xlsx([["name"], ["a"]]), usual, strict), COLUMNS)


@pytest.mark.parametrize("later", ['d "e";4;Sur', 'd";4;Sur', 'd;4;Sur"'])
def test_a_stray_quote_swallows_no_rows(later):
    with pytest.raises(FileError, match="Row 3: A quotation mark"):
        read_table(f'name;width;town\na;1;Sur\n"b;2;Sur\nc;3;Sur\n{later}\ne;5;Sur\n'.encode(), COLUMNS)


def test_a_cell_with_line_breaks_is_one_cell():
    [row] = read_table(b'name,width,town\na,1,"Norte,\r\nsegunda, calle, 3, b"\n', COLUMNS).rows
    assert row.cells["town"] == "Norte,\nsegunda, calle, 3, b"


def test_a_row_that_was_sorted_above_the_headings_is_not_lost():
    with pytest.raises(FileError, match="Row 1: This row is above the headings"):
        read_table(b"a,1,Sur\nname,width,town\nz,2,Sur\n", COLUMNS)

import io
import re
import zipfile
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from server.exchange.errors import FileError
from server.exchange.tables.cells import RecordReader, field_column
from server.exchange.tables.choices import Choices
from server.exchange.tables.reader import MAX_TABLE_BYTES, read_table
from server.exchange.tables.sheets import MAX_ROWS
from survey_forms.schema.fields import Number, Text
from tests.server.exchange.saving import as_csv, as_xlsx
from tests.support.examples import tries

FIELDS = [Text("name", "Name"), Number("length_m", "Length", unit="m"), Number("steel", "Steel", unit="%", maximum=100)]
COLUMNS = [field_column(field, required=field.name != "steel") for field in FIELDS]
HEADER = ["name", "length_m", "steel"]


def records(data, **chosen):
    table = read_table(data, COLUMNS, Choices(chosen))
    reader = RecordReader(table, FIELDS)
    rows = [reader.read(row) for row in table.rows]
    if problems := [problem for _record, problems in rows for problem in problems]:
        raise FileError("Refused.", problems)
    return [record for record, _problems in rows]


def rewritten(workbook, change):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name.endswith("sheet1.xml") else old.read(name))
    return output.getvalue()


@settings(derandomize=True, deadline=None, max_examples=tries(150))
@given(
    rows=st.lists(
        st.tuples(st.sampled_from(["Ñuble", "a,b", "c;d", 'e"f', "dos\nlíneas", "B-2"]), st.integers(1, 99_999)),
        min_size=1,
        max_size=5,
    ),
    delimiter=st.sampled_from(",;\t|"),
    decimal=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n"]),
    above=st.sampled_from([[], [["Tabla de muros, piso 1"], []], [["Name"]], [["", ""]]]),
    declares=st.booleans(),
    case=st.sampled_from([str.upper, str.title, str.lower]),
    pad=st.sampled_from(["", " ", "\xa0"]),
)
def test_every_way_of_saving_gives_the_same_records(
    rows, delimiter, decimal, encoding, newline, above, declares, case, pad
):
    if encoding == "cp1252":
        # A code page is told by its accented words. A no-break space is a letter in another.
        above, pad = [["Evaluación sísmica del pabellón de niños"], *above], pad.replace("\xa0", " ")
    body = [line for name, size in rows for line in ([pad + name + pad, size / 100], [], ["", ""])]
    table = [*above, [pad + case(name) + pad for name in HEADER[:2]], *body]
    data = as_csv(table, delimiter, encoding, decimal, newline, before=f"sep={delimiter}{newline}" * declares)
    assert records(data) == [{"name": name, "length_m": size / 100} for name, size in rows]


@settings(derandomize=True, deadline=None, max_examples=tries(150))
@given(
    st.sampled_from([b"", b"PK", b"name;length_m\n", b"\xff\xfe"]),
    st.lists(st.sampled_from(list(b'1,.;"\n\r\0e\xf1-'))),
)
def test_any_bytes_are_read_or_refused_by_name(start, rest):
    try:
        assert isinstance(records(start + bytes(rest)), list)
    except FileError as error:
        assert str(error)


@pytest.mark.parametrize(
    ("text", "length"),
    [
        ("name,length_m\na,2.125", 2.125),
        ("name;length_m\na;2,125\nb;4,6", 2.125),
        ("name;length_m\na;2.125\nb;1.234,5", 2125),
        ("name;length_m\na;4,6 m", 4.6),
        ("name;Length\n-;(m)\na;4,6", 4.6),
        ("name;Length [m]\na;4,6", 4.6),
        ("name,length_m\ra,4.6\r", 4.6),
        ("name,Length (cm)\na,460", 4.6),
        ("name,length_mm\na,4600", 4.6),
        ("name,Length,steel\n,cm,%\na,460", 4.6),
        ("name;Length (cm)\na;4,6 mts.", 4.6),
        ("name;Length\na;10 ft", 3.048),
        ("name,length_m\na,4.6,\nb,3,\n", 4.6),
    ],
)
def test_the_other_numbers_settle_what_a_mark_means(text, length):
    assert records(text.encode())[0]["length_m"] == length


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("title\n\nname;length_m\na;1.234", r"Row 4, column B \(length_m\): “1.234” can be read in two ways"),
        ("name;length_m\na;1.234\nb;4,6", "Row 2, column B.*Write 1.2340 or 1234"),
        ("name,length_m,steel\na,3,\nb,4,6,", "Row 3: This row has more cells than the header"),
        ("name,length_m\na,4,6", "Row 2: This row has more cells"),
        ("name,length_m\na,four", "Row 2, column B.*“four” is not a number"),
        ("name,length_m\na,1e99", "too large"),
        ("name,Length (kg)\na,460", "Row 1, column B.*“kg” is not one of: mm, cm, m"),
        ("name,Length (m),steel\n,cm,%\na,460", "Two units are given: m, cm"),
        ("name,Length\na,4 kg", "cannot be converted to m"),
        ("name,Length\na,1\nname,Length,steel\nb,2,3", "Row 3: Another table begins here"),
        ("name,length_m,Length\na,1,2", r"column C \(Length\): This means the same as column B"),
        ("name,length_m,steal\na,1,2", r"column C \(steal\): Is this “steel”\?"),
        ("name,steel\na,1", "Row 1: The header has no column “length_m”"),
        ("a,1\nb,2", "No header row was found"),
        ('name,length_m\na,1\n"b,2\nc,3', "Row 3: A quotation mark is never closed"),
        (" \n", "empty"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_place(text, message):
    with pytest.raises(FileError, match=message):
        records(text.encode())


def test_pasted_text_loses_what_cannot_be_seen():
    assert records("name,length_m\nRi\u0301o\xa0Claro\u200b,1".encode())[0]["name"] == "Río Claro"


def test_columns_that_are_not_read_are_listed():
    assert read_table(b"name,length_m,colour,\na,1,red,x", COLUMNS).ignored == ["colour", "D"]


def test_a_workbook_is_read_from_the_sheet_that_holds_the_table():
    def show_as_in_excel(book):
        book.worksheets[1]["C4"].number_format = "0.0%"
        book.worksheets[1]["A4"].number_format = "0000"

    data = as_xlsx([["Read me"]], [["Title"], [], HEADER, [42, 2.125, 0.012], [" b ", "4,6"]], change=show_as_in_excel)
    assert records(data) == [{"name": "0042", "length_m": 2.125, "steel": 1.2}, {"name": "b", "length_m": 4.6}]


def test_a_workbook_that_declares_the_wrong_size_is_read_whole():
    data = rewritten(as_xlsx([HEADER, ["a", 1], ["b", 2]]), lambda xml: xml.replace(b'ref="A1:C3"', b'ref="A1:A1"'))
    assert len(records(data)) == 2


def test_a_formula_gives_its_saved_result():
    data = rewritten(as_xlsx([HEADER, ["a", "=2*2.3"]]), lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>4.6</v>", xml))
    assert records(data)[0]["length_m"] == 4.6


@pytest.mark.parametrize(
    ("cell", "message"), [(date(2026, 6, 4), "into a date"), ("=1+1", "no saved result"), ("#DIV/0!", "error #DIV/0!")]
)
def test_a_workbook_cell_with_no_usable_value_is_named(cell, message):
    with pytest.raises(FileError, match=f"Row 2, column C.*{message}"):
        records(as_xlsx([HEADER, ["a", 1, cell]]))


def test_two_sheets_with_a_table_are_not_chosen_between():
    with pytest.raises(FileError, match="Several sheets"):
        records(as_xlsx([HEADER, ["a", 1]], [HEADER[:2], ["b", 2]]))
    assert records(as_xlsx([HEADER, ["a", 1]], [HEADER[:2], ["b", 2]]), sheet="Sheet1") == [
        {"name": "b", "length_m": 2}
    ]


@pytest.mark.parametrize(
    ("text", "chosen", "lengths"),
    [
        ("name;Length\na;1.234", {"decimal": "point"}, [1.234]),
        ("name;Length\na;1.234", {"decimal": "comma"}, [1234]),
        ("name;Length (m)\na;460", {"unit.length_m": "cm"}, [4.6]),
        ("name;L (cm);Length\na;460;1", {"column.length_m": "L (cm)"}, [4.6]),
        ("name;Length;Length\na;1;2", {"column.length_m": "Length C"}, [2]),
        ("name;Length\na;1\nb;2\nc;3\nd;4", {"skip": "2, 4-5"}, [2]),
        ("name;Length\na;1\nTotal;2", {}, [1]),
        ("name;Length\na;1\nTotal;2", {"keep.3": "1"}, [1, 2]),
        ("name;Length\na;1\nname;Length;steel\nb;2", {"header": "3"}, [2]),
        ("name;Length;steal\na;1;2", {"unread.steal": "ignore"}, [1]),
    ],
)
def test_a_person_can_correct_how_it_is_read(text, chosen, lengths):
    assert [record["length_m"] for record in records(text.encode(), **chosen)] == lengths


def test_a_row_that_is_two_cells_tall_counts_once_and_a_title_across_is_no_row():
    def merge(book):
        for cells in ("A2:A3", "B2:B3", "A4:C4", "B5:B6"):
            book.active.merge_cells(cells)

    data = as_xlsx([HEADER, ["a", 1], [], ["Ala sur"], ["b", 2], ["c"]], change=merge)
    assert [tuple(record.values()) for record in records(data)] == [("a", 1), ("b", 2), ("c", 2)]


def test_each_sheet_has_its_own_merged_cells_wherever_the_file_keeps_it():
    workbook = as_xlsx([["Notas"]], [HEADER, ["a", 1], ["b"]], change=lambda book: book["Sheet1"].merge_cells("B2:B3"))
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(output, "w") as new:
        for name in old.namelist():
            content = old.read(name).replace(b'Target="/xl/', b'Target="').replace(b"sheet2.xml", b"walls.xml")
            new.writestr(name.replace("sheet2.xml", "walls.xml"), content)
    assert [record["length_m"] for record in records(output.getvalue())] == [1, 1]


def test_hidden_rows_are_read_and_said_to_be():
    data = as_xlsx([HEADER, ["a", 1], ["b", 2]], change=lambda book: book.active.row_dimensions.group(3, hidden=True))
    table = read_table(data, COLUMNS)
    assert (len(table.rows), table.notes()) == (2, ["Hidden or filtered rows, which are read like the others: 1."])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda xml: xml + b" " * 121_000_000, "unpacks to more than"),
        (lambda xml: xml.replace(b'<row r="2"', b'<row r="900000000"'), "longer than the limit"),
        (lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml, "damaged"),
        (lambda xml: xml[:-40], "damaged"),
    ],
)
def test_a_workbook_that_is_huge_or_damaged_is_refused(change, message):
    with pytest.raises(FileError, match=message):
        records(rewritten(as_xlsx([HEADER, ["a", 1]]), change))


def test_oversized_and_old_files_are_refused():
    for data, message in (
        (b"name,length_m\n" + b"a,1\n" * (MAX_ROWS + 1), "longer than the limit"),
        (b" " * (MAX_TABLE_BYTES + 1), "limit of 10 MB"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "old XLS format"),
    ):
        with pytest.raises(FileError, match=message):
            records(data)


def test_the_heading_does_not_count_against_the_limit_of_rows():
    assert len(read_table(b"name,length_m\n" + b"a,1\n" * MAX_ROWS, COLUMNS).rows) == MAX_ROWS

"""One table in many layouts: it gives the clean one's elements or a refusal with its cause, never other numbers."""

import io
import random
import re
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import xlsxwriter

from server.exchange.errors import FileError
from server.exchange.tables.choices import Choices
from server.exchange.tables.element_table import apply_element_table
from tests.server.exchange.saving import as_csv
from tests.support.cases import load_case
from tests.support.examples import tries

BY_LIBREOFFICE = Path(__file__).with_name("saved-by-libreoffice.xlsx")
SEED_OF_THAT_WORKBOOK = 16
HEADINGS = {
    "level": ["Piso", "NIVEL", "Story"],
    "kind": ["Tipo", "Elemento"],
    "direction": ["Dirección", "Dir."],
    "length_m": ["Largo", "Longitud"],
    "thickness_cm": ["Espesor", "Esp."],
    "size_x_cm": ["Lado X", "bx"],
    "size_y_cm": ["Lado Y", "by"],
    "count": ["Cant.", "Cantidad", "Cantidad", "Cuántos"],
    "clear_height_m": ["Altura libre", "Altura", "Altura", "H"],
}
MILLIMETRES = {"mm": 1, "cm": 10, "m": 1000}
KINDS = {"column": ["Columna", "PILAR", "column"], "confined_wall": ["Albañilería confinada", "muro confinado"]}
STOREYS = ["{}", "Piso {}", "{}°", "NIVEL {}", "Story{}"]


def clean_elements(chance):
    def element(level):
        common = {"level": level, "count": chance.choice([2, 2, 12]), "clear_height_m": chance.choice([0.7, 2.25])}
        if chance.random() < 0.5:
            return common | {"kind": "column", "size_x_cm": chance.choice([30, 40]), "size_y_cm": 40}
        sizes = {"length_m": chance.choice([4.6, 3, 2.125]), "thickness_cm": 15}
        return common | {"kind": "confined_wall", "direction": chance.choice("xy"), **sizes}

    return [element(level) for level in (1, 2, 3) for _each in range(chance.randint(1, 3))]


def laid_out(elements, chance):
    """Rows, and the ranges to merge as (top, left, bottom, right), counted from zero."""
    names = chance.sample(list(HEADINGS), len(HEADINGS))
    units = {name: chance.choice(list(MILLIMETRES)) for name in names if name.endswith(("_m", "_cm"))}
    place, storey, kinds = (
        chance.choice(["heading", "row", "cell"]),
        chance.choice(STOREYS),
        {k: chance.choice(v) for k, v in KINDS.items()},
    )

    def cell(name, value):
        if name in units and value is not None:
            value = round(value * MILLIMETRES[name.rpartition("_")[2]] / MILLIMETRES[units[name]], 6)
            return f"{value:g} {units[name]}".replace(".", ",") if place == "cell" else float(value)
        return storey.format(value) if name == "level" else kinds.get(value, value)

    header = [
        chance.choice(HEADINGS[n]) + (f" ({units[n]})" if place == "heading" and n in units else "") for n in names
    ]
    rows = [["Planilla de muros y columnas"], []] if chance.random() < 0.5 else []
    merges = [(0, 0, 0, len(names) - 1)] if rows else []
    rows += [header] + [[units.get(name) for name in names]] * (place == "row")
    merged, subtotals = (
        chance.sample(["level", "kind", "count", "clear_height_m"], chance.randint(0, 3)),
        chance.random() < 0.5,
    )
    for level in (1, 2, 3):
        own = [[cell(name, each.get(name)) for name in names] for each in elements if each["level"] == level]
        for at in (names.index(name) for name in merged):
            if len(own) > 1 and len({row[at] for row in own}) == 1:
                merges.append((len(rows), at, len(rows) + len(own) - 1, at))
        rows += own
        if subtotals:
            total = {chance.choice(["level", "kind", "direction"]): chance.choice(["Subtotal", f"Total piso {level}"])}
            rows.append([(total | {"count": 99}).get(name) for name in names])
        rows += chance.choice([[], [], [[]], [["Nota: revisar en terreno"]], [header]])
    return rows, merges


def as_workbook(rows, merges):
    """Not written by the library that reads it."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        for top, left, bottom, right in merges:
            sheet.merge_range(top, left, bottom, right, rows[top][left])
    return output.getvalue()


def elements_in(data):
    """None if a question is asked."""
    choices = Choices()
    try:
        storeys = apply_element_table(load_case("three-storey-masonry"), data, choices).survey["storeys"]
    except FileError as refusal:
        assert choices.open_questions and refusal.problems, refusal
        return None
    return [
        {"level": level} | {name: value for name, value in each.items() if name != "id"}
        for level, storey in enumerate(storeys, start=1)
        for each in storey["elements"]
    ]


def test_any_layout_gives_the_clean_elements_or_a_question():
    answers, title = [], "Evaluación sísmica del pabellón\r\n"  # A code page cannot be told from one degree sign.
    for seed in range(tries(300)):
        chance = random.Random(seed)
        elements = clean_elements(chance)
        rows, merges = laid_out(elements, chance)
        for data in (as_workbook(rows, merges), as_csv(rows, ";", "cp1252", ",", before=title)):
            answers.append(elements_in(data))
            assert answers[-1] in (elements, None), seed
    assert answers.count(None) < 0.6 * len(answers)


FORMATS = ["General", "0", "0.00", "#,##0.0;[Red]-#,##0.0", "0.0E+00"]


def dressed(elements, chance):
    """With formats that carry the unit or a scale, formulas, unseen signs, and rows that were sorted or put aside."""
    names = list(HEADINGS)
    rows = [names] + [[each.get(name) for name in names] for each in elements]
    is_header_sorted = chance.random() < 0.1
    rows[not is_header_sorted :] = chance.sample(rows[not is_header_sorted :], len(rows) - (not is_header_sorted))
    output, calculated = io.BytesIO(), chance.random() < 0.8
    with xlsxwriter.Workbook(output) as book:
        cover, sheet = book.add_worksheet("Portada"), book.add_worksheet(chance.choice(["Muros", "Hoja 2"]))
        cover.write_row(0, 0, ["Hospital", "de ejemplo"])
        if chance.random() < 0.15:
            cover.write_row(1, 0, rows.pop())
            cover.write_row(2, 0, rows.pop())
        if chance.random() < 0.3:
            sheet.hide()
        for number, row in enumerate(rows):
            for at, value in enumerate(row):
                look, unit = chance.choice(FORMATS), names[at].rpartition("_")[2]
                if isinstance(value, str):
                    sheet.write(number, at, chance.choice(["", "\u200b", "\xad", "\u202a"]).join(value))
                elif value is not None:
                    if unit in MILLIMETRES and chance.random() < 0.5:
                        value, look = value * MILLIMETRES[unit], chance.choice(['0" mm"', '0.00," m"'])
                    look = book.add_format({"num_format": look})
                    if chance.random() < 0.1:
                        sheet.write_formula(number, at, f"={value}*1", look, value if calculated else 0)
                    else:
                        sheet.write(number, at, value, look)
    return output.getvalue()


def with_stray_quotes(elements, chance):
    rows = [[*HEADINGS, "label"]] + [[*(str(each.get(name, "")) for name in HEADINGS), "M"] for each in elements]
    for row in chance.sample(rows[1:], 2):
        row[-1] = chance.choice(['"M', 'M"', 'M "1"', '"M"'])
    return "\n".join(map(";".join, rows)).encode()


def test_formats_formulas_sheets_quotes_and_sorting_give_the_clean_elements_or_name_the_cause():
    causes = "no saved result|was not read|above the headings|quotation mark"
    outcomes = []
    for seed in range(tries(150)):
        chance = random.Random(seed)
        elements = clean_elements(chance)
        for data in (dressed(elements, chance), with_stray_quotes(elements, chance)):
            try:
                storeys = apply_element_table(load_case("three-storey-masonry"), data).survey["storeys"]
            except FileError as refusal:
                outcomes.append(re.search(causes, str(refusal)) and "refused")
                assert outcomes[-1], (seed, str(refusal))
                continue
            found = [{"level": level} | each for level, storey in enumerate(storeys, 1) for each in storey["elements"]]
            values = [sorted(str([each.get(name) for name in HEADINGS]) for each in side) for side in (found, elements)]
            assert values[0] == values[1], seed
            outcomes.append("read")
    assert outcomes.count("read") > outcomes.count("refused") / 2 > 0


def test_a_workbook_that_libreoffice_saved_is_read_alike():
    """`python -m tests.server.exchange.tables.test_layouts` makes it again."""
    assert elements_in(BY_LIBREOFFICE.read_bytes()) == _for_libreoffice()[0]


def _for_libreoffice():
    chance = random.Random(SEED_OF_THAT_WORKBOOK)
    elements = clean_elements(chance)
    return elements, as_workbook(*laid_out(elements, chance))


def save_with_libreoffice(data, folder):
    (folder / "table.xlsx").write_bytes(data)
    subprocess.run(
        ["soffice", "--headless", "--convert-to", "xlsx", "--outdir", "saved", "table.xlsx"], cwd=folder, check=True
    )
    return folder / "saved" / "table.xlsx"


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        shutil.copy(save_with_libreoffice(_for_libreoffice()[1], Path(scratch)), BY_LIBREOFFICE)

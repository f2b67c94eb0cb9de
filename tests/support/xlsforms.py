"""XLSForms made for tests."""

from io import BytesIO

from openpyxl import Workbook

from server.exchange.xlsform.reading import read_xlsform
from server.store.forms import version_id
from survey_forms.schema.questions.answers import new_section
from tests.support.cases import load_case

ES, EN = "label::Español (es)", "label::English (en)"


def row(kind, name="", label="", **more):
    return {"type": kind, "name": name, ES: label or name, **more}


def choice(list_name, name, label, **more):
    return {"list_name": list_name, "name": name, ES: label, **more}


CHOICES = [
    choice("yes_no", "yes", "Sí", **{EN: "Yes"}),
    choice("yes_no", "no", "No"),
    choice("fuel", "diesel", "Diésel", liquid="yes"),
    choice("fuel", "gas", "Gas", liquid="no"),
    choice("faults", "leak", "Fuga"),
    choice("faults", "none", "Ninguna"),
]
SERVICES = [
    row("start", "start"),
    row("deviceid", "deviceid"),
    row("note", "intro", "<b>Servicios</b> básicos"),
    row("select_one yes_no", "generator", "¿Hay generador?", required="yes", **{EN: "Is there a generator?"}),
    row("begin_group", "power", "Generador", relevant="${generator} = 'yes'", appearance="field-list"),
    row(
        "integer", "hours", "Horas de autonomía", required="yes", constraint=". <= 240", constraint_message="Hasta 240"
    ),
    row("select_one yes_no", "liquid", "¿Combustible líquido?", default="yes"),
    row("select_one fuel", "fuel", "Combustible", choice_filter="liquid = ${liquid}"),
    row("end_group"),
    row("select_multiple faults", "faults", "Fallas"),
    row("begin_repeat", "tank", "Estanque"),
    row("decimal", "volume", "Volumen (m³)", default="1.5"),
    row("image", "tank_photo", "Foto del estanque"),
    row("end_repeat"),
    row("calculate", "reserve", "Reserva", calculation="round(sum(${volume}), 1)"),
    row("note", "total", "Reserva total: ${reserve} m³"),
    row("text", "code", "Plan", constraint="regex(., '[A-Z]{2}-[0-9]+')"),
    row("date", "tested_on", "Última prueba", constraint=". <= today()"),
    row("time", "tested_at", "Hora"),
    row("geopoint", "gate", "Acceso"),
]


def xlsform(rows=SERVICES, choices=CHOICES, **settings):
    book = Workbook()
    settings = {"form_id": "services", "form_title": "Servicios básicos", "version": "1", **settings}
    for title, records in (("survey", rows), ("choices", choices), ("settings", [settings])):
        sheet, headings = book.create_sheet(title), list(dict.fromkeys(key for each in records for key in each))
        for cells in [headings, *([each.get(name) or None for name in headings] for each in records)]:
            sheet.append(cells)
            for cell in sheet[sheet.max_row]:
                cell.data_type = "s" if cell.data_type == "f" else cell.data_type
    output = BytesIO()
    book.save(output)
    return output.getvalue()


def definition(*arguments, **settings):
    reading = read_xlsform(xlsform(*arguments, **settings), "form.xlsx")
    assert reading.left_out == []
    return reading.definition


def answered(form, **answers):
    """A complete survey with that form."""
    section = new_section(version_id(form), form, "2026-03-14")
    return load_case("three-storey-masonry") | {"format": 2, "forms": [section | answers]}


def long_form(questions=200):
    """Each group of ten hangs on the first answer, and each number has a rule."""
    rows = [row("select_one yes_no", "gate", default="yes")]
    for group in range(questions // 10):
        rows.append(row("begin_group", f"g{group}", relevant="${gate} = 'yes'"))
        for number in range(10 * group, 10 * group + 10):
            kind = ("decimal", "select_one yes_no", "text")[number % 10 % 3]
            rules = {"constraint": ". >= 0 and . < 100"} if kind == "decimal" else {}
            rows.append(row(kind, f"n{number}", f"Pregunta {number}", required="yes", **rules))
        rows.append(row("end_group"))
    return definition(rows, form_id="long")

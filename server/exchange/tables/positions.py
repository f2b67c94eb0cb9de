"""A register's positions, in columns that say which is the latitude or that leave it to their values."""

import re
from typing import Any

from server.exchange.errors import FileError, excerpt
from server.exchange.tables.angles import decimal_degrees
from server.exchange.tables.cells import RecordReader, says_nothing
from server.exchange.tables.choices import IGNORE
from server.exchange.tables.headers import Heading, heading_key
from server.exchange.tables.reader import Row, Table
from server.exchange.tables.sheets import Cell, CellError, plain_text
from survey_forms.domain.countries import is_outside
from survey_forms.i18n import _
from survey_forms.numbers import parse_number
from survey_forms.schema.fields import Number

POSITION = ("latitude", "longitude")
_OF = "(coord(enada|inate)?s?|point|punto|geo|gps|pos)?"
_NORTH, _EAST = re.compile(f"{_OF}(norte|north(ing)?|y)(coord)?"), re.compile(f"{_OF}(este|east(ing)?|x)(coord)?")
_BOTH = re.compile(
    r"coord(enada|inate)?s?(geograficas|gps)?|(geo)?(ubicacion|locali[sz]acion|location|position|posicion|point)(gps)?"
    r"|gps|georreferencia|geom(etry)?|wkt|lat(itude?)?y?(lon|lng|long|longitude?)"
)
# From Cape Horn to the North Cape.
_INHABITED = (-56, 72)
_SAMPLE = 300


def find_positions(table: Table, country: str) -> None:
    """Takes `x` and `y`, NORTE and ESTE, or one column of both. It asks if the values leave their order open."""
    if {*POSITION} & {*table.headings, *table.choices.columns}:
        return
    north, east, both = (
        [each for each in table.unread if name.fullmatch(heading_key(each))] for name in (_NORTH, _EAST, _BOTH)
    )
    titles = [north[0], east[0]] if north and east else both[:1]
    pairs = {row.number: _pair([row.others.get(title) for title in titles]) for row in table.rows} if titles else {}
    sample = [pair for pair in pairs.values() if pair and any(pair)][:_SAMPLE]
    if not sample:
        return
    orders = [order for order in (1, -1) if _mostly([_is_on_land(*pair[::order]) for pair in sample])]
    inside = [order for order in orders if _mostly([not is_outside(country, *pair[::order]) for pair in sample])]
    orders, names = inside or orders, " · ".join(map(excerpt, titles))
    if not orders:
        table.remark(_("{name}: these are not degrees, so they are kept as text and give no position.", name=names))
        return
    if len(orders) > 1:
        options = {
            str(order): _(
                "Latitude {latitude}, longitude {longitude}", **dict(zip(POSITION[::order], sample[0], strict=True))
            )
            for order in orders
        }
        question = _("{name}: where is the first facility?", name=names)
        answer = table.choices.ask("position", question, [*options.items(), (IGNORE, _("These are no positions"))])
        if answer is None:
            raise FileError(_("{name}: either number could be the latitude.", name=names))
        orders = [] if answer == IGNORE else [int(answer)]
    for order in orders:
        for name, title in zip(POSITION[::order], (titles[0], titles[-1]), strict=True):
            table.headings[name] = Heading(table.titles.index(title), title)
        table.ignored[:] = [each for each in table.ignored if each not in map(excerpt, titles)]
        for row in table.rows:
            cells = [row.others.pop(title, None) for title in titles]
            row.cells.update(zip(POSITION[::order], pairs[row.number] or cells, strict=False))


def _mostly(answers: list[bool]) -> bool:
    return 2 * sum(answers) > len(answers)


def _is_on_land(latitude: float, longitude: float) -> bool:
    return _INHABITED[0] <= latitude <= _INHABITED[1] and abs(longitude) <= 180


def _pair(cells: list[Cell]) -> list[float] | None:
    texts = [plain_text(cell) for cell in cells]
    if len(texts) == 1:
        text = re.sub(r"^point|[()\[\]]", "", texts[0][:100], flags=re.IGNORECASE).strip()
        ways = (re.split(between, text) for between in (r" ?[;/] ?|, |(?<=[NS]) ", " ", ","))
        # ODK adds the altitude and the accuracy.
        texts = next((parts[:2] for parts in ways if len(parts) > 1), [])
    numbers = [decimal_degrees(text) or next(iter(parse_number(text)), None) for text in texts]
    return [float(each) for each in numbers if each is not None] if len(numbers) == 2 and None not in numbers else None


def read_position(reader: RecordReader, row: Row, values: dict[str, Any], country: str) -> list[tuple[str, str]]:
    """Puts it in `values`, and returns the doubts by column. Half a position is not worth losing a facility for."""
    found = {}
    for name in POSITION if not row.overflows else ():
        field, cell = reader.fields.get(name), row.cells.get(name)
        try:
            if isinstance(field, Number) and cell is not None and not says_nothing(cell):
                found[name] = reader.number(field, cell, name)
        except CellError as error:
            return [(name, f"{error} {_('The facility has no position.')}")]
    if len(found) == 1:
        return [(next(iter(found)), f"{_('The other half is missing.')} {_('The facility has no position.')}")]
    if found and not any(found.values()):
        return [("latitude", _("0, 0 is in the ocean, so it is taken for no position."))]
    values.update(found)
    if found and is_outside(country, found["latitude"], found["longitude"]):
        return [("latitude", _("This is outside the country. Check the minus signs, and which column is which."))]
    return []

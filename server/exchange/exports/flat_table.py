"""One table, in any of the exports' formats."""

import json
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from typing import IO

from server.exchange.exports.columns import Heading, Values
from server.exchange.exports.geojson import write_features
from server.exchange.tables.writer import CsvSheet, XlsxSheet, workbook


def write_flat_table(
    format: str, output: IO[bytes], title: str, headings: Sequence[Heading], rows: Iterable[Values], id_column: str
) -> None:
    names = [heading.name for heading in headings]
    records = (dict(zip(names, row, strict=True)) for row in rows)
    if format == "geojson":
        write_features(((str(record[id_column]), record) for record in records), output)
    elif format == "json":
        output.write(b"[")
        for index, record in enumerate(records):
            output.write((",\n" if index else "\n").encode() + json.dumps(record, ensure_ascii=False).encode())
        output.write(b"\n]\n")
    else:
        with ExitStack() as stack:
            labels, wide = [each.label for each in headings], [at for at, each in enumerate(headings) if each.wide]
            is_book = format == "xlsx"
            sheet = (
                XlsxSheet(stack.enter_context(workbook(output)), title, labels, wide)
                if is_book
                else CsvSheet(output, names)
            )
            for row in rows:
                sheet.append(row)

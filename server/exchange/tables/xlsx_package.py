"""Opening an XLSX file, and what openpyxl does not tell of it."""

import io
import posixpath
import re
import warnings
from typing import Any
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring

from server.exchange.errors import FileError
from server.exchange.reading import MEGABYTE, check_unpacked_size
from survey_forms.i18n import _

MAX_UNPACKED_BYTES = 120 * MEGABYTE
# Of all but the sheets. openpyxl holds those parts whole.
MAX_HELD_BYTES = 20 * MEGABYTE
# Some programs write a fill with nothing in it. Excel takes that, and openpyxl does not.
_EMPTY_FILL = re.compile(rb"<((?:\w+:)?)fill\s*(?:/>|>\s*</\1fill>)")


class Package:
    """Raises whatever the ZIP and XML layers do."""

    def __init__(self, data: bytes) -> None:
        self._data, self._archive = data, ZipFile(io.BytesIO(data))
        members = self._archive.infolist()
        check_unpacked_size([each for each in members if "worksheets/" not in each.filename], MAX_HELD_BYTES)
        check_unpacked_size(members, MAX_UNPACKED_BYTES)
        types = fromstring(self._archive.read("[Content_Types].xml")).iterfind("{*}Override")
        mains = [part.attrib["PartName"] for part in types if part.get("ContentType", "").endswith(".main+xml")]
        self._folder, name = posixpath.split(mains[0] if mains else "/xl/workbook.xml")
        book = fromstring(self._read(name))
        if "purl.oclc.org" in book.tag:
            raise FileError(_("This workbook is in Strict Open XML. Save it as an ordinary Excel workbook (XLSX)."))
        self.awaits_calculation = any(
            each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr")
        )
        targets = {link.get("Id"): link.get("Target", "") for link in fromstring(self._read(f"_rels/{name}.rels"))}
        self._sheets = {
            sheet.attrib["name"]: targets[link]
            for sheet in book.iterfind("{*}sheets/{*}sheet")
            for attribute, link in sheet.items()
            if attribute.endswith("}id") and link in targets
        }

    def sheet_xml(self, name: str) -> bytes:
        return self._read(self._sheets[name])

    def load(self, results: bool) -> Any:
        """With its formulas' saved `results`, or else with the formulas."""
        from openpyxl import load_workbook  # slow to import, and most tables are CSV

        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            return load_workbook(self._without_empty_fills(), read_only=True, data_only=results, keep_links=False)

    def _read(self, target: str) -> bytes:
        return self._archive.read(posixpath.normpath(posixpath.join(self._folder, target)).lstrip("/"))

    def _without_empty_fills(self) -> io.BytesIO:
        names = self._archive.namelist()
        faulty = [
            name for name in names if name.endswith("styles.xml") and _EMPTY_FILL.search(self._archive.read(name))
        ]
        if not faulty:
            return io.BytesIO(self._data)
        mended = io.BytesIO()
        with ZipFile(mended, "w") as archive:
            for name in dict.fromkeys(names):
                part = self._archive.read(name)
                archive.writestr(
                    name, _EMPTY_FILL.sub(rb"<\1fill><\1patternFill/></\1fill>", part) if name in faulty else part
                )
        return mended

"""Where each sheet's XML lies inside an XLSX file, which openpyxl does not tell."""

import posixpath
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring


def sheet_paths(archive: ZipFile) -> dict[str, str]:
    """By the sheet's name."""
    types = fromstring(archive.read("[Content_Types].xml")).iterfind("{*}Override")
    mains = [part.attrib["PartName"] for part in types if part.get("ContentType", "").endswith(".main+xml")]
    folder, name = posixpath.split(mains[0] if mains else "/xl/workbook.xml")

    def path(target: str) -> str:
        return posixpath.normpath(posixpath.join(folder, target)).lstrip("/")

    targets = {link.get("Id"): link.get("Target", "") for link in fromstring(archive.read(path(f"_rels/{name}.rels")))}
    return {
        sheet.attrib["name"]: path(targets[link])
        for sheet in fromstring(archive.read(path(name))).iterfind("{*}sheets/{*}sheet")
        for attribute, link in sheet.items()
        if attribute.endswith("}id") and link in targets
    }

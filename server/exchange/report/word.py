"""A report as a DOCX file. Its text and tables can be edited; its charts and plans are pictures."""

from collections.abc import Iterator, Sequence
from io import BytesIO
from itertools import groupby
from typing import IO

import docx
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Mm, Pt, RGBColor
from docx.table import Table, _Cell, _Row
from docx.text.paragraph import Paragraph
from docx.text.run import Run

from server.exchange.report import style
from server.exchange.report.content import Report
from server.exchange.report.grids import column_widths
from server.exchange.report.layout import HALF_WIDTH, POINTS_PER_UNIT, TALLEST_FIGURE, TALLEST_PHOTO
from server.exchange.report.pictures import DrawingBox, FindPhoto, PhotoBox, as_image, in_slices
from server.exchange.tables.writer import without_controls
from server.presentation import blocks
from server.store.tables import now
from survey_forms.drawing import primitives
from survey_forms.i18n import _, language

_INK = {"muted": primitives.MUTED, "good": primitives.GOOD, "warn": primitives.WARN, "bad": primitives.BAD}
_TINT = {
    "info": primitives.PAGE,
    "good": primitives.GOOD_TINT,
    "warn": primitives.WARN_TINT,
    "bad": primitives.BAD_TINT,
}
# Word's own styles, so that its navigation pane and table of contents work.
_STYLES = {"Normal": 10, "Title": 22, "Subtitle": 11.5, "Heading 1": 14, "Heading 2": 11, "Caption": 9.5, "Footer": 8}
_FONT = "Calibri"
_NOTE_SIZE = 8.5
_LONG_TEXT = 200


def write_docx(report: Report, find_photo: FindPhoto, output: IO[bytes]) -> None:
    document = _blank(report)
    if report.institution or report.logo:
        left, right = _add_row(_table(document, [style.TEXT_WIDTH * 0.7, style.TEXT_WIDTH * 0.3], ruled=False)).cells
        _write(left.paragraphs[0], report.institution, bold=True)
        right.paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.RIGHT
        if report.logo:
            logo = right.paragraphs[0].add_run().add_picture(BytesIO(report.logo))
            scale = min(Mm(45) / logo.width, Mm(18) / logo.height)
            logo.width, logo.height = int(logo.width * scale), int(logo.height * scale)
    _write(document.add_paragraph(), _(report.kind).upper(), bold=True).font.color.rgb = _colour(primitives.BRAND)
    _write(document.add_paragraph(style="Title"), report.title)
    _write(document.add_paragraph(style="Subtitle"), report.subtitle)
    for number, section in enumerate(report.sections, start=1):
        _write(document.add_paragraph(style="Heading 1"), f"{number}. {section.title}")
        for is_photo, run in groupby(section.blocks, key=lambda block: isinstance(block, blocks.Photo)):
            alike = list(run)
            for block in (
                [blocks.Photos([each for each in alike if isinstance(each, blocks.Photo)])] if is_photo else alike
            ):
                _add(document, block, find_photo)
        if number == 1:
            _add(document, blocks.Heading(_("What this report rests on")), find_photo)
            _add_facts(document, report.record)
    _add_signature(document, report)
    document.save(output)


def _blank(report: Report) -> Document:
    document = docx.Document()
    properties = document.core_properties
    properties.title = without_controls(f"{_(report.kind)}: {report.title}")[:255]
    properties.author, properties.comments = without_controls(report.institution)[:255], ""
    properties.last_modified_by, properties.language = "Grieta", language()
    properties.created = properties.modified = now()
    for name, size in _STYLES.items():
        own = document.styles[name]
        # The template's styles name fonts through its theme, which outranks a font's own name.
        own.element.get_or_add_rPr().clear()
        own.font.name, own.font.size = _FONT, Pt(size)
        own.font.bold = name in ("Title", "Heading 1", "Heading 2", "Caption")
        ink = (
            primitives.BRAND
            if name == "Heading 1"
            else primitives.MUTED
            if name in ("Subtitle", "Footer")
            else primitives.INK
        )
        own.font.color.rgb = _colour(ink)
        own.paragraph_format.space_after, own.paragraph_format.line_spacing = Pt(4), 1
    document.styles["Normal"].element.get_or_add_rPr().append(_element("w:lang", val=language()))

    page = document.sections[0]
    page.page_width, page.page_height = Pt(style.PAGE_WIDTH), Pt(style.PAGE_HEIGHT)
    page.left_margin = page.right_margin = page.top_margin = Pt(style.MARGIN)
    footer = page.footer.paragraphs[0]
    document.styles["Footer"].paragraph_format.tab_stops.clear_all()
    footer.paragraph_format.tab_stops.add_tab_stop(Pt(style.TEXT_WIDTH), WD_TAB_ALIGNMENT.RIGHT)
    _write(footer, f"{report.title[:50]} · {report.footer}\t")
    for field, after in (("PAGE", " / "), ("NUMPAGES", "")):
        footer._p.append(_element("w:fldSimple", instr=field))
        footer.add_run(after)
    return document


def _add(document: Document, block: blocks.Block, find_photo: FindPhoto) -> None:
    match block:
        case blocks.Heading():
            _write(document.add_paragraph(style="Heading 2"), block.text)
        case blocks.Paragraph():
            paragraph = document.add_paragraph()
            if block.tone in _TINT:
                paragraph._p.get_or_add_pPr().append(_shading(_TINT[block.tone]))
            if block.title:
                _write(paragraph, block.title + ("\n" if block.tone in _TINT else " "), block.tone, bold=True)
            is_note = block.tone == "muted"
            _write(paragraph, block.text, "muted" if is_note else "plain", size=_NOTE_SIZE if is_note else None)
        case blocks.Bullets():
            for item in block.items:
                _write(document.add_paragraph(style="List Bullet"), item)
        case blocks.Facts() if block.facts:
            _add_facts(document, block.facts)
        case blocks.Table() if block.rows:
            _add_table(document, block)
        case blocks.Figure():
            for part in in_slices(block.drawing, TALLEST_FIGURE / POINTS_PER_UNIT):
                width = min(style.TEXT_WIDTH, max(part["width"] * POINTS_PER_UNIT, style.NARROW_WIDTH))
                _add_picture(document.add_paragraph(), DrawingBox(part, width, TALLEST_FIGURE), part["title"], "PNG")
            _write(document.add_paragraph(), block.caption, "muted", size=_NOTE_SIZE)
        case blocks.Photos():
            _add_photos(document, block.photos, find_photo)


def _add_facts(document: Document, facts: Sequence[blocks.Fact]) -> None:
    table = _table(document, [style.TEXT_WIDTH * 0.38, style.TEXT_WIDTH * 0.62])
    for fact in facts:
        label, value = _add_row(table, texts=[fact.label, fact.value]).cells
        _fill(label, fact.label, "muted")
        _fill(value, fact.value, fact.tone, bold=fact.tone in _TINT)
    _leave_a_gap(document)


def _add_table(document: Document, block: blocks.Table) -> None:
    if block.caption:
        caption = document.add_paragraph(style="Caption")
        caption.paragraph_format.keep_with_next = True
        _write(caption, block.caption)
    size, widths = column_widths(block)
    table = _table(document, widths)
    titles = blocks.Row([column.title for column in block.columns], "info")
    for row in (titles, *block.rows):
        added = _add_row(table, row is titles, row.cells)
        for cell, column, text in zip(added.cells, block.columns, row.cells, strict=True):
            paragraph = _fill(cell, text, row.tone, size, bold=row is titles)
            paragraph.paragraph_format.keep_with_next = row is titles or None
            if column.numeric:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            if row.tone in _TINT:
                cell._tc.get_or_add_tcPr().append(_shading(_TINT[row.tone]))
    _leave_a_gap(document)


def _add_photos(document: Document, photos: Sequence[blocks.Photo], find_photo: FindPhoto) -> None:
    table = _table(document, [style.TEXT_WIDTH / 2] * 2, ruled=False)
    for photo, cell in zip(photos, _cells_as_needed(table, [each.caption for each in photos]), strict=False):
        if jpeg := find_photo(photo.sha256):
            _add_picture(
                cell.paragraphs[0], PhotoBox(jpeg, photo.marks, HALF_WIDTH, TALLEST_PHOTO), photo.caption, "JPEG"
            )
        else:
            _fill(cell, _("This photo is not on the server, or cannot be shown."), "muted")
        _write(cell.add_paragraph(), photo.caption, "muted", size=_NOTE_SIZE)
    _leave_a_gap(document)


def _cells_as_needed(table: Table, captions: Sequence[str]) -> Iterator[_Cell]:
    for first in range(0, len(captions), 2):
        yield from _add_row(table, texts=captions[first : first + 2]).cells


def _add_picture(paragraph: Paragraph, box: DrawingBox | PhotoBox, description: str, kind: str) -> None:
    picture = paragraph.add_run().add_picture(as_image(box, kind), width=Pt(box.width))
    picture._inline.docPr.set("descr", without_controls(description)[:500])
    paragraph.paragraph_format.keep_with_next = True


def _add_signature(document: Document, report: Report) -> None:
    _write(document.add_paragraph(style="Heading 1"), _("Responsible engineer"))
    table = _table(document, [style.TEXT_WIDTH * 0.38, style.TEXT_WIDTH * 0.62])
    for label, text in report.signature_lines:
        row = _add_row(table)
        row.height = Mm(8 if text else 13)
        for cell, words, tone in zip(row.cells, (label, text), ("muted", "plain"), strict=True):
            _fill(cell, words, tone).paragraph_format.keep_with_next = True
    _write(document.add_paragraph(), report.footer, "muted", size=_NOTE_SIZE)


def _table(document: Document, widths: Sequence[float], ruled: bool = True) -> Table:
    table: Table = document.add_table(0, len(widths))
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Pt(width)
    # The widths allow for the PDF's padding, which is less than Word's.
    margins = _element("w:tblCellMar")
    margins.extend(_element(side, w="50", type="dxa") for side in ("w:left", "w:right"))
    table._tbl.tblPr.insert_element_before(margins, "w:tblLook")
    if ruled:
        borders = _element("w:tblBorders")
        borders.extend(
            _element(side, val="single", sz="4", color=primitives.RULE[1:]) for side in ("w:bottom", "w:insideH")
        )
        # Word wants a table's properties in the order of its schema.
        table._tbl.tblPr.insert_element_before(borders, "w:shd", "w:tblLayout", "w:tblCellMar", "w:tblLook")
    return table


def _add_row(table: Table, heads: bool = False, texts: Sequence[str] = ()) -> _Row:
    """A heading row is repeated on each page. A long row may split, or Word would cut it off at the page's end."""
    row: _Row = table.add_row()  # type: ignore[no-untyped-call]
    if heads or all(len(text) < _LONG_TEXT and text.count("\n") < 5 for text in texts):
        row._tr.get_or_add_trPr().append(_element("w:tblHeader" if heads else "w:cantSplit"))
    return row


def _fill(cell: _Cell, text: str, tone: str, size: float | None = None, bold: bool = False) -> Paragraph:
    paragraph: Paragraph = cell.paragraphs[0]
    paragraph.paragraph_format.space_before = paragraph.paragraph_format.space_after = Pt(1.5)
    _write(paragraph, text, tone, size, bold)
    return paragraph


def _write(paragraph: Paragraph, text: str, tone: str = "plain", size: float | None = None, bold: bool = False) -> Run:
    """The one way in which text gets into the file: as a run's text, which is never markup or a field."""
    run = paragraph.add_run(without_controls(text))
    run.bold = bold or None
    if size:
        run.font.size = Pt(size)
    if tone in _INK:
        run.font.color.rgb = _colour(_INK[tone])
    return run


def _leave_a_gap(document: Document) -> None:
    """Word joins tables that touch."""
    gap = document.add_paragraph().paragraph_format
    gap.space_after, gap.line_spacing = Pt(0), Pt(6)


def _colour(code: str) -> RGBColor:
    return RGBColor.from_string(code[1:].upper())


def _shading(colour: str) -> BaseOxmlElement:
    return _element("w:shd", val="clear", color="auto", fill=colour[1:])


def _element(tag: str, **attributes: str) -> BaseOxmlElement:
    element: BaseOxmlElement = OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()})
    return element

"""The report as a whole: title, sections, the record of its revision, a place to sign, and page furniture."""

from io import BytesIO
from typing import IO

from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    HRFlowable,
    Image,
    KeepTogether,
    PageTemplate,
    Paragraph,
    Spacer,
    Table,
)

from server.exchange.report import style
from server.exchange.report.content import Report
from server.exchange.report.grids import facts_flowable, padding
from server.exchange.report.layout import GUTTER, section_flowables
from server.exchange.report.pictures import FindPhoto
from server.exchange.report.style import MARGIN, PAGE_HEIGHT, PAGE_WIDTH, REGULAR, TEXT_WIDTH, paragraph, shortened
from server.presentation import blocks
from survey_forms.i18n import _, language

FURNITURE_SIZE = 8
TOP, BOTTOM = 22 * mm, 20 * mm


def write_pdf(report: Report, find_photo: FindPhoto, output: IO[bytes]) -> None:
    kind = _(report.kind)
    story: list[Flowable] = [
        *_letterhead(report),
        paragraph(kind.upper(), style.KICKER),
        paragraph(report.title, style.TITLE),
        paragraph(report.subtitle, style.SUBTITLE),
        HRFlowable(width="100%", thickness=1.5, color=style.BRAND, lineCap="butt"),
    ]
    for number, section in enumerate(report.sections, start=1):
        last_start = len(story)
        story += section_flowables(section, number, find_photo)
        if number == 1:
            # Room for its heading and a first row. Its warnings must not wait for the next page.
            story += [
                CondPageBreak(16 * mm),
                paragraph(_("What this report rests on"), style.HEADING),
                facts_flowable(report.record),
            ]
    if style.MISSING in style.printable("".join(set(repr([report.title, report.subtitle, report.sections])))):
        story.append(
            paragraph(
                _("{box} stands for a character that this PDF cannot print. The DOCX has it.", box=style.MISSING),
                style.NOTE,
            )
        )
    # A signature alone on a sheet could be put behind any report.
    is_text = report.sections[1:] and all(
        isinstance(each, blocks.Paragraph | blocks.Facts | blocks.Bullets) for each in report.sections[-1].blocks
    )
    # What is taller than a page, ReportLab keeps together nowhere.
    is_short = is_text and _height(story[last_start:]) < PAGE_HEIGHT / 3
    kept_from = last_start if is_short else len(story) - isinstance(story[-1], Paragraph)
    story[kept_from:] = [KeepTogether([*story[kept_from:], *_signature(report)])]

    def furnish(canvas: Canvas, _document: BaseDocTemplate) -> None:
        if canvas.getPageNumber() > 1:
            _margin_line(canvas, PAGE_HEIGHT - 13 * mm, f"{report.title} · {report.subtitle}", kind)
        _margin_line(canvas, 11 * mm, report.footer, "")
        canvas.doForm(f"folio{canvas.getPageNumber()}")

    frame = Frame(MARGIN, BOTTOM, TEXT_WIDTH, PAGE_HEIGHT - TOP - BOTTOM, 0, 0, 0, 0)
    document = BaseDocTemplate(
        output,
        pagesize=(PAGE_WIDTH, PAGE_HEIGHT),
        pageTemplates=[PageTemplate(frames=[frame], onPage=furnish)],
        title=f"{kind}: {report.title}",
        subject=report.subtitle,
        author=report.institution,
        creator="Grieta",
        lang=language(),
        initialFontName=REGULAR,
    )
    with style.ONE_AT_A_TIME:
        document.build(story, canvasmaker=_NumberedCanvas)


class _NumberedCanvas(Canvas):
    """Each page calls a form for its number, and the forms are written once the last page is known."""

    def save(self) -> None:
        pages = self.getPageNumber() - 1
        for page in range(1, pages + 1):
            self.beginForm(f"folio{page}")
            _margin_line(self, 11 * mm, "", _("Page {page} of {pages}", page=page, pages=pages))
            self.endForm()
        super().save()


def _margin_line(canvas: Canvas, y: float, left: str, right: str) -> None:
    canvas.setFont(REGULAR, FURNITURE_SIZE)
    canvas.setFillColor(style.MUTED)
    canvas.drawString(MARGIN, y, shortened(left, REGULAR, FURNITURE_SIZE, TEXT_WIDTH * 0.68))
    canvas.drawRightString(PAGE_WIDTH - MARGIN, y, right)


def _letterhead(report: Report) -> list[Flowable]:
    if not (report.institution or report.logo):
        return []
    logo = Image(BytesIO(report.logo), 45 * mm, 18 * mm, kind="proportional", hAlign="RIGHT") if report.logo else ""
    layout = [*padding(0, 0, 0, 8), ("VALIGN", (0, 0), (-1, -1), "MIDDLE"), ("ALIGN", (1, 0), (1, 0), "RIGHT")]
    return [
        Table([[paragraph(report.institution, style.HEADING), logo]], [TEXT_WIDTH - 50 * mm, 50 * mm], style=layout)
    ]


def _height(flowables: list[Flowable]) -> float:
    return sum(each.wrap(TEXT_WIDTH, PAGE_HEIGHT)[1] for each in flowables if not isinstance(each, CondPageBreak))


def _signature(report: Report) -> list[Flowable]:
    name, registration, signature, date = (paragraph(label, style.NOTE) for label, _text in report.signature_lines)
    signer, number = (paragraph(text, style.BODY) for _label, text in report.signature_lines[:2])
    lines = Table(
        [[signer, "", number], [name, "", registration], [signature, "", date]],
        [TEXT_WIDTH * 0.6 - 2 * GUTTER, 2 * GUTTER, TEXT_WIDTH * 0.4],
        [None, 22 * mm, 6 * mm],
        style=[*padding(0, 0, 2, 2), *(("LINEABOVE", (x, 1), (x, 2), 0.5, style.INK) for x in (0, 2))],
    )
    heading = paragraph(_("Responsible engineer"), style.SECTION)
    return [heading, paragraph(report.footer, style.NOTE), Spacer(0, 10 * mm), lines]

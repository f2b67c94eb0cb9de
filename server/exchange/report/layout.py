"""A section's blocks as things that flow down the pages."""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TypeVar

from reportlab.lib.units import mm
from reportlab.platypus import CondPageBreak, Flowable, Paragraph, Spacer, Table

from server.exchange.errors import excerpt
from server.exchange.report import style
from server.exchange.report.grids import ALL, Grid, facts_flowable, in_pieces, padding, table_flowables, table_within
from server.exchange.report.pictures import DrawingBox, FindPhoto, PhotoBox, in_slices
from server.exchange.report.style import BOLD, TEXT_WIDTH, cell_style, paragraph
from server.presentation import blocks
from survey_forms.i18n import _

GUTTER = 6 * mm
HALF_WIDTH = (TEXT_WIDTH - GUTTER) / 2
# Drawings are lettered at 12 units, which this makes about 8.5 points.
POINTS_PER_UNIT = 0.7
TALLEST_FIGURE = 200 * mm
TALLEST_PHOTO = 85 * mm
# What must fit under a heading for it to stay on its page.
OPENING_LINES = 24 * mm
MAX_KEPT = 140 * mm
ROWS_BESIDE_A_CHART = 24

Kind = TypeVar("Kind")


class Bookmark(Flowable):
    def __init__(self, key: str, title: str) -> None:
        super().__init__()
        self.key, self.title = key, title

    def draw(self) -> None:
        self.canv.bookmarkHorizontal(self.key, 0, 0)
        self.canv.addOutlineEntry(self.title, self.key)


class Pictures(Table):
    """A row of figures or photos with their captions. It cannot be split, so a heading waits for it."""

    def __init__(self, cells: Sequence[list[Flowable]], across: int) -> None:
        widths = [TEXT_WIDTH] if across == 1 else [HALF_WIDTH + GUTTER, HALF_WIDTH]
        commands = padding(0, 0, 2, 6)
        if across == 2:
            commands.append(("RIGHTPADDING", (0, 0), (0, 0), GUTTER))
        super().__init__([[*cells, ""][:across]], widths, style=commands)


class Title(Paragraph):
    """A heading or caption, which must not be the last thing on its page."""


class CallOut(Table):
    """A finding, which stays with the heading over it and the chart under it."""


class FigureAndTable(Flowable):
    """The figure comes first if it fits. If not, the table goes ahead and fills the page."""

    def __init__(self, figure: Flowable, table: list[Flowable]) -> None:
        super().__init__()
        self.figure, self.table = figure, table
        self.figure_height = figure.wrap(TEXT_WIDTH, style.PAGE_HEIGHT)[1]
        self.opening_height = min(self.figure_height, _kept_together(table)[1] or OPENING_LINES)

    def wrap(self, width: float, _height: float) -> tuple[float, float]:
        # Too tall for any page, so that it is always asked to split.
        return width, 2 * style.PAGE_HEIGHT

    def split(self, _width: float, room: float) -> list[Flowable]:
        if room < self.opening_height:
            return []
        table = list(_with_page_breaks(self.table))
        # ReportLab requires the first piece to fit.
        return [Spacer(0, 0), *([self.figure, *table] if self.figure_height <= room else [*table, self.figure])]


def section_flowables(section: blocks.Section, number: int, find_photo: FindPhoto) -> list[Flowable]:
    title = f"{number}. {section.title}"
    flowables: list[Flowable] = [Title(style.markup(title), style.SECTION)]
    flowables += _flowables(section.blocks, find_photo)
    opening, *rest = _with_page_breaks(flowables)
    return [opening, Bookmark(f"section-{number}", title), *rest]


def _with_page_breaks(flowables: list[Flowable]) -> Iterator[Flowable]:
    """Keep titles with what they introduce, and short tables whole.

    ReportLab's own keepWithNext would move a whole long table to a new page.
    """
    kept_until = 0
    for index, flowable in enumerate(flowables):
        if index >= kept_until and (isinstance(flowable, Title) or _is_short_table(flowable)):
            count, height = _kept_together(flowables[index : index + 6])
            kept_until = index + count
            yield CondPageBreak(height)
        yield flowable


def _is_short_table(flowable: Flowable) -> bool:
    return isinstance(flowable, CallOut) or (isinstance(flowable, Grid) and flowable.is_short)


def _kept_together(flowables: list[Flowable]) -> tuple[int, float]:
    """How many of these belong on one page, and the room that they need: titles, a short table, its pictures."""
    height, past_titles = 0.0, False
    for count, flowable in enumerate(flowables):
        if isinstance(flowable, FigureAndTable):
            return count, height + flowable.opening_height
        belongs = isinstance(flowable, Pictures) or (
            not past_titles and (isinstance(flowable, Title) or _is_short_table(flowable))
        )
        needs = flowable.wrap(TEXT_WIDTH, style.PAGE_HEIGHT)[1] if belongs else 0
        if not belongs or (height + needs > MAX_KEPT and (past_titles or not isinstance(flowable, Pictures))):
            return max(count, 1), height + (0 if past_titles else OPENING_LINES)
        height += needs + flowable.getSpaceBefore() + flowable.getSpaceAfter()
        if isinstance(flowable, Pictures):
            break
        past_titles = not isinstance(flowable, Title)
    return count + 1, height


def _flowables(all_blocks: Sequence[blocks.Block], find_photo: FindPhoto) -> Iterator[Flowable]:
    """Neighbouring charts or photos share a row, and so does a lone chart with a small table that follows it."""
    rest = deque(all_blocks)
    while rest:
        block = rest.popleft()
        if isinstance(block, blocks.Photo):
            yield from _photos([block, *_take_leading(rest, blocks.Photo)], find_photo)
        elif not isinstance(block, blocks.Figure):
            yield from _block_flowables(block, find_photo)
        elif _is_chart(block) and rest and (beside := _small_table(rest[0], block)):
            rest.popleft()
            yield Pictures([_figure(block, HALF_WIDTH), beside], across=2)
        else:
            *earlier, last = _figures([block, *_take_leading(rest, blocks.Figure)])
            yield from earlier
            if rest and isinstance(rest[0], blocks.Table) and rest[0].rows:
                last = FigureAndTable(last, _block_flowables(rest.popleft(), find_photo))
            yield last


def _take_leading(rest: deque[blocks.Block], kind: type[Kind]) -> Iterator[Kind]:
    while rest and isinstance(block := rest[0], kind):
        rest.popleft()
        yield block


def _small_table(block: blocks.Block, chart: blocks.Figure) -> list[Flowable] | None:
    if not isinstance(block, blocks.Table) or not 0 < len(block.rows) <= ROWS_BESIDE_A_CHART or len(_slices(chart)) > 1:
        return None
    grid = table_within(block, HALF_WIDTH)
    if grid is None or grid.wrap(HALF_WIDTH, style.PAGE_HEIGHT)[1] > TALLEST_FIGURE:
        return None
    return [*([paragraph(block.caption, style.CAPTION)] if block.caption else []), grid]


def _block_flowables(block: blocks.Block, find_photo: FindPhoto) -> list[Flowable]:
    match block:
        case blocks.Heading():
            return [Title(style.markup(block.text), style.HEADING)]
        case blocks.Paragraph() if block.tone in style.TONE_TINT:
            return [call_out(block)]
        case blocks.Paragraph():
            return [paragraph(block.text, style.NOTE if block.tone == "muted" else style.BODY, block.title)]
        case blocks.Bullets():
            return [*(Paragraph(style.markup(item), style.BULLET, "•") for item in block.items), Spacer(0, 3)]
        case blocks.Facts() if block.facts:
            return [facts_flowable(block.facts)]
        case blocks.Table() if block.rows:
            caption = [Title(style.markup(block.caption), style.CAPTION)] if block.caption else []
            return [*caption, *table_flowables(block)]
        case blocks.Photos():
            return _photos(block.photos, find_photo)
    return []


def call_out(block: blocks.Paragraph) -> Table:
    lines: list[Flowable] = [paragraph(block.title, cell_style(12, BOLD, block.tone))] if block.title else []
    first, *rest = (paragraph(piece, cell_style(10)) for piece in in_pieces(block.text, TEXT_WIDTH - 18, 10))
    lines += [Spacer(0, 2 if block.title else 0), first]
    commands = [
        *padding(10, 8, 5, 7),
        ("BACKGROUND", *ALL, style.TONE_TINT[block.tone]),
        ("LINEBEFORE", *ALL, 2.5, style.TONE_INK[block.tone], "butt"),
    ]
    return CallOut([[lines], *([piece] for piece in rest)], [TEXT_WIDTH], style=commands, spaceBefore=2, spaceAfter=7)


def _in_pairs(cells: list[list[Flowable]]) -> list[Flowable]:
    return [Pictures(cells[start : start + 2], across=2) for start in range(0, len(cells), 2)]


def _captioned(picture: Flowable, caption: str) -> list[Flowable]:
    return [picture, Spacer(0, 3), paragraph(caption, style.NOTE)] if caption else [picture]


def _is_chart(figure: blocks.Figure) -> bool:
    """Narrow enough for half a page, unlike a plan."""
    return bool(figure.drawing["width"] * POINTS_PER_UNIT < HALF_WIDTH * 1.2)


def _slices(chart: blocks.Figure) -> list[blocks.Figure]:
    *earlier, last = in_slices(chart.drawing, TALLEST_FIGURE / POINTS_PER_UNIT)
    return [*map(blocks.Figure, earlier), blocks.Figure(last, chart.caption)]


def _figure(figure: blocks.Figure, room: float) -> list[Flowable]:
    width = min(room, max(figure.drawing["width"] * POINTS_PER_UNIT, style.NARROW_WIDTH))
    return _captioned(DrawingBox(figure.drawing, width, TALLEST_FIGURE), figure.caption)


def _figures(figures: list[blocks.Figure]) -> Iterator[Flowable]:
    for are_charts, run in groupby(figures, key=_is_chart):
        alike = [part for figure in run for part in (_slices(figure) if are_charts else [figure])]
        if are_charts and len(alike) > 1:
            yield from _in_pairs([_figure(figure, HALF_WIDTH) for figure in alike])
        else:
            yield from (Pictures([_figure(figure, TEXT_WIDTH)], across=1) for figure in alike)


def _photos(photos: Sequence[blocks.Photo], find_photo: FindPhoto) -> list[Flowable]:
    cells, long_captions = [], []
    for photo in photos:
        picture: Flowable
        if jpeg := find_photo(photo.sha256):
            picture = PhotoBox(jpeg, photo.marks, HALF_WIDTH, TALLEST_PHOTO)
        else:
            notice = paragraph(_("This photo is not on the server, or cannot be shown."), cell_style(9, tone="muted"))
            picture = Table(
                [[notice]], [HALF_WIDTH], style=[*padding(10, 10, 16, 18), ("BACKGROUND", *ALL, style.TINT)]
            )
        # A row of photos cannot run over a page, so a long caption goes on below it.
        too_long = len(photo.caption) > 600 or photo.caption.count("\n") > 8
        cells.append(_captioned(picture, excerpt(photo.caption) if too_long else photo.caption))
        if too_long:
            long_captions.append(paragraph(photo.caption, style.NOTE))
    return [*_in_pairs(cells), *long_captions]

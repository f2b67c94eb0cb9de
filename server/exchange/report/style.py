"""The report's font, colours and paragraph styles, and the one way that text gets into it."""

import threading
import unicodedata
from functools import cache
from html import escape
from typing import Any

from font_source_sans_pro import font_files_ttf
from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import registerFont, stringWidth
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph

from survey_forms.drawing import primitives

PAGE_WIDTH, PAGE_HEIGHT = A4
MARGIN = 18 * mm
TEXT_WIDTH = PAGE_WIDTH - 2 * MARGIN
# Of a chart that stands alone, and of a table with little in it.
NARROW_WIDTH = 105 * mm

# Reports share the fonts, and ReportLab reads a font with one moving position.
ONE_AT_A_TIME = threading.Lock()
REGULAR, BOLD = "SourceSansPro", "SourceSansProSemibold"
_FONTS = [TTFont(name, font_files_ttf[name]) for name in (REGULAR, BOLD)]
for _font in _FONTS:
    registerFont(_font)

MISSING = "☐"
# Engineering signs that the font lacks.
_LOOK_ALIKES = dict(zip("⌀∅ϕ∆∙⋅∗∼≃≅⩽⩾≦≧∕⨯✕✗✘✔", "ØØφΔ··*~≈≈≤≥≤≥/××××✓", strict=True)) | {
    "⊥": "perp.",
    "∥": "||",
    "∠": "<)",
    "⇒": "→",
}

INK, MUTED, RULE, TINT, BRAND = map(
    HexColor, (primitives.INK, primitives.MUTED, primitives.RULE, primitives.PAGE, primitives.BRAND)
)
TONE_INK = {
    "plain": INK,
    "muted": MUTED,
    "info": INK,
    "good": HexColor(primitives.GOOD),
    "warn": HexColor(primitives.WARN),
    "bad": HexColor(primitives.BAD),
}
TONE_TINT = {
    "info": TINT,
    "good": HexColor(primitives.GOOD_TINT),
    "warn": HexColor(primitives.WARN_TINT),
    "bad": HexColor(primitives.BAD_TINT),
}


def _style(size: float, font: str = REGULAR, **options: Any) -> ParagraphStyle:
    defaults: dict[str, Any] = {"textColor": INK, "leading": size * 1.3, "allowWidows": 0}
    return ParagraphStyle("", fontName=font, fontSize=size, **defaults | options)


KICKER = _style(10, BOLD, textColor=BRAND, spaceAfter=3)
TITLE = _style(22, BOLD, leading=25, spaceAfter=3)
SUBTITLE = _style(11.5, textColor=MUTED, spaceAfter=8)
SECTION = _style(14, BOLD, textColor=BRAND, spaceBefore=18, spaceAfter=6)
HEADING = _style(11, BOLD, spaceBefore=10, spaceAfter=4)
BODY = _style(10, spaceAfter=6)
BULLET = _style(10, spaceAfter=3, leftIndent=12, bulletIndent=2, bulletFontName=REGULAR)
NOTE = _style(8.5, textColor=MUTED, spaceAfter=5)
CAPTION = _style(9.5, BOLD, spaceBefore=5, spaceAfter=3)


@cache
def cell_style(size: float, font: str = REGULAR, tone: str = "plain", right: bool = False) -> ParagraphStyle:
    return _style(size, font, textColor=TONE_INK[tone], leading=size * 1.22, alignment=TA_RIGHT if right else 0)


@cache
def _printable_character(character: str) -> str:
    if character == "\n" or (
        character.isprintable() and all(ord(character) in font.face.charToGlyph for font in _FONTS)
    ):
        return character
    if character.isspace():
        return "\xa0" if character in "\xa0\u202f" else " "
    if unicodedata.category(character) in ("Cc", "Cf", "Mn"):
        return ""
    plain = _LOOK_ALIKES.get(character) or unicodedata.normalize("NFKC", character)
    return printable(plain) if plain != character else MISSING


def printable(text: str) -> str:
    """The text with a visible box for each character that the font lacks, so that none vanishes unseen."""
    return "".join(map(_printable_character, unicodedata.normalize("NFC", text)))


def markup(text: str) -> str:
    """ReportLab reads a paragraph as XML, in which a user's `<img>` would open a file."""
    return escape(printable(text), quote=False).replace("\n", "<br/>")


def paragraph(text: str, style: ParagraphStyle, lead: str = "") -> Paragraph:
    opening = f'<font name="{BOLD}">{markup(lead)}</font> ' if lead else ""
    return Paragraph(opening + markup(text), style)


def shortened(text: str, font: str, size: float, width: float) -> str:
    """One line that fits the width."""
    line = " ".join(printable(text[:300]).split())
    while stringWidth(line, font, size) > width and len(line) > 1:
        line = line[:-2] + "…"
    return line

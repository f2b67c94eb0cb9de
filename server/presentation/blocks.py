"""What a section is made of. Every text is already translated and is plain text, never markup.

A tone adds emphasis only: the words of a block always carry its whole meaning.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from survey_forms.types.drawings import Drawing
from survey_forms.types.results import Tone

Address = Sequence[str]


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    """`muted` is a footnote; `info`, `good`, `warn` and `bad` are call-outs. `title` leads it in bold."""

    text: str
    tone: Tone = "plain"
    title: str = ""


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Fact:
    label: str
    value: str
    tone: Tone = "plain"
    address: Address | None = None


@dataclass(frozen=True)
class Facts:
    facts: Sequence[Fact]


@dataclass(frozen=True)
class Column:
    title: str
    numeric: bool = False


@dataclass(frozen=True)
class Row:
    cells: Sequence[str]
    tone: Tone = "plain"
    address: Address | None = None


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Row]
    caption: str = ""


@dataclass(frozen=True)
class Figure:
    drawing: Drawing
    caption: str = ""


@dataclass(frozen=True)
class Photo:
    """`marks` is a drawing to lay over the upright picture, scaled to its size."""

    sha256: str
    caption: str = ""
    marks: Drawing | None = None
    address: Address | None = None


@dataclass(frozen=True)
class Photos:
    """Photos that belong side by side."""

    photos: Sequence[Photo]


Block = Heading | Paragraph | Bullets | Facts | Table | Figure | Photo | Photos


@dataclass(frozen=True)
class Section:
    """`id` is the anchor on a page. A `folded` section is detail that a screen may show closed; print shows it."""

    id: str
    title: str
    blocks: Sequence[Block]
    folded: bool = False

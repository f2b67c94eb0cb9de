"""Arranging a section's blocks for a screen, which is wider than the report's page and should be shorter."""

from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any

from markupsafe import Markup

from server.presentation.blocks import Block, Facts, Figure, Heading, Paragraph, Photos, Section, Table
from survey_forms.drawing.primitives import to_svg

_MAX_COLUMNS_BESIDE_A_CHART = 6
_WIDEST_CHART = 400


def svg(drawing: Any) -> Markup:
    # to_svg escapes every text.
    return Markup(to_svg(drawing))


def is_chart(block: Block) -> bool:
    """As against a plan, which needs the whole width."""
    return isinstance(block, Figure) and block.drawing["width"] <= _WIDEST_CHART


def arranged(blocks: Sequence[Block]) -> Iterator[tuple[str, Sequence[Block]]]:
    """Runs of blocks, each with the class that lays it out, if any."""
    at = 0
    while at < len(blocks):
        name, length = _run(blocks[at : at + 3])
        yield name, blocks[at : at + length]
        at += length


def _run(ahead: Sequence[Block]) -> tuple[str, int]:
    match ahead:
        case [Figure() as figure, Table() as table, *_] if (
            is_chart(figure) and len(table.columns) <= _MAX_COLUMNS_BESIDE_A_CHART
        ):
            return "beside", 2
        case [Heading(), Facts(), Photos()]:
            return "tile", 3
        case [Heading(), Photos(), *_]:
            return "tile", 2
    return "", 1


def findings(section: Section) -> list[Block]:
    """The call-outs that a section opens with, which stay in view while it is folded."""
    return list(
        takewhile(
            lambda block: isinstance(block, Paragraph) and block.tone in ("info", "good", "warn", "bad"), section.blocks
        )
    )

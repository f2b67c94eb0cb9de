"""Facilities' outcomes as words, colours and a site plan."""

from collections.abc import Sequence
from math import cos, radians

from survey_forms.drawing import primitives
from survey_forms.engine.describing import NOTHING
from survey_forms.i18n import N_, _
from survey_forms.states import OUTCOME_LABELS, UNRANKED
from survey_forms.types.drawings import Drawing, Shape
from survey_forms.wording.indices import index_text

RANKING_RULE = N_(
    "Facilities are ranked by outcome, then by their lowest Is/Iso to two decimals, then by beds, the most first."
)
BASEMAP_CREDIT = "Natural Earth"
# They darken with urgency, so that a grey print still reads.
OUTCOME_COLOURS = {
    "urgent": "#5c0f0a",
    "study": "#c8372d",
    "inconclusive": "#e9a820",
    "passes": "#2f8f55",
    "not_surveyed": primitives.RULE,
}
_WIDTH, _PITCH = 640, 20
_METRES_PER_DEGREE = 111_195


def facility_outcome_label(outcome: str) -> str:
    return _(OUTCOME_LABELS[outcome]) if outcome in OUTCOME_LABELS else _("Not surveyed")


def ratio_or_dash(rank: float) -> str:
    return index_text(rank, 1, 2) if rank < UNRANKED else NOTHING


def facility_ratio(worst_rank: float, rank: float) -> str:
    """That of the block that gives the outcome. The lowest follows where it is another block's."""
    own, lowest = ratio_or_dash(worst_rank), ratio_or_dash(rank)
    return own if own == lowest else _("{ratio} (another block: {lowest})", ratio=own, lowest=lowest)


def outcome_legend(outcomes: Sequence[str], y: float) -> tuple[list[Shape], float]:
    """In rows from `y`. Also gives the last row's y."""
    shapes, x = [], 0.0
    for outcome in outcomes:
        label = facility_outcome_label(outcome)
        width = 28 + primitives.text_width(label, 11)
        if x + width > _WIDTH:
            x, y = 0, y + _PITCH
        shapes += [
            primitives.rect(x, y - 10, 12, 12, fill=OUTCOME_COLOURS[outcome]),
            primitives.text(x + 17, y, label, 11),
        ]
        x += width
    return shapes, y


def site_plan(blocks: Sequence[tuple[str, str, float, float]]) -> Drawing | None:
    """From each block's number, outcome, latitude and longitude. None unless they lie apart."""
    east = _METRES_PER_DEGREE * cos(radians(blocks[0][2])) if blocks else 0
    xs, ys = [each[3] * east for each in blocks], [-each[2] * _METRES_PER_DEGREE for each in blocks]
    width, height = (max(each, default=0) - min(each, default=0) for each in (xs, ys))
    if max(width, height) < 5:
        return None
    scale = min((_WIDTH - 80) / max(width, 1), 180 / max(height, 1))
    left, bottom = (_WIDTH - width * scale) / 2, height * scale + 60
    shapes, last = outcome_legend(
        [name for name in OUTCOME_COLOURS if any(each[1] == name for each in blocks)], bottom + 20
    )
    # The first in the lists is drawn on top.
    for (number, outcome, *_position), x, y in reversed(list(zip(blocks, xs, ys, strict=True))):
        at = left + (x - min(xs)) * scale, 24 + (y - min(ys)) * scale
        shapes += [
            primitives.circle(*at, 7, fill=OUTCOME_COLOURS[outcome]),
            primitives.text(at[0] + 10, at[1] + 4, number, 12),
        ]
    bar = float(f"{100 / scale:.0e}")
    shapes += [
        primitives.line(0, bottom, bar * scale, bottom),
        primitives.text(bar * scale + 6, bottom + 4, f"{bar:g} m · N ↑", 11),
    ]
    return primitives.drawing(_WIDTH, last + 10, _("Site plan"), shapes)

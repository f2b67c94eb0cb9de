"""Facilities' outcomes as words, colours and bars."""

from collections.abc import Mapping, Sequence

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
_WIDTH, _LABELS_END, _PITCH = 640, 250, 20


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


def outcome_bars(title: str, groups: Sequence[tuple[str, Mapping[str, int]]]) -> Drawing:
    """A bar for each group, all of one length, so that a small group's share can be read too."""
    shapes, y = outcome_legend(list(OUTCOME_COLOURS), 14)
    for label, counts in groups:
        y += _PITCH
        total, x = sum(counts.values()), float(_LABELS_END)
        shapes.append(primitives.text(x - 8, y + 4, label if len(label) <= 40 else label[:39] + "…", anchor="end"))
        for outcome, colour in OUTCOME_COLOURS.items():
            width = counts.get(outcome, 0) / total * (_WIDTH - _LABELS_END - 50)
            shapes += [primitives.rect(x, y - 7, width, 14, fill=colour)] if width else []
            x += width
        shapes.append(primitives.text(_WIDTH, y + 4, str(total), anchor="end"))
    return primitives.drawing(_WIDTH, y + 14, title, shapes)

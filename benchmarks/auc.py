"""The area under the ROC curve, with its interval by DeLong's method."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from math import sqrt
from statistics import NormalDist, fmean, variance
from typing import NamedTuple

Z_95 = NormalDist().inv_cdf(0.975)
# A sample's variance needs two values.
LEAST_OF_EACH = 2


class Auc(NamedTuple):
    """`low` and `high` bound the 95 % interval."""

    area: float
    low: float
    high: float


def auc(positives: Sequence[float], negatives: Sequence[float]) -> Auc:
    """The chance that a positive scores above a negative. A tie counts half."""
    if min(len(positives), len(negatives)) < LEAST_OF_EACH:
        raise ValueError(f"An interval needs at least {LEAST_OF_EACH} positives and {LEAST_OF_EACH} negatives.")
    wins, losses = _shares_below(positives, negatives), _shares_below(negatives, positives)
    area = fmean(wins)
    margin = Z_95 * sqrt(variance(wins) / len(wins) + variance(losses) / len(losses))
    return Auc(area, max(0, area - margin), min(1, area + margin))


def _shares_below(scores: Sequence[float], others: Sequence[float]) -> list[float]:
    ordered = sorted(others)
    return [(bisect_left(ordered, score) + bisect_right(ordered, score)) / 2 / len(ordered) for score in scores]

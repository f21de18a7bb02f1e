"""Which item next? A strategy maps what is known so far to a weight for every item."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._checks import Floats, Ints

MOST_TILT = 0.2  # more would widen the range of the low-scored items more than it helps
CREDIT = 15  # scores start half trusted, with the weight of this many draws


@dataclass(frozen=True)
class History:
    """All that one audit knows before its next draw. Strategies and scorers see nothing else."""

    amounts: Floats  # of every item
    scores: Floats | None  # of every item
    audited: Ints  # positions, in drawn order
    fractions: Floats  # of the audited items, in the same order


Strategy = Callable[[History], ArrayLike]


def uniform(history: History) -> Floats:
    return np.ones(len(history.amounts))


def prop_m(history: History) -> Floats:
    return history.amounts


def prop_ms(history: History) -> Floats:
    assert history.scores is not None
    return history.amounts * history.scores


def tilted(history: History) -> Floats:
    """prop-M, with a share of the weight moved to high scores as far as they have earned it."""
    assert history.scores is not None
    t = len(history.audited)
    correlation = _correlation(history.scores[history.audited], history.fractions)
    trust = max(t * correlation + CREDIT / 2, 0) / (t + CREDIT)
    amounts = history.amounts.copy()
    amounts[history.audited] = 0
    return tilt(amounts, history.scores, MOST_TILT * trust)


def tilt(amounts: Floats, scores: Floats, share: float) -> Floats:
    """`share` of the weight goes by π√S and the rest by π, so every item keeps a floor."""
    leaning = amounts * np.sqrt(scores)
    if not leaning.any():
        return amounts
    return (1 - share) * amounts / amounts.sum() + share * leaning / leaning.sum()


def _correlation(scores: Floats, fractions: Floats) -> float:
    if len(scores) < 2 or min(scores.std(), fractions.std()) < 1e-9:
        return 0.0
    return float(np.corrcoef(scores, fractions)[0, 1])


# The oracle is prop-MS with the true fractions as its scores; see `Urn`.
STRATEGIES: dict[str, Strategy] = {
    "uniform": uniform,
    "prop_m": prop_m,
    "prop_ms": prop_ms,
    "tilted": tilted,
    "oracle": prop_ms,
}

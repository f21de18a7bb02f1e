"""Which item next? A strategy maps what is known so far to a weight for every item (Section 3).

Each unaudited item is then drawn with a probability q in proportion to its weight.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._checks import Floats, Ints

MOST_TILT = 0.2  # more would widen the range of the low-scored items more than it helps
PRIOR_DRAWS = 15  # scores start as if this many draws had shown a correlation of 1/2


@dataclass(frozen=True)
class History:
    """All that one audit knows before its next draw.

    A sampling strategy or a scorer is a function that is handed a `History` and nothing else.
    So its choices are predictable, and cannot break the guarantee.

    Attributes
    ----------
    amounts : ndarray
        The booked amount of every item.
    scores : ndarray or None
        The score of every item. A scorer sees the population's own scores. A strategy sees the
        scorer's latest, except that an audited item keeps the score that it was drawn with.
    audited : ndarray of int
        The positions of the audited items, in the order drawn.
    fractions : ndarray
        The misstated fractions of those items, in the same order.

    References
    ----------
    Shekhar et al. (2023), arXiv:2305.06884, Section 2, on sampling strategies.

    Examples
    --------
    This strategy samples by amount, but doubles the weight of the item after each error:

    >>> import numpy as np
    >>> import rlfa
    >>> def follow_errors(history):
    ...     errors = history.audited[history.fractions > 0]
    ...     after_an_error = np.isin(np.arange(len(history.amounts)), errors + 1)
    ...     return history.amounts * np.where(after_an_error, 2, 1)
    >>> history = rlfa.History(np.array([5, 5, 5]), None, np.array([0]), np.array([0.4]))
    >>> print(follow_errors(history))
    [ 5 10  5]
    """

    amounts: Floats
    scores: Floats | None
    audited: Ints
    fractions: Floats


Strategy = Callable[[History], ArrayLike]


def uniform(history: History) -> Floats:
    return np.ones(len(history.amounts))


def prop_m(history: History) -> Floats:
    """In proportion to the monetary amount: probability proportional to size."""
    return history.amounts


def prop_ms(history: History) -> Floats:
    """In proportion to the amount times the score."""
    assert history.scores is not None
    return history.amounts * history.scores


def tilted(history: History) -> Floats:
    """prop-M, with some weight moved to high scores, as far as the scores have earned trust."""
    assert history.scores is not None
    t, past_scores = len(history.audited), history.scores[history.audited]
    correlation = 0.0
    if t >= 2 and min(past_scores.std(), history.fractions.std()) >= 1e-9:
        correlation = np.corrcoef(past_scores, history.fractions)[0, 1]
    trust = max(t * correlation + PRIOR_DRAWS / 2, 0) / (t + PRIOR_DRAWS)
    amounts = history.amounts.copy()
    amounts[history.audited] = 0
    return tilt(amounts, np.sqrt(history.scores), MOST_TILT * trust)


def tilt(amounts: Any, root_scores: Any, share: Any, whole: int = 1) -> Any:
    """Weights of which `share` parts in `whole` go by π√S, and the rest by π.

    Nothing is divided, so whole numbers stay whole. A real audit's draws rely on that.
    """
    leaning = amounts * root_scores
    if not leaning.any():
        return amounts
    return (whole - share) * leaning.sum() * amounts + share * amounts.sum() * leaning


STRATEGIES: dict[str, Strategy] = {
    "uniform": uniform,
    "prop_m": prop_m,
    "prop_ms": prop_ms,
    "tilted": tilted,
    "oracle": prop_ms,  # with the true fractions as its scores
}

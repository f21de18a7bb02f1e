"""The logical bounds, and the two confidence sequences that have a closed form.

A confidence sequence takes each draw in two steps. `place` is shown a `Forecast` and fixes the
bets. Only then is `settle` shown the draw. So every bet is predictable: it cannot peek.
The betting confidence sequence takes the same two steps, in `engine/cells.py`.
"""

from math import log
from typing import Any, NamedTuple

import numpy as np

from ._checks import Floats, Rows

Interval = tuple[Floats, Floats]


def logical_bounds(found: Any, unaudited: Any) -> tuple[Any, Any]:
    """The unaudited items are at best all right, and at worst all wrong (Section 2.2)."""
    return found, found + unaudited


class Forecast(NamedTuple):
    """What is known before a draw about its estimate of m*, X = L + Z − βU."""

    t: int  # draws so far
    found: Floats  # L, the misstatement in the audited items
    unaudited: Floats  # R, the weight of the other items
    beta: Floats
    u_range: Floats  # two rows: the least and the greatest value of the control variate U
    low: Floats  # X is sure to lie in [low, high]
    high: Floats
    rounding: Floats  # the most that rounding can move X
    mean: Floats  # of the estimates so far
    variance: Floats  # of X, judged by the estimates so far
    effective_sample_size: Floats


class Outcome(NamedTuple):
    """What the draw turned out to be."""

    estimate: Floats  # X
    importance_weight: Floats  # π/q
    u: Floats


class ClosedForm:
    """A lower bound on m* (column 0) and one on −m* (column 1), each with risk δ/2.

    Each bound inverts a test supermartingale, exp(Σ λ(X − m) − penalty), as in Appendix D.
    The "average" batch rule averages the exponents of `pooled` draws. By Jensen's inequality,
    that earns no more than averaging their payoffs.
    """

    exhausted = False  # see `Grid`

    def __init__(self, audits: int, delta: float, pooled: int) -> None:
        self.threshold = log(2 / delta)
        self.pooled = pooled
        self.bet_sum = np.zeros((audits, 2))  # Σ λ
        self.evidence = np.zeros((audits, 2))  # Σ (λX − penalty)
        self.ends = np.tile([0.0, -1.0], (audits, 1))

    def keep(self, rows: Rows) -> None:
        self.bet_sum, self.evidence = self.bet_sum[rows], self.evidence[rows]
        self.ends = self.ends[rows]

    def _choose_bet(self, forecast: Forecast, variance: Floats, scale: Floats) -> None:
        """The published schedule, which shrinks like 1/√(t log t)."""
        t = forecast.t + 1
        self.bet = np.sqrt(8 * self.threshold / (variance * t * log(t + 1))).clip(max=0.5 / scale)

    def _invert(self, forecast: Forecast, estimates: Floats, penalty: Floats) -> Interval:
        self.bet_sum += self.bet / self.pooled
        self.evidence += (self.bet * estimates - penalty) / self.pooled
        if (forecast.t + 1) % self.pooled == 0:
            self.ends = (self.evidence - self.threshold) / self.bet_sum
        return np.maximum(self.ends[:, 0], 0), np.minimum(-self.ends[:, 1], 1)


class Hoeffding(ClosedForm):
    """The penalty allows for the greatest variance that the range of X permits (Appendix D.1)."""

    def place(self, forecast: Forecast, lower: Floats, upper: Floats) -> None:
        self.span = np.maximum(forecast.high - forecast.low, 1e-6)[:, None]
        self._choose_bet(forecast, self.span**2, self.span)

    def settle(self, forecast: Forecast, outcome: Outcome) -> Interval:
        penalty = (self.bet * self.span) ** 2 / 8
        return self._invert(forecast, np.outer(outcome.estimate, [1, -1]), penalty)


class Bernstein(ClosedForm):
    """Empirical Bernstein: the penalty follows the variance that is seen (Appendix D.2)."""

    def __init__(self, audits: int, delta: float, pooled: int) -> None:
        super().__init__(audits, delta, pooled)
        self.height_sum = np.zeros((audits, 2))
        self.deviation_sum = np.zeros((audits, 2))

    def keep(self, rows: Rows) -> None:
        super().keep(rows)
        self.height_sum, self.deviation_sum = self.height_sum[rows], self.deviation_sum[rows]

    def place(self, forecast: Forecast, lower: Floats, upper: Floats) -> None:
        t, ones = forecast.t, np.ones_like(self.height_sum)
        self.centre = np.maximum(self.height_sum / t, 1e-6) if t else ones / 2
        variance = np.maximum(self.deviation_sum / t, 1e-12) if t else ones
        self._choose_bet(forecast, variance, self.centre)

    def settle(self, forecast: Forecast, outcome: Outcome) -> Interval:
        # The upper end comes from the mirror image of X, which uses 1 − f in place of f. Its
        # mean is −m*, or lower (so still safe) while items promised clean cannot be drawn.
        mirrored = outcome.importance_weight - forecast.unaudited - outcome.estimate
        least_correction = (forecast.beta * forecast.u_range).min(axis=0)
        mirrored_low = least_correction - forecast.unaudited - forecast.found
        estimates = np.column_stack([outcome.estimate, mirrored])
        # Fan's inequality needs values that are never negative, so measure each from its floor.
        heights = estimates - np.column_stack([forecast.low, mirrored_low])
        deviation = (heights - self.centre) ** 2
        self.height_sum += heights
        self.deviation_sum += deviation
        stake = self.bet * self.centre
        penalty = deviation * (-np.log1p(-stake) - stake) / self.centre**2
        return self._invert(forecast, estimates, penalty)

"""What a confidence sequence must do, and the two that have a closed form."""

from abc import ABC, abstractmethod
from math import log

import numpy as np

from ._checks import Floats
from .estimator import Forecast, PerAudit
from .method import Method
from .target import Target
from .urn import Drawn


class Bound(PerAudit, ABC):
    def __init__(self, method: Method, target: Target, audits: int) -> None:
        self.method, self.target = method, target
        # How many draws share one round of betting.
        self.pool = method.batch_size if method.batch_rule == "average" else 1
        self.exhausted = np.zeros(audits, dtype=bool)  # for a bound that hides an empty set

    @abstractmethod
    def place(self, forecast: Forecast, lower: Floats, upper: Floats) -> None:
        """Fix the bets on the coming draw. The interval so far is [lower, upper]."""

    @abstractmethod
    def settle(
        self, forecast: Forecast, drawn: Drawn, fraction: Floats, estimate: Floats
    ) -> tuple[Floats, Floats]:
        """Take in the draw and return the interval."""


class ClosedForm(Bound):
    """Lower bounds on m* (column 0) and on −m* (column 1), each at risk δ/2.

    Each inverts a supermartingale exp(Σ λ(estimate − mean) − penalty). The "average" batch rule
    averages a batch's exponents, which by Jensen earns no more than averaging its payoffs.
    """

    def __init__(self, method: Method, target: Target, audits: int) -> None:
        super().__init__(method, target, audits)
        self.goal = log(2 / target.delta)
        self.total_bet, self.evidence, self.ends = np.zeros((3, audits, 2))
        self.ends[:, 1] = -1

    def _bet(self, t: int, variance: Floats, reach: Floats) -> Floats:
        """The published schedule, for draw number t."""
        return np.minimum(np.sqrt(8 * self.goal / (variance * t * log(t + 1))), 0.5 / reach)

    def _invert(self, t: int, bet: Floats, evidence: Floats) -> tuple[Floats, Floats]:
        self.total_bet = self.total_bet + bet / self.pool
        self.evidence = self.evidence + evidence / self.pool
        if t % self.pool == 0:
            self.ends = (self.evidence - self.goal) / self.total_bet
        return np.maximum(self.ends[:, 0], 0), np.minimum(-self.ends[:, 1], 1)


class Hoeffding(ClosedForm):
    def place(self, forecast: Forecast, lower: Floats, upper: Floats) -> None:
        self.span = np.maximum(forecast.high - forecast.low, 1e-6)[:, None]
        self.bet = self._bet(forecast.t + 1, self.span**2, self.span)

    def settle(
        self, forecast: Forecast, drawn: Drawn, fraction: Floats, estimate: Floats
    ) -> tuple[Floats, Floats]:
        evidence = self.bet * np.outer(estimate, [1, -1]) - (self.bet * self.span) ** 2 / 8
        return self._invert(forecast.t + 1, self.bet, evidence)


class Bernstein(ClosedForm):
    """The upper end is mirrored: it comes from a lower bound on the correctly stated share."""

    def __init__(self, method: Method, target: Target, audits: int) -> None:
        super().__init__(method, target, audits)
        self.total, self.squares = np.zeros((2, audits, 2))

    def place(self, forecast: Forecast, lower: Floats, upper: Floats) -> None:
        t, first = forecast.t, np.ones_like(self.total)
        self.centre = np.maximum(self.total / t, 1e-6) if t else first / 2
        variance = np.maximum(self.squares / t, 1e-12) if t else first
        self.bet = self._bet(t + 1, variance, self.centre)

    def settle(
        self, forecast: Forecast, drawn: Drawn, fraction: Floats, estimate: Floats
    ) -> tuple[Floats, Floats]:
        prospect, beta = forecast.prospect, forecast.beta
        # Its mean is −m*, or lower (so still safe) while items promised clean cannot be drawn.
        mirrored = drawn.ratio - prospect.remaining - estimate
        controls = np.array([prospect.control_min, prospect.control_max]) - prospect.control_mean
        mirrored_floor = (beta * controls).min(axis=0) - prospect.remaining - forecast.found
        estimates = np.column_stack([estimate, mirrored])
        # Measured from its floor, each is non-negative, as Fan's lemma needs.
        heights = estimates - np.column_stack([forecast.low, mirrored_floor])
        deviation, stake = (heights - self.centre) ** 2, self.bet * self.centre
        self.total, self.squares = self.total + heights, self.squares + deviation
        penalty = deviation * (-np.log1p(-stake) - stake) / self.centre**2
        return self._invert(forecast.t + 1, self.bet, self.bet * estimates - penalty)

"""The published procedure, kept to reproduce the paper. It has no guarantee.

It tests evenly spaced points, and never the values between them. So its interval can end just
short of m*. It also learns a β for each point, for a control variate that is not weighted by π/q.
"""

import numpy as np

from .._checks import Floats, Rows, read_only
from ..bounds import Forecast, Outcome
from ..method import PaperGrid
from .betting import SHORT_OF_RUIN, Gamblers, cut_short_of_ruin
from .design import Design


class Grid(Gamblers):
    """With no point left, the interval is [0, 1], as published. `exhausted` then says so."""

    def __init__(self, audits: int, design: Design, grid: PaperGrid) -> None:
        # There are usually more audits than points, and NumPy is fastest along the longer axis.
        super().__init__(np.zeros((audits, grid.points), order="F"), design)
        self.grid, self.points = grid, np.linspace(0, 1, grid.points)
        self.a = self.b = read_only(np.zeros_like(self.deficit) + self.points)
        self.cross = np.ones_like(self.deficit)  # β = cross / u_squares, so it starts at 1/2
        self.u_squares = np.full((audits, 1), 2.0)

    def keep(self, rows: Rows) -> None:
        super().keep(rows)
        self.a = self.b = read_only(self.a[rows])
        self.cross, self.u_squares = self.cross[rows], self.u_squares[rows]

    def place(self, forecast: Forecast, lower: Floats, upper: Floats) -> None:
        low, high = forecast.low[:, None], forecast.high[:, None]
        if self.design.method.control_variates:
            self.beta = (self.cross / self.u_squares).clip(-self.grid.max_beta, self.grid.max_beta)
            one_end, other_end = (self.beta * u[:, None] for u in forecast.u_range)
            low, high = low - np.maximum(one_end, other_end), high - np.minimum(one_end, other_end)
        self.bets = self._ask_for_bets(forecast, low, high, self.design.reached(lower, upper))
        self.bets.clip(-self.grid.max_bet, self.grid.max_bet, out=self.bets)
        # With bets that small, only the points far from an end of the range can be ruined by it.
        far = SHORT_OF_RUIN / self.grid.max_bet
        start, end = self.points.searchsorted([low.min() + far, high.max() - far])
        if self.bets[:, start:].max(initial=0) > 0:
            cut_short_of_ruin(self.bets[:, start:], (self.a - low)[:, start:])
        if self.bets[:, :end].min(initial=0) < 0:
            cut_short_of_ruin(self.bets[:, :end], self.a[:, :end] - high[:, :end])

    def settle(self, forecast: Forecast, outcome: Outcome) -> tuple[Floats, Floats]:
        self.last_estimate = outcome.estimate.clip(forecast.low, forecast.high)[:, None]
        if self.design.method.control_variates:
            u = outcome.u[:, None]
            self.cross += (self.last_estimate - self.a) * u
            self.u_squares += u**2
            self.last_estimate = self.last_estimate - self.beta * u
        self._pay(forecast, np.multiply(self.bets, self.last_estimate - self.a, out=self.bets))
        # Number the survivors from each end. The highest number marks the other end.
        survivors = (self.deficit > 0).view(np.uint8)
        numbers = np.arange(1, self.grid.points + 1, dtype=np.min_scalar_type(self.grid.points))
        first = -(survivors * numbers[::-1]).max(axis=1).astype(int)
        last = (survivors * numbers).max(axis=1).astype(int) - 1
        self.exhausted = last < 0
        return self.points[first], self.points[last]

    def deficit_at(self, values: Floats) -> Floats:
        """Of the first audit's points nearest to `values`."""
        return self.deficit[0, np.rint(values * (self.grid.points - 1)).astype(int)]

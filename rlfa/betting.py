"""The betting confidence sequence: on cells, which is exact, or on the paper's points."""

from math import frexp, log

import numpy as np

from ._checks import Bools, Floats, Ints
from .bets import BETS, Round
from .bounds import Bound
from .estimator import Forecast
from .method import Method
from .target import Target
from .urn import Drawn

CELLS = 256
NARROWEST_CELL = 1e-12
SHORT_OF_RUIN = 1 - 1e-10


class Betting(Bound):
    """A gambler for each column of `edges`, who rejects it on multiplying their wealth by 1/δ."""

    def __init__(self, method: Method, target: Target, audits: int, columns: int) -> None:
        super().__init__(method, target, audits)
        self.goal = -log(target.delta)
        self.log_wealth, self.winnings = np.zeros((2, audits, columns))
        self.memory: dict[str, Floats] = {}
        self.last = np.zeros((audits, 1))

    def keep(self, rows: Bools) -> None:
        super().keep(rows)
        self.memory = {name: value[rows] for name, value in self.memory.items()}

    def _wager(
        self,
        forecast: Forecast,
        cell: tuple[Floats, Floats],
        reach: tuple[Floats, Floats],
        done: Bools,
    ) -> Floats:
        """Ask the bet for λ, and cut it back to where no outcome in `reach` can bring ruin."""
        round_ = Round(
            t=forecast.t,
            cell_low=cell[0],
            cell_high=cell[1],
            low=reach[0],
            high=reach[1],
            last=self.last,
            mean=forecast.mean[:, None],
            variance=forecast.variance[:, None],
            worth=forecast.worth[:, None],
            need=self.goal - self.log_wealth,
            epsilon=self.target.epsilon,
            materiality=self.target.materiality,
            delta=self.target.delta,
            done=done[:, None],
            memory=self.memory,
        )
        bet = self.method.bet if callable(self.method.bet) else BETS[self.method.bet]
        wager = np.asarray(bet(round_), dtype=float)
        shape = self.log_wealth.shape
        if np.isnan(wager).any():
            raise ValueError(f"the bet returned NaN before draw {forecast.t + 1}")
        if wager.ndim > 2 or any(n not in (1, m) for n, m in zip(wager.shape[::-1], shape[::-1])):
            raise ValueError(f"the bet returned shape {wager.shape}, which does not fit {shape}")
        wager = np.minimum(wager, SHORT_OF_RUIN / round_.room_below)
        return np.maximum(wager, -SHORT_OF_RUIN / round_.room_above)

    def _collect(self, t: int, winnings: Floats) -> None:
        if self.pool == 1:
            self.log_wealth = self.log_wealth + np.log(1 + winnings)
            return
        self.winnings = self.winnings + winnings / self.pool
        if t % self.pool == 0:
            self.log_wealth = self.log_wealth + np.log(1 + self.winnings)
            self.winnings = np.zeros_like(self.winnings)


class Cells(Betting):
    """Equal cells (a, b] that cover every surviving value of m*.

    A high bet is paid against b and a low bet against a, so neither can expect a profit if m* is
    anywhere in the cell. When half the cells are gone the rest split in two. A half may keep its
    parent's wealth, since the parent's bets were fair or worse for every value in it.
    """

    def __init__(self, method: Method, target: Target, audits: int) -> None:
        super().__init__(method, target, audits, CELLS)
        # The target times a power of two, so that materiality comes to lie on an edge.
        self.size = np.full(audits, 2 * frexp(target.size)[0] / CELLS)
        self.first = np.zeros(audits)  # the cells begin at first × size
        self._lay_out()
        self.alive = np.ones((audits, CELLS), dtype=bool)

    def place(self, forecast: Forecast, lower: Floats, upper: Floats) -> None:
        # m* is the mean of the coming estimate, so it lies within that estimate's range.
        self.floor = np.maximum(lower, forecast.low)
        self.ceiling = np.minimum(upper, forecast.high)
        self.alive &= (self.b >= self.floor[:, None]) & (self.a <= self.ceiling[:, None])
        while self._split():
            pass
        reach = forecast.low[:, None], forecast.high[:, None]
        done = self.target.reached(lower, upper)
        self.wager = self._wager(forecast, (self.a, self.b), reach, done) * self.alive

    def settle(
        self, forecast: Forecast, drawn: Drawn, fraction: Floats, estimate: Floats
    ) -> tuple[Floats, Floats]:
        self.last = estimate[:, None]
        # Rounding always counts against the gambler, or it could add up to evidence.
        least = np.maximum(estimate - forecast.slack, forecast.low)[:, None]
        most = np.minimum(estimate + forecast.slack, forecast.high)[:, None]
        payoff = np.where(self.wager > 0, least - self.b, most - self.a)
        self._collect(forecast.t + 1, self.wager * payoff)
        self.alive &= self.log_wealth < self.goal
        start, end = self._hull()
        lower, upper = (self.first + start) * self.size, (self.first + end) * self.size
        lower = np.where(lower == self.target.materiality, np.nextafter(lower, 1), lower)
        lower = np.where(self.alive.any(axis=1), np.maximum(lower, self.floor), np.inf)
        return lower, np.minimum(upper, self.ceiling)

    def log_wealth_at(self, values: Floats) -> Floats:
        """Of the first audit's cells that hold `values`; NaN where no cell is left."""
        column = np.searchsorted(self.b[0], values).clip(max=CELLS - 1)
        covered = (self.a[0, 0] <= values) & (values <= self.b[0, -1])
        return np.where(covered, self.log_wealth[0, column], np.nan)

    def _hull(self) -> tuple[Ints, Ints]:
        return self.alive.argmax(axis=1), CELLS - self.alive[:, ::-1].argmax(axis=1)

    def _lay_out(self) -> None:
        index, size = self.first[:, None] + np.arange(CELLS), self.size[:, None]
        self.a, self.b = index * size, (index + 1) * size

    def _split(self) -> bool:
        start, end = self._hull()
        rows = ((end - start <= CELLS // 2) & (self.size > NARROWEST_CELL)).nonzero()[0]
        if not len(rows):
            return False
        start = np.minimum(start[rows], CELLS // 2)
        parents = rows[:, None], start[:, None] + np.arange(CELLS) // 2
        for state in (self.alive, self.log_wealth, self.winnings):
            state[rows] = state[parents]
        for name, remembered in self.memory.items():
            if remembered.shape == self.alive.shape:  # copied, as two names may share an array
                self.memory[name] = remembered.copy()
                self.memory[name][rows] = remembered[parents]
        self.first[rows], self.size[rows] = 2 * (self.first[rows] + start), self.size[rows] / 2
        self._lay_out()
        return True


class Points(Betting):
    """The published procedure. Values between the points are never tested, so it rounds inward."""

    def __init__(self, method: Method, target: Target, audits: int) -> None:
        assert method.grid is not None
        super().__init__(method, target, audits, method.grid.points)
        self.grid = method.grid
        self.points = np.tile(np.linspace(0, 1, self.grid.points), (audits, 1))
        # β starts at 1/2 and is learned for each point separately.
        self.cross = np.ones((audits, self.grid.points if method.control_variates else 1))
        self.u_squares = np.full((audits, 1), 2.0)

    def place(self, forecast: Forecast, lower: Floats, upper: Floats) -> None:
        low, high, prospect = forecast.low[:, None], forecast.high[:, None], forecast.prospect
        if self.method.control_variates:
            self.beta = np.clip(
                self.cross / self.u_squares, -self.grid.max_beta, self.grid.max_beta
            )
            least = self.beta * (prospect.control_min - prospect.control_mean)[:, None]
            most = self.beta * (prospect.control_max - prospect.control_mean)[:, None]
            low, high = low - np.maximum(least, most), high - np.minimum(least, most)
        done = self.target.reached(lower, upper)
        wager = self._wager(forecast, (self.points, self.points), (low, high), done)
        self.wager = np.clip(wager, -self.grid.max_bet, self.grid.max_bet)

    def settle(
        self, forecast: Forecast, drawn: Drawn, fraction: Floats, estimate: Floats
    ) -> tuple[Floats, Floats]:
        self.last = estimate[:, None]
        if self.method.control_variates:
            u = (drawn.control - forecast.prospect.control_mean)[:, None]
            self.cross = self.cross + (self.last - self.points) * u
            self.u_squares = self.u_squares + u**2
            self.last = self.last - self.beta * u
        winnings = np.maximum(self.wager * (self.last - self.points), -SHORT_OF_RUIN)
        self._collect(forecast.t + 1, winnings)
        alive, points = self.log_wealth < self.goal, self.points[0]
        self.exhausted = alive.sum(axis=1) == 0  # the interval is then [0, 1], as published
        return points[alive.argmax(axis=1)], points[::-1][alive[:, ::-1].argmax(axis=1)]

    def log_wealth_at(self, values: Floats) -> Floats:
        """Of the first audit's points nearest to `values`."""
        return self.log_wealth[0, np.rint(values * (self.grid.points - 1)).astype(int)]

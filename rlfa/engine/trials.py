"""Several audits in step: draw an item from each urn, look up its fraction, tell the engine.

This is the only code that holds the fractions of unaudited items.
"""

from collections.abc import Callable

import numpy as np

from ..population import Population
from .design import Design
from .draws import COLUMNS, LONGEST_STRETCH, Source, Urn, unpack
from .update import Engine

Columns = dict[str, np.ndarray]  # the fields of `Runs` or `Intervals`, with a row for each trial
Tick = Callable[[float], object]  # is told how many more trials are finished


class Trials:
    def __init__(self, ledgers: list[Population], sources: list[Source], design: Design) -> None:
        self.ledgers, self.design = ledgers, design
        self.urns = []
        for ledger, source in zip(ledgers, sources):
            scores = ledger.fractions if design.method.sampling == "oracle" else ledger.scores
            self.urns.append(Urn(ledger.amounts, scores, design.method, source))
        self.sizes = np.array([len(ledger) for ledger in ledgers])
        self.engine = Engine(self.sizes, ledgers[0].scores is not None, design)
        self.t = 0
        self.running = np.arange(len(ledgers))  # the trial in each row of the engine
        # Each trial's stretch of draws, from draw `starts` to draw `ends`. The fraction comes last.
        longest = min(LONGEST_STRETCH, self.sizes.max())
        self.planned = np.empty((longest, len(ledgers), COLUMNS + 1))
        self.starts, self.ends = np.zeros((2, len(ledgers)), dtype=np.intp)

    def step(self) -> None:
        """One more draw in every running audit."""
        for trial in self.running[self.ends[self.running] == self.t]:
            self._plan(trial)
        columns = self.planned[self.t - self.starts[self.running], self.running].T.copy()
        unaudited, self.draw = unpack(columns[:-1])
        with np.errstate():  # restores the buffer size on leaving
            np.setbufsize(256)  # a larger buffer makes NumPy copy each column that it broadcasts
            self.engine.place(unaudited)
            self.engine.settle(self.draw, fraction=columns[-1])
        self.t += 1
        census = self.sizes[self.running] == self.t
        for row in census.nonzero()[0]:
            truth = self.ledgers[self.running[row]].truth
            self.engine.lower[row] = self.engine.upper[row] = truth
            self.engine.estimator.found[row], self.engine.empty[row] = truth, False
        self.out_of_draws = self.t == self.design.budget  # which cuts the last batch short
        batch_ends = self.out_of_draws or self.t % self.design.method.batch_size == 0
        self.batch_is_back = census | batch_ends

    def run_to_target(self, tick: Tick) -> Columns:
        """Stop each audit at its stopping time, and return the intervals there."""
        columns = {name: now.copy() for name, now in self.engine.intervals().items()}
        columns["stopping_times"] = np.zeros(len(self.running), dtype=int)
        while len(self.running):
            self.step()
            reached = self.design.may_stop(self.engine.lower, self.engine.upper)
            stops = (reached & self.batch_is_back) | self.out_of_draws
            tick(int(stops.sum()))
            if stops.any():
                columns["stopping_times"][self.running[stops]] = self.t
                for name, now in self.engine.intervals().items():
                    columns[name][self.running[stops]] = now[stops]
                self.running = self.running[~stops]
                self.engine.keep(~stops)
        return columns

    def trace(self, tick: Tick = lambda _: None, *, draws: int) -> Columns:
        """The interval after every draw. Within a batch, the interval from before it stands."""
        shown = self.engine.intervals()
        columns = {name: np.zeros((draws, len(now)), now.dtype) for name, now in shown.items()}
        columns["order"] = np.zeros((draws, len(self.running)), dtype=np.intp)
        for t in range(draws):
            self.step()
            columns["order"][t] = self.draw.item
            for name, now in self.engine.intervals().items():
                columns[name][t] = shown[name] = np.where(self.batch_is_back, now, shown[name])
            tick(len(self.running) / draws)
        return {name: by_draw.T for name, by_draw in columns.items()}

    def _plan(self, trial: np.intp) -> None:
        urn, fractions = self.urns[trial], self.ledgers[trial].fractions
        stretch = urn.next_stretch(fractions[urn.drawn], self.engine.control)
        length = len(stretch)
        self.planned[:length, trial, :-1] = stretch
        self.planned[:length, trial, -1] = fractions[urn.drawn[-length:]]
        self.starts[trial], self.ends[trial] = self.t, self.t + length

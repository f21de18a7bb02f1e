"""Several audits in step: draw an item from each urn, look up its fraction, tell the engine.

This is the only code that holds unaudited fractions. It hands them over one draw at a time.
"""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from ._checks import Bools, Floats, Ints
from .engine import Engine
from .estimator import PerAudit
from .method import Method
from .population import misstated_fraction
from .target import Target
from .urn import COLUMNS, LONGEST_STRETCH, Drawn, Prospect, Urn

ITEM = COLUMNS.index("item")


class Books(Protocol):
    """A `Population`, or a real ledger with NaN for each fraction not yet known."""

    amounts: Floats
    fractions: Floats
    scores: Floats | None


class Trials(PerAudit):
    def __init__(
        self,
        books: Sequence[Books],
        sources: Sequence[np.random.Generator | Ints],
        method: Method,
        target: Target,
    ) -> None:
        self.books, self.method, self.t = books, method, 0
        self.controlled = method._controlled(books[0].scores is not None)
        oracle = method.sampling == "oracle"
        self.urns = [
            Urn(one.amounts, one.fractions if oracle else one.scores, method, source)
            for one, source in zip(books, sources)
        ]
        self.sizes = np.array([len(one.amounts) for one in books])
        self.engine = Engine(method, target, self.sizes, self.controlled)
        self.running = np.arange(len(books))
        self.position, self.length = np.zeros((2, len(books)), dtype=np.intp)
        # Each audit's current stretch, with the true fraction last. In a list, so `keep` skips it.
        longest = min(LONGEST_STRETCH, self.sizes.max())
        self.planned = [np.zeros((len(COLUMNS) + 1, len(books), longest))]

    def audit_first(self, items: Ints) -> None:
        """Count `items` as audited for certain, before the first random draw of a single audit."""
        (books,), (urn,) = self.books, self.urns
        urn.record(items, books.fractions[items])
        found = books.amounts[items] @ books.fractions[items] / books.amounts.sum()
        self.engine.estimator.found += found
        self.sizes = self.sizes - len(items)

    def step(self) -> None:
        """One more draw in every running audit."""
        for row in (self.position == self.length).nonzero()[0]:
            self._plan(row)
        columns = self.planned[0][:, self.running, self.position]
        self.engine.place(Prospect(*columns[:ITEM]))
        self.engine.settle(Drawn(*columns[ITEM:-1]), columns[-1])
        self.items, self.position, self.t = columns[ITEM], self.position + 1, self.t + 1
        census = self.sizes == self.t
        for row in census.nonzero()[0]:
            one = self.books[self.running[row]]
            exact = misstated_fraction(one.amounts, one.fractions)
            self.engine.lower[row] = self.engine.upper[row] = exact
            self.engine.estimator.found[row], self.engine.empty[row] = exact, False
        self.batch_is_back = census | (self.t % self.method.batch_size == 0)

    def keep(self, rows: Bools) -> None:
        super().keep(rows)
        self.engine.keep(rows)

    def _plan(self, row: np.intp) -> None:
        trial = self.running[row]
        urn, planned = self.urns[trial], self.planned[0][:, trial]
        if done := self.length[row]:
            urn.record(planned[ITEM, :done].astype(np.intp), planned[-1, :done])
        columns = urn.stretch(self.controlled)
        length = len(columns["item"])
        for name, values in columns.items():
            planned[COLUMNS.index(name), :length] = values
        planned[-1, :length] = self.books[trial].fractions[columns["item"]]
        self.position[row], self.length[row] = 0, length

"""A ledger whose truth is known, for simulation."""

from functools import cached_property
from math import fsum

import numpy as np
from numpy.typing import ArrayLike

from ._checks import Floats, proportions, require, vector


class Population:
    """Booked `amounts`, their misstated `fractions`, and perhaps `scores` that guess those.

    Amounts are positive; fractions and scores lie in [0, 1]. All are copied and read-only.
    """

    def __init__(
        self, amounts: ArrayLike, fractions: ArrayLike, scores: ArrayLike | None = None
    ) -> None:
        self.amounts = booked_amounts(amounts)
        self.fractions = proportions("fractions", fractions, len(self))
        self.scores = None if scores is None else proportions("scores", scores, len(self))

    @property
    def weights(self) -> Floats:
        """Each item's share of the booked total, π."""
        return self.amounts / self.amounts.sum()

    @cached_property
    def truth(self) -> float:
        """The misstated fraction of the booked total, m*."""
        return misstated_fraction(self.amounts, self.fractions)

    def __len__(self) -> int:
        return len(self.amounts)

    def __repr__(self) -> str:
        scored = "" if self.scores is None else ", with scores"
        return f"<Population of {len(self):,} items, {self.truth:.2%} misstated{scored}>"


def booked_amounts(values: ArrayLike) -> Floats:
    amounts = vector("amounts", values)
    if not len(amounts):
        raise ValueError("amounts is empty, but a population needs at least one item")
    require("amounts", amounts, np.isfinite(amounts) & (amounts > 0), "each must be positive")
    # Squared weights must stay inside floating point.
    in_reach = (amounts >= 1e-30) & (amounts <= 1e30)
    require("amounts", amounts, in_reach, "each must lie between 1e-30 and 1e30")
    return amounts


def misstated_fraction(amounts: Floats, fractions: Floats) -> float:
    return fsum((amounts * fractions).data) / fsum(amounts.data)

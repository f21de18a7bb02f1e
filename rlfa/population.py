"""A ledger whose truth is known, for simulation."""

from functools import cached_property
from math import fsum

import numpy as np
from numpy.typing import ArrayLike

from ._checks import Floats, proportions, require, vector


class Population:
    """A ledger whose true misstatements are known, so that audits of it can be simulated.

    Parameters
    ----------
    amounts : array_like
        The booked amount of each item, M(i). Each must be positive.
    fractions : array_like
        The misstated fraction of each item, f(i), from 0 to 1. Auditors call it the taint.
    scores : array_like, optional
        A guess at each fraction, S(i), from 0 to 1. The paper calls it side information.

    Attributes
    ----------
    amounts : ndarray
        A read-only copy. Items go by position, so a pandas index is ignored.
    fractions : ndarray
        The same for the fractions.
    scores : ndarray or None
        The same for any scores.
    weights : ndarray
        Each item's share of the booked total, π(i).
    truth : float
        The misstated share of the booked total, m* = Σ π(i) f(i).

    References
    ----------
    Shekhar et al. (2023), arXiv:2305.06884, Section 1.

    Examples
    --------
    Half of the second invoice is misstated. That is 150 of the 1,000 booked.

    >>> import rlfa
    >>> ledger = rlfa.Population(amounts=[500, 300, 200], fractions=[0, 0.5, 0])
    >>> print(ledger.weights, ledger.truth)
    [0.5 0.3 0.2] 0.15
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
        return fsum((self.amounts * self.fractions).data) / fsum(self.amounts.data)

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

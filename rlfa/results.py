"""What simulations and replays return. Every quantity is a fraction of the booked total."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._checks import Bools, Floats, Ints

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class _Interval:
    lower: Floats
    upper: Floats
    found: Floats  # the misstatement in the items audited
    empty: Bools  # every value was rejected, an event of chance δ at most: trust no bound here

    @property
    def width(self) -> Floats:
        return self.upper - self.lower

    @property
    def remaining(self) -> tuple[Floats, Floats]:
        """The interval for what is still misstated once the errors found are corrected."""
        return np.maximum(self.lower - self.found, 0), np.maximum(self.upper - self.found, 0)

    def _frame(self, first: dict[str, Any], *attributes: str) -> "pd.DataFrame":
        import pandas as pd  # only now, so that `import rlfa` stays light

        columns = {**first, **{name: getattr(self, name) for name in attributes}}
        return pd.DataFrame({name: values.ravel() for name, values in columns.items()})


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Runs(_Interval):
    """Simulated audits at their stop, as `simulate` returns them.

    Each array has one entry for each trial. Amounts are shares of the booked total.

    Attributes
    ----------
    stopping_times : ndarray of int
        How many items were audited.
    lower, upper : ndarray
        The interval for m* at the stop.
    width : ndarray
        The distance between its ends.
    truth : ndarray
        The true m*.
    found : ndarray
        The misstatement in the audited items.
    remaining : tuple of ndarray
        The interval for what is still misstated once the errors found are corrected.
    empty : ndarray of bool
        Whether every value was rejected. That has chance at most δ. Trust no bound there.
    missed : ndarray of bool
        Whether the interval is empty or leaves out the truth. Its mean is the miscoverage rate.
    verdicts : ndarray of str
        "estimated" for a width, "accept" or "reject" for a materiality, "undecided" if the budget
        ran out first, or "empty".

    References
    ----------
    Shekhar et al. (2023), arXiv:2305.06884, Section 1, where the stopping time is τ.

    Examples
    --------
    >>> import rlfa
    >>> ledger = rlfa.Population(amounts=[100] * 1000, fractions=[0.5] * 20 + [0] * 980)
    >>> runs = rlfa.simulate(ledger, epsilon=0.05, trials=100, rng=0)
    >>> print(f"{runs.stopping_times.mean():.0f} items on average, {runs.missed.sum()} missed")
    81 items on average, 0 missed
    """

    stopping_times: Ints
    truth: Floats
    verdicts: NDArray[np.str_]

    @property
    def missed(self) -> Bools:
        return self.empty | (self.truth < self.lower) | (self.upper < self.truth)

    def to_frame(self) -> "pd.DataFrame":
        """The results as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each trial.

        References
        ----------
        `Runs` explains each column.

        Examples
        --------
        >>> import rlfa
        >>> ledger = rlfa.Population(amounts=[500, 300, 200], fractions=[0, 0.5, 0])
        >>> rlfa.simulate(ledger, epsilon=0.05, rng=0).to_frame()
           stopping_time    verdict  lower  upper  truth  found  missed
        0              3  estimated   0.15   0.15   0.15   0.15   False
        """
        first = {"stopping_time": self.stopping_times, "verdict": self.verdicts}
        return self._frame(first, "lower", "upper", "truth", "found", "missed")

    def __repr__(self) -> str:
        return (
            f"<Runs: {len(self.truth):,} trials, {self.stopping_times.mean():.1f} items each, "
            f"{self.missed.sum()} missed, {self.empty.sum()} of those with no value left>"
        )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Intervals(_Interval):
    """A confidence sequence: the interval for m* after every draw.

    The last axis of each array runs over the draws. From `simulate_paths`, the first runs over
    the trials. Amounts are shares of the booked total.

    Attributes
    ----------
    order : ndarray of int
        The position of the item drawn.
    lower, upper : ndarray
        The interval after that draw.
    width : ndarray
        The distance between its ends.
    found : ndarray
        The misstatement in the items audited so far.
    remaining : tuple of ndarray
        The interval for what is still misstated once the errors found are corrected.
    empty : ndarray of bool
        Whether every value has been rejected. That has chance at most δ. Trust no bound there.

    References
    ----------
    Shekhar et al. (2023), arXiv:2305.06884, Section 1, and Appendix C for `remaining`.

    Examples
    --------
    >>> import rlfa
    >>> ledger = rlfa.Population(amounts=[50, 30, 20], fractions=[0, 0.5, 0])
    >>> path = rlfa.confidence_sequence(ledger, order=[0, 1, 2], epsilon=0.1)
    >>> print(path.width.round(2), path.found)
    [0.5 0.2 0. ] [0.   0.15 0.15]
    """

    order: Ints

    def to_frame(self) -> "pd.DataFrame":
        """The intervals as a tidy table.

        Returns
        -------
        pandas.DataFrame
            A row for each trial and draw. Trials are counted from 0, and draws from 1. The other
            columns are the attributes of the same names, with ``item`` for `order`.

        References
        ----------
        `Intervals` explains each column.

        Examples
        --------
        >>> import rlfa
        >>> ledger = rlfa.Population(amounts=[50, 30, 20], fractions=[0, 0.5, 0])
        >>> rlfa.confidence_sequence(ledger, order=[1, 0], epsilon=0.1).to_frame().round(2)
           trial  draw  item  lower  upper  width  found  empty
        0      0     1     1   0.15   0.85    0.7   0.15  False
        1      0     2     0   0.15   0.35    0.2   0.15  False
        """
        trial, draw = np.indices(np.atleast_2d(self.order).shape)
        first = {"trial": trial, "draw": draw + 1, "item": self.order}
        return self._frame(first, "lower", "upper", "width", "found", "empty")

    def __repr__(self) -> str:
        emptied = ", some with no value left" if self.empty.any() else ""
        return f"<Intervals of shape {self.order.shape}{emptied}>"

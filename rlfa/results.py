"""What simulations and replays return. Every quantity is a fraction of the booked total."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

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


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Runs(_Interval):
    """Simulated audits at their stop, one entry a trial."""

    stopping_times: Ints
    truth: Floats
    verdicts: NDArray[np.str_]  # "estimated", "accept", "reject" or "empty"

    @property
    def missed(self) -> Bools:
        return self.empty | (self.truth < self.lower) | (self.upper < self.truth)

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        columns = {"stopping_time": self.stopping_times, "verdict": self.verdicts}
        shared = ("lower", "upper", "truth", "found", "missed")
        return pd.DataFrame(columns | {name: getattr(self, name) for name in shared})

    def __repr__(self) -> str:
        return (
            f"<Runs: {len(self.truth):,} trials, {self.stopping_times.mean():.1f} items each, "
            f"{self.missed.sum()} missed, {self.empty.sum()} of those with no value left>"
        )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Intervals(_Interval):
    """The interval after every draw, along the last axis."""

    order: Ints  # the position of the item drawn

    def __repr__(self) -> str:
        emptied = ", some with no value left" if self.empty.any() else ""
        return f"<Intervals of shape {self.order.shape}{emptied}>"

"""When an audit may stop."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._checks import Bools, Floats, proportion

SMALLEST_TARGET = 1e-4


@dataclass(frozen=True)
class Target:
    """A width to reach or a materiality to decide against, and the risk allowed."""

    epsilon: float | None
    materiality: float | None
    delta: float

    def __post_init__(self) -> None:
        if (self.epsilon is None) == (self.materiality is None):
            raise ValueError(
                "give exactly one of epsilon and materiality, "
                f"not epsilon={self.epsilon} and materiality={self.materiality}"
            )
        name = "materiality" if self.epsilon is None else "epsilon"
        object.__setattr__(self, name, proportion(name, getattr(self, name), SMALLEST_TARGET))
        object.__setattr__(self, "delta", proportion("delta", self.delta, 1e-12))

    @property
    def size(self) -> float:
        """Whichever of epsilon and materiality was given."""
        return self.epsilon or self.materiality or 0.0

    def reached(self, lower: Floats, upper: Floats, strictly: bool = False) -> Bools:
        if self.materiality is not None:
            return (upper <= self.materiality) | (lower > self.materiality)
        return upper - lower < self.size if strictly else upper - lower <= self.size

    def verdicts(self, upper: Floats, empty: Bools) -> NDArray[np.str_]:
        """What audits that have reached the target conclude."""
        if self.materiality is None:
            return np.where(empty, "empty", "estimated")
        return np.where(empty, "empty", np.where(upper <= self.materiality, "accept", "reject"))

"""The choices that make up an audit method."""

from dataclasses import dataclass
from typing import Any

from ._checks import choice, count, proportion
from .bets import BETS, Bet
from .sampling import STRATEGIES, Strategy


@dataclass(frozen=True, kw_only=True)
class PaperGrid:
    """The published grid and its limits on |λ| and |β|. It rounds inward, so has no guarantee."""

    points: int = 100
    max_bet: float = 2.0
    max_beta: float = 0.8

    def __post_init__(self) -> None:
        if count("points", self.points) < 2 or not (self.max_bet > 0 and self.max_beta >= 0):
            raise ValueError(f"{self} needs points ≥ 2, max_bet > 0 and max_beta ≥ 0")


@dataclass(frozen=True, kw_only=True)
class Method:
    """How to sample and how to bound. `Method()` is recommended, and its guarantee is exact.

    sampling: "prop_m", "uniform", "prop_ms", "tilted", "oracle", or a function from a `History`
        to a weight for every item.
    bound: "betting", "hoeffding" or "bernstein".
    bet: "deadline", "approx_kelly", "ons", or a function from a `Round` to λ for every cell.
    control_variates: whether to correct each draw by its score. None: when there are scores.
    logical: whether to intersect with the bounds that are certain, and with earlier intervals.
    score_error: a promise that S/f lies in [1 − score_error, 1 + score_error] for every item.
        The guarantee then rests on that promise.
    scorer: a function from a `History` to a fresh score for every item.
    refresh: when the strategy and the scorer are asked again: "draw", "growing" or "never".
        None: "growing" for "tilted" or a scorer, else "draw" for your own strategy.
    batch_size: how many items are audited between looks at the interval.
    batch_rule: "sequential" bets draw by draw; "average" is the paper's rule.
    grid: set by `Method.paper`.
    """

    sampling: str | Strategy = "prop_m"
    bound: str = "betting"
    bet: str | Bet = "deadline"
    control_variates: bool | None = None
    logical: bool = True
    score_error: float | None = None
    scorer: Strategy | None = None
    refresh: str | None = None
    batch_size: int = 1
    batch_rule: str = "sequential"
    grid: PaperGrid | None = None

    def __post_init__(self) -> None:
        choice("sampling", self.sampling, STRATEGIES, or_function=True)
        choice("bound", self.bound, ("betting", "hoeffding", "bernstein"))
        choice("bet", self.bet, BETS, or_function=True)
        choice("control_variates", self.control_variates, (None, True, False))
        choice("logical", self.logical, (True, False))
        choice("scorer", self.scorer, (None,), or_function=True)
        choice("refresh", self.refresh, (None, "draw", "growing", "never"))
        choice("batch_rule", self.batch_rule, ("sequential", "average"))
        count("batch_size", self.batch_size)
        if self.score_error is not None:
            proportion("score_error", self.score_error, 0)
        if not isinstance(self.grid, PaperGrid | None):
            raise ValueError(f"grid={self.grid!r} must be None or a PaperGrid")
        if self.bound != "betting" and self.bet != ("approx_kelly" if self.grid else "deadline"):
            raise ValueError(f"bet={self.bet!r} needs bound='betting', not bound={self.bound!r}")
        if self.sampling == "oracle" and (self.scorer or self.score_error is not None):
            raise ValueError("sampling='oracle' knows the truth: it takes no scorer or score_error")
        ignores_scores = self.control_variates is False and self.sampling in ("uniform", "prop_m")
        if self.scorer and ignores_scores:
            raise ValueError(
                f"a scorer has no effect with sampling={self.sampling!r} and "
                "control_variates=False: set control_variates=True"
            )

    @classmethod
    def paper(cls, **options: Any) -> "Method":
        """The published settings, for reproducing the paper and nothing else.

        Its grid rounds inward, so the interval can miss far more often than delta allows.
        """
        if options.get("control_variates") is None:
            options["control_variates"] = False
        return cls(**{"bet": "approx_kelly", "grid": PaperGrid(), **options})

    @property
    def _on_grid(self) -> bool:
        return self.grid is not None and self.bound == "betting"

    @property
    def _schedule(self) -> str:
        if self.refresh:
            return self.refresh
        if self.scorer or self.sampling == "tilted":
            return "growing"
        return "draw" if callable(self.sampling) else "never"

    def _controlled(self, has_scores: bool) -> bool:
        """Whether control variates are used. Raises if something needs scores that are missing."""
        available = has_scores or self.scorer is not None
        for setting, missing in {
            f"sampling={self.sampling!r}": self.sampling in ("prop_ms", "tilted") and not available,
            "control_variates=True": self.control_variates and not available,
            f"score_error={self.score_error}": self.score_error is not None and not has_scores,
        }.items():
            if missing:
                raise ValueError(f"{setting} needs scores, but the population has none")
        return available if self.control_variates is None else bool(self.control_variates)

"""The one update behind every simulation and every real audit.

Arrays hold one entry for each of several audits that advance together. Each draw has two phases:
`place` sees only what was known before it, and `settle` is then handed the one audited fraction.
"""

import numpy as np

from ._checks import Bools, Floats, Ints
from .betting import Cells, Points
from .bounds import Bernstein, Bound, Hoeffding
from .estimator import Estimator, PerAudit
from .method import Method
from .target import Target
from .urn import Drawn, Prospect

BOUNDS: dict[str, type[Bound]] = {"betting": Cells, "hoeffding": Hoeffding, "bernstein": Bernstein}


class Engine(PerAudit):
    def __init__(self, method: Method, target: Target, sizes: Ints, controlled: bool) -> None:
        audits = len(sizes)
        self.method, self.target = method, target
        self.estimator = Estimator(audits, controlled and not method._on_grid, target.size)
        kind = Points if method._on_grid else BOUNDS[method.bound]
        self.bound: Bound = kind(method, target, audits)
        self.lower, self.upper = np.zeros(audits), np.ones(audits)
        self.empty = np.zeros(audits, dtype=bool)
        # The most that rounding can move a sum over the ledger; certain bounds widen by it.
        self.slack = (sizes + 8) * np.finfo(float).eps

    def place(self, prospect: Prospect) -> None:
        self.forecast = self.estimator.forecast(prospect, self.slack)
        self.bound.place(self.forecast, self.lower, self.upper)

    def settle(self, drawn: Drawn, fraction: Floats) -> None:
        if self.method.score_error is not None:
            self._check_promise(drawn, fraction)
        estimate = self.estimator.observe(self.forecast, drawn, fraction)
        lower, upper = self.bound.settle(self.forecast, drawn, fraction, estimate)
        if self.method.logical:
            found = self.estimator.found
            lower = np.maximum(np.maximum(lower, self.lower), found - self.slack)
            upper = np.minimum(np.minimum(upper, self.upper), found + drawn.left + self.slack)
        # If nothing survives, the δ-chance has come up: flag it, and hold a point from before.
        crossed = lower > upper
        if crossed.any():
            point = self.estimator.mean.clip(self.lower, self.upper)
            lower, upper = np.where(crossed, point, lower), np.where(crossed, point, upper)
        self.empty = self.empty | crossed | self.bound.exhausted
        self.lower, self.upper = lower, upper

    def report(self) -> dict[str, np.ndarray]:
        found = self.estimator.found
        return {"lower": self.lower, "upper": self.upper, "found": found, "empty": self.empty}

    def keep(self, rows: Bools) -> None:
        super().keep(rows)
        self.estimator.keep(rows)
        self.bound.keep(rows)

    def _check_promise(self, drawn: Drawn, fraction: Floats) -> None:
        broken = (fraction < drawn.f_min * (1 - 1e-12)) | (fraction > drawn.f_max * (1 + 1e-12))
        if broken.any():
            at = int(np.argmax(broken))
            raise ValueError(
                f"item {drawn.item[at]:.0f} has misstated fraction {fraction[at]:.6g}, outside the "
                f"[{drawn.f_min[at]:.6g}, {drawn.f_max[at]:.6g}] promised by its score and "
                f"score_error={self.method.score_error}, so the guarantee is void"
            )

"""Weighted draws without replacement, and what is known just before each one.

While the weights stand still, a whole stretch of draws can be made at once: give each item an
exponential waiting time with its weight as the rate, and take the items as they arrive. Sums and
extremes over "this item and all later ones" are then sums and extremes over the unaudited items,
which do not depend on which of them comes next.
"""

from math import ceil
from typing import NamedTuple

import numpy as np

from ._checks import Floats, Ints, proportions, require, vector
from .method import Method
from .sampling import STRATEGIES, History

LONGEST_STRETCH = 1024
LEAST_WEIGHT = 1e-100  # below this share of the largest weight, π/q could overflow
GROWTH = 1.5  # under refresh="growing", the sample grows by this factor between refreshes


class Prospect(NamedTuple):
    """Known before the draw. Extremes are over the unaudited items; r is π/q."""

    remaining: Floats  # Σ π
    z_min: Floats  # of f r
    z_max: Floats
    control_mean: Floats  # of the control S r, or of S itself on the paper's grid
    control_min: Floats
    control_max: Floats
    gap_min: Floats  # of (f − S) r
    gap_max: Floats


class Drawn(NamedTuple):
    """Known once the item is drawn, before it is audited."""

    item: Floats
    weight: Floats  # π
    ratio: Floats  # π/q
    control: Floats
    f_min: Floats  # what the scores promise of f; 0 and 1 without a promise
    f_max: Floats
    left: Floats  # Σ π over the items still unaudited afterwards


ANY_FRACTION = np.zeros(1), np.ones(1)
COLUMNS = Prospect._fields + Drawn._fields


class Urn:
    """The unaudited items of one audit. `source` is a generator, or an order to follow."""

    def __init__(
        self,
        amounts: Floats,
        scores: Floats | None,
        method: Method,
        source: np.random.Generator | Ints,
    ) -> None:
        self.amounts, self.method, self.source = amounts, method, source
        self.given_scores = self.scores = scores
        self.promised = method.score_error is not None or method.sampling == "oracle"
        self.audited: Ints = np.empty(0, dtype=np.intp)
        self.fractions: Floats = np.empty(0)
        self.unaudited = np.ones(len(amounts), dtype=bool)
        self.weights: Floats = amounts
        self.total, self.next_refresh = amounts.sum(), 0

    def record(self, items: Ints, fractions: Floats) -> None:
        self.audited = np.concatenate([self.audited, items])
        self.fractions = np.concatenate([self.fractions, fractions])
        self.unaudited[items] = False

    def stretch(self, controlled: bool) -> dict[str, np.ndarray]:
        """The next draws, as those of `COLUMNS` that are not 0. Earlier draws must be recorded."""
        t, items = len(self.audited), self.unaudited.nonzero()[0]
        if t >= self.next_refresh:
            self._refresh()
        weights = self.weights[items]
        if not (drawable := int(np.count_nonzero(weights))):  # only items promised clean are left
            self.weights, weights, drawable = self.amounts, self.amounts[items], len(items)
        length = min(LONGEST_STRETCH, self.next_refresh - t, drawable)
        if isinstance(self.source, np.random.Generator):
            earliness = -weights / (self.source.standard_exponential(len(items)) + 1e-300)
            ranking = earliness.argpartition(length - 1)
            ranking[:length] = ranking[earliness[ranking[:length]].argsort()]
            return self._table(items[ranking], length, controlled)
        picked = self.source[t : t + length]
        if not self.weights[picked].all():
            item = picked[np.argmin(self.weights[picked])]
            raise ValueError(f"order holds item {item} where this sampling cannot draw it")
        later = self.unaudited.copy()
        later[picked] = False
        return self._table(np.r_[picked, later.nonzero()[0]], len(picked), controlled)

    def _refresh(self) -> None:
        """Ask the scorer and the strategy again, and settle when they are next asked."""
        method, size, t = self.method, len(self.amounts), len(self.audited)
        past = self.audited.copy(), self.fractions.copy()
        if method.scorer is not None:
            scores = method.scorer(History(self.amounts, self.given_scores, *past))
            self.scores = proportions("the scorer's scores", scores, size)
        strategy = method.sampling if callable(method.sampling) else STRATEGIES[method.sampling]
        asked = strategy(History(self.amounts, self.scores, *past))
        weights = np.where(self.unaudited, vector("sampling weights", asked, size), 0)
        largest = weights.max()
        if not weights.min(where=self.unaudited, initial=np.inf) > largest * LEAST_WEIGHT:
            self._check_small(weights)
        self.weights = weights / (largest or 1)
        due = {"draw": t + 1, "growing": max(t + 1, t * GROWTH), "never": size}[method._schedule]
        # Nothing new is known until the batch in hand comes back.
        self.next_refresh = ceil(due / method.batch_size) * method.batch_size

    def _check_small(self, weights: Floats) -> None:
        """An item that cannot be drawn biases the estimate, unless it is promised clean."""
        require("sampling weights", weights, np.isfinite(weights), "each must be finite")
        drawable = weights > max(weights.max(), 0) * LEAST_WEIGHT
        promised_clean = (weights == 0) & (self._promise(slice(None))[1] == 0)
        rule = f"an unaudited item needs a positive weight, over {LEAST_WEIGHT} of the largest"
        if self.method.sampling == "prop_ms":
            rule += '; for scores that may be 0 use sampling="tilted", or promise a score_error'
        require("sampling weights", weights, drawable | promised_clean | ~self.unaudited, rule)

    def _promise(self, items: Ints | slice) -> tuple[Floats, Floats]:
        """S/f in [1 − a, 1 + a] puts f in [S/(1 + a), S/(1 − a)]."""
        if not self.promised or self.given_scores is None:
            return ANY_FRACTION
        scores, error = self.given_scores[items], self.method.score_error or 0
        return scores / (1 + error), np.minimum(scores / (1 - error), 1)

    def _table(self, items: Ints, length: int, controlled: bool) -> dict[str, np.ndarray]:
        """`items` are the unaudited ones, beginning with the next `length` draws."""

        def onward(reduce: np.ufunc, values: Floats) -> Floats:
            if len(values) > length + 1:  # the items beyond the stretch count only as a whole
                values = np.append(values[:length], reduce.reduce(values[length:]))
            return reduce.accumulate(values[::-1])[::-1][:length]

        shares, weights = self.amounts[items] / self.total, self.weights[items]
        total = onward(np.add, weights)
        unit = shares / np.where(weights > 0, weights, np.inf)  # π/q is unit × total
        f_min, f_max = self._promise(items)
        remaining = onward(np.add, shares)
        columns: dict[str, np.ndarray] = {
            "remaining": remaining,
            "z_max": onward(np.maximum, f_max * unit) * total,
            "item": items[:length],
            "weight": shares[:length],
            "ratio": unit[:length] * total,
            "f_min": f_min[:length],
            "f_max": f_max[:length],
            "left": np.concatenate([remaining[1:], [shares[length:].sum()]]),
        }
        if self.promised:
            columns["z_min"] = onward(np.minimum, f_min * unit) * total
        if controlled:
            assert self.scores is not None
            scores = self.scores[items]
            control, scale = (scores, 1) if self.method._on_grid else (scores * unit, total)
            columns |= {
                "control": control[:length] * scale,
                "control_mean": onward(np.add, control * weights) / total * scale,
                "control_min": onward(np.minimum, control) * scale,
                "control_max": onward(np.maximum, control) * scale,
                "gap_min": onward(np.minimum, (f_min - scores) * unit) * total,
                "gap_max": onward(np.maximum, (f_max - scores) * unit) * total,
            }
        return columns

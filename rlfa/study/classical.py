"""Fixed-size monetary-unit sampling, the baseline that auditors use today."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from .._checks import Floats, choice, count, proportion, proportions
from ..population import Population
from ..target import SMALLEST_TARGET

__all__ = ["sample_size", "sample_taints", "stringer_bound"]

_LIKELIHOODS = ("binomial", "poisson")
_LARGEST_SAMPLE = 1_000_000


def sample_size(
    materiality: float,
    *,
    expected_rate: float = 0.0,
    expected_count: float = 0.0,
    delta: float = 0.05,
    likelihood: str = "binomial",
) -> int:
    """The least sample that accepts the books if it holds no more error than expected."""
    choice("likelihood", likelihood, _LIKELIHOODS)
    proportion("materiality", materiality, SMALLEST_TARGET)
    proportion("delta", delta, 1e-12)
    if proportion("expected_rate", expected_rate, 0) >= materiality:
        raise ValueError(f"expected_rate={expected_rate} must be under materiality={materiality}")
    if not expected_count >= 0 or (expected_rate and expected_count):
        raise ValueError(f"expected_count={expected_count} must be 0 or more, and 0 with a rate")
    for start in range(1, _LARGEST_SAMPLE, 2000):
        sizes = np.arange(start, start + 2000)
        errors = expected_count + expected_rate * sizes
        if likelihood == "poisson":
            enough = stats.gamma.ppf(1 - delta, 1 + errors) / sizes < materiality
        else:
            enough = stats.binom.cdf(np.ceil(errors.round(9)), sizes, materiality) < delta
        if enough.any():
            return int(sizes[enough.argmax()])
    raise ValueError(
        f"no sample under {_LARGEST_SAMPLE:,} is enough: the expected error is too near materiality"
    )


def stringer_bound(
    taints: ArrayLike, *, delta: float = 0.05, likelihood: str = "binomial"
) -> float:
    """An upper bound on m* from the misstated fraction of every sampled unit, zeros included."""
    choice("likelihood", likelihood, _LIKELIHOODS)
    proportion("delta", delta, 1e-12)
    sample = proportions("taints", taints)
    size = count("the number of taints", len(sample))
    errors = np.sort(sample[sample > 0])[::-1]
    found = np.arange(len(errors) + 1)
    if likelihood == "poisson":
        limits = stats.gamma.ppf(1 - delta, found + 1) / size
    else:
        limits = np.nan_to_num(stats.beta.ppf(1 - delta, found + 1, size - found), nan=1)
    return float(limits[0] + np.diff(limits) @ errors)


def sample_taints(population: Population, size: int, rng: Any = None) -> tuple[Floats, int]:
    """Draw `size` monetary units with replacement: their taints, and how many items they hit."""
    units = np.random.default_rng(rng).choice(len(population), size, p=population.weights)
    return population.fractions[units], len(np.unique(units))

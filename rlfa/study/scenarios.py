"""Simulated populations: the paper's, and ledgers of the kind that auditors meet."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .._checks import Floats, choice, count
from ..population import Population

__all__ = [
    "PANELS",
    "accurate",
    "correlated",
    "dense",
    "detector",
    "ledgers",
    "paper",
    "simulated_errors",
]

Scores = Callable[[np.random.Generator, Floats], Floats]

# From the authors' experiment scripts: ranges for the first group of items, then for the rest.
_AMOUNTS = {1: ((1e5, 1e6), (1e2, 1e3)), 2: ((1e5, 5e5), (1e4, 1e5)), 3: ((5e5, 9e5), (1e6, 1e6))}
_FRACTIONS = ((0.4, 0.5), (0.001, 0.002))

PANELS: dict[str, dict[str, Any]] = {
    "20% large, errors in the large": {"share": 0.2, "inverse": False},
    "80% large, errors in the large": {"share": 0.8, "inverse": False},
    "20% large, errors in the small": {"share": 0.2, "inverse": True},
    "80% large, errors in the small": {"share": 0.8, "inverse": True},
}


def paper(
    experiment: int,
    trials: int,
    *,
    share: float = 0.2,
    inverse: bool = False,
    scores: Scores | None = None,
    size: int = 200,
    rng: Any = None,
) -> list[Population]:
    """A population for each trial. The first `share` of items hold the errors, unless `inverse`."""
    choice("experiment", experiment, _AMOUNTS)
    first = round(share * size)

    def make(rng: np.random.Generator) -> tuple[Floats, Floats]:
        def groups(ranges: Any) -> Floats:
            ends = np.repeat(ranges, [first, size - first], axis=0)
            return rng.uniform(ends[:, 0], ends[:, 1])

        return groups(_AMOUNTS[experiment]), groups(_FRACTIONS[::-1] if inverse else _FRACTIONS)

    return _many(make, trials, scores, rng)


def ledgers(
    trials: int,
    *,
    wrong: float,
    fictitious: float = 0.2,
    scores: Scores | None = None,
    size: int = 10_000,
    rng: Any = None,
) -> list[Population]:
    """Log-normal amounts, a share `wrong` of them misstated as in `simulated_errors`."""

    def make(rng: np.random.Generator) -> tuple[Floats, Floats]:
        return rng.lognormal(6, 1.5, size), simulated_errors(rng, size, wrong, fictitious)

    return _many(make, trials, scores, rng)


def dense(trials: int, *, size: int = 10_000, rng: Any = None) -> list[Population]:
    """Every item is somewhat wrong, as with estimates and valuations."""
    return _many(lambda rng: (rng.lognormal(6, 1, size), rng.beta(2, 5, size)), trials, None, rng)


def benchmarks(
    trials: int, *, size: int = 10_000, seed: int = 0
) -> Iterator[tuple[str, list[Population], dict[str, float]]]:
    """The name, populations and stopping rule of each case on which bets are compared."""
    for title, panel in PANELS.items():
        group = paper(1, trials, **panel, rng=seed)
        yield f"experiment 1: {title}", group, {"epsilon": 0.05}
    for experiment in (2, 3):
        yield f"experiment {experiment}", paper(experiment, trials, rng=seed), {"epsilon": 0.05}
    kinds = {"clean": (0, 0), "rare errors": (0.01, 0.3), "partial errors": (0.02, 0)}
    kinds |= {"fictitious invoices": (0.02, 1), "messy": (0.1, 0.2)}
    for name, (wrong, fictitious) in kinds.items():
        group = ledgers(trials, wrong=wrong, fictitious=fictitious, size=size, rng=seed)
        yield name, group, {"epsilon": 0.02}
        if name in ("clean", "rare errors"):
            yield f"{name}, materiality", group, {"materiality": 0.02}
    yield "dense", dense(trials, size=size, rng=seed), {"epsilon": 0.05}


def simulated_errors(
    rng: np.random.Generator, size: int, wrong: float, fictitious: float
) -> Floats:
    """Of the wrong items a share `fictitious` is wholly wrong, and the rest by 5% to 60%."""
    fractions = rng.uniform(0.05, 0.6, size)
    fractions[rng.random(size) < fictitious] = 1
    fractions[rng.random(size) >= wrong] = 0
    return fractions


def accurate(error: float) -> Scores:
    """Scores within a relative `error` of the truth."""
    return lambda rng, f: np.minimum(f * rng.uniform(1 - error, 1 + error, len(f)), 1)


def correlated(c: float) -> Scores:
    """A blend: `c` parts truth and 1 − `c` parts uniform noise."""
    return lambda rng, f: c * f + (1 - c) * rng.random(len(f))


def detector(recall: float, false_alarms: float) -> Scores:
    """Flags these shares of the wrong and the right items, with a noisy guess at the fraction."""

    def score(rng: np.random.Generator, fractions: Floats) -> Floats:
        wrong = fractions > 0
        guesses = rng.normal(np.where(wrong, fractions, 0.4), 0.1).clip(0, 1)
        return guesses * rng.binomial(1, np.where(wrong, recall, false_alarms))

    return score


def _many(
    make: Callable[[np.random.Generator], tuple[Floats, Floats]],
    trials: int,
    scores: Scores | None,
    rng: Any,
) -> list[Population]:
    # Two streams, so that one seed gives the same ledgers under any scores.
    for_ledgers, for_scores = np.random.default_rng(rng).spawn(2)
    made = (make(for_ledgers) for _ in range(count("trials", trials)))
    return [Population(m, f, scores(for_scores, f) if scores else None) for m, f in made]

"""Simulated populations: the paper's, and ledgers of the kind that auditors meet.

Attributes
----------
PANELS : dict of str to dict
    The four settings of the paper's experiments, by the title of their panel in a figure. Each
    holds the keywords `share` and `inverse` for `paper`: 20% or 80% of the items are large, and
    the large errors lie in the large items or in the small ones.

Examples
--------
>>> from rlfa.study.scenarios import PANELS
>>> PANELS["20% large, errors in the small"]
{'share': 0.2, 'inverse': True}
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .._checks import Floats, choice, count, proportion
from ..bets import BETS
from ..method import Method
from ..population import Population

__all__ = [
    "PANELS",
    "accurate",
    "benchmarks",
    "correlated",
    "dense",
    "detector",
    "ledgers",
    "named_method",
    "panels",
    "paper",
    "simulated_errors",
]

Scores = Callable[[np.random.Generator, Floats], Floats]

# From the authors' experiment scripts: ranges for the first group of items, then for the rest.
_AMOUNTS = {1: ((1e5, 1e6), (1e2, 1e3)), 2: ((1e5, 5e5), (1e4, 1e5)), 3: ((5e5, 9e5), (1e6, 1e6))}
_FRACTIONS = ((0.4, 0.5), (0.001, 0.002))

PARTIAL_ERRORS = (0.05, 0.6)  # the range of the taint of an item that is wrong but not fictitious

# Log-normal amounts, with a median of about 400.
_LOG_MEAN = 6
_LEDGER_LOG_SPREAD = 1.5
_DENSE_LOG_SPREAD = 1
_DENSE_BETA = (2, 5)  # the shape of the taints, whose mean is 2/7

_FALSE_ALARM_GUESS = 0.4  # a detector's mean score for a correct item that it flags
_GUESS_SPREAD = 0.1

# The share of items that are wrong, and the share of those that are fictitious.
_BENCHMARK_LEDGERS = {
    "clean": (0, 0),
    "rare errors": (0.01, 0.3),
    "partial errors": (0.02, 0),
    "fictitious invoices": (0.02, 1),
    "messy": (0.1, 0.2),
}

PANELS: dict[str, dict[str, Any]] = {
    "20% large, errors in the large": {"share": 0.2, "inverse": False},
    "80% large, errors in the large": {"share": 0.8, "inverse": False},
    "20% large, errors in the small": {"share": 0.2, "inverse": True},
    "80% large, errors in the small": {"share": 0.8, "inverse": True},
}


def panels(share: float = 0.2) -> dict[str, dict[str, Any]]:
    """The four settings of the paper's experiments, for any share of large items.

    Parameters
    ----------
    share : float, default 0.2
        The share of items that are large in two of the settings. The other two use 1 − `share`.

    Returns
    -------
    dict of str to dict
        The keywords `share` and `inverse` for `paper`, by the title of each setting. With a share
        of one half there are only two settings.

    References
    ----------
    Shekhar et al. (2023), arXiv:2305.06884, Section 5.

    Examples
    --------
    >>> from rlfa.study import scenarios
    >>> scenarios.panels(0.1)["10% of items large; the small ones wrong"]
    {'share': 0.1, 'inverse': True}
    """
    proportion("share", share, 0.01)
    settings = {}
    for inverse, wrong in ((False, "large"), (True, "small")):
        for large in (share, round(1 - share, 12)):
            title = f"{100 * large:g}% of items large; the {wrong} ones wrong"
            settings[title] = {"share": large, "inverse": inverse}
    return settings


def named_method(name: str, **options: Any) -> Method:
    """The method that a notebook's ``method`` parameter names.

    Parameters
    ----------
    name : str
        "paper" for `Method.paper`, "default" for ``Method()``, or the name of a bet, such as
        "capped_kelly", for that bet on cells.
    **options
        Further keywords of `Method`. Control variates are off unless they are asked for. A `grid`
        is used only by "paper", and a named bet only by the betting bound.

    Returns
    -------
    Method

    References
    ----------
    The notebook 03_sampling_strategies.ipynb.

    Examples
    --------
    >>> from rlfa.study import scenarios
    >>> method = scenarios.named_method("ons", sampling="uniform")
    >>> method.bet, method.sampling, method.grid
    ('ons', 'uniform', None)
    """
    choice("method", name, ("paper", "default", *BETS))
    options = {"control_variates": False, **options}
    if name == "paper":
        return Method.paper(**options)
    options.pop("grid", None)
    if name != "default" and options.get("bound", "betting") == "betting":
        options["bet"] = name
    return Method(**options)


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
    """Simulate the populations of one of the paper's experiments.

    The items form two groups, each with its own range of amounts. One group is misstated by 40% to
    50%, and the other by 0.1% to 0.2%. The ranges are those of the authors' scripts.

    Parameters
    ----------
    experiment : {1, 2, 3}
        Chooses the amounts. The first group's are about 1,000 times the second's in experiment 1,
        about 5 times in experiment 2, and a little smaller in experiment 3.
    trials : int
        The number of populations to make.
    share : float, default 0.2
        The share of items in the first group, which the paper calls large.
    inverse : bool, default False
        Whether the large errors lie in the second group and not in the first.
    scores : callable, optional
        Makes the scores: `accurate`, `correlated` or `detector` gives one. By default there are
        none. One seed gives the same ledgers under any scores.
    size : int, default 200
        The number of items in each population.
    rng : int or numpy.random.Generator, optional
        A seed or a generator. By default, each call gives another result.

    Returns
    -------
    list of Population
        One for each trial, ready for `rlfa.simulate`.

    References
    ----------
    Shekhar et al. (2023), arXiv:2305.06884, Section 5.

    Examples
    --------
    >>> from rlfa.study import scenarios
    >>> [round(float(one.truth), 3) for one in scenarios.paper(1, 2, rng=0)]
    [0.444, 0.448]
    >>> [round(float(one.truth), 3) for one in scenarios.paper(1, 2, inverse=True, rng=0)]
    [0.003, 0.003]
    """
    choice("experiment", experiment, _AMOUNTS)
    first = round(share * size)

    def make(rng: np.random.Generator) -> tuple[Floats, Floats]:
        def groups(ranges: Any) -> Floats:
            ends = np.repeat(ranges, [first, size - first], axis=0)
            return rng.uniform(ends[:, 0], ends[:, 1])

        amounts = groups(_AMOUNTS[experiment])
        fractions = groups(_FRACTIONS[::-1] if inverse else _FRACTIONS)
        return amounts, fractions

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
    """Simulate ledgers of the kind that auditors meet, where most items are right.

    The amounts are log-normal, so a few items hold much of the money. The misstatements come from
    `simulated_errors`, and do not depend on the amounts.

    Parameters
    ----------
    trials : int
        The number of populations to make.
    wrong : float
        The chance that an item is misstated.
    fictitious : float, default 0.2
        The chance that a misstated item is wholly wrong. The others are wrong by 5% to 60%.
    scores : callable, optional
        Makes the scores: `accurate`, `correlated` or `detector` gives one. By default there are
        none. One seed gives the same ledgers under any scores.
    size : int, default 10000
        The number of items in each population.
    rng : int or numpy.random.Generator, optional
        A seed or a generator. By default, each call gives another result.

    Returns
    -------
    list of Population
        One for each trial, ready for `rlfa.simulate`.

    References
    ----------
    The notebook 10_better_bets.ipynb.

    Examples
    --------
    >>> from rlfa.study import scenarios
    >>> (ledger,) = scenarios.ledgers(1, wrong=0.02, rng=0)
    >>> len(ledger), int((ledger.fractions > 0).sum())
    (10000, 184)
    """

    def make(rng: np.random.Generator) -> tuple[Floats, Floats]:
        amounts = rng.lognormal(_LOG_MEAN, _LEDGER_LOG_SPREAD, size)
        return amounts, simulated_errors(rng, size, wrong, fictitious)

    return _many(make, trials, scores, rng)


def dense(trials: int, *, size: int = 10_000, rng: Any = None) -> list[Population]:
    """Simulate ledgers in which every item is somewhat wrong.

    Estimates and valuations are like that. The amounts are log-normal, and the misstated fractions
    follow a Beta(2, 5) distribution, whose mean is 2/7.

    Parameters
    ----------
    trials : int
        The number of populations to make.
    size : int, default 10000
        The number of items in each population.
    rng : int or numpy.random.Generator, optional
        A seed or a generator. By default, each call gives another result.

    Returns
    -------
    list of Population
        One for each trial, ready for `rlfa.simulate`.

    References
    ----------
    The notebook 02_betting.ipynb.

    Examples
    --------
    >>> from rlfa.study import scenarios
    >>> [round(float(one.truth), 2) for one in scenarios.dense(3, rng=0)]
    [0.29, 0.29, 0.29]
    """

    def make(rng: np.random.Generator) -> tuple[Floats, Floats]:
        amounts = rng.lognormal(_LOG_MEAN, _DENSE_LOG_SPREAD, size)
        return amounts, rng.beta(*_DENSE_BETA, size)

    return _many(make, trials, None, rng)


def benchmarks(
    trials: int, *, size: int = 10_000, seed: int = 0
) -> Iterator[tuple[str, list[Population], dict[str, float]]]:
    """Simulate the 14 cases on which bets are compared.

    A bet that suits one kind of ledger can be slow on another. So the cases span the paper's
    experiments, clean books, rare and common errors, and both kinds of target.

    Parameters
    ----------
    trials : int
        The number of populations in each case.
    size : int, default 10000
        The number of items in each ledger. The paper's experiments keep their own 200.
    seed : int, default 0
        The seed from which every case is made.

    Returns
    -------
    iterator of (str, list of Population, dict)
        Each case's name, its populations, and its target as keywords for `rlfa.simulate`.

    References
    ----------
    The notebook 10_better_bets.ipynb.

    Examples
    --------
    >>> from rlfa.study import scenarios
    >>> cases = scenarios.benchmarks(2, size=100)
    >>> targets = {name: target for name, populations, target in cases}
    >>> len(targets), targets["clean"], targets["clean, materiality"]
    (14, {'epsilon': 0.02}, {'materiality': 0.02})
    """
    for title, panel in PANELS.items():
        group = paper(1, trials, **panel, rng=seed)
        yield f"experiment 1: {title}", group, {"epsilon": 0.05}
    for experiment in (2, 3):
        yield f"experiment {experiment}", paper(experiment, trials, rng=seed), {"epsilon": 0.05}
    for name, (wrong, fictitious) in _BENCHMARK_LEDGERS.items():
        group = ledgers(trials, wrong=wrong, fictitious=fictitious, size=size, rng=seed)
        yield name, group, {"epsilon": 0.02}
        if name in ("clean", "rare errors"):
            yield f"{name}, materiality", group, {"materiality": 0.02}
    yield "dense", dense(trials, size=size, rng=seed), {"epsilon": 0.05}


def simulated_errors(
    rng: np.random.Generator, size: int, wrong: float, fictitious: float
) -> Floats:
    """Simulate the misstated fraction, or taint, of each item in a ledger.

    A correct item has a taint of 0. A fictitious item, such as an invoice for goods that never
    came, has a taint of 1. Any other wrong item has a taint drawn uniformly from 0.05 to 0.6.

    Parameters
    ----------
    rng : numpy.random.Generator
        The source of randomness.
    size : int
        The number of items.
    wrong : float
        The chance that an item is misstated.
    fictitious : float
        The chance that a misstated item is wholly wrong.

    Returns
    -------
    ndarray
        A fraction in [0, 1] for each item.

    References
    ----------
    The notebook 00_first_audit.ipynb.

    Examples
    --------
    >>> import numpy as np
    >>> from rlfa.study.scenarios import simulated_errors
    >>> simulated_errors(np.random.default_rng(0), 8, wrong=0.5, fictitious=0.5).round(2)
    array([0.  , 0.  , 0.07, 1.  , 0.5 , 1.  , 0.  , 0.  ])
    """
    fractions = rng.uniform(*PARTIAL_ERRORS, size)
    fractions[rng.random(size) < fictitious] = 1
    fractions[rng.random(size) >= wrong] = 0
    return fractions


def accurate(error: float) -> Scores:
    """Simulate scores that lie within a known relative error of the truth.

    A score is a guess at an item's misstated fraction. Here it is the true fraction times a uniform
    factor near 1, and at most 1. Such scores keep the promise of ``Method(score_error=error)``.

    Parameters
    ----------
    error : float
        The largest relative error. With 0.1, each score is within 10% of the truth.

    Returns
    -------
    callable
        Takes a generator and the true fractions, and returns a score for each item. Pass it as
        `scores` to `paper` or `ledgers`.

    References
    ----------
    Shekhar et al. (2023), arXiv:2305.06884, Sections 3 and 5.

    Examples
    --------
    >>> import numpy as np
    >>> from rlfa.study.scenarios import accurate
    >>> accurate(0.1)(np.random.default_rng(0), np.array([0, 0.2, 0.5])).round(3)
    array([0.   , 0.191, 0.454])
    """
    return lambda rng, f: np.minimum(f * rng.uniform(1 - error, 1 + error, len(f)), 1)


def correlated(c: float) -> Scores:
    """Simulate scores that blend the truth with noise.

    A score is a guess at an item's misstated fraction. Here it is `c` parts truth and 1 − `c` parts
    uniform noise. The correlation with the truth rises with `c`, but is not equal to it.

    Parameters
    ----------
    c : float
        The weight of the truth, from 0 for pure noise to 1 for perfect scores.

    Returns
    -------
    callable
        Takes a generator and the true fractions, and returns a score for each item. Pass it as
        `scores` to `paper` or `ledgers`.

    References
    ----------
    Shekhar et al. (2023), arXiv:2305.06884, Section 5.

    Examples
    --------
    >>> import numpy as np
    >>> from rlfa.study.scenarios import correlated
    >>> correlated(0.9)(np.random.default_rng(0), np.array([0, 0.2, 0.5])).round(3)
    array([0.064, 0.207, 0.454])
    """
    return lambda rng, f: c * f + (1 - c) * rng.random(len(f))


def detector(recall: float, false_alarms: float) -> Scores:
    """Simulate the scores of a detector that flags suspect items.

    An item that is not flagged scores 0. A wrong item that is flagged scores a noisy guess at its
    misstated fraction. A false alarm scores about 0.4.

    Parameters
    ----------
    recall : float
        The chance that a wrong item is flagged.
    false_alarms : float
        The chance that a correct item is flagged: the false positive rate.

    Returns
    -------
    callable
        Takes a generator and the true fractions, and returns a score for each item. Pass it as
        `scores` to `paper` or `ledgers`.

    References
    ----------
    The notebook 12_learning_as_you_audit.ipynb.

    Examples
    --------
    >>> import numpy as np
    >>> from rlfa.study.scenarios import detector
    >>> score = detector(recall=0.9, false_alarms=0.01)
    >>> score(np.random.default_rng(0), np.array([0, 0, 0.2, 0.8])).round(2)
    array([0.  , 0.  , 0.26, 0.81])
    """

    def score(rng: np.random.Generator, fractions: Floats) -> Floats:
        wrong = fractions > 0
        centres = np.where(wrong, fractions, _FALSE_ALARM_GUESS)
        guesses = rng.normal(centres, _GUESS_SPREAD).clip(0, 1)
        flagged = rng.binomial(1, np.where(wrong, recall, false_alarms))
        return guesses * flagged

    return score


def _many(
    make: Callable[[np.random.Generator], tuple[Floats, Floats]],
    trials: int,
    scores: Scores | None,
    rng: Any,
) -> list[Population]:
    # Two streams, so that one seed gives the same ledgers under any scores.
    for_ledgers, for_scores = np.random.default_rng(rng).spawn(2)
    populations = []
    for _ in range(count("trials", trials)):
        amounts, fractions = make(for_ledgers)
        guesses = scores(for_scores, fractions) if scores else None
        populations.append(Population(amounts, fractions, guesses))
    return populations

"""How many items will I need?"""

from collections.abc import Sequence
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._checks import count, proportions
from ..population import Population, booked_amounts
from ..simulation import CHUNK_ITEMS, simulate
from ..target import Target
from .classical import sample_size
from .scenarios import simulated_errors


def plan(
    amounts: ArrayLike,
    *,
    epsilon: float | None = None,
    materiality: float | None = None,
    delta: float = 0.05,
    error_rates: Sequence[float] = (0.0, 0.01, 0.05),
    fictitious: float = 0.2,
    trials: int = 100,
    rng: Any = None,
) -> pd.DataFrame:
    """Simulate `Method()` on your amounts, with a row for each assumed share of wrong items.

    A share `fictitious` of the wrong items is wholly wrong, and the rest by 5% to 60%. `classical`
    is the binomial monetary-unit sample for the same expected misstatement. It gives only an upper
    bound: under `materiality`, or within `epsilon` of that expectation. It is missing where no
    fixed sample is planned to accept.
    """
    target, booked = Target(epsilon, materiality, delta), booked_amounts(amounts)
    rates = proportions("error_rates", np.atleast_1d(error_rates))
    proportions("fictitious", [fictitious])
    count("the number of error_rates", len(rates))
    rng, rows = np.random.default_rng(rng), []
    group = max(1, CHUNK_ITEMS // len(booked))  # a large ledger is copied only a few times at once
    for rate in rates:
        times: list[int] = []
        accepted = 0
        for start in range(0, count("trials", trials), group):
            populations = [
                Population(booked, simulated_errors(rng, len(booked), rate, fictitious))
                for _ in range(min(group, trials - start))
            ]
            runs = simulate(
                populations, epsilon=epsilon, materiality=materiality, delta=delta, rng=rng
            )
            times.extend(runs.stopping_times)
            accepted += int(np.sum(runs.verdicts == "accept"))
        expected = rate * (fictitious + (1 - fictitious) * (0.05 + 0.6) / 2)
        row = {
            "error_rate": rate,
            "misstated": expected,
            "median": ceil(np.median(times)),
            "90th percentile": ceil(np.quantile(times, 0.9)),
            "classical": _classical(target, expected),
        }
        rows.append(row if materiality is None else row | {"accepted": accepted / trials})
    return pd.DataFrame(rows).astype({"classical": "Int64"}).set_index("error_rate")


def _classical(target: Target, expected: float) -> int | None:
    limit = target.materiality or expected + target.size
    try:
        return sample_size(limit, expected_rate=expected, delta=target.delta)
    except ValueError:  # the expected misstatement is at or too near the limit
        return None

"""The paper's case study. The prices and features are real; the misstatements are simulated."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from sklearn.ensemble import RandomForestRegressor
from sklearn.tree import DecisionTreeRegressor

from .._checks import Floats
from ..population import Population
from .datasets import king_county

__all__ = ["CaseStudy", "case_study"]


@dataclass(frozen=True, eq=False)
class CaseStudy:
    """Each table has the price, the features of the house and the simulated `fraction`."""

    training: pd.DataFrame  # what the score models may learn from
    held_out: pd.DataFrame  # what is audited
    scores: dict[str, Floats]  # for `held_out`, from the "tree" and from the "forest"

    def ledger(self, model: str | None = None) -> Population:
        """All the held-out sales."""
        scores = None if model is None else self.scores[model]
        return Population(self.held_out["price"], self.held_out["fraction"], scores)

    def samples(
        self, model: str, trials: int, size: int = 250, rng: Any = None
    ) -> list[Population]:
        """Small ledgers of held-out sales, picked at random as in the paper."""
        rng, whole = np.random.default_rng(rng), self.ledger()
        picks = (rng.choice(len(whole), size, replace=False) for _ in range(trials))
        scores = self.scores[model]
        return [Population(whole.amounts[at], whole.fractions[at], scores[at]) for at in picks]


def case_study(*, trees: int = 200, noise_only: bool = False, rng: Any = None) -> CaseStudy:
    """Label a tenth of the sales, spread the labels by a forest, and fit the two score models."""
    rng = np.random.default_rng(rng)
    sales = king_county().drop(columns=["id", "date"])
    sales = sales.iloc[rng.permutation(len(sales))]
    labelled, rest = _tenth(sales)
    labels = rng.uniform(0, 0.7, len(labelled)) if noise_only else _labels(labelled["price"], rng)
    state = int(rng.integers(2**31))
    features = list(sales.columns.drop("price"))  # as in the paper, no model sees the price
    truth = RandomForestRegressor(trees, criterion="absolute_error", random_state=state, n_jobs=-1)
    truth.fit(labelled[features], labels)
    # On one thread, the trees are always summed in the same order.
    fractions = truth.set_params(n_jobs=1).predict(rest[features])
    training, held_out = _tenth(rest.assign(fraction=fractions))
    models = {
        "tree": DecisionTreeRegressor(random_state=state),
        "forest": RandomForestRegressor(10, random_state=state),
    }
    scores = {
        name: model.fit(training[features], training["fraction"]).predict(held_out[features])
        for name, model in models.items()
    }
    return CaseStudy(training, held_out, scores)


def _tenth(table: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    return table.iloc[: len(table) // 10], table.iloc[len(table) // 10 :]


def _labels(prices: pd.Series, rng: np.random.Generator) -> Floats:
    """The authors' recipe: four swings of 0.7 cos² over log price, ±0.05, and a tenth set to 0."""
    logs = np.log(prices.to_numpy())
    wave = 0.7 * np.cos(4 * np.pi * (logs - logs.min()) / np.ptp(logs)) ** 2
    noisy = np.clip(wave + rng.uniform(-0.05, 0.05, len(logs)), 0, 1)
    return noisy * (rng.random(len(logs)) >= 0.1)

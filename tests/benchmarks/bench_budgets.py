"""A budget against the Stringer bound with a sample of the same size, on the same ledgers."""

import numpy as np
import pytest

import rlfa
from rlfa.study import classical, scenarios

TRIALS, SEED, ITEMS = 3000, 1, 5000
# The share of materiality that is misstated, and the errors' fractions.
KINDS = {
    "clean": (0, lambda rng: np.ones(ITEMS)),
    "a quarter, mixed errors": (0.25, lambda rng: scenarios.simulated_errors(rng, ITEMS, 1, 0.2)),
    "half, mixed errors": (0.5, lambda rng: scenarios.simulated_errors(rng, ITEMS, 1, 0.2)),
    "a quarter, whole errors": (0.25, lambda rng: np.ones(ITEMS)),
    "half, many small errors": (0.5, lambda rng: rng.uniform(0, 0.1, ITEMS)),
}


def ledger(rng, misstated, errors):
    amounts, fractions = rng.lognormal(6, 1.2, ITEMS), errors(rng)
    fractions[(amounts * fractions).cumsum() > misstated * amounts.sum()] = 0
    return rlfa.Population(amounts, fractions)


@pytest.mark.parametrize(("materiality", "budget"), [(0.03, 157), (0.03, 257), (0.1, 76)])
def test_against_stringer(materiality, budget):
    print()
    for name, (share, errors) in KINDS.items():
        rng = np.random.default_rng(SEED)
        ledgers = [ledger(rng, share * materiality, errors) for _ in range(TRIALS)]
        runs = rlfa.simulate(ledgers, materiality=materiality, budget=budget, rng=SEED)
        assert runs.stopping_times.max() <= budget
        samples = [classical.sample_taints(one, budget, rng) for one in ledgers]
        passes = np.mean([classical.stringer_bound(taints) <= materiality for taints, _ in samples])
        ours = f"{np.mean(runs.verdicts == 'accept'):.0%}, {runs.stopping_times.mean():.0f}"
        theirs = f"{passes:.0%}, {np.mean([items for _, items in samples]):.0f}"
        print(f"| {materiality:.0%}, {budget} | {name} | {ours} | {theirs} |")


def test_with_scores():
    methods = rlfa.Method(control_variates=False), rlfa.Method(), rlfa.Method(sampling="tilted")
    good = scenarios.detector(0.9, 0.01)
    ledgers = scenarios.ledgers(500, wrong=0.025, size=ITEMS, scores=good, rng=SEED)
    print("\n| budget | no scores | control variates | tilted |")
    for budget in (157, 257, 400):
        cells = []
        for method in methods:
            runs = rlfa.simulate(ledgers, method, materiality=0.03, budget=budget, rng=SEED)
            assert runs.stopping_times.max() <= budget
            cells.append(
                f"{np.mean(runs.verdicts == 'accept'):.0%}, {runs.stopping_times.mean():.0f}"
            )
        print(f"| {budget} |", " | ".join(cells), "|")

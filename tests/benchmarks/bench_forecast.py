"""How near is the forecast of further items to what the same audit then needs?"""

import numpy as np
import pytest

from rlfa.study import scenarios

TRIALS, SEED = 30, 1
DETECTOR = scenarios.detector(0.9, 0.01)
CASES = {
    "messy": (scenarios.ledgers(TRIALS, wrong=0.1, rng=SEED), 0.02, (100, 300, 600)),
    "messy, good detector": (
        scenarios.ledgers(TRIALS, wrong=0.1, scores=DETECTOR, rng=SEED),
        0.02,
        (100, 200, 300),
    ),
    "rare errors": (
        scenarios.ledgers(TRIALS, wrong=0.01, fictitious=0.3, rng=SEED),
        0.02,
        (50, 100, 140),
    ),
    "dense": (scenarios.dense(TRIALS, rng=SEED), 0.05, (20, 80, 160)),
}


@pytest.mark.parametrize("name", CASES)
def test_forecast(audited, name):
    ledgers, epsilon, looks = CASES[name]
    ratios, in_range = {seen: [] for seen in looks}, []
    for seed, ledger in enumerate(ledgers):
        amounts = np.maximum(ledger.amounts.round(2), 0.01)

        def after(draws, ledger=ledger, amounts=amounts, seed=seed):
            def true_amount(at, book):
                return book * (1 - ledger.fractions[at])

            return audited(amounts, draws, true_amount, ledger.scores, epsilon=epsilon, seed=seed)

        replayed = after(2000)._snapshot().replayed
        narrow = replayed.upper - replayed.lower <= epsilon
        assert narrow.any()
        for seen in looks:
            if (needed := narrow.argmax() - seen) > 0:
                status = after(seen).status()
                ratios[seen].append(status.more_items / needed)
                in_range.append(status.more_items_low <= needed <= status.more_items_high)
    medians = ", ".join(f"{np.median(ratios[seen]):.2f} after {seen}" for seen in looks)
    print(f"\n| {name} | {epsilon} | {medians} | {np.mean(in_range):.0%} |")

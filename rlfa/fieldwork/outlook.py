"""About how many more items? A rough forecast for planning; no conclusion rests on it."""

from math import ceil, log

import numpy as np

from .._checks import Floats
from ..betting import Cells
from ..trials import Trials
from .state import State


def items_to_go(state: State, trial: Trials | None, empty: bool) -> int:
    """Beyond the unbroken run, if the items to come look like those drawn at random so far."""
    used, target = state.unbroken, state.settings.target
    left = len(state.units) - used
    if empty:
        return left
    amounts = np.array(state.units, dtype=float)
    unaudited = np.delete(amounts, state.drawn[:used] + state.certain) / amounts.sum()
    if not len(unaudited):
        return left
    if trial is None or trial.t < 2:  # nothing to go on, so suppose that it is clean
        draws = -log(target.delta) * unaudited.sum() / target.size
    else:
        draws = _draws_to_target(trial)
    # Without replacement, each draw also takes its weight out of what is uncertain.
    depletion = (unaudited**2).sum() / unaudited.sum() ** 2
    draws = 1 / (1 / max(draws, 1) + depletion / 2)
    if np.isfinite(draws):
        left = min(left, ceil(draws) + max(len(state.certain) - used, 0))
    return left


def _draws_to_target(trial: Trials) -> float:
    """Each candidate falls when Kelly growth has made up the log wealth that it still needs."""
    engine, bound = trial.engine, trial.engine.bound
    assert isinstance(bound, Cells)
    target, forecast = engine.target, engine.forecast
    lower, upper = engine.lower[0], engine.upper[0]
    mean, variance = float(np.clip(forecast.mean[0], lower, upper)), forecast.variance[0]

    def draws_to_reject(values: Floats) -> Floats:
        gap = np.maximum(abs(values - mean), 1e-12)
        room = np.where(values > mean, forecast.high[0] - values, values - forecast.low[0])
        wager = np.minimum(gap / (variance + 1e-12), 1 / np.maximum(room, 1e-12))
        growth = wager * gap - wager**2 * variance / 2
        need = np.nan_to_num(bound.goal - bound.log_wealth_at(values)).clip(min=0)
        return np.where((lower < values) & (values < upper), need / growth, 0)

    if target.materiality is not None:
        return float(draws_to_reject(np.array([target.materiality * (1 + 1e-9)]))[0])
    starts = np.linspace(max(lower, mean - target.size), mean, 50)
    ends = draws_to_reject(starts), draws_to_reject(starts + target.size)
    return float(np.maximum(*ends).min())

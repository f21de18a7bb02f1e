"""How much to bet. Any rule is valid, since it sees only the past; a better one stops sooner.

A bet returns λ for every cell: positive to bet that m* lies above the cell, negative for below.
Wealth is multiplied by 1 + λ (estimate − the cell's edge on that side).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import log
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from ._checks import Bools, Floats

TINY = 1e-30


@dataclass(frozen=True, kw_only=True)
class Round:
    """All that is known before a draw. Arrays have a row for each audit and broadcast together."""

    t: int  # draws so far
    cell_low: Floats
    cell_high: Floats
    need: Floats  # the log wealth that each cell lacks to be rejected
    low: Floats  # the coming estimate of m* lies in [low, high]
    high: Floats
    last: Floats  # the previous estimate; 0 before the first draw
    mean: Floats  # of the estimates so far
    variance: Floats  # of the coming estimate, judged by those so far
    worth: Floats  # how many draws like the coming one those so far are worth
    epsilon: float | None
    materiality: float | None
    delta: float
    done: Bools  # whether the target has been reached already
    memory: dict[str, Floats]  # the bet's own arrays, with a row for each audit; kept between draws

    def __post_init__(self) -> None:
        # The engine relies on these arrays too, so a bet must not change them in place.
        fields = vars(self)
        for name in ("cell_low", "cell_high", "low", "high", "last", "mean"):
            fields[name] = _read_only(fields[name])

    @cached_property
    def middle(self) -> Floats:
        return _read_only((self.cell_low + self.cell_high) / 2)

    @cached_property
    def room_below(self) -> Floats:
        """The most that a bet of λ = 1 can lose. A high bet stakes λ × this of its wealth."""
        return _read_only(np.maximum(self.cell_high - self.low, TINY))

    @cached_property
    def room_above(self) -> Floats:
        """The most that a bet of λ = −1 can lose."""
        return _read_only(np.maximum(self.high - self.cell_low, TINY))


def _read_only(array: np.ndarray) -> np.ndarray:
    view = array.view()
    view.setflags(write=False)
    return view


Bet = Callable[[Round], ArrayLike]


def approx_kelly(now: Round) -> Floats:
    """The paper's bet: the sum of past payoffs over the sum of their squares."""
    if now.t == 0:
        now.memory["mean"] = now.memory["squares"] = np.zeros_like(now.last)
        return np.zeros(1)
    step = now.last - now.memory["mean"]
    mean = now.memory["mean"] = now.memory["mean"] + step / now.t
    squares = now.memory["squares"] = now.memory["squares"] + step * (now.last - mean)
    gap = mean - now.middle
    return gap / (gap * gap + (squares / now.t + TINY))


def ons(now: Round) -> Floats:
    """Online Newton step (Cutkosky and Orabona), never staking more than half."""
    if now.t == 0:
        wager, curvature = np.zeros_like(now.need), np.ones_like(now.need)
    else:
        payoff = now.last - now.middle
        slope = payoff / np.maximum(1 + now.memory["wager"] * payoff, 0.5)
        curvature = now.memory["curvature"] + slope**2
        wager = now.memory["wager"] + 2 / (2 - log(3)) * slope / curvature
    wager = np.clip(wager, -0.5 / now.room_above, 0.5 / now.room_below)
    now.memory.update(wager=wager, curvature=curvature)
    return wager


# The default bet. Notebook 10 derives it. Stored audits replay with it, so it must not change:
# an improvement gets a new name.
MOST_STAKED = 0.98  # of a cell's wealth: one fictitious invoice hurts, but never ruins
ALLOWANCE = 1.3  # the deadline, as a multiple of the sample that a normal interval would need
LAST_STRETCH = 0.05  # the share of the deadline that always counts as still to come
OVERTIME = 0.1  # ... or this share of the time since it passed, so that boldness fades
UNSEEN_FOR_DEADLINE = 0.2  # the deadline allows for this much of a worst-case draw not yet seen
UNSEEN_FOR_STAKE = 0.03  # and the stake for this much of an all-or-nothing draw
PACE = 1.05  # no cell hurries more than this, relative to a cell ε from the estimate
CAREFUL = 1 / 3  # the share of the Kelly stake for cells in no hurry
EAGER = 1.5  # the multiple of Kelly for a verdict, which pays only for crossing the line


def deadline(now: Round) -> Floats:
    """Stake what it takes to reject the cell by the time the audit should be over."""
    if now.t == 0:
        now.memory["drop"] = now.memory["rise"] = np.zeros_like(now.low)
        now.memory["mean"], now.memory["span"] = now.mean, now.high - now.low
        return np.zeros(1)
    span, mean = now.high - now.low, now.mean.clip(now.low, now.high)
    drop, rise = _worst_surprises(now, span)
    gap = mean - now.middle
    high = gap > 0 if now.materiality is None else now.middle < now.materiality
    worst = np.where(high, drop, rise)
    if now.epsilon is None:
        wager = _for_verdict(now, np.where(high, gap, -gap))
    else:
        wager = _for_width(now, abs(gap), mean)
    # Kelly's stake when the loss comes as a jump of the worst size seen, not as a normal wobble.
    wager = wager / (1 + wager * worst)
    room = np.where(high, now.room_below, now.room_above)
    stake = wager * room
    if now.epsilon is not None:
        stake = np.minimum(stake, PACE * now.epsilon / (abs(gap) + TINY))
        stake = np.maximum(stake, CAREFUL * _careful(now, gap, mean))
    if now.done.any():  # past the target there is no deadline, only steady narrowing
        stake = np.where(now.done, _careful(now, gap, mean), stake)
        high = np.where(now.done, gap > 0, high)
        room = np.where(high, now.room_below, now.room_above)
    return np.minimum(stake, MOST_STAKED) / np.where(high, room, -room)


def _for_width(now: Round, distance: Floats, mean: Floats) -> Floats:
    assert now.epsilon is not None
    below, above = mean - now.low, now.high - mean
    variance = now.variance + UNSEEN_FOR_STAKE * below * above / now.t + TINY
    feared = now.variance + UNSEEN_FOR_DEADLINE * np.maximum(below, above) ** 2 / now.t
    z = NormalDist().inv_cdf(1 - now.delta / 2)
    due = ALLOWANCE * feared * (2 * z / now.epsilon) ** 2
    left = np.maximum(
        abs(due - now.worth) * np.where(due > now.worth, 1, OVERTIME), LAST_STRETCH * due
    )
    # Of all λ, this one makes up `need` in `left` draws from the least distance. A cell
    # that has fallen far behind does not chase all of its losses.
    wager = np.sqrt(now.need.clip(0, -2 * log(now.delta)) * (2 / (variance * left + TINY)))
    # A cell very near the estimate could be on either side of m*, so it holds back.
    return wager * np.minimum(distance * (now.worth * now.epsilon / variance), 1)


def _for_verdict(now: Round, lead: Floats) -> Floats:
    """Each cell bets only towards materiality; `lead` is how far the estimate lies that way."""
    unseen = now.room_below * now.room_above  # one all-or-nothing draw with the cell's mean
    variance = (now.t * now.variance + unseen) / (now.t + 1)
    # About how far m* lies that way, given that it does: near `lead` if that is large, never < 0.
    distance = (lead + np.sqrt(lead * lead + 2 * variance / now.worth)) / 2
    return EAGER * distance / variance


def _careful(now: Round, gap: Floats, mean: Floats) -> Floats:
    """Kelly's stake if every loss is ruinous, and one more is to come than the past suggests."""
    below, above = mean - now.low + TINY, now.high - mean + TINY
    fear = (now.variance / ruin + ruin / now.t for ruin in (below, above))
    return abs(gap) / (abs(gap) + np.where(gap > 0, *fear))


def _worst_surprises(now: Round, span: Floats) -> tuple[Floats, Floats]:
    """The furthest that an estimate has fallen below, and risen above, the mean before it."""
    memory = now.memory
    surprise = (now.last - memory["mean"]) / memory["span"] * (now.t > 1)
    memory["drop"] = np.maximum(memory["drop"], -surprise)
    memory["rise"] = np.maximum(memory["rise"], surprise)
    memory["mean"], memory["span"] = now.mean, span
    return memory["drop"] * span, memory["rise"] * span


BETS: dict[str, Bet] = {"deadline": deadline, "approx_kelly": approx_kelly, "ons": ons}

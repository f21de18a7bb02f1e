"""From the confidence sequence, and everything else that is known, to a verdict."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor
from typing import Any, NamedTuple

from ..bounds import logical_bounds
from ..ledgers.money import to_decimal
from .outlook import Outlook, items_to_go
from .projection import project
from .replay import Replay, rounded_outward
from .state import State


@dataclass(frozen=True)
class Status:
    """Where an audit stands. `Audit.status` explains each field."""

    items: int
    drawn: int
    audited: int
    used: int
    lower: float
    upper: float
    done: bool
    verdict: str
    more_items: int
    total: Decimal
    lower_amount: Decimal
    upper_amount: Decimal
    remaining_lower: Decimal
    remaining_upper: Decimal
    overstated: Decimal
    understated: Decimal
    excess: Decimal
    more_items_low: int
    more_items_high: int
    projected_overstatement: Decimal
    projected_understatement: Decimal
    projected_net: Decimal
    budget: int | None
    budget_left: int | None


class Interval(NamedTuple):
    """For the misstatement, counting each error up to its item's book amount."""

    least: Fraction  # in money
    most: Fraction
    lower: float  # as shares of the total
    upper: float
    empty: bool  # the draws ruled out every value, so these are only the logical bounds


class Evaluation(NamedTuple):
    status: Status
    withheld: bool  # the interval would accept the books, but the projection forbids it


def evaluate(state: State, replayed: Replay) -> Evaluation:
    interval, projection = _interval(state, replayed), project(state)
    errors = [state.overstatement(draw) for draw in state.results]
    projected = projection.overstated
    if not state.settings.overstatement_only:
        projected += projection.understated
    verdict = _verdict(state, interval)
    # An accept can come early in a batch. The rest of the batch must not contradict it.
    withheld = verdict == "accept" and projected > state.target_amount
    if withheld:
        verdict = "continue"
    done = verdict not in ("continue", "empty")
    last_draw = state.last_draw_in_budget
    if verdict == "continue" and last_draw is not None and state.unbroken >= last_draw:
        verdict = "undecided"
    outlook = Outlook(0, 0, 0) if done else items_to_go(state, replayed.trial)

    decimals = (len(result.audited.partition(".")[2]) for result in state.results.values())
    places = max(2, state.ledger["places"], *decimals)

    def money(value: Fraction | int, rounding: Any = round) -> Decimal:
        return to_decimal(rounding(value * 10**places), places)

    status = Status(
        items=len(state.units),
        drawn=len(state.drawn),
        audited=len(state.results),
        used=state.unbroken,
        lower=interval.lower,
        upper=interval.upper,
        done=done,
        verdict=verdict,
        more_items=outlook.median,
        total=money(state.total),
        lower_amount=money(interval.least, floor),
        upper_amount=money(interval.most, ceil),
        remaining_lower=money(interval.least - state.found, floor),
        remaining_upper=money(interval.most - state.found, ceil),
        overstated=money(sum(error for error in errors if error > 0)),
        understated=money(sum(-error for error in errors if error < 0)),
        excess=money(state.excess),
        more_items_low=outlook.low,
        more_items_high=outlook.high,
        projected_overstatement=money(projection.overstated),
        projected_understatement=money(projection.understated),
        projected_net=money(projection.overstated - projection.understated),
        budget=state.settings.budget,
        budget_left=None if last_draw is None else max(last_draw - len(state.drawn), 0),
    )
    return Evaluation(status, withheld)


def _interval(state: State, replayed: Replay) -> Interval:
    # The logical bounds hold in any order, so they use results that wait behind a pending draw.
    unaudited = state.total - sum(Fraction(state.book(draw)) for draw in state.results)
    found, ceiling = logical_bounds(state.found, unaudited)
    sure_lower, sure_upper = rounded_outward(found / state.total, ceiling / state.total)
    lower, upper = float(replayed.lower[-1]), float(replayed.upper[-1])
    empty = bool(replayed.empty[-1]) or upper < sure_lower or sure_upper < lower
    if empty or not unaudited:
        return Interval(found, ceiling, sure_lower, sure_upper, empty)
    least, most = Fraction(lower) * state.total, Fraction(upper) * state.total
    if upper == state.settings.design.target:  # the cell edge at 0.03 stands for that decimal
        most = state.target_amount
    least, most = (min(max(end, found), ceiling) for end in (least, most))
    return Interval(least, most, max(lower, sure_lower), min(upper, sure_upper), empty)


def _verdict(state: State, interval: Interval) -> str:
    target = state.target_amount
    if state.settings.materiality is None:
        # Cell edges are binary fractions, so a width of exactly ε may be a hair over it as money.
        narrow_as_share = interval.upper - interval.lower <= state.settings.design.target
        if narrow_as_share or interval.most - interval.least <= target:
            return "estimated"
    # Error beyond an item's book amount is outside the interval. Once known, it counts in full.
    elif interval.least + state.excess > target:
        return "reject"
    elif interval.most + state.excess <= target:
        return "accept"
    return "empty" if interval.empty else "continue"

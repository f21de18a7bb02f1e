"""From the results so far to an interval and a verdict. A real audit is one trial of the engine."""

from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor, nextafter
from typing import NamedTuple

import numpy as np

from .._checks import Bools, Floats
from ..ledgers.ledger import SCORE_UNIT
from ..ledgers.money import to_decimal
from ..paths import trace
from ..sampling import tilt
from ..trials import Trials
from .drawing import TILT_UNIT
from .outlook import items_to_go
from .settings import RULES
from .state import State


@dataclass
class _Books:
    amounts: Floats
    fractions: Floats
    scores: Floats | None


class Course(NamedTuple):
    """The interval after 0, 1, 2, … of the unbroken run of finished draws."""

    lower: Floats
    upper: Floats
    empty: Bools
    trial: Trials | None  # None until a random draw is finished


@dataclass(frozen=True)
class Status:
    """Where an audit stands. `lower` and `upper` are fractions of `total`; the rest is money."""

    items: int
    drawn: int
    audited: int  # draws with a result
    used: int  # the unbroken run of those, which is all that the interval uses
    lower: float
    upper: float
    done: bool
    verdict: str  # "continue", "accept", "reject", "estimated" or "empty"
    more_items: int  # a rough forecast, beyond those used
    total: Decimal
    lower_amount: Decimal
    upper_amount: Decimal
    remaining_lower: Decimal  # once every error found is corrected
    remaining_upper: Decimal
    overstated: Decimal
    understated: Decimal
    excess: Decimal  # misstatement beyond an item's book amount, which is outside the guarantee


def course(state: State) -> Course:
    used, first = state.unbroken, len(state.certain)
    lower, upper = _certain_bounds(state, used)
    empty = np.zeros(used + 1, dtype=bool)
    if used <= first:
        return Course(lower, upper, empty, None)
    order = np.array(state.drawn[:used], dtype=np.intp)
    amounts = np.array(state.units, dtype=float) / 10.0 ** state.ledger["places"]
    fractions = np.full(len(amounts), np.nan)
    fractions[order] = [state.fraction(n) for n in range(1, used + 1)]
    scores = None if state.scores is None else np.array(state.scores) / SCORE_UNIT
    weights = amounts
    if state.settings.tilt and state.scores:  # `state.weights` in floats, roots cut off alike
        roots = np.floor(np.sqrt(np.array(state.scores, dtype=float) * SCORE_UNIT)) / SCORE_UNIT
        weights = tilt(amounts, roots**2, state.settings.tilt / TILT_UNIT)
    method = replace(
        RULES[state.settings.rule],
        sampling=lambda _: weights,
        refresh="never",
        control_variates=state.settings.control_variates,
    )
    trial = Trials([_Books(amounts, fractions, scores)], [order], method, state.settings.target)
    trial.audit_first(order[:first])
    path = {name: values[0] for name, values in trace(trial, used - first).items()}
    empty[first + 1 :] = path["empty"]
    # Once every value has been rejected, only the certain bounds are left. At a census they meet.
    drawn_at_random = np.arange(used + 1) > first
    sound = drawn_at_random & ~empty & (lower < upper) & (np.arange(used + 1) < len(amounts))
    chosen = sound[first + 1 :]
    lower[sound] = np.maximum(lower[sound], path["lower"][chosen])
    upper[sound] = np.minimum(upper[sound], path["upper"][chosen])
    return Course(np.minimum(lower, upper), upper, empty, trial)


def _certain_bounds(state: State, used: int) -> tuple[Floats, Floats]:
    found, unaudited = Fraction(0), state.total
    lower, upper = np.zeros(used + 1), np.ones(used + 1)
    for draw in range(1, used + 1):
        found, unaudited = found + state.counted(draw), unaudited - Fraction(state.book(draw))
        least, most = found / state.total, (found + unaudited) / state.total
        lower[draw], upper[draw] = least, most
        if unaudited and Fraction(lower[draw]) > least:
            lower[draw] = nextafter(lower[draw], 0)
        if unaudited and Fraction(upper[draw]) < most:
            upper[draw] = nextafter(upper[draw], 1)
    return lower, upper


def status(state: State, path: Course) -> Status:
    settings, used, size = state.settings, state.unbroken, len(state.units)
    run = range(1, used + 1)
    found = sum(map(state.counted, run), Fraction(0))
    ceiling = found + state.total - sum(Fraction(state.book(draw)) for draw in run)
    least, most, limit = found, ceiling, state.target_amount
    if used < size and not path.empty[-1]:
        lower, upper = (Fraction(end[-1]) * state.total for end in (path.lower, path.upper))
        if path.upper[-1] == settings.target.size:  # the cell edge at 0.03 stands for that decimal
            upper = limit
        least, most = (min(max(end, found), ceiling) for end in (lower, upper))
    if settings.materiality is None:
        # Cell edges are binary fractions, so a width of exactly ε may be a hair over it as money.
        reached = used < size and path.upper[-1] - path.lower[-1] <= settings.target.size
        done, verdict = bool(reached) or most - least <= limit, "estimated"
    else:
        done, verdict = most <= limit or least > limit, "accept" if most <= limit else "reject"
    if not done:
        verdict = "empty" if path.empty[-1] else "continue"
    errors = [state.overstatement(draw) for draw in state.results]
    corrected = sum(map(state.counted, state.results), Fraction(0))
    decimals = (len(result.audited.partition(".")[2]) for result in state.results.values())
    places = max(2, state.ledger["places"], *decimals)

    def money(value: Fraction | int, up: bool = False) -> Decimal:
        return to_decimal((ceil if up else floor)(max(value, 0) * 10**places), places)

    return Status(
        items=size,
        drawn=len(state.drawn),
        audited=len(state.results),
        used=used,
        lower=float(path.lower[-1]),
        upper=float(path.upper[-1]),
        done=done,
        verdict=verdict,
        more_items=0 if done else items_to_go(state, path.trial, bool(path.empty[-1])),
        total=money(state.total),
        lower_amount=money(least),
        upper_amount=money(most, up=True),
        remaining_lower=money(least - corrected),
        remaining_upper=money(most - corrected, up=True),
        overstated=money(sum(error for error in errors if error > 0)),
        understated=money(sum(-error for error in errors if error < 0)),
        excess=money(sum(map(state.misstatement, state.results)) - corrected),
    )

"""The projected misstatement: what the whole ledger holds if the rest is like the sample.

Suppose that 100 random items had a mean misstated fraction of 2%, and that 490,000 is unaudited.
The projection is then the errors found, plus 2% of 490,000. It is a best guess, and not a bound.
"""

from fractions import Fraction
from typing import NamedTuple

from .state import State


class Projection(NamedTuple):
    overstated: Fraction
    understated: Fraction


def project(state: State) -> Projection:
    return Projection(_one_direction(state, sign=1), _one_direction(state, sign=-1))


def _one_direction(state: State, sign: int) -> Fraction:
    errors = {draw: max(sign * state.overstatement(draw), Fraction(0)) for draw in state.results}
    found = sum(errors.values(), Fraction(0))
    # Take-all items were not drawn at random, so they say nothing about the others.
    random_draws = [draw for draw in errors if draw > len(state.take_all)]
    if not random_draws:
        return found
    weight_sum = weighted_fractions = 0.0
    for draw in random_draws:
        position = state.drawn[draw - 1]
        # A tilt draws some items more often than their amount warrants. Those count for less.
        importance_weight = state.units[position] / state.weights[position]
        fraction = min(float(errors[draw] / Fraction(state.book(draw))), 1.0)
        weight_sum += importance_weight
        weighted_fractions += importance_weight * fraction
    known = state.take_all + [state.drawn[draw - 1] for draw in random_draws]
    known_value = Fraction(sum(state.units[at] for at in known), 10 ** state.ledger["places"])
    # Rounded, so that 5 in 100 is exactly 5% and not a hair over it.
    mean_fraction = round(Fraction(weighted_fractions / weight_sum), 12)
    return found + mean_fraction * (state.total - known_value)

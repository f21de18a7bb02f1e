"""Each draw's unbiased estimate of m*, L + Z − βU, and the range it is sure to fall in."""

from typing import NamedTuple

import numpy as np

from ._checks import Bools, Floats
from .urn import Drawn, Prospect

BETA_PRIOR = 0.1  # β is shrunk as if by this many uninformative draws spanning the scores' range
RANGE_COST = 0.05  # and by this × ε × that range, for a wider range forces smaller bets


class PerAudit:
    """State whose arrays have a row for each audit still running."""

    def keep(self, rows: Bools) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                setattr(self, name, value[rows])


class Forecast(NamedTuple):
    """All that a bound may use to bet on the coming draw."""

    t: int  # draws so far
    prospect: Prospect
    found: Floats  # L
    beta: Floats
    low: Floats  # the coming estimate lies in [low, high]
    high: Floats
    slack: Floats  # the most that rounding can move it
    mean: Floats  # of the estimates so far, by precision
    variance: Floats  # of the coming estimate, judged by those so far
    worth: Floats  # how many draws like the coming one those so far are worth


class Estimator(PerAudit):
    """Running sums. Noise shrinks with the unaudited weight R, so a draw has precision 1/R²."""

    def __init__(self, audits: int, learn_beta: bool, epsilon: float) -> None:
        self.t, self.learn_beta, self.epsilon = 0, learn_beta, epsilon
        self.found, self.precision, self.mean, self.squares = np.zeros((4, audits))
        self.u_mean, self.u_squares, self.cross = np.zeros((3, audits))

    def forecast(self, prospect: Prospect, slack: Floats) -> Forecast:
        beta, low, high = np.zeros(len(slack)), prospect.z_min, prospect.z_max
        if self.learn_beta:
            spread = (prospect.control_max - prospect.control_min) / prospect.remaining
            cost = RANGE_COST * self.epsilon * spread * self.precision * prospect.remaining
            worthwhile = self.cross - np.clip(self.cross, -cost, cost)
            beta = worthwhile / (self.u_squares + BETA_PRIOR * spread**2 + 1e-6)
            # (f − βS) r blends f r with (f − S) r; a β outside [0, 1] adds a multiple of S r.
            blend = np.clip(beta, 0, 1)
            excess = (blend - beta) * np.array([prospect.control_min, prospect.control_max])
            shift = beta * prospect.control_mean
            low = (1 - blend) * low + blend * prospect.gap_min + excess.min(axis=0) + shift
            high = (1 - blend) * high + blend * prospect.gap_max + excess.max(axis=0) + shift
        # The past is judged as if the present β had been used throughout.
        squares = np.maximum(self.squares - 2 * beta * self.cross + beta**2 * self.u_squares, 0)
        scale, slack = prospect.remaining**2, slack * (1 + abs(beta))
        return Forecast(
            t=self.t,
            prospect=prospect,
            found=self.found,
            beta=beta,
            low=self.found + low - 2 * slack,
            high=self.found + high + 2 * slack,
            slack=slack,
            mean=self.mean - beta * self.u_mean,
            variance=squares * scale / max(self.t, 1),
            worth=self.precision * scale,
        )

    def observe(self, forecast: Forecast, drawn: Drawn, fraction: Floats) -> Floats:
        weight = forecast.prospect.remaining**-2
        self.precision = self.precision + weight
        share = weight / self.precision
        estimate = self.found + fraction * drawn.ratio
        step = estimate - self.mean  # Welford's updates, for L + Z and for its regression on U
        self.mean = self.mean + share * step
        self.squares = self.squares + weight * (1 - share) * step**2
        self.found = self.found + drawn.weight * fraction
        self.t += 1
        if not self.learn_beta:
            return estimate
        u = drawn.control - forecast.prospect.control_mean
        u_step = u - self.u_mean
        self.u_mean = self.u_mean + share * u_step
        self.u_squares = self.u_squares + weight * (1 - share) * u_step**2
        self.cross = self.cross + weight * (1 - share) * u_step * step
        return estimate - forecast.beta * u

"""One audit, replayed draw by draw in a given order."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ._checks import Floats, Ints, proportions, require
from .betting import Cells, Points
from .method import Method
from .population import Population
from .results import Intervals
from .target import Target
from .trials import Books, Trials


def confidence_sequence(
    population: Population,
    order: ArrayLike,
    method: Method | None = None,
    *,
    epsilon: float | None = None,
    materiality: float | None = None,
    delta: float = 0.05,
) -> Intervals:
    """The interval after each draw in `order`. The target steers the bets but stops nothing.

    The guarantee holds only if `order` was drawn at random by the method's sampling.
    """
    target = Target(epsilon, materiality, delta)
    return replay(population, _order(population, order), method_or_default(method), target)


def wealth_surface(
    population: Population,
    order: ArrayLike,
    method: Method | None = None,
    *,
    candidates: ArrayLike,
    epsilon: float | None = None,
    materiality: float | None = None,
    delta: float = 0.05,
) -> Floats:
    """Log wealth after each draw (rows) against each candidate value of m* (columns).

    A cell stops betting once it is ruled out, so its wealth stands still from then on.
    """
    items, values = _order(population, order), proportions("candidates", candidates)
    method = method_or_default(method)
    audit = Trials([population], [items], method, Target(epsilon, materiality, delta))
    if not isinstance(audit.engine.bound, Cells | Points):
        raise ValueError(f"a wealth surface needs bound='betting', not bound={method.bound!r}")
    surface = np.zeros((len(items) + 1, len(values)))
    for t in range(len(items)):
        audit.step()
        latest = audit.engine.bound.log_wealth_at(values)
        surface[t + 1] = np.where(np.isnan(latest), surface[t], latest)
    return surface[1:]


def replay(books: Books, order: Ints, method: Method, target: Target) -> Intervals:
    columns = trace(Trials([books], [order], method, target), len(order))
    return Intervals(**{name: values[0] for name, values in columns.items()})


def trace(
    audits: Trials, draws: int, tick: Callable[[], None] = lambda: None
) -> dict[str, np.ndarray]:
    """Run on past any target. Within a batch, the interval from before it stands."""
    shown = audits.engine.report()
    columns = {name: np.zeros((len(now), draws), now.dtype) for name, now in shown.items()}
    columns["order"] = np.zeros((len(audits.books), draws), dtype=np.intp)
    for t in range(draws):
        audits.step()
        columns["order"][:, t] = audits.items
        for name, now in audits.engine.report().items():
            columns[name][:, t] = shown[name] = np.where(audits.batch_is_back, now, shown[name])
        tick()
    return columns


def method_or_default(method: Method | None) -> Method:
    if not isinstance(method, Method | None):
        raise ValueError(f"method={method!r} must be a Method, such as rlfa.Method()")
    return method or Method()


def _order(population: Population, order: ArrayLike) -> Ints:
    if not isinstance(population, Population):
        raise ValueError(f"population must be a Population, not {population!r:.60}")
    items, size = np.asarray(order), len(population)
    if items.ndim != 1 or (len(items) and items.dtype.kind not in "iu"):
        raise ValueError(f"order must be a sequence of whole positions, not {order!r:.60}")
    require("order", items, (items >= 0) & (items < size), f"positions run from 0 to {size - 1}")
    is_first = np.zeros(len(items), dtype=bool)
    is_first[np.unique(items, return_index=True)[1]] = True
    require("order", items, is_first, "that item was drawn already")
    return items.astype(np.intp)

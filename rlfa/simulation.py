"""Many audits of populations whose truth is known."""

from collections.abc import Callable, Iterable, Iterator
from math import ceil
from typing import Any

import numpy as np

from ._checks import count
from ._progress import progress
from .method import Method
from .paths import method_or_default, trace
from .population import Population
from .results import Intervals, Runs
from .target import Target
from .trials import Trials

CHUNK_TRIALS = 250
CHUNK_ITEMS = 2_000_000
ADAPTIVE_CHUNK_TRIALS = 8  # a scorer may refit a model, so share the work out finely

Columns = dict[str, np.ndarray]


def simulate(
    population: Population | Iterable[Population],
    method: Method | None = None,
    *,
    epsilon: float | None = None,
    materiality: float | None = None,
    delta: float = 0.05,
    trials: int | None = None,
    rng: Any = None,
    n_jobs: int = 1,
) -> Runs:
    """Audit until the interval is `epsilon` wide, or lies wholly on one side of `materiality`.

    `population` is audited `trials` times (once by default), or is a sequence with one population
    for each trial. `rng` is a seed or a NumPy generator; the result does not depend on `n_jobs`.
    """
    target = Target(epsilon, materiality, delta)
    populations = _one_per_trial(population, trials)
    columns = _in_chunks(_run_to_target, populations, method, target, rng, n_jobs)
    verdicts = target.verdicts(columns["upper"], columns["empty"])
    return Runs(**columns, truth=np.array([one.truth for one in populations]), verdicts=verdicts)


def simulate_paths(
    population: Population | Iterable[Population],
    method: Method | None = None,
    *,
    epsilon: float | None = None,
    materiality: float | None = None,
    delta: float = 0.05,
    trials: int | None = None,
    draws: int | None = None,
    rng: Any = None,
    n_jobs: int = 1,
) -> Intervals:
    """Like `simulate`, but keep the interval after each of `draws` draws (by default, all N).

    Arrays have a row for each trial. With the same `rng`, these are the audits of `simulate`.
    """
    target = Target(epsilon, materiality, delta)
    populations = _one_per_trial(population, trials)
    smallest = min(map(len, populations))
    length = smallest if draws is None else count("draws", draws)
    if length > smallest:
        raise ValueError(f"draws={draws} is more than the {smallest} items in a population")

    def run(audits: Trials, tick: Callable[[float], None]) -> Columns:
        return trace(audits, length, lambda: tick(len(audits.books) / length))

    return Intervals(**_in_chunks(run, populations, method, target, rng, n_jobs))


def _run_to_target(audits: Trials, tick: Callable[[float], None]) -> Columns:
    kinds = {"stopping_times": int, "lower": float, "upper": float, "found": float, "empty": bool}
    columns: Columns = {name: np.zeros(len(audits.books), kind) for name, kind in kinds.items()}
    engine, strictly = audits.engine, audits.method.grid is not None
    while len(audits.running):
        audits.step()
        stop = audits.batch_is_back & engine.target.reached(engine.lower, engine.upper, strictly)
        tick(int(stop.sum()))
        if stop.any():
            stopped = audits.running[stop]
            columns["stopping_times"][stopped] = audits.t
            for name, values in engine.report().items():
                columns[name][stopped] = values[stop]
            audits.keep(~stop)
    return columns


def _one_per_trial(
    population: Population | Iterable[Population], trials: int | None
) -> list[Population]:
    if isinstance(population, Population):
        return [population] * (1 if trials is None else count("trials", trials))
    populations = list(population) if isinstance(population, Iterable) else []
    if not populations or not all(isinstance(one, Population) for one in populations):
        raise ValueError(
            f"population must be a Population or a sequence of them, not {population!r:.60}"
        )
    if trials not in (None, len(populations)):
        raise ValueError(f"trials={trials}, but {len(populations)} populations were given")
    if len({one.scores is None for one in populations}) > 1:
        raise ValueError("some populations have scores and some have none: simulate them apart")
    return populations


def _in_chunks(
    run: Callable[[Trials, Callable[[float], None]], Columns],
    populations: list[Population],
    method: Method | None,
    target: Target,
    rng: Any,
    n_jobs: int,
) -> Columns:
    method, total = method_or_default(method), len(populations)
    method._controlled(populations[0].scores is not None)
    entropy = np.random.default_rng(rng).integers(2**63, size=2).tolist()
    size = ADAPTIVE_CHUNK_TRIALS if method.scorer else CHUNK_TRIALS
    size = max(1, min(size, CHUNK_ITEMS // max(map(len, populations))))

    def work(chunk: list[Population], start: int, tick: Callable[[float], None]) -> Columns:
        # Each trial has a stream of its own, so chunks and workers cannot change the result.
        sources = [np.random.default_rng([*entropy, start + n]) for n in range(len(chunk))]
        return run(Trials(chunk, sources, method, target), tick)

    def chunks(size: int) -> Iterator[tuple[list[Population], int]]:
        return ((populations[start : start + size], start) for start in range(0, total, size))

    with progress(total) as tick:
        if n_jobs == 1:
            parts = [work(*chunk, tick) for chunk in chunks(size)]
        else:
            from joblib import Parallel, delayed, effective_n_jobs

            size, parts = min(size, ceil(total / effective_n_jobs(n_jobs))), []
            jobs = (delayed(work)(*chunk, lambda _: None) for chunk in chunks(size))
            for part in Parallel(n_jobs, return_as="generator", max_nbytes=None)(jobs):
                parts.append(part)
                tick(len(part["lower"]))
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}

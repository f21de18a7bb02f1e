"""Replay an audit from its first entry, and compare every step with the log."""

from itertools import islice
from typing import Any

from ..ledgers.cells import column_letters
from ..ledgers.ledger import read_ledger
from ..ledgers.sources import read_source
from .drawing import next_draws
from .evaluation import course
from .state import Result, State
from .store import Store

TOLERANCE = 1e-9  # logarithms may differ in the last digit between machines


def verify_log(store: Store) -> State:
    for name in store.log[0]["data"]:
        store.text(name)
    state = State(store, replayed=False)
    if sum(state.units) != state.total * 10 ** state.ledger["places"]:
        raise ValueError("verification failed: the items do not add up to the ledger's total")
    if state.identity != state.settings.identity(state.ledger):
        raise ValueError("verification failed: the settings are not those the audit started with")
    draws = next_draws(state.weights, state.settings.seed, state.certain)
    claims: list[tuple[int, int, list[float]]] = []

    def failed(number: int, how: str) -> ValueError:
        return ValueError(f"verification failed: log entry {number} {how}")

    def check_claims() -> None:
        # Until a value is corrected, one replay passes through all the earlier intervals.
        path = course(state)
        for number, used, (lower, upper) in claims:
            if not max(abs(path.lower[used] - lower), abs(path.upper[used] - upper)) <= TOLERANCE:
                raise failed(number, "states an interval that its results do not give")
        claims.clear()

    for number, entry in enumerate(store.log[1:], 2):
        positions, results = entry.get("positions", []), entry.get("results", [])
        if positions != list(islice(draws, len(positions))):
            raise failed(number, "holds draws that the seed does not give")
        if not all(1 <= draw <= len(state.drawn) for draw, *_ in results):
            raise failed(number, "holds a result for an item that was not drawn")
        if any(
            draw in state.results and not state.results[draw].agrees(Result(*result))
            for draw, *result in results
        ):
            if not entry.get("reason"):
                raise failed(number, "changes a result without a reason")
            check_claims()
        state.apply(entry)
        if results:
            claims.append((number, state.unbroken, entry["interval"]))
    check_claims()
    return state


def verify_ledger(store: Store, state: State, source: Any) -> None:
    summary, how = state.ledger, state.ledger["read_as"]
    options = {name: how[name] for name in ("sheet", "encoding", "separator")}
    try:
        same_file = read_source(source, **options).sha256 == summary["sha256"]
    except ValueError as error:
        raise ValueError(
            f"verification failed: the ledger does not read as it did: {error}"
        ) from None
    if not same_file:
        raise ValueError(
            "verification failed: this is not the ledger the audit started with, "
            f"whose SHA-256 is {summary['sha256']}"
        )

    def column(role: str) -> str | None:
        if how[role] is None:
            return None
        name = summary["columns"][how[role]]
        return name if name and summary["columns"].count(name) == 1 else column_letters(how[role])

    # Every decision is taken from the audit file, so that no guess of the reader has a say.
    ledger = read_ledger(
        source,
        amount=column("amount"),
        score=column("score"),
        decimal=how["decimal"],
        header_row=how["header_row"],
        skip_rows=summary["totals"]["rows"] + summary["skipped"]["rows"],
        keep_rows=state.rows + summary["negative"]["rows"],
        as_written=True,
        **options,
    )
    kept = state.rows, state.units, state.scores, store.cells(list(range(len(state.rows))))
    scale = 10 ** (
        summary["places"] - ledger.summary["places"]
    )  # a total may have had more decimals
    read = ledger.rows, [units * scale for units in ledger._units], ledger._scores, ledger._cells
    if read != kept:
        raise ValueError("verification failed: the audit's items are not those in the ledger")

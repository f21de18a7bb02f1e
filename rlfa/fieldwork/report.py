"""The report: one HTML page that needs nothing else, and runs no script."""

from decimal import Decimal
from math import ceil, floor, log10
from pathlib import Path
from typing import Any, NamedTuple

from ..ledgers.wording import Facts, ledger_facts, money
from .evaluation import evaluate
from .replay import Replay, checked_replay
from .state import NOT_FOUND, Result, State
from .store import Store
from .wording import percent, status_facts, target_in_words

MARK = '<meta name="generator" content="rlfa report">'
WIDTH, HEIGHT = 620, 240  # of the plot's data area


def is_report(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return MARK.encode() in file.read(300)


def facts_table(facts: Facts) -> str:
    return str(_template("facts.html").module.facts(facts))


class Particulars(NamedTuple):
    """What heads a working paper. A blank is left to fill in by hand."""

    entity: str
    period: str
    assertion: str
    preparer: str
    reviewer: str


def render(store: Store, particulars: Particulars) -> str:
    state = State(store)
    path, settings, ledger = checked_replay(state), state.settings, state.ledger
    evaluation = evaluate(state, path)
    id_at, used, draws = ledger["read_as"]["id"], state.unbroken, []
    for draw, cells in enumerate(store.cells(state.drawn), 1):
        result = state.results.get(draw)
        error = state.overstatement(draw) if result else 0
        hidden = ledger["read_as"]["amount"], ledger["read_as"]["score"], id_at
        details = [cell for column, cell in enumerate(cells) if cell and column not in hidden]
        draws.append(
            {
                "draw": draw,
                "row": state.row(draw),
                "item": " · ".join(([] if id_at is None else [cells[id_at]]) + details[:3]),
                "book": money(state.book(draw)),
                "audited": _shown(result),
                "error": money(abs(state.book(draw) - Decimal(_value(result)))) if error else "",
                "direction": "over" if error > 0 else "under" if error else "",
                "note": result.note if result else "",
                "waiting": bool(result) and draw > used,
            }
        )
    sampling = "by book amount, without replacement"
    if settings.tilt:
        sampling += (
            f", with {percent(Decimal(settings.tilt) / 1000)} of the weight tilted by the scores"
        )
    fixed = [
        ("Audit", state.identity),
        ("Started", store.log[0]["time"]),
        ("Target", target_in_words(state, evaluation.status.verdict)),
        ("Risk limit", percent(settings.delta)),
        ("Counted", "overstatements only" if settings.overstatement_only else "errors both ways"),
        ("Sampling", sampling),
        (
            "Scores",
            "used as control variates" if settings.control_variates else "not in the estimate",
        ),
        ("Betting rule", settings.rule),
        ("Seed", settings.seed),
        ("Ledger SHA-256", ledger["sha256"]),
        ("Log fingerprint", store.hashes[-1]),
        ("File format", f"version {store.version}"),
    ]
    if settings.audit_all_over:
        threshold = money(settings.audit_all_over, ledger["currency"])
        fixed.insert(5, ("Audited first", f"all {len(state.take_all):,} items over {threshold}"))
    if settings.budget:
        fixed.insert(3, ("Budget", f"{settings.budget:,} random draws"))
    set_aside = [
        (row, label, cell)
        for kind, label in {"negative": "negative", "totals": "total", "skipped": "skipped"}.items()
        for row, cell in zip(ledger[kind]["rows"], ledger[kind]["cells"])
    ]
    return _template("report.html").render(
        mark=MARK,
        name=ledger["file"],
        status=status_facts(state, evaluation),
        plot=_plot(path, state),
        reconciliation=ledger_facts(ledger, most_rows=None),
        set_aside=sorted(set_aside),
        settings=fixed,
        draws=draws,
        corrections=_corrections(store, state),
        risk=percent(settings.delta),
        overstatement_only=settings.overstatement_only,
        fingerprint=store.hashes[-1],
    )


def _template(name: str) -> Any:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    loader = PackageLoader("rlfa.fieldwork")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined).get_template(name)


def _value(result: Result | None) -> str:
    return "0" if result is None or result.audited == NOT_FOUND else result.audited


def _shown(result: Result | None) -> str:
    if result is None:
        return "pending"
    return NOT_FOUND if result.audited == NOT_FOUND else money(result.audited)


def _corrections(store: Store, state: State) -> list[tuple[Any, ...]]:
    latest: dict[int, Result] = {}
    corrections = []
    for entry in store.log:
        for draw, audited, note in entry.get("results", []):
            earlier, latest[draw] = latest.get(draw), Result(audited, note)
            if earlier and not earlier.agrees(latest[draw]):
                change = _shown(earlier), _shown(latest[draw])
                corrections.append((entry["time"], draw, state.row(draw), *change, entry["reason"]))
    return corrections


def _plot(path: Replay, state: State) -> dict[str, Any]:
    """The interval as a stepped band, scaled to show how it ends."""
    used, design = len(path.lower) - 1, state.settings.design
    top, last = min(1, 3 * max(path.upper[-1], design.target)), max(used, 1)

    def y(value: float) -> str:
        return f"{HEIGHT * (1 - min(value / top, 1)):.1f}"

    def edge(values: Any) -> list[str]:
        moves = [n for n in range(1, used + 1) if y(values[n]) != y(values[n - 1])]
        steps = [f"{WIDTH * n / last:.1f},{y(values[m])}" for n in moves for m in (n - 1, n)]
        return [f"0,{y(values[0])}", *steps, f"{WIDTH},{y(values[-1])}"]

    return {
        "band": " ".join(edge(path.upper) + edge(path.lower)[::-1]),
        "materiality": None if design.materiality is None else y(design.materiality),
        "x_ticks": [(WIDTH * n / last, f"{n:,.0f}") for n in _ticks(last) if n == int(n)],
        "y_ticks": [(y(value), f"{100 * value:.4g}%") for value in _ticks(top)],
    }


def _ticks(end: float) -> list[float]:
    power = 10 ** floor(log10(end / 6))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= end / 6)
    return [step * n for n in range(ceil(end / step) + 1) if step * n <= end * (1 + 1e-9)]

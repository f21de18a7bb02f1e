"""A ledger's reconciliation in plain words, for the terminal, notebooks and the report."""

from decimal import Decimal
from itertools import groupby
from typing import Any

from .cells import column_letters, quoted

Facts = list[tuple[str, str]]  # each is a label and its text


def money(amount: Decimal | str, currency: str = "") -> str:
    text = f"{Decimal(amount).copy_abs():,f}"
    sign = "-" if Decimal(amount) < 0 else ""
    return f"{sign}{currency}{text}" if len(currency) <= 1 else f"{sign}{text} {currency}"


def ranges(numbers: list[int], most: int | None = None) -> str:
    """As in 3, 7-9."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0])]
    texts = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return ", ".join(texts[:most]) + (", …" if most and len(texts) > most else "")


def counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}" + "s" * (number != 1)


def ledger_facts(ledger: dict[str, Any], most_rows: int | None = 8) -> Facts:
    how, currency = ledger["read_as"], ledger["currency"]
    reading = [
        f"{role} in column {column_letters(how[role])} ({quoted(ledger['columns'][how[role]])})"
        for role in ("amount", "id", "score")
        if how[role] is not None
    ]
    reading += [f"sheet {quoted(how['sheet'])}"] if how["sheet"] else []
    reading += [f"column names in row {how['header_row']}"] if how["header_row"] else []
    reading += [f"decimal mark {quoted(how['decimal'])}"] if how["decimal"] else []
    reading += [how["encoding"]] if how["encoding"] else []
    counts_rows = how["amount"] is None  # as in a test of controls
    items = f"{counted(ledger['items'], 'positive row')}, {money(ledger['total'], currency)}"
    facts = [
        ("Ledger", quoted(ledger["file"])),
        ("Read with", ", ".join(reading)),
        ("To audit", counted(ledger["items"], "row") if counts_rows else items),
    ]
    labels = {"negative": "Negative", "zero": "Zero"}
    labels["blank"] = "Empty" if counts_rows else "No amount"
    for kind, label in (labels | {"totals": "Total rows", "skipped": "Skipped"}).items():
        if rows := ledger[kind]["rows"]:
            worth = f", {money(ledger[kind]['total'], currency)}" if kind == "negative" else ""
            listed = f"{'row' if len(rows) == 1 else 'rows'} {ranges(rows, most_rows)}"
            facts.append((label, f"{len(rows):,} set aside{worth} ({listed})"))
    if counts_rows:
        return facts
    facts.append(("Net total", money(ledger["net"], currency)))
    own = "none found"
    if ledger["file_total"] is not None:
        gap = Decimal(ledger["difference"])
        agreement = f"DIFFERS from the net total by {money(gap, currency)}" if gap else "agrees"
        own = f"{money(ledger['file_total'], currency)}, which {agreement}"
    return [*facts, ("File's own total", own)]


def as_lines(facts: Facts) -> str:
    width = max(len(label) for label, _ in facts) + 2
    return "\n".join(f"{label + ':':<{width}}{text}" for label, text in facts)


def describe_ledger(ledger: dict[str, Any]) -> str:
    return as_lines(ledger_facts(ledger))

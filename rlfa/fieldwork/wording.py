"""The ledger and the status in plain words, shared by the terminal, notebooks and the report."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from itertools import groupby
from math import ceil
from typing import TYPE_CHECKING, Any

from .cells import column_letters, quoted
from .money import to_decimal

if TYPE_CHECKING:
    from .evaluation import Status
    from .state import State

Facts = list[tuple[str, str]]


def money(amount: Decimal | str, currency: str = "") -> str:
    text = f"{Decimal(amount).copy_abs():,f}"
    sign = "-" if Decimal(amount) < 0 else ""
    return f"{sign}{currency}{text}" if len(currency) <= 1 else f"{sign}{text} {currency}"


def percent(fraction: Decimal | str) -> str:
    return f"{(Decimal(fraction) * 100).normalize():f}%"


def percent_range(lower: float, upper: float) -> str:
    """Rounded outward."""
    low, high = (Decimal(repr(end)) * 100 for end in (lower, upper))
    step = Decimal("0.001")
    return f"{low.quantize(step, ROUND_FLOOR)}% to {high.quantize(step, ROUND_CEILING)}%"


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
    facts = [
        ("Ledger", quoted(ledger["file"])),
        ("Read with", ", ".join(reading)),
        (
            "To audit",
            f"{counted(ledger['items'], 'positive row')}, {money(ledger['total'], currency)}",
        ),
    ]
    labels = {"negative": "Negative", "zero": "Zero", "blank": "No amount"}
    for kind, label in (labels | {"totals": "Total rows", "skipped": "Skipped"}).items():
        if rows := ledger[kind]["rows"]:
            worth = f", {money(ledger[kind]['total'], currency)}" if kind == "negative" else ""
            listed = f"{'row' if len(rows) == 1 else 'rows'} {ranges(rows, most_rows)}"
            facts.append((label, f"{len(rows):,} set aside{worth} ({listed})"))
    facts.append(("Net total", money(ledger["net"], currency)))
    own = "none found"
    if ledger["file_total"] is not None:
        gap = Decimal(ledger["difference"])
        agreement = f"DIFFERS from the net total by {money(gap, currency)}" if gap else "agrees"
        own = f"{money(ledger['file_total'], currency)}, which {agreement}"
    return [*facts, ("File's own total", own)]


def target_in_words(state: "State") -> str:
    settings = state.settings
    size = settings.epsilon or settings.materiality or ""
    amount = to_decimal(ceil(state.target_amount * 100), 2)  # upward, like the upper bound
    worth = f"{percent(f'{float(size):.6g}')} ({money(amount, state.ledger['currency'])})"
    return f"an interval at most {worth} wide" if settings.epsilon else f"materiality of {worth}"


def status_facts(state: "State", status: "Status") -> Facts:
    def cash(amount: Decimal) -> str:
        return money(amount, state.ledger["currency"])

    subject = "overstatement" if state.settings.overstatement_only else "misstatement"
    verdict = {
        "continue": "Not finished: audit more items.",
        "accept": f"Accept: the {subject} does not exceed materiality.",
        "reject": f"Reject: the {subject} exceeds materiality.",
        "estimated": "Finished: the interval is as narrow as was asked.",
        "empty": "No conclusion: the draws ruled out every value, which happens by chance with at "
        "most the stated risk. Check the recorded amounts. Only the certain bounds are shown.",
    }[status.verdict]
    confidence = f"{percent(1 - Decimal(state.settings.delta))} confidence"
    if status.used == status.items:
        confidence = "exact: every item was audited"
    progress = (
        f"{status.drawn:,} of {counted(status.items, 'item')} drawn, {status.audited:,} audited"
    )
    facts = [
        ("Verdict", verdict),
        ("Target", target_in_words(state)),
        (
            subject.capitalize(),
            f"{cash(status.lower_amount)} to {cash(status.upper_amount)} of {cash(status.total)} "
            f"({percent_range(status.lower, status.upper)}; {confidence})",
        ),
        (
            "Errors found",
            f"{cash(status.overstated)} overstated and {cash(status.understated)} understated"
            + (" (not counted)" if state.settings.overstatement_only else " (both count)"),
        ),
        (
            "Once corrected",
            f"{cash(status.remaining_lower)} to {cash(status.remaining_upper)} would remain",
        ),
    ]
    if status.excess:
        beyond = "of the errors found lies beyond 100% of an item's book amount"
        facts.append(("Outside guarantee", f"{cash(status.excess)} {beyond}"))
    facts.append(("Progress", progress))
    if pending := [n for n in range(1, status.drawn + 1) if n not in state.results]:
        waiting = status.audited - status.used
        held = f"; the interval leaves out {counted(waiting, 'later result')} until then"
        facts.append(("Pending draws", ranges(pending, 8) + (held if waiting else "")))
    if not status.done:
        more = max(status.more_items - (status.audited - status.used), 1)
        basis = "are like those so far" if status.used > len(state.certain) else "are clean"
        rough = int(float(f"{more:.2g}")) if more < (status.items - status.audited) / 2 else more
        facts.append(("Still to audit", f"about {counted(rough, 'more item')}, if they {basis}"))
    return facts


def as_lines(facts: Facts) -> str:
    width = max(len(label) for label, _ in facts) + 2
    return "\n".join(f"{label + ':':<{width}}{text}" for label, text in facts)


def describe_ledger(ledger: dict[str, Any]) -> str:
    return as_lines(ledger_facts(ledger))

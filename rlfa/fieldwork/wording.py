"""An audit's status in plain words, shared by the terminal, notebooks and the report."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from math import ceil

from ..ledgers.money import to_decimal
from ..ledgers.wording import Facts, counted, money, ranges
from .evaluation import Status
from .state import State


def percent(fraction: Decimal | str) -> str:
    return f"{(Decimal(fraction) * 100).normalize():f}%"


def percent_range(lower: float, upper: float) -> str:
    """Rounded outward."""
    low, high = (Decimal(repr(end)) * 100 for end in (lower, upper))
    step = Decimal("0.001")
    return f"{low.quantize(step, ROUND_FLOOR)}% to {high.quantize(step, ROUND_CEILING)}%"


def target_in_words(state: State) -> str:
    settings = state.settings
    size = settings.epsilon or settings.materiality or ""
    amount = to_decimal(ceil(state.target_amount * 100), 2)  # upward, like the upper bound
    worth = f"{percent(f'{float(size):.6g}')} ({money(amount, state.ledger['currency'])})"
    return f"an interval at most {worth} wide" if settings.epsilon else f"materiality of {worth}"


def status_facts(state: State, status: Status) -> Facts:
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

"""An audit's status in plain words, shared by the terminal, notebooks and the report."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from fractions import Fraction
from math import ceil, floor

from ..ledgers.money import to_decimal
from ..ledgers.wording import Facts, counted, money, ranges
from .evaluation import Evaluation
from .state import State
from .status import Status


def percent(fraction: Decimal | str) -> str:
    return f"{(Decimal(fraction) * 100).normalize():f}%"


def percent_range(lower: float, upper: float) -> str:
    """Rounded outward."""
    low, high = (Decimal(repr(end)) * 100 for end in (lower, upper))
    step = Decimal("0.001")
    return f"{low.quantize(step, ROUND_FLOOR)}% to {high.quantize(step, ROUND_CEILING)}%"


def target_in_words(state: State, verdict: str) -> str:
    settings = state.settings
    size = settings.epsilon or settings.materiality or ""
    places = max(2, state.ledger["places"])
    # Rounded the same way as the end of the interval that decides, so that the two agree.
    rounded = floor if verdict == "reject" else ceil
    amount = to_decimal(rounded(state.target_amount * 10**places), places)
    worth = f"{percent(f'{float(size):.6g}')} ({money(amount, state.ledger['currency'])})"
    return f"an interval at most {worth} wide" if settings.epsilon else f"materiality of {worth}"


def status_facts(state: State, evaluation: Evaluation) -> Facts:
    status, settings = evaluation.status, state.settings

    def cash(amount: Decimal) -> str:
        return money(amount, state.ledger["currency"])

    subject = "overstatement" if settings.overstatement_only else "misstatement"
    confidence = f"{percent(1 - Decimal(settings.delta))} confidence"
    if status.used == status.items:
        confidence = "exact: every item was audited"
    # A reader wants all of the misstatement, so known error beyond book amounts is added in.
    least, most = status.lower_amount + status.excess, status.upper_amount + status.excess
    excess_share = float(status.excess / status.total)
    shares = percent_range(status.lower + excess_share, status.upper + excess_share)
    interval = f"{cash(least)} to {cash(most)} of {cash(status.total)} ({shares}; {confidence})"
    if status.verdict == "reject" and Fraction(least) <= state.target_amount:
        interval = f"more than {interval}"  # the lower end itself is ruled out
    found = f"{cash(status.overstated)} overstated and {cash(status.understated)} understated"
    found += " (not counted)" if settings.overstatement_only else " (both count)"
    remaining = f"{cash(status.remaining_lower)} to {cash(status.remaining_upper)} would remain"
    facts = [
        ("Verdict", _verdict(state, evaluation, subject)),
        ("Target", target_in_words(state, status.verdict)),
        (subject.capitalize(), interval),
        ("Errors found", found),
        ("Once corrected", remaining),
    ]
    if status.excess:
        beyond = (
            f"{cash(status.excess)} of the errors found lies beyond 100% of an item's book amount. "
            "It is counted above, but the guarantee does not cover such error in unaudited items"
        )
        facts.append(("Outside guarantee", beyond))
    facts += _progress(state, status)
    return facts + _choices(state, status) if status.verdict == "undecided" else facts


def _verdict(state: State, evaluation: Evaluation, subject: str) -> str:
    status = evaluation.status
    unfinished = "Undecided" if status.verdict == "undecided" else "Not finished"
    if evaluation.withheld:
        projected = money(_projected(state, status), state.ledger["currency"])
        return (
            f"{unfinished}: Accept is withheld. The interval is within materiality, but the "
            f"projected {subject} is {projected}, which is over it. That is what the ledger holds "
            "if the rest is like the sample. Audit more items."
        )
    return {
        "continue": "Not finished: audit more items.",
        "undecided": "Undecided: the budget is spent, and the target is not reached. The interval "
        "below is still valid.",
        "accept": f"Accept: the {subject} does not exceed materiality.",
        "reject": f"Reject: the {subject} exceeds materiality.",
        "estimated": "Finished: the interval is as narrow as was asked.",
        "empty": "No conclusion: the draws ruled out every value, which happens by chance with at "
        "most the stated risk. Check the recorded amounts. Only the certain bounds are shown.",
    }[status.verdict]


def _projected(state: State, status: Status) -> Decimal:
    if state.settings.overstatement_only:
        return status.projected_overstatement
    return status.projected_overstatement + status.projected_understatement


def _choices(state: State, status: Status) -> Facts:
    """For an audit whose budget is spent."""
    projected = money(_projected(state, status), state.ledger["currency"])
    choices = "(1) Draw more items: the guarantee still holds. (2) Report the interval as it is."
    if state.settings.materiality:
        choices += (
            " (3) Have the errors found corrected, and judge what would remain. Do not start a "
            "new audit in the hope of a better sample: that voids the guarantee."
        )
    return [("Projected", f"{projected}, if the rest is like the sample"), ("Choices", choices)]


def _progress(state: State, status: Status) -> Facts:
    drawn = f"{status.drawn:,} of {counted(status.items, 'item')} drawn"
    facts = [("Progress", f"{drawn}, {status.audited:,} audited")]
    if status.budget is not None:
        made = max(status.drawn - len(state.take_all), 0)
        facts.append(("Budget", f"{counted(status.budget, 'random draw')}, {made:,} made"))
    waiting = status.audited - status.used  # results that come after a pending draw
    if pending := [n for n in range(1, status.drawn + 1) if n not in state.results]:
        text = ranges(pending, 8)
        if waiting:
            text += (
                f"; until then, {counted(waiting, 'later result')} can count as known amounts, "
                "but not as evidence about the other items"
            )
        facts.append(("Pending draws", text))
    if not status.done:
        forecast = status.more_items_low, status.more_items, status.more_items_high
        left = status.items - status.audited
        low, median, high = (_roughly(max(more - waiting, 1), left) for more in forecast)
        spread = f" (probably {low:,} to {high:,})" if low < high else ""
        has_evidence = any(draw > len(state.take_all) for draw in state.results)
        basis = "are like those so far" if has_evidence else "are clean"
        text = f"about {counted(median, 'more item')}{spread}, if they {basis}"
        facts.append(("Still to audit", text))
    return facts


def _roughly(items: int, left: int) -> int:
    """To two digits, unless that is most of what is `left`."""
    return int(float(f"{items:.2g}")) if items < left / 2 else items

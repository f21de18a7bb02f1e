"""What is fixed when an audit starts."""

import json
import re
import secrets
from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import Any

from ..ledgers.cells import quoted
from ..ledgers.ledger import Ledger
from ..ledgers.money import read_amount
from ..method import Method
from ..target import SMALLEST_TARGET, Target
from .drawing import TILT_UNIT
from .store import digest

# A stored audit names its rule, and a released rule never changes: a better bet, or any change to
# the cells or to β, gets a new entry here while the old behaviour stays reachable.
RULES = {"deadline/1": Method(bet="deadline")}
CURRENT_RULE = "deadline/1"
DEFAULT_TILT = 0.15
MOST_TILT = 0.9


@dataclass(frozen=True)
class Settings:
    epsilon: str | None  # exact decimal fractions of the positive total
    materiality: str | None
    delta: str
    seed: str
    rule: str
    control_variates: bool
    tilt: int  # in thousandths
    audit_all_over: str | None
    overstatement_only: bool

    @property
    def target(self) -> Target:
        epsilon, materiality = (
            None if size is None else float(size) for size in (self.epsilon, self.materiality)
        )
        return Target(epsilon, materiality, float(self.delta))

    def __post_init__(self) -> None:
        _ = self.target  # raises if out of range
        if self.rule not in RULES:
            raise ValueError(f"this audit uses the betting rule {self.rule}: it needs a newer rlfa")

    def identity(self, ledger: dict[str, Any]) -> str:
        """Stamped on worksheets. The same settings on the same ledger are the same audit."""
        fixed = [asdict(self), ledger["sha256"], ledger["read_as"], ledger["total"]]
        return "rlfa-" + digest(json.dumps(fixed))[:12]


def settle(
    ledger: Ledger,
    targets: dict[str, Any],
    delta: Any,
    seed: Any,
    method: Method | None,
    tilt: Any,
    audit_all_over: Any,
    overstatement_only: bool,
) -> Settings:
    given = {name: value for name, value in targets.items() if value is not None}
    if len(given) != 1:
        raise ValueError(
            "give exactly one of --epsilon, --materiality, --epsilon-amount and "
            f"--materiality-amount, not {len(given)}"
        )
    ((name, value),) = given.items()
    option = "--" + name.replace("_", "-")
    if name.endswith("_amount"):
        size = read_amount(option, value) / ledger.total
        if not SMALLEST_TARGET <= float(size) < 1:
            raise ValueError(
                f"{option} {value} must be at least {SMALLEST_TARGET:.2%} of the positive total, "
                f"{ledger.total:,}, and less than that total"
            )
    else:
        size = _fraction(option, value)
    method = _checked(method)
    share = _fraction(
        "--tilt", DEFAULT_TILT * (method.sampling == "tilted") if tilt is None else tilt
    )
    if float(share) > MOST_TILT or (share * TILT_UNIT) % 1:
        raise ValueError(f"--tilt {tilt} must be from 0 to {MOST_TILT}, in steps of 0.001")
    has_scores = ledger._scores is not None
    if (share or method.control_variates) and not has_scores:
        raise ValueError("tilted sampling and control variates need scores: give --score")
    seed = secrets.token_hex(16) if seed is None else str(seed)
    if not seed.strip() or not seed.isprintable():
        raise ValueError(f"--seed {quoted(seed)} must be some printable text")
    if audit_all_over is not None:
        audit_all_over = f"{read_amount('--audit-all-over', audit_all_over):f}"
    risk = _fraction("--delta", delta)
    if risk > Decimal("0.5"):
        raise ValueError(f"--delta {delta} is the risk, not the confidence: write {1 - risk}")
    return Settings(
        epsilon=f"{size:f}" if name.startswith("epsilon") else None,
        materiality=f"{size:f}" if name.startswith("materiality") else None,
        delta=f"{risk:f}",
        seed=seed,
        rule=CURRENT_RULE,
        control_variates=method._controlled(has_scores),
        tilt=int(share * TILT_UNIT),
        audit_all_over=audit_all_over,
        overstatement_only=bool(overstatement_only),
    )


def _fraction(option: str, value: Any) -> Decimal:
    """From 0.02, "0,02" or "2%"."""
    text = str(value).strip().replace(",", ".")
    match = re.fullmatch(r"((?:\d+\.?\d*|\.\d+)(?:e-\d\d?)?)\s*(%?)", text, re.ASCII)
    if not match:
        raise ValueError(f"{option} {quoted(str(value))} must be a fraction like 0.02, or 2%")
    number = Decimal(match[1]) / (100 if match[2] else 1)
    if number >= 1:
        money = f", or for money use {option}-amount" if option[2] in "em" else ""
        hint = "" if match[2] else f": for a percentage write {text}%{money}"
        raise ValueError(f"{option} {value} must be under 1 (100%){hint}")
    return number


def _checked(method: Method | None) -> Method:
    if method is None:
        return Method()
    if isinstance(method, Method) and method.grid is not None:
        raise ValueError("Method.paper() rounds inward and has no guarantee: leave out method")
    allowed = [
        Method(sampling=sampling, control_variates=controlled)
        for sampling in ("prop_m", "tilted")
        for controlled in (None, True, False)
    ]
    if method not in allowed:
        raise ValueError(
            "a real audit must replay from its file, so its method may differ from Method() only "
            f"by sampling='tilted' or control_variates, not {method!r}"
        )
    return method

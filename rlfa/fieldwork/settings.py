"""What is fixed when an audit starts."""

import json
import re
import secrets
from dataclasses import asdict, dataclass, fields
from decimal import Decimal
from typing import Any

from .._checks import count
from ..engine.design import SMALLEST_TARGET, Design, checked_design
from ..ledgers.cells import quoted
from ..ledgers.ledger import Ledger
from ..ledgers.money import read_amount
from ..method import Method
from .drawing import TILT_UNIT, require_drawable, sampling_weights, take_all_items
from .rules import RULES, rule_for_new_audit
from .store import digest

DEFAULT_TILT = 0.15
MOST_TILT = 0.9


@dataclass(frozen=True)
class Settings:
    """A field added later needs a default, which is what older audits meant by leaving it out."""

    epsilon: str | None  # exact decimal fractions of the positive total
    materiality: str | None
    delta: str
    seed: str
    rule: str
    control_variates: bool
    tilt: int  # in thousandths
    audit_all_over: str | None
    overstatement_only: bool
    budget: int | None = None  # random draws; take-all items do not count

    def __post_init__(self) -> None:
        if self.rule not in RULES:
            raise ValueError(f"this audit uses the betting rule {self.rule}: it needs a newer rlfa")
        _ = self.design  # raises if a value is out of range

    @classmethod
    def from_stored(cls, stored: dict[str, Any]) -> "Settings":
        if unknown := stored.keys() - {field.name for field in fields(cls)}:
            raise ValueError(f"this audit has the setting {min(unknown)}: it needs a newer rlfa")
        return cls(**stored)

    def to_stored(self) -> dict[str, Any]:
        """A field that has its default is left out, so that older releases can read the rest."""
        defaults = {field.name: field.default for field in fields(self)}
        return {name: value for name, value in asdict(self).items() if value != defaults[name]}

    @property
    def design(self) -> Design:
        """The target and the risk, as the engine takes them."""
        epsilon = None if self.epsilon is None else float(self.epsilon)
        materiality = None if self.materiality is None else float(self.materiality)
        return checked_design(None, epsilon, materiality, float(self.delta))

    def weights(self, units: list[int], scores: list[int] | None, places: int) -> list[int]:
        """Each item's sampling weight."""
        left_out = []
        if not RULES[self.rule].tilt_counts_take_all:
            left_out = take_all_items(units, places, self.audit_all_over)
        return sampling_weights(units, scores, self.tilt, left_out)


def audit_identity(stored_settings: dict[str, Any], ledger: dict[str, Any]) -> str:
    """Stamped on worksheets. The same settings on the same ledger are the same audit.

    It hashes the settings as they were stored, so a field added to `Settings` cannot change it.
    """
    fixed = [stored_settings, ledger["sha256"], ledger["read_as"], ledger["total"]]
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
    budget: Any,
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
        size = read_share(option, value, money_option=True)
    method = _checked(method)
    share = read_share(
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
    settings = Settings(
        epsilon=f"{size:f}" if name.startswith("epsilon") else None,
        materiality=f"{size:f}" if name.startswith("materiality") else None,
        delta=f"{read_risk(delta):f}",
        seed=seed,
        rule=rule_for_new_audit(
            tilted=share > 0, has_take_all=audit_all_over is not None, has_budget=budget is not None
        ),
        control_variates=method._controlled(has_scores),
        tilt=int(share * TILT_UNIT),
        audit_all_over=audit_all_over,
        overstatement_only=bool(overstatement_only),
        budget=None if budget is None else count("--budget", budget),
    )
    weights = settings.weights(ledger._units, ledger._scores, ledger.summary["places"])
    require_drawable(sum(weights))
    return settings


def read_risk(delta: Any) -> Decimal:
    risk = read_share("--delta", delta)
    if risk > Decimal("0.5"):
        raise ValueError(f"--delta {delta} is the risk, not the confidence: write {1 - risk}")
    return risk


def read_share(option: str, value: Any, money_option: bool = False) -> Decimal:
    """From 0.02, "0,02" or "2%"."""
    text = str(value).strip().replace(",", ".")
    match = re.fullmatch(r"((?:\d+\.?\d*|\.\d+)(?:e-\d\d?)?)\s*(%?)", text, re.ASCII)
    if not match:
        raise ValueError(f"{option} {quoted(str(value))} must be a fraction like 0.02, or 2%")
    number = Decimal(match[1]) / (100 if match[2] else 1)
    if number >= 1:
        money = f", or for money use {option}-amount" if money_option else ""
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

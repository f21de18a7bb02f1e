"""An audit as its log leaves it: the items, the draws so far and the latest result of each."""

from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from math import floor
from typing import Any, NamedTuple

from ..ledgers.money import to_decimal
from .drawing import sampling_weights
from .settings import Settings
from .store import Entry, Store

NOT_FOUND = "not found"


class Result(NamedTuple):
    audited: str  # an exact decimal, or NOT_FOUND
    note: str

    @property
    def value(self) -> Fraction:
        return Fraction(0 if self.audited == NOT_FOUND else self.audited)

    def agrees(self, other: "Result") -> bool:
        lost = self.audited == NOT_FOUND, other.audited == NOT_FOUND
        return self.value == other.value and lost[0] == lost[1]


class State:
    def __init__(self, store: Store, replayed: bool = True) -> None:
        self.settings = Settings(**store.log[0]["settings"])
        self.identity: str = store.log[0]["audit"]
        self.ledger: dict[str, Any] = store.data("ledger")
        self.rows: list[int] = store.data("rows")
        self.units: list[int] = store.data("units")
        self.scores: list[int] | None = store.data("scores")
        self.total = Fraction(self.ledger["total"])
        self.drawn: list[int] = []  # positions among the items; draw n is at index n − 1
        self.results: dict[int, Result] = {}  # by draw number
        for entry in store.log[1:] if replayed else ():
            self.apply(entry)

    def apply(self, entry: Entry) -> None:
        self.drawn += entry.get("positions", [])
        for draw, audited, note in entry.get("results", []):
            self.results[draw] = Result(audited, note)

    @property
    def unbroken(self) -> int:
        """How many draws are finished before the first that is not."""
        return next(n for n in range(len(self.results) + 1) if n + 1 not in self.results)

    @property
    def target_amount(self) -> Fraction:
        """ε or materiality as money. Rounding undoes the division of a target typed as money."""
        size = self.settings.epsilon or self.settings.materiality or 0
        return round(Fraction(size) * self.total, 12)

    @cached_property
    def weights(self) -> list[int]:
        return sampling_weights(self.units, self.scores, self.settings.tilt)

    @cached_property
    def certain(self) -> list[int]:
        """The items that are all audited first, in ledger order."""
        if self.settings.audit_all_over is None:
            return []
        limit = floor(Fraction(self.settings.audit_all_over) * 10 ** self.ledger["places"])
        return [position for position, units in enumerate(self.units) if units > limit]

    def row(self, draw: int) -> int:
        return self.rows[self.drawn[draw - 1]]

    def book(self, draw: int) -> Decimal:
        return to_decimal(self.units[self.drawn[draw - 1]], self.ledger["places"])

    def overstatement(self, draw: int) -> Fraction:
        """Negative for an understatement."""
        return Fraction(self.book(draw)) - self.results[draw].value

    def misstatement(self, draw: int) -> Fraction:
        """By absolute size, and before the cap at the book amount."""
        error = self.overstatement(draw)
        return max(error, Fraction(0)) if self.settings.overstatement_only else abs(error)

    def counted(self, draw: int) -> Fraction:
        """The part that the guarantee covers."""
        return min(self.misstatement(draw), Fraction(self.book(draw)))

    def fraction(self, draw: int) -> Fraction:
        return self.counted(draw) / Fraction(self.book(draw))

"""An audit as its log leaves it: the items, the draws so far and the latest result of each."""

from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from ..ledgers.money import to_decimal
from .drawing import take_all_items
from .rules import RULES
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


class Logged(NamedTuple):
    """An interval as the log states it."""

    entry: int  # the log entry's number, from 1
    used: int  # how many draws it rests on
    interval: list[float]


class State:
    def __init__(self, store: Store, replayed: bool = True) -> None:
        self.settings = Settings.from_stored(store.log[0]["settings"])
        self.rule = RULES[self.settings.rule]
        self.identity: str = store.log[0]["audit"]
        self.ledger: dict[str, Any] = store.data("ledger")
        self.rows: list[int] = store.data("rows")
        self.units: list[int] = store.data("units")
        self.scores: list[int] | None = store.data("scores")
        self.total = Fraction(self.ledger["total"])
        self.drawn: list[int] = []  # positions among the items; draw n is at index n − 1
        self.results: dict[int, Result] = {}  # by draw number
        self.logged: Logged | None = None  # the latest
        self.entries = 1
        for entry in store.log[1:] if replayed else ():
            self.apply(entry)

    def apply(self, entry: Entry) -> None:
        self.entries += 1
        self.drawn += entry.get("positions", [])
        for draw, audited, note in entry.get("results", []):
            self.results[draw] = Result(audited, note)
        if "interval" in entry:
            self.logged = Logged(self.entries, self.unbroken, entry["interval"])

    @property
    def unbroken(self) -> int:
        """How many draws are finished before the first that is not."""
        return next(n for n in range(len(self.results) + 1) if n + 1 not in self.results)

    @property
    def target_amount(self) -> Fraction:
        """ε or materiality as money. Rounding undoes the division of a target typed as money."""
        size = self.settings.epsilon or self.settings.materiality or 0
        return round(Fraction(size) * self.total, max(12, self.ledger["places"] + 6))

    @cached_property
    def weights(self) -> list[int]:
        return self.settings.weights(self.units, self.scores, self.ledger["places"])

    @cached_property
    def take_all(self) -> list[int]:
        """The items that are all audited first, in ledger order."""
        return take_all_items(self.units, self.ledger["places"], self.settings.audit_all_over)

    @property
    def last_draw_in_budget(self) -> int | None:
        if self.settings.budget is None:
            return None
        return min(len(self.take_all) + self.settings.budget, len(self.units))

    @property
    def found(self) -> Fraction:
        """The misstatement in all recorded results, each up to its item's book amount."""
        return sum(map(self.counted, self.results), Fraction(0))

    @property
    def excess(self) -> Fraction:
        """The recorded misstatement beyond that."""
        return sum(map(self.misstatement, self.results), Fraction(0)) - self.found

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

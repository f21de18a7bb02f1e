"""Tell total rows from real ones, by three signs: a label, the arithmetic, and gaps in the row.

One sign is never enough: "Total Roofing" is a supplier, and 100 + 200 may be followed by 300.
"""

import re
from collections.abc import Iterator, Sequence
from enum import Enum
from itertools import accumulate, pairwise
from typing import NamedTuple

from .cells import Rows
from .money import is_money

WORDS = (
    r"(?:(?:grand|sub|sous|net|page|report|running)[ -]?)?total(?:s|e|es|t)?(?: g[ée]n[ée]ral)?|"
    r"sum|summa|(?:zwischen|gesamt|end)?summe|gesamt(?:betrag|ergebnis)?|insgesamt|"
    r"(?:sub|eind)?totaal|suma|razem|celkem|итого|合計|合计|小計|übertrag|"
    r"(?:balance )?(?:carried|brought) forward|(?:opening|closing) balance"
)
LABEL = re.compile(rf"^\W*(?:{WORDS})\b|\b(?:{WORDS})\W*$", re.IGNORECASE)
YEAR = re.compile(r"(199|20[0-4])\d")
FOOTER_ROWS = 200  # the most rows of counts, checks and summaries expected under a last total


class Kind(Enum):
    ITEM, TOTAL, UNCLEAR = range(3)


class Signs(NamedTuple):
    label: str | None  # the labelled cell less its total word: "Rent" or ""; None if no label
    leads: bool  # a plain label in the first column, or one that names the group above it
    summed: int  # how many rows the amount is the sum of; 0 if it is no such sum
    gaps: bool  # a column that is usually filled is blank
    sparse: bool  # half of those are
    bare: bool  # nothing is filled but the label and other sums
    columns: int  # how many other columns are usually filled
    last: bool
    precedent: bool  # the file has had a total already


def judge(row: Signs) -> Kind:
    convincing = row.summed > 1 or (row.summed == 1 and (row.precedent or row.label == ""))
    if row.label is None:
        if row.bare:
            return (
                Kind.TOTAL if convincing else Kind.UNCLEAR if row.summed or row.last else Kind.ITEM
            )
        suspect = row.sparse or (row.last and not row.columns)
        return Kind.UNCLEAR if suspect and row.summed > 1 else Kind.ITEM
    # With a single column of text, a total has no gaps to show.
    thin = row.sparse or row.bare or row.columns <= 1
    if row.summed:
        if row.leads or (convincing and (thin or (row.gaps and not row.label))):
            return Kind.TOTAL
        return Kind.UNCLEAR if thin or row.gaps or (row.summed > 1 and not row.label) else Kind.ITEM
    if not row.label and (thin or row.leads):
        return Kind.TOTAL if row.last else Kind.UNCLEAR  # the file's own total, and it disagrees
    return Kind.UNCLEAR if row.bare or (row.sparse and row.last) else Kind.ITEM


class Layout:
    """What an ordinary row looks like, apart from its amount."""

    def __init__(self, sample: Rows, amount: int) -> None:
        half = len(sample) / 2
        self.others = [column for column in range(len(sample[0])) if column != amount]
        ever_filled = list(map(any, zip(*sample)))  # spares the counting of many blank columns
        used = [column for column in self.others if ever_filled[column]]
        self.usual = [c for c in used if sum(bool(row[c]) for row in sample) >= half]
        # Columns in which a total row may hold sums of its own.
        later = (column for column in used if column != self.others[0])
        self.summable = {c for c in later if sum(is_money(row[c]) for row in sample) >= half}

    def stands_out(self, row: list[str]) -> bool:
        """A quick test, which nearly every row of a long ledger fails."""
        if "" in row and not all(map(row.__getitem__, self.usual)):
            return True
        first = row[self.usual[0]] if self.usual else "0"
        return not first[-1].isdigit() and bool(LABEL.match(first))

    def signs(self, row: list[str], previous: list[str]) -> Signs:
        """All but those that depend on the amounts and the row's place."""
        column = next((c for c in self.others if LABEL.search(row[c])), None)
        label, leads = None, False
        if column is not None:
            label = LABEL.sub("", row[column]).strip(" :-")
            group = previous[column].casefold() if previous else None
            leads = label.casefold() == group if label else column == self.others[0]
        blanks = sum(not row[c] for c in self.usual)
        rest = (c for c in self.others if row[c] and c != column)
        bare = blanks > 0 and all(c in self.summable and is_money(row[c]) for c in rest)
        sparse = blanks > 0 and 2 * blanks >= len(self.usual)
        return Signs(label, leads, 0, blanks > 0, sparse, bare, len(self.usual), False, False)


def find_totals(
    body: Rows, units: Sequence[int | None], amount: int, tolerance: int, kept: set[int]
) -> tuple[dict[int, bool], list[int]]:
    """The total rows, each with whether it stands for the whole ledger, and the doubtful rows.

    Sums agree if within `tolerance`. Rows in `kept` are items whatever they look like.
    """
    valued = [at for at, value in enumerate(units) if value]
    if len(valued) < 2:
        return {}, []
    layout = Layout([body[at] for at in valued[:: len(valued) // 2000 + 1]], amount)
    totals: dict[int, bool] = {}
    doubtful: set[int] = set()
    odd: dict[int, Signs] = {}  # the totals, and the items with blanks where others have none
    running, items, precedent = 0, 0, False
    previous: list[str] = []
    # A sum may begin at the top, after a total or after a gap: the running sum and count at each.
    top = since_total = since_gap = (0, 0)
    after_totals = {0: 0}
    for at in valued:
        row, value, last = body[at], units[at] or 0, at == valued[-1]
        if units[at - 1] is None:
            since_gap = running, items
        start, summed = running - value, 0
        if tolerance or start == since_gap[0] or start in after_totals:
            for opening, before in (since_gap, since_total, top):
                if abs(opening - start) <= tolerance and items > before:
                    summed = items - before
        suspect = summed or last or start in after_totals or layout.stands_out(row)
        if suspect and at not in kept:
            signs = layout.signs(row, previous)
            if not summed and (signs.label is not None or signs.bare):
                summed = items - after_totals.get(start, items)
            if not summed and signs.label is not None and (signs.gaps or not signs.label):
                summed = _rows_below(units, at, everything=not items and not totals)
            kind = judge(signs._replace(summed=summed, last=last, precedent=precedent))
            if kind is not Kind.ITEM or signs.sparse or (signs.gaps and not row[layout.usual[0]]):
                odd[at] = signs
            if kind is Kind.UNCLEAR:
                doubtful.add(at)
            # A doubtful sum counts as a total here, so that one refusal can list them all.
            if kind is Kind.TOTAL or (kind is Kind.UNCLEAR and summed):
                totals[at] = (last and summed in (0, items)) or summed == len(valued) - 1
                precedent = precedent or kind is Kind.TOTAL
                since_total = since_gap = running, items
                after_totals[running] = items
                continue
        running, items, previous = running + value, items + 1, row
    doubtful.update(_doubts_in_hindsight(units, odd, totals))
    if _is_a_year_heading(body, amount, valued):
        doubtful.add(valued[0])
    if valued[-1] in odd and body[valued[-1]][amount] == str(items - 1):  # a count of the rows
        doubtful.add(valued[-1])
    return totals, sorted(doubtful - kept)


def _doubts_in_hindsight(
    units: Sequence[int | None], odd: dict[int, Signs], totals: dict[int, bool]
) -> Iterator[int]:
    final = max(totals, default=len(units))
    footers = final in odd and not odd[final].label and final > len(units) - FOOTER_ROWS
    if any(signs.bare and at not in totals for at, signs in odd.items()):
        # Where items can be bare too, a bare sum may be a coincidence.
        yield from (at for at in totals if odd[at].label is None and not totals[at])
    for at, following in pairwise([*odd, len(units)]):
        below = list(filter(None, units[at + 1 : following]))
        heads_a_group = len(below) > 1 and sum(below) == units[at]
        if at not in totals and (heads_a_group or (footers and at > final)):
            yield at


def _is_a_year_heading(body: Rows, amount: int, valued: list[int]) -> bool:
    """As in "Amount" over "2025": a first row with no other digits, unlike the row after it."""
    if valued[0] or not YEAR.fullmatch(body[0][amount]):
        return False
    first, second = (
        any(re.search(r"\d", cell) and not YEAR.fullmatch(cell) for cell in row[:amount])
        for row in (body[0], body[valued[1]])
    )
    return second and not first


def _rows_below(units: Sequence[int | None], at: int, everything: bool) -> int:
    """Some reports put a total above its rows. How many rows below add up to this one, or 0."""
    below = filter(None, units[at + 1 : None if everything else at + 1000])
    sums = enumerate(accumulate(below), 1)
    return next((count for count, running in sums if running == units[at] and count > 1), 0)

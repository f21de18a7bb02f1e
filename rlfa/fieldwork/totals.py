"""Tell total rows from real ones, by three signs: a label, the arithmetic, and gaps in the row.

One sign is never enough: "Total Roofing" is a supplier, and 100 + 200 may be followed by 300.
"""

import re
from collections.abc import Callable, Sequence
from enum import Enum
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


class Kind(Enum):
    ITEM, TOTAL, UNCLEAR = range(3)


class Signs(NamedTuple):
    label: str | None  # what is left of the labelled cell without its total word; None if no label
    label_leads: bool  # the label is in the first column, or names the group above it
    summed: int  # how many rows the amount is the sum of; 0 if it is no such sum
    gaps: bool  # a column that is usually filled is blank
    bare: bool  # nothing is filled but numbers and the label
    described: int  # how many other columns are usually filled
    last: bool


def judge(signs: Signs) -> Kind:
    label, leads, summed, gaps, bare, described, last = signs
    if label is None:
        if summed > 1 and (gaps or not described):
            return Kind.TOTAL if bare and gaps else Kind.UNCLEAR
        return Kind.UNCLEAR if bare and gaps and (summed or last) else Kind.ITEM
    # With a single column of text, a total has no gaps to show.
    thin = gaps or described <= 1
    if summed:
        if gaps or (leads and (summed > 1 or thin)) or (thin and summed > 1):
            return Kind.TOTAL
        return Kind.UNCLEAR if thin or (summed > 1 and not label) else Kind.ITEM
    if not label and (thin or leads):
        return Kind.TOTAL if last else Kind.UNCLEAR  # the file's own total, and it disagrees
    return Kind.UNCLEAR if gaps and (bare or last) else Kind.ITEM


def find_totals(
    body: Rows,
    units: Sequence[int | None],
    amount: int,
    tolerance: int,
    kept: set[int],
    refuse: Callable[[int], ValueError],
) -> dict[int, bool]:
    """The index of each total row, and whether it stands for the whole ledger.

    Sums agree if within `tolerance`. Rows in `kept` are items whatever they look like.
    """
    valued = [at for at, value in enumerate(units) if value]
    if len(valued) < 2:
        return {}
    others = [column for column in range(len(body[0])) if column != amount]
    sample = [body[at] for at in valued[:: len(valued) // 2000 + 1]]
    usual = [c for c in others if sum(bool(row[c]) for row in sample) >= len(sample) / 2]
    worded = [c for c in usual if 2 * sum(is_money(row[c]) for row in sample) < len(sample)]
    everything = sum(filter(None, units))
    totals: dict[int, bool] = {}
    # A sum may begin at the top, after a total or after a gap: (running sum, rows) at each.
    running, rows, previous = 0, 0, valued[0]
    top = since_total = since_gap = (0, 0)
    after_totals = {0: 0}
    for at in valued:
        row, value = body[at], units[at] or 0
        if units[at - 1] is None:
            since_gap = running, rows
        start, summed = running - value, 0
        for opening, before in (since_gap, since_total, top):
            if abs(opening - start) <= tolerance and rows > before:
                summed = rows - before
        gaps, last = not all(map(row.__getitem__, usual)), at == valued[-1]
        suspect = summed or gaps or last or not rows or start in after_totals
        if at not in kept and (suspect or (usual and LABEL.search(row[usual[0]]))):
            column = next((c for c in others if LABEL.search(row[c])), None)
            label = None if column is None else LABEL.sub("", row[column]).strip(" :-")
            if label is not None and not summed:
                if start in after_totals:
                    summed = rows - after_totals[start]
                elif not label or gaps:
                    summed = _heads_rows_below(units, at, valued, everything, not rows)
            leads = column is not None and (
                label.casefold() == body[previous][column].casefold() and rows > 0
                if label
                else column == others[0]
            )
            texts = [c for c in others if row[c] and c != column]
            bare = all(is_money(row[c]) and c not in worded and c != others[0] for c in texts)
            kind = judge(Signs(label, leads, summed, gaps, bare, len(usual), last))
            if kind is Kind.UNCLEAR:
                raise refuse(at)
            if kind is Kind.TOTAL:
                closing = last and (not summed or summed == rows)
                totals[at] = closing or (not rows and summed == len(valued) - 1)
                since_total = since_gap = running, rows
                after_totals[running] = rows
                continue
        running, rows, previous = running + value, rows + 1, at
    return totals


def _heads_rows_below(
    units: Sequence[int | None], at: int, valued: list[int], everything: int, is_first: bool
) -> int:
    """Some reports put a total above its rows. How many rows below add up to this one, or 0."""
    value = units[at] or 0
    if is_first and everything == 2 * value:
        return len(valued) - 1
    running = 0
    for count, below in enumerate(filter(None, units[at + 1 : at + 1000]), 1):
        running += below
        if running == value:
            return count if count > 1 else 0
    return 0

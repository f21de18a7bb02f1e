"""A list read for a test of controls. Every row counts as one, and no amount is needed."""

import re
from itertools import islice
from statistics import median

from .cells import Rows, quoted
from .columns import SAMPLE_ROWS
from .money import MoneyColumn, is_money
from .totals import LABEL, WORDS
from .wording import ranges

DIGIT = re.compile(r"\d")
BARE_LABEL = re.compile(rf"(?:^|\t)(?:{WORDS}):?(?:$|\t)", re.IGNORECASE)


def find_list_header(rows: Rows) -> int:
    """The index of the first row that is as full as the rest. Only plain titles may be above it."""
    usual = _usual_width(rows)
    at = next(at for at, row in enumerate(rows) if _width(row) >= min(usual, 2))
    if _width(rows[at]) < usual or any(map(is_money, rows[at])):
        raise ValueError(
            f"it is not clear whether row {at + 1} ({_shown(rows[at])}) holds the column names: "
            "give their row with --header-row, or --header-row 0 if there is none"
        )
    return at


def count_rows(
    names: list[str], body: Rows, top: int, skipped: set[int], kept: set[int]
) -> MoneyColumn:
    """A 1 for each item. Repeats of the column names are added to `skipped`."""
    skipped |= {at for at, row in enumerate(body) if row == names and at not in kept}
    filled = [any(row) and at not in skipped for at, row in enumerate(body)]
    if not any(filled):
        raise ValueError("there is no row to test under the column names")
    usual, sample = _usual_width(body), list(islice(filter(any, body), SAMPLE_ROWS))
    # Items nearly always have a number or a date. Titles and sign-offs often have neither.
    have_digits = sum(any(map(DIGIT.search, row)) for row in sample) > 0.8 * len(sample)
    doubtful = [
        at
        for at, row in enumerate(body)
        if filled[at] and at not in kept and _is_unlike_an_item(row, usual, have_digits)
    ]
    if doubtful:
        first, listed = doubtful[0], ranges([at + top for at in doubtful], 200).replace(" ", "")
        raise ValueError(
            f"row {first + top} ({_shown(body[first])}) may be a total or "
            f"a heading, or a real item: give --skip-rows {listed} to leave out, or "
            f"--keep-rows {listed} to test"
        )
    return MoneyColumn([1 if is_item else None for is_item in filled], 0, "", None)


def _is_unlike_an_item(row: list[str], usual: float, items_have_digits: bool) -> bool:
    text = "\t".join(row)
    if items_have_digits and not DIGIT.search(text):
        return True
    if _width(row) >= usual:  # "Total Roofing" may be a supplier, but a bare "Total" is not
        return BARE_LABEL.search(text) is not None
    return (_width(row) == 1 and usual >= 3) or any(map(LABEL.search, row))


def _shown(row: list[str]) -> str:
    return quoted(", ".join(filter(None, row)))


def _width(row: list[str]) -> int:
    return len(row) - row.count("")


def _usual_width(rows: Rows) -> float:
    return median(map(_width, islice(filter(any, rows), SAMPLE_ROWS)))

"""A list read for a test of controls. Every row counts as one, and no amount is needed."""

from itertools import islice
from statistics import median

from .cells import Rows, quoted
from .columns import SAMPLE_ROWS
from .money import MoneyColumn, is_money
from .totals import LABEL
from .wording import ranges


def find_list_header(rows: Rows) -> int:
    """The index of the first row that is about as full as the rest. Title rows are emptier."""
    usual = _usual_width(rows)
    at = next(at for at, row in enumerate(rows) if _width(row) > 0.6 * usual)
    if any(map(is_money, rows[at])):
        raise ValueError(
            f"row {at + 1} holds numbers, so it may not be the column names: give their row with "
            "--header-row, or --header-row 0 if there is none"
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
    usual = _usual_width(body)
    doubtful = [
        at
        for at, row in enumerate(body)
        if filled[at] and at not in kept and _looks_like_a_footer(row, usual)
    ]
    if doubtful:
        first, listed = doubtful[0], ranges([at + top for at in doubtful], 200).replace(" ", "")
        raise ValueError(
            f"row {first + top} ({quoted(', '.join(filter(None, body[first])))}) may be a total or "
            f"a heading, or a real item: give --skip-rows {listed} to leave out, or "
            f"--keep-rows {listed} to test"
        )
    return MoneyColumn([1 if is_item else None for is_item in filled], 0, "", None)


def _looks_like_a_footer(row: list[str], usual: float) -> bool:
    width = _width(row)
    if width >= usual:
        return False
    return (width == 1 and usual >= 3) or any(LABEL.search(cell) for cell in row)


def _width(row: list[str]) -> int:
    return len(row) - row.count("")


def _usual_width(rows: Rows) -> float:
    return median(map(_width, islice(filter(any, rows), SAMPLE_ROWS)))

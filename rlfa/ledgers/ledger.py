"""A ledger as it was read: the items to audit, and every row that was set aside."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from typing import Any

from ._gc import paused_collection
from .cells import Rows, column_letters, quoted
from .columns import check_qualifiers, find_column, find_header, guess_amount
from .counting import count_rows, find_list_header
from .money import MoneyColumn, read_money, to_decimal
from .rectangle import check_spills, pad, square_up
from .sources import Source, read_source
from .totals import find_totals
from .wording import describe_ledger, ranges

SCORE_UNIT = 1_000_000  # scores are kept in millionths, so that draws need only integers
KINDS_SET_ASIDE = ("negative", "zero", "blank", "totals", "skipped")


@dataclass(frozen=True, repr=False)
class Ledger:
    """The items of a ledger, and its reconciliation.

    Made by `read_ledger`. An item is a row with a positive amount. ``len(ledger)`` counts the
    items, and ``print(ledger)`` shows the reconciliation in words.

    Attributes
    ----------
    rows : list of int
        Each item's row number in the spreadsheet, counted from 1.
    amounts : list of decimal.Decimal
        Each item's exact amount, in the order of `rows`.
    total : decimal.Decimal
        The sum of `amounts`.
    summary : dict
        The reconciliation, as ``rlfa inspect --json`` prints it. Money is a decimal string.
        ``"negative"``, ``"zero"``, ``"blank"``, ``"totals"`` and ``"skipped"`` list the rows
        that were set aside, and ``"read_as"`` says how the file was read.

    References
    ----------
    .. [1] "Auditing a ledger", docs/auditing.md, section "Reading", and docs/formats.md.

    Examples
    --------
    >>> import pandas as pd
    >>> import rlfa
    >>> frame = pd.DataFrame({"supplier": ["Alder", "Birch", "Cedar"], "amount": [120, -20, 80]})
    >>> ledger = rlfa.read_ledger(frame)
    >>> len(ledger), ledger.rows, ledger.total
    (2, [2, 4], Decimal('200'))
    >>> ledger.summary["negative"]["rows"], ledger.summary["net"]
    ([3], '180')
    """

    summary: dict[str, Any]  # the reconciliation, as `rlfa inspect --json` prints it
    rows: list[int]  # each item's row number in the spreadsheet
    _units: list[int] = field(compare=False)
    _scores: list[int] | None = field(compare=False)
    _cells: Rows = field(compare=False)

    @property
    def amounts(self) -> list[Decimal]:
        return [to_decimal(units, self.summary["places"]) for units in self._units]

    @property
    def total(self) -> Decimal:
        return Decimal(self.summary["total"])

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        return describe_ledger(self.summary)


@paused_collection()
def read_ledger(
    source: Any,
    *,
    amount: str | None = None,
    id: str | None = None,
    score: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    header_row: int | None = None,
    skip_rows: Iterable[int] = (),
    keep_rows: Iterable[int] = (),
    encoding: str | None = None,
    separator: str | None = None,
    as_written: bool = False,
    controls: bool = False,
) -> Ledger:
    """Read a ledger from a CSV, TSV, xlsx, xls or ods file, or from a DataFrame.

    Columns go by name, in any case or spacing, or by letter. Rows go by their number in the
    spreadsheet, counted from 1. A DataFrame's column names are its row 1.

    Parameters
    ----------
    source : str, path-like or pandas.DataFrame
        The ledger. A file's format is told from its contents, not its name.
    amount : str, optional
        The column of book amounts. Needed if several columns could be it.
    id : str, optional
        The column that names an item in the report.
    score : str, optional
        A column of guesses at each row's misstated fraction, from 0 to 1.
    sheet : str, optional
        The sheet of a workbook. Needed if several visible sheets have anything on them.
    decimal : {".", ","}, optional
        The decimal mark. Needed if no cell shows whether ``1,234`` is over a thousand.
    header_row : int, optional
        The row of column names, or 0 if there is none. By default it is searched for.
    skip_rows : iterable of int, optional
        Rows to leave out, such as footers.
    keep_rows : iterable of int, optional
        Rows that are items although they look like totals.
    encoding : str, optional
        The encoding of a text file, such as ``"cp1250"``. By default it is detected.
    separator : str, optional
        The separator of a text file: one character, or ``"tab"``. By default it is detected.
    as_written : bool, default False
        Take the amounts as they stand, although a column of currencies, or of debit and credit
        marks, varies.
    controls : bool, default False
        Read a list for a test of controls. Every row counts as one, and no amount is read.

    Returns
    -------
    Ledger
        The items to audit, and a reconciliation that lists every row set aside.

    Raises
    ------
    ValueError
        If the file is missing, damaged or too large, if an amount is unreadable, or if the
        reading is ambiguous. The message names the option that settles it as the command line
        spells it: ``--skip-rows`` is `skip_rows`.

    Notes
    -----
    An item is a row with a positive amount. Negative, zero, blank and total rows are set aside,
    and an audit's guarantee does not cover them [1]_.

    References
    ----------
    .. [1] "Auditing a ledger", docs/auditing.md, section "Reading".

    Examples
    --------
    >>> from pathlib import Path
    >>> import rlfa
    >>> lines = ["Supplier;Amount", "Alder;1.200,50", "Birch;99,50", "Total;1.300,00"]
    >>> _ = Path("ledger.csv").write_text("\\n".join(lines))
    >>> ledger = rlfa.read_ledger("ledger.csv")
    >>> ledger.amounts
    [Decimal('1200.50'), Decimal('99.50')]

    The total row is set aside, and agrees with the items:

    >>> ledger.summary["totals"]["rows"], ledger.summary["difference"]
    ([4], '0.00')
    """
    if controls and amount is not None:
        raise ValueError("a test of controls counts every row as one: leave out --amount")
    file = read_source(source, sheet, encoding, separator)
    title, rows = _only_sheet(file)
    if header_row is None and hasattr(source, "itertuples"):
        header_row = 1
    elif header_row is None:
        header_row = 1 + (find_list_header(rows) if controls else find_header(rows, amount))
    elif not 0 <= header_row <= len(rows):
        raise ValueError(f"--header-row {header_row} is outside the {len(rows)} rows of the file")
    top = header_row + 1  # the number of the body's first row
    skipped, kept = ({number - top for number in chosen} for chosen in (skip_rows, keep_rows))
    body = rows[header_row:]
    for at in sorted(skipped | kept):
        if not 0 <= at < len(body) or (at in skipped and at in kept):
            raise ValueError(
                f"row {at + top} cannot be skipped or kept: choose one of the two, "
                f"for rows from {top} to {len(rows)}"
            )
    if file.separator is not None:
        check_spills(rows, header_row, skipped)
    all_names, columns_in_use = square_up(rows, header_row, skipped)
    names = all_names[:columns_in_use]
    id_at = None if id is None else find_column(names, id, "--id")
    score_at = None if score is None else find_column(names, score, "--score")

    def where(at: int, column: int) -> str:
        return f"row {at + top}, column {column_letters(column)} ({quoted(names[column])})"

    totals: dict[int, bool] = {}
    if controls:
        amount_at, money = None, count_rows(names, body, top, skipped, kept)
    else:
        if amount is None:
            amount_at = guess_amount(names, body, {id_at, score_at})
        else:
            amount_at = find_column(names, amount, "--amount")
        place = partial(where, column=amount_at)
        if header_row:
            skipped |= _repeated_headings(names, body, amount_at, place)
        cells = [row[amount_at] for row in body]
        for at in skipped:
            cells[at] = ""
        remedy = "correct it, or leave its row out with --skip-rows"
        money = read_money(cells, place, decimal, remedy)
        totals, doubtful = find_totals(body, money.units, amount_at, _tolerance(money), kept)
        if doubtful:
            at, listed = doubtful[0], ranges([at + top for at in doubtful], 200).replace(" ", "")
            others = ", as may other rows" if len(doubtful) > 1 else ""
            raise ValueError(
                f"{place(at)}: {quoted(cells[at])} may be a total or a heading, or a real item "
                f"({quoted(', '.join(filter(None, body[at])))}){others}: "
                f"give --skip-rows {listed} to leave out, or --keep-rows {listed} to audit"
            )
    groups = _sort_rows(money.units, totals, skipped)
    items = groups["items"]
    if not items and amount_at is not None:
        raise ValueError(f"column {quoted(names[amount_at])} has no positive amount to audit")
    if not as_written and not controls:
        check_qualifiers(names, [body[at] for at in items], signed=bool(groups["negative"]))
    summary: dict[str, Any] = {"file": file.name, "sha256": file.sha256, "items": len(items)}
    for kind in KINDS_SET_ASIDE:
        summary[kind] = {"items": len(groups[kind]), "rows": [at + top for at in groups[kind]]}
    for kind in ("negative", "totals", "skipped"):
        summary[kind]["cells"] = [body[at][amount_at or 0] for at in groups[kind]]
    sums = _reconcile(money, groups, totals)
    summary["negative"]["total"] = sums.pop("negative")
    summary |= sums | {"places": money.places, "currency": money.currency, "columns": all_names}
    summary["read_as"] = {
        "sheet": title or None,
        "header_row": header_row,
        "amount": amount_at,
        "id": id_at,
        "score": score_at,
        "decimal": money.decimal,
        "encoding": file.encoding,
        "separator": file.separator,
    }
    kept_rows, scores = [body[at] for at in items], None
    if score_at is not None:
        scores = _scores([row[score_at] for row in kept_rows], lambda n: where(items[n], score_at))
    pad(kept_rows, len(all_names))
    units = [money.units[at] or 0 for at in items]
    return Ledger(summary, [at + top for at in items], units, scores, kept_rows)


def _repeated_headings(
    names: list[str], body: Rows, amount_at: int, place: Callable[[int], str]
) -> set[int]:
    """Printed reports repeat their column names on every page."""
    headings, repeats = set(names) - {""}, set()
    for at in [at for at, row in enumerate(body) if row[amount_at] in headings]:
        if body[at][amount_at] == names[amount_at]:
            repeats.add(at)
        elif names[amount_at] and names[amount_at] in body[at]:
            raise ValueError(
                f"{place(at)}: {quoted(body[at][amount_at])} begins a second table with its "
                "columns in another order; line the two up, or split the file"
            )
    return repeats


def _tolerance(money: MoneyColumn) -> int:
    """A workbook's total of unrounded amounts is itself cut off at 15 digits."""
    return 10**money.places // 200 if money.places > 4 else 0


def _sort_rows(
    units: list[int | None], totals: dict[int, bool], skipped: set[int]
) -> dict[str, list[int]]:
    groups: dict[str, list[int]] = {kind: [] for kind in ("items", *KINDS_SET_ASIDE)}
    for at, value in enumerate(units):
        if value is None:
            groups["skipped" if at in skipped else "blank"].append(at)
        elif at in totals:
            groups["totals"].append(at)
        else:
            groups["items" if value > 0 else "negative" if value else "zero"].append(at)
    return groups


def _reconcile(
    money: MoneyColumn, groups: dict[str, list[int]], totals: dict[int, bool]
) -> dict[str, str | None]:
    positive, negative = (
        sum([money.units[at] or 0 for at in groups[kind]]) for kind in ("items", "negative")
    )
    own = next((money.units[at] for at in reversed(totals) if totals[at]), None)
    gap = None if own is None else own - positive - negative
    sums = {"total": positive, "negative": negative, "net": positive + negative, "file_total": own}
    sums["difference"] = 0 if gap and abs(gap) <= _tolerance(money) else gap
    return {
        name: None if units is None else f"{to_decimal(units, money.places):f}"
        for name, units in sums.items()
    }


def _only_sheet(file: Source) -> tuple[str, Rows]:
    if len(file.sheets) > 1:
        titles = ", ".join(map(quoted, file.sheets))
        raise ValueError(f"{file.name} has several sheets: give --sheet one of {titles}")
    title, rows = next(iter(file.sheets.items()), ("", []))
    if not any(map(any, rows)):
        raise ValueError(f"{file.name} is empty")
    return title, rows


def _scores(cells: list[str], where: Callable[[int], str]) -> list[int]:
    """In millionths."""
    known = {}
    for cell in dict.fromkeys(cells):
        try:
            value = float(cell.replace(",", ".").removesuffix("%")) / (100 if "%" in cell else 1)
        except ValueError:
            value = -1
        if not 0 <= value <= 1:
            raise ValueError(
                f"{where(cells.index(cell))}: {quoted(cell)} is not a score from 0 to 1; "
                "correct it, or leave out --score"
            )
        known[cell] = round(value * SCORE_UNIT)
    return [known[cell] for cell in cells]

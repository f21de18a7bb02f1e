"""The worksheet as it comes back: sorted, partly filled, perhaps from another locale."""

import re
from decimal import Decimal
from typing import Any, NamedTuple

from ..ledgers.cells import Number, plain_name, quoted
from ..ledgers.money import (
    AmbiguousMark,
    MoneyColumn,
    is_money,
    read_money,
    same_currency,
    to_decimal,
)
from ..ledgers.sources import Source, read_source
from .state import NOT_FOUND, Result, State
from .worksheet import NEEDED, OWN, XLSX_DIGITS


class Line(NamedTuple):
    place: str
    draw: str
    row: str
    book: str
    audited: str
    note: str
    audit: str
    copied: str  # the ledger's own amount column

    @property
    def lost(self) -> bool:
        return plain_name(self.audited) == plain_name(NOT_FOUND)


def read_findings(
    source: Any, state: State, decimal: str | None, encoding: str | None
) -> dict[int, Result]:
    """The finished lines by draw number. Any fault refuses the whole sheet."""
    amount_at = state.ledger["read_as"]["amount"]
    amount_name = "" if amount_at is None else state.ledger["columns"][amount_at]
    lines = _lines(read_source(source, encoding=encoding), amount_name)
    by_draw: dict[int, Line] = {}
    marks = {".", ","}  # the decimal marks under which every book amount is as it went out
    for line in lines:
        draw = _identify(line, state)
        if by_draw.setdefault(draw, line) is not line:
            raise ValueError(f"{line.place}: draw {draw} is on the sheet twice")
        fitting = {mark for mark in ".," if _reads_as(line.book, mark, state.book(draw))}
        if not fitting:
            raise ValueError(
                f"{line.place}: the book amount of draw {draw} is {state.book(draw)}, "
                f"but the sheet has {quoted(line.book)}; restore it"
            )
        marks &= fitting
    _check_alignment(by_draw, state)
    audited = _audited_amounts(lines, state, decimal, marks)
    results = {}
    for (draw, line), units in zip(by_draw.items(), audited.units):
        if line.lost:
            results[draw] = Result(NOT_FOUND, line.note)
        elif units is not None:
            results[draw] = Result(_tidy(units, audited.places, state.ledger["places"]), line.note)
    return results


def _identify(line: Line, state: State) -> int:
    if line.audit and line.audit != state.identity:
        raise ValueError(
            f"{line.place} is from another audit, {quoted(line.audit)}; this is {state.identity}"
        )
    draw = _whole(line.draw)
    if not line.draw:
        raise ValueError(f"{line.place} has no draw number: restore it, or delete the line")
    if not 1 <= draw <= len(state.drawn):
        raise ValueError(f"{line.place}: draw {quoted(line.draw)} has not been drawn in this audit")
    if _whole(line.row) != state.row(draw):
        raise ValueError(
            f"{line.place}: draw {draw} is ledger row {state.row(draw)}, not {quoted(line.row)}"
        )
    return draw


def _check_alignment(by_draw: dict[int, Line], state: State) -> None:
    """Sorting only some columns puts one item's description beside another's draw number."""
    books = {state.book(draw) for draw in by_draw}
    for draw, line in by_draw.items():
        readings = {_read(line.copied, mark) for mark in ".,"}
        if state.book(draw) not in readings and readings & books:
            raise ValueError(
                f"{line.place}: the ledger's columns show {quoted(line.copied)}, which is another "
                "line's amount; undo the sort, and sort whole rows"
            )


def _audited_amounts(
    lines: list[Line], state: State, decimal: str | None, book_marks: set[str]
) -> MoneyColumn:
    def where(at: int) -> str:
        return f"{lines[at].place}, audited_amount"

    cells = ["" if line.lost else line.audited for line in lines]
    for at, cell in enumerate(cells):
        if is_money(cell) and not any(map(str.isdigit, cell)):
            raise ValueError(
                f"{where(at)}: {quoted(cell)} could mean nil or pending; write 0, or leave it blank"
            )
    remedy = f'write an amount or "{NOT_FOUND}", or leave it blank'
    try:
        audited = read_money(cells, where, decimal, remedy)
    except AmbiguousMark:
        # The book amounts, which are known, show which locale the sheet is in.
        if len(book_marks) != 1:
            raise
        audited = read_money(cells, where, book_marks.pop(), remedy)
    grouped = re.compile(rf"\D*([1-9]\d?\d?)[{audited.decimal}](\d{{3}})\D*")
    for at, cell in enumerate(() if decimal else cells):
        # 1.685 against a book amount of 1685.00 is far likelier a slip of locale than a finding.
        if not isinstance(cell, Number) and (parts := grouped.fullmatch(cell)):
            thousands, book = int(parts[1] + parts[2]), state.book(_whole(lines[at].draw))
            if thousands < 30 * book:  # nearer by ratio than a thousandth of it is
                raise ValueError(
                    f"{where(at)}: {quoted(cell)} may mean {thousands}; write it without a "
                    f'thousands separator, or confirm it with --decimal "{audited.decimal}"'
                )
    if not same_currency(audited.currency, state.ledger["currency"]):
        raise ValueError(
            f"the audited amounts are in {audited.currency}, "
            f"but the ledger is in {state.ledger['currency']}"
        )
    return audited


def _lines(file: Source, amount_name: str) -> list[Line]:
    needed = set(map(plain_name, NEEDED))
    found = [
        (names, at + 2, rows[at + 1 :])
        for rows in file.sheets.values()
        for at, row in enumerate(rows[:50])
        if needed <= set(names := list(map(plain_name, row)))
    ]
    if len(found) > 1:
        sheets = ", ".join(map(quoted, file.sheets))
        raise ValueError(
            f"{file.name} has {len(found)} tables of draws, in {sheets}: keep only one"
        )
    if not found:
        tops = (set(map(plain_name, row)) for rows in file.sheets.values() for row in rows[:50])
        nearest = max(tops, key=lambda names: len(names & needed), default=set())
        missing = ", ".join(name for name in NEEDED if plain_name(name) not in nearest)
        raise ValueError(
            f"{file.name} lacks the worksheet columns {missing}; "
            "for a fresh sheet, run: rlfa draw AUDIT 0 --to WORKSHEET"
        )
    names, top, body = found[0]
    for name in OWN:
        if names.count(plain_name(name)) > 1:
            raise ValueError(f"{file.name} has more than one column named {name}")
    lines, copied = [], plain_name(amount_name)
    if copied in map(plain_name, OWN):
        copied = f"ledger{copied}"
    for number, row in enumerate(body, top):
        # An unquoted 1,250.50 would spill into the note and push every later cell along.
        if file.separator and len(row) > len(names):
            raise ValueError(
                f"worksheet row {number} has more cells than there are columns: put quotation "
                "marks round any cell that holds the separator"
            )
        if any(row):
            cells = dict(zip(names, row))
            own = (cells.get(plain_name(name), "") for name in OWN)
            lines.append(Line._make([f"worksheet row {number}", *own, cells.get(copied, "")]))
    return lines


def _whole(cell: str) -> int:
    """A count as any locale shows it, such as 1234, 1.234 or 1234,00; else 0."""
    digits = re.fullmatch(r"(\d{1,9}|\d{1,3}(?:[.,'’\s]\d{3}){1,2})(?:[.,]00?)?", cell)
    return int(re.sub(r"\D", "", digits[1])) if digits else 0


def _read(cell: str, mark: str) -> Decimal | None:
    try:
        column = read_money([cell], str, mark)
    except ValueError:
        return None
    return to_decimal(column.units[0] or 0, column.places)


def _reads_as(cell: str, mark: str, book: Decimal) -> bool:
    # A spreadsheet keeps 15 digits of any number that passes through it.
    return _read(cell, mark) in (book, Decimal(f"{book:.{XLSX_DIGITS}g}"))


def _tidy(units: int, places: int, usual: int) -> str:
    """With the ledger's number of decimals, unless the value needs more."""
    while places > usual and units % 10 == 0:
        units, places = units // 10, places - 1
    extra = max(usual - places, 0)
    return f"{to_decimal(units * 10**extra, places + extra):f}"

"""The worksheet as it comes back: sorted, partly filled, perhaps from another locale."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from .cells import plain_name, quoted
from .money import AmbiguousMark, MoneyColumn, is_money, read_money, same_currency, to_decimal
from .sources import read_source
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

    @property
    def lost(self) -> bool:
        return plain_name(self.audited) == plain_name(NOT_FOUND)


def read_findings(source: Any, state: State, decimal: str | None) -> dict[int, Result]:
    """The finished lines by draw number. Any fault refuses the whole sheet."""
    lines = _lines(source)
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
    if not 1 <= draw <= len(state.drawn):
        raise ValueError(f"{line.place}: draw {quoted(line.draw)} has not been drawn in this audit")
    if _whole(line.row) != state.row(draw):
        raise ValueError(
            f"{line.place}: draw {draw} is ledger row {state.row(draw)}, not {quoted(line.row)}"
        )
    return draw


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
        # The book amounts settle "1.250", unless that gives it more decimals than the ledger has.
        if len(book_marks) != 1:
            raise
        audited = read_money(cells, where, book_marks.pop(), remedy)
        if audited.places > state.ledger["places"]:
            raise
    if not same_currency(audited.currency, state.ledger["currency"]):
        raise ValueError(
            f"the audited amounts are in {audited.currency}, "
            f"but the ledger is in {state.ledger['currency']}"
        )
    return audited


def _lines(source: Any) -> list[Line]:
    file, needed = read_source(source), set(map(plain_name, NEEDED))
    found = [
        (names, at + 2, rows[at + 1 :])
        for rows in file.sheets.values()
        for at, row in enumerate(rows[:50])
        if needed <= set(names := list(map(plain_name, row)))
    ]
    if len(found) != 1:
        raise ValueError(
            f"{file.name} must have exactly one table with the columns {', '.join(NEEDED)}, "
            f"but has {len(found)}"
        )
    names, top, body = found[0]
    for name in OWN:
        if names.count(plain_name(name)) > 1:
            raise ValueError(f"{file.name} has more than one column named {name}")
    lines = []
    for number, row in enumerate(body, top):
        # An unquoted 1,250.50 would spill into the note and push every later cell along.
        if file.separator and len(row) > len(names):
            raise ValueError(
                f"worksheet row {number} has more cells than there are columns: put quotation "
                "marks round any cell that holds the separator"
            )
        if any(row):
            cells = dict(zip(names, row))
            lines.append(
                Line(f"worksheet row {number}", *(cells.get(plain_name(n), "") for n in OWN))
            )
    return lines


def _whole(cell: str) -> int:
    """A count as any locale shows it, such as 1234, 1.234 or 1234,00; else 0."""
    digits = re.fullmatch(r"(\d{1,9}|\d{1,3}(?:[.,'’\s]\d{3}){1,2})(?:[.,]00?)?", cell)
    return int(re.sub(r"\D", "", digits[1])) if digits else 0


def _reads_as(cell: str, mark: str, book: Decimal) -> bool:
    try:
        column = read_money([cell], str, mark)
    except ValueError:
        return False
    value = Fraction(column.units[0] or 0, 10**column.places)
    # A spreadsheet keeps 15 digits of any number that passes through it.
    return value in (Fraction(book), Fraction(f"{book:.{XLSX_DIGITS}g}"))


def _tidy(units: int, places: int, usual: int) -> str:
    """With the ledger's number of decimals, unless the value needs more."""
    while places > usual and units % 10 == 0:
        units, places = units // 10, places - 1
    extra = max(usual - places, 0)
    return f"{to_decimal(units * 10**extra, places + extra):f}"

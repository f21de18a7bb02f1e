"""The worksheet that goes out to the auditor."""

import csv
import io
import re
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from ..ledgers.cells import Rows, column_letters, plain_name
from .state import NOT_FOUND, State

NEEDED = ("draw", "row", "book_amount", "audited_amount")
OWN = (*NEEDED, "note", "audit")
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
XLSX_ROWS, XLSX_DIGITS = 1_048_575, 15


def table(state: State, draws: Sequence[int], cells: Rows) -> list[list[Any]]:
    """The header and a line for each draw. Numbers are int or Decimal; all else is text."""
    names, taken = list(OWN), set(map(plain_name, OWN))
    shown = [
        c for c, name in enumerate(state.ledger["columns"]) if name or any(r[c] for r in cells)
    ]
    for column in shown:
        name = state.ledger["columns"][column] or f"column {column_letters(column)}"
        while plain_name(name) in taken:
            name = f"ledger {name}"
        names.append(name)
        taken.add(plain_name(name))
    lines: list[list[Any]] = [names]
    for draw, own in zip(draws, cells):
        audited, note = state.results.get(draw, ("", ""))
        value = audited if audited in ("", NOT_FOUND) else Decimal(audited)
        start = [draw, state.row(draw), state.book(draw), value, note, state.identity]
        lines.append(start + [own[column] for column in shown])
    return lines


def render(state: State, draws: Sequence[int], cells: Rows, to: Path) -> bytes:
    lines, places = table(state, draws, cells), state.ledger["places"]
    if to.suffix.lower() == ".csv":
        file = io.StringIO()
        csv.writer(file).writerows([inert(value) for value in line] for line in lines)
        return file.getvalue().encode("utf-8-sig")  # the mark tells Excel the encoding
    if to.suffix.lower() != ".xlsx":
        raise ValueError(f"a worksheet's name must end in .xlsx or .csv, unlike {to.name}")
    if len(lines) > XLSX_ROWS:
        raise ValueError(f"an xlsx sheet holds {XLSX_ROWS:,} rows: draw fewer, or write a .csv")
    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet = book.add_worksheet("draws")
        bold = book.add_format({"bold": True, "bottom": 1})
        money = book.add_format({"num_format": "0." + "0" * max(places, 2)})
        to_fill = book.add_format({"bg_color": "#FFF8DC"})
        for row, line in enumerate(lines):
            for column, value in enumerate(line):
                style = bold if not row else {2: money, 3: to_fill, 4: to_fill}.get(column)
                if value == "":
                    sheet.write_blank(row, column, None, style)
                elif isinstance(value, str) or len(Decimal(value).as_tuple().digits) > XLSX_DIGITS:
                    text = value if isinstance(value, str) else f"{value:f}"
                    if text.startswith("<r>"):  # XlsxWriter would pass this on as markup
                        text = " " + text
                    sheet.write_string(row, column, text, style)
                else:
                    sheet.write_number(row, column, value, style)
        sheet.set_column(2, len(lines[0]) - 1, 19)
        sheet.freeze_panes(1, 2)
    return data.getvalue()


def inert(value: Any) -> str:
    """A leading apostrophe stops a spreadsheet from running text as a formula."""
    if not isinstance(value, str):
        return f"{Decimal(value):f}"
    # Where the list separator is ; or a tab, a cell would also begin after one of those.
    value = re.sub(r'([;\t\r\n][ "]*)(?=[=+@-])', r"\1'", value)
    return "'" + value if value.lstrip(" ").startswith(FORMULA_STARTS) else value

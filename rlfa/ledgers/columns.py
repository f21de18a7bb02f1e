"""Which row holds the column names, and which column holds the amounts."""

import re
from itertools import islice
from statistics import median

from .cells import Rows, column_letters, plain_name, quoted
from .money import CODES, is_money

SAMPLE_ROWS = 500
NUMBERED_TITLES = 3  # title rows such as "Year, 2025" that may come before the column names
CURRENCY_COLUMNS = {"currency", "currencycode", "ccy", "währung", "devise", "moneda", "valuta"}
CURRENCIES = {*CODES.split(), *"$€£¥"}
SIDES = [{"D", "C"}, {"DR", "CR"}, {"DEBIT", "CREDIT"}, {"S", "H"}, {"SOLL", "HABEN"}]
MONEY_WORD = re.compile(
    r"amount|\bamt\b|value|total|price|cost|\bsum\b|\bnet\b|gross|balance|debit|credit|paid|spend|"
    r"betrag|summe|wert|netto|brutto|montant|importe|importo|valor|monto|bedrag|belopp|kwota"
)
LABEL_WORD = re.compile(r"\b(date|id|ids|no|nr|number|ref|code|cent(re|er)|year|zip|row|score)\b")


def find_header(rows: Rows, amount: str | None) -> int:
    """The index of the row of column names, below any title rows."""
    filled = list(islice(((at, row) for at, row in enumerate(rows) if any(row)), SAMPLE_ROWS))
    if not filled:
        raise ValueError("the ledger is empty")
    counts = [sum(map(bool, row)) for _, row in filled if any(map(is_money, row))]
    width = median(counts) if counts else 1
    plausible: list[tuple[bool, int, int]] = []
    with_numbers = 0
    for (at, row), (_, below) in zip(filled, [*filled[1:], (0, [])]):
        wide, numbers = sum(map(bool, row)) > width / 2, sum(map(is_money, row))
        named = [
            column
            for column, cell in enumerate(row)
            if (plain_name(cell) == plain_name(amount) if amount else _money_name(cell))
        ]
        leads_numbers = any(column < len(below) and is_money(below[column]) for column in named)
        if wide and leads_numbers and (amount or not numbers):
            return at
        if wide and not numbers and not (with_numbers and plausible):
            plausible.append((bool(named), sum(map(bool, row)), at))
        elif wide and numbers and (with_numbers := with_numbers + 1) > NUMBERED_TITLES:
            break  # the data have begun
    if not plausible:
        raise ValueError(
            "no row of column names was found: give its number with --header-row, or "
            "--header-row 0 if there is none and the column's letter with --amount"
        )
    return max(plausible)[2]


def find_column(names: list[str], wanted: str, option: str) -> int:
    """By name in any case and spacing, or else by letter."""
    exact = [at for at, name in enumerate(names) if name == wanted]
    alike = exact or [at for at, name in enumerate(names) if plain_name(name) == plain_name(wanted)]
    if len(alike) > 1:
        letters = " or ".join(map(column_letters, alike))
        raise ValueError(f"several columns are named {quoted(wanted)}: give {option} {letters}")
    found = alike or [at for at in range(len(names)) if column_letters(at) == wanted]
    if not found:
        listed = ", ".join(quoted(name) for name in names if name)
        raise ValueError(f"there is no column {quoted(wanted)}: give {option} one of {listed}")
    return found[0]


def guess_amount(names: list[str], body: Rows, taken: set[int | None]) -> int:
    sample = list(islice(filter(any, body), SAMPLE_ROWS))
    free = [at for at in range(len(names)) if at not in taken]
    cells = {at: [row[at] for row in sample if row[at]] for at in free}
    numbers = {at: sum(map(is_money, cells[at])) for at in free}
    numeric = [at for at in free if numbers[at] > len(cells[at]) / 2]
    named = [at for at in free if _money_name(names[at])]
    # A money column that is blank so far may fill further down, so it still counts as a rival.
    candidates = (
        [at for at in named if numbers[at] or not cells[at]]
        or named
        or [at for at in numeric if not LABEL_WORD.search(_words(names[at]))]
    )
    if len(candidates) == 1:
        return candidates[0]
    listed = ", ".join(
        quoted(names[at]) if names[at] and names.count(names[at]) == 1 else column_letters(at)
        for at in candidates or free
    )
    raise ValueError(
        f"it is not clear which column holds the amounts: give --amount one of {listed}"
    )


def check_qualifiers(names: list[str], items: Rows, signed: bool) -> None:
    """Refuse amounts that another column shows to be in several currencies, or to hide credits."""
    for column, name in enumerate(names):
        sample = {row[column].upper() for row in items[:SAMPLE_ROWS]} - {""}
        currencies = plain_name(name) in CURRENCY_COLUMNS or sample <= CURRENCIES
        sides = next((pair for pair in SIDES if sample <= pair and not signed), None)
        if not sample or not (currencies or sides):
            continue
        values = sorted({row[column].upper() for row in items} - {""})
        if len(values) > 1 and (currencies or set(values) == sides):
            remedy = (
                "convert the amounts to one currency" if currencies else "make credits negative"
            )
            raise ValueError(
                f"column {quoted(name)} holds both {quoted(values[0])} and {quoted(values[1])}: "
                f"{remedy}, or give --as-written if the amounts are right as they stand"
            )


def _words(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|[_\W]+", " ", name).casefold()


def _money_name(name: str) -> bool:
    words = _words(name)
    return bool(MONEY_WORD.search(words)) and not LABEL_WORD.search(words)

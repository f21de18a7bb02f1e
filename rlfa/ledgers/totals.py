"""Tell totals and balances from real items: by arithmetic first, and then by how a row looks."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import permutations

from .amounts import rough_money
from .coincidences import Coincidence, find_coincidences, sums_by_chance
from .kinds import has_digit
from .labels import find_labels
from .learnt_labels import with_learnt_labels
from .looks import Layout, Looks
from .money import MoneyColumn
from .sums import Amounts, Sum, Verdict, blank_patterns, find_sums, is_specific
from .survey import Survey
from .table import Table

YEAR = re.compile(r"(199|20[0-4])\d")
LONG_LEDGER = 100_000  # rows
FOOTER_ROWS = 200  # the most rows of counts, checks and summaries expected under a last total
BALANCE = "an opening, closing or carried balance"
ABOVE, BELOW = "the sum of rows above it", "the sum of rows below it"


@dataclass
class Totals:
    reasons: dict[int, str] = field(default_factory=dict)  # why each row is set aside
    doubts: dict[int, str] = field(default_factory=dict)  # why each row may not be an item
    own: int | None = None  # the row of the file's own total
    maybe_opening: int | None = None  # if a doubtful row is a closing balance, this is its fellow
    coincidences: list[Coincidence] = field(default_factory=list)  # these stay items

    def without(self, rows: list[int]) -> list[int]:
        return [at for at in rows if at not in self.reasons and at not in self.doubts]


def rounding_tolerance(money: MoneyColumn) -> int:
    """A workbook's total of unrounded amounts is itself cut off at 15 digits."""
    return 10**money.places // 200 if money.places > 4 else 0


def find_totals(table: Table, found: Survey, column: int, money: MoneyColumn) -> Totals:
    totals, units = Totals(), money.units
    valued = [at for at, value in enumerate(units) if value]
    if len(valued) < 2:
        return totals
    money_columns = found.money | {column}
    chance = sums_by_chance([units[at] or 0 for at in valued])
    amounts = Amounts(
        body=table.body,
        units=units,
        money_columns=money_columns,
        labels=find_labels(table.body, money_columns),
        breaks=_breaks(table, units, money_columns),
        kept=table.kept,
        tolerance=rounding_tolerance(money),
        has_cents=money.places >= 2,
        are_varied=chance < 0.02 * len(valued) or len(valued) < 1000,
    )
    anywhere = chance < 0.2 or len(valued) < 50
    above, below = (find_coincidences(units, order, anywhere) for order in (valued, valued[::-1]))
    amounts = with_learnt_labels(amounts, valued, above + below)
    sums, net_doubts = [], {}
    if (partner := found.partner_of(column)) is not None:
        net_doubts = _take_net_sums(totals, amounts, money, rough_money(table.cells(partner)))
    sums += _take_sums(totals, amounts, totals.without(valued), ABOVE)
    if headers := _take_sums(totals, amounts, totals.without(valued)[::-1], BELOW):
        # With those out of the way, a grand total at the foot can add up.
        sums += headers + _take_sums(totals, amounts, totals.without(valued), ABOVE)
    totals.doubts |= {at: why for at, why in net_doubts.items() if at not in totals.reasons}
    if items := totals.without(valued):
        _judge_the_rest(totals, amounts, table, items, valued, sums)
        _doubt_headings_and_counts(totals, table, column, valued)
    if len(items := totals.without(valued)) > 2:
        if items != valued:
            above, below = (find_coincidences(units, o, anywhere) for o in (items, items[::-1]))
        _weigh_coincidences(totals, amounts, items, {ABOVE: above, BELOW: below})
    for at in table.kept:
        totals.reasons.pop(at, None)
        totals.doubts.pop(at, None)
    return totals


def _breaks(table: Table, units: list[int | None], money_columns: set[int]) -> set[int]:
    blank = (at for at, value in enumerate(units) if value is None)
    has_no_money = (at for at in blank if not any(table.body[at][c] for c in money_columns))
    return {*has_no_money, *table.skipped}


def _take_sums(totals: Totals, amounts: Amounts, order: list[int], reason: str) -> list[Sum]:
    """Returns those that are sure."""
    sure = []
    amounts = replace(amounts, breaks=amounts.breaks | totals.reasons.keys())
    for one, verdict in find_sums(amounts, order):
        if verdict is Verdict.DOUBTFUL:
            totals.doubts[one.at] = f"it equals {reason}"
            if one.bracket:
                totals.doubts[one.first] = "it may be an opening balance"
            elif one.closes and one.rows > 2 and not one.label:
                totals.maybe_opening = one.first
            continue
        sure.append(one)
        is_balance = one.label.is_balance if one.label else one.bracket
        totals.reasons[one.at] = BALANCE if is_balance else reason
        if one.bracket:
            totals.reasons[one.first] = BALANCE
        elif not is_balance and totals.own is None and one.closes:
            totals.own = one.at
    return sure


def _take_net_sums(
    totals: Totals, amounts: Amounts, ours: MoneyColumn, theirs: MoneyColumn
) -> dict[int, str]:
    """With debits and credits side by side, a total or a balance may be the one less the other.

    Returns the doubts, which a plain sum may yet settle.
    """
    places = max(ours.places, theirs.places)
    our_scale, their_scale = 10 ** (places - ours.places), 10 ** (places - theirs.places)
    net = [
        None if bool(a) == bool(b) else (a or 0) * our_scale - (b or 0) * their_scale
        for a, b in zip(ours.units, theirs.units)
    ]
    in_net, order = Totals(), [at for at, value in enumerate(net) if value]
    amounts = replace(amounts, units=net)
    if len(order) < LONG_LEDGER:
        found = [one for step in (1, -1) for one in find_coincidences(net, order[::step], True)]
        amounts = with_learnt_labels(amounts, order, found)
    for step, reason in ((1, ABOVE), (-1, BELOW), (1, ABOVE)):
        if not _take_sums(in_net, amounts, in_net.without(order)[::step], reason) and step < 0:
            break
    totals.reasons |= {at: why for at, why in in_net.reasons.items() if ours.units[at]}
    if in_net.maybe_opening is not None and ours.units[in_net.maybe_opening]:
        if any(ours.units[at] for at in in_net.doubts):
            totals.maybe_opening = in_net.maybe_opening
        else:  # the closing balance is in the other column
            in_net.doubts[in_net.maybe_opening] = "it may be an opening balance"
    return {at: why for at, why in in_net.doubts.items() if ours.units[at]}


def _judge_the_rest(
    totals: Totals,
    amounts: Amounts,
    table: Table,
    items: list[int],
    valued: list[int],
    sums: list[Sum],
) -> None:
    """Rows that are no sum, but are labelled or laid out as if they were."""
    body = table.body
    plain = [at for at in items if at not in amounts.labels] or items
    layout = Layout(table.sample(plain), amounts.money_columns)
    looks = {at: layout.looks_of(body[at]) for at in _odd_rows(amounts, layout, items)}
    # Once the user has skipped the last rows, the row before them is not suspect for being last.
    is_open_ended = any(at > valued[-1] and has_digit("".join(body[at])) for at in table.skipped)
    last = None if is_open_ended else valued[-1]
    headings = {cell.casefold() for at in amounts.breaks for cell in body[at] if cell}
    for at, look in looks.items():
        label = amounts.labels.get(at)
        is_thin = look.sparse or look.anonymous or look.usual <= 1
        if label is None:
            if look.textless and at == last:
                totals.doubts[at] = "it is the last amount, and nothing stands beside it"
        elif label.is_balance and look.gaps and not look.has_reference:
            totals.reasons[at] = BALANCE
        elif label.is_balance:
            totals.doubts[at] = "it is labelled as a balance"
        elif not label.rest and (is_thin or label.column == layout.columns[0]):
            if at == last and not look.has_reference:
                totals.reasons[at], totals.own = "labelled as the file's total", at
            else:
                totals.doubts[at] = "it is labelled as a total, but is not the sum of its rows"
        elif (look.anonymous and look.sparse) or _names_a_heading(label.rest, headings):
            totals.doubts[at] = "it is labelled as a total, but is not the sum of its rows"
    if totals.own is None and last in totals.reasons and totals.reasons[last] == ABOVE:
        final = next((one for one in sums if one.at == last), None)
        grand = (
            final
            and final.label
            and re.search("(?i)grand|report|gesamt", body[last][final.label.column])
        )
        totals.own = last if grand and len(sums) == 1 else None
    for at, why in _doubts_by_position(totals, amounts, items, looks, sums, last):
        if at not in totals.reasons:
            totals.doubts.setdefault(at, why)


def _odd_rows(amounts: Amounts, layout: Layout, items: list[int]) -> list[int]:
    """A quick test, which nearly every row of a long ledger fails."""
    body, ends = amounts.body, {items[0], items[-1]}
    tested = layout.coded or layout.usual
    return [
        at
        for at in items
        if at in amounts.labels
        or at in ends
        or ("" in body[at] and 2 * [body[at][c] for c in tested].count("") >= len(tested) > 0)
    ]


def _names_a_heading(rest: str, headings: set[str]) -> bool:
    """As "Total for Rent" does under the heading "Rent"."""
    words = rest.casefold().split()
    return any(" ".join(words[skipped:]) in headings for skipped in (0, 1))


def _doubts_by_position(
    totals: Totals,
    amounts: Amounts,
    items: list[int],
    looks: dict[int, Looks],
    sums: list[Sum],
    last: int | None,
) -> Iterator[tuple[int, str]]:
    units = amounts.units
    anonymous = [at for at, look in looks.items() if look.anonymous and at not in totals.reasons]
    dividers = amounts.breaks | totals.reasons.keys() | {-1}
    at_edges = [at for at in anonymous if {at - 1, at + 1} & dividers or at == last]
    if at_edges == anonymous and len(items) > 3 * len(anonymous) and last is not None:
        for at in anonymous:
            if looks[at].sparse:
                yield at, "it begins or ends a group, and lacks what the other rows have"
    if with_gaps := [one.at for one in sums if one.looks.gaps and not one.bracket]:
        blanks = blank_patterns(amounts, [*with_gaps, *items])
        of_totals, of_all = Counter(map(blanks.get, with_gaps)), Counter(blanks.values())
        for at in anonymous:
            if 2 * of_totals[blanks[at]] > of_all[blanks[at]]:
                yield at, "it is laid out like the totals, but is not the sum of its rows"
    yield from _worked_out_from_totals(totals, amounts, items, sums)
    final = max((one for one in sums if one.first == items[0]), default=None)
    if final is not None and final.at > len(units) - FOOTER_ROWS and len(items) > 1:
        below = [at for at in items if at > final.at]
        is_a_recap = len(below) > 1 and sum(units[at] or 0 for at in below) == units[final.at]
        is_plain = final.label and not final.label.rest and not final.label.is_balance
        is_grand = is_plain and final.at == max(totals.reasons)
        for at in below:
            if is_a_recap and is_specific(units[final.at] or 0):
                yield at, "it is under a total, with rows that add up to that total again"
            elif is_grand and at in looks and looks[at].gaps:
                yield at, "it is under the last total"


def _worked_out_from_totals(
    totals: Totals, amounts: Amounts, items: list[int], sums: list[Sum]
) -> Iterator[tuple[int, str]]:
    """ "Gross profit" follows a total, and is the difference of two."""
    if not sums:
        return
    units, is_item = amounts.units, set(items)
    recent: list[int] = []
    is_item -= {one.first for one in sums}
    for total in sorted(one.at for one in sums if totals.reasons[one.at] == ABOVE):
        recent = [*recent[-6:], units[total] or 0]
        at = total + 1
        while at in is_item and not any(
            has_digit(cell)
            for column, cell in enumerate(amounts.body[at])
            if column not in amounts.money_columns
        ):
            value = units[at] or 0
            results = {result for a, b in permutations(recent, 2) for result in (a - b, a + b)}
            # With no costs, the profit is the income again. Then nothing follows it in its group.
            is_alone = at + 1 not in is_item
            if not is_specific(value) or not (value in results or (is_alone and value in recent)):
                break
            yield at, "it can be worked out from the totals above it"
            recent, at = [*recent, value], at + 1


def _doubt_headings_and_counts(
    totals: Totals, table: Table, column: int, valued: list[int]
) -> None:
    body = table.body
    if not valued[0] and YEAR.fullmatch(body[0][column]):  # as in "Amount" over "2025"
        first, second = (
            any(has_digit(cell) and not YEAR.fullmatch(cell) for cell in row[:column])
            for row in (body[0], body[valued[1]])
        )
        if second and not first:
            totals.doubts[0] = "it may be a year that belongs to the column's name"
    *items, last = totals.without(valued) or [0]
    has_blanks = bool(items) and body[last].count("") > body[items[-1]].count("")
    if has_blanks and body[last][column] == str(len(items)):
        totals.doubts[last] = "it equals the number of rows"


def _weigh_coincidences(
    totals: Totals, amounts: Amounts, items: list[int], by_reason: dict[str, list[Coincidence]]
) -> None:
    """A lone sum stays an item, unless the file's own total leaves it out."""
    units = amounts.units
    excess = (
        0 if totals.own is None else sum(units[at] or 0 for at in items) - (units[totals.own] or 0)
    )
    for reason, every in by_reason.items():
        found = [one for one in every if one.at not in amounts.kept]
        several = [one for one in found if one.rows > 1]
        telling = [one for one in several if is_specific(units[one.at] or 0)]
        rows = {one.at for one in found}
        covered = _rows_covered(found)
        if len(telling) > 1 and covered >= 0.8 * (len(items) - len(rows)):
            layout = Layout(
                [amounts.body[at] for at in items[:200] if at not in rows], amounts.money_columns
            )
            is_sure = covered == len(items) - len(rows)
            is_sure &= not any(layout.looks_of(amounts.body[at]).identified for at in rows)
            if is_sure and not totals.doubts:
                totals.reasons |= dict.fromkeys(rows, reason)
            else:
                totals.doubts |= dict.fromkeys(rows, f"it equals {reason}")
            return
        for group in (several, found):
            if excess and excess == sum(units[one.at] or 0 for one in group):
                why = f"it equals {reason}, and the file's own total leaves it out"
                totals.doubts |= dict.fromkeys((one.at for one in group), why)
                return
        totals.coincidences += several


def _rows_covered(found: list[Coincidence]) -> int:
    """How many items are in at least one of these sums."""
    spans = [(*sorted((one.first, one.last)), one.rows) for one in found]
    covered, reached = 0, -1
    for first, last, rows in sorted(spans, key=lambda span: (span[0], -span[1])):
        if first > reached:
            covered, reached = covered + rows, last
    return covered

"""Invented files in the layouts of accounting and bank exports, and the options that read them."""

import json
import shlex
import subprocess
from decimal import Decimal

import pandas as pd
import pytest
from advice import read_following_advice
from conftest import FIXTURES, ROOT, fill, read_csv

from rlfa import Audit, read_ledger
from rlfa.ledgers.doubts import Doubt

EXPORTS = FIXTURES / "exports"
ANSWERS = json.loads((EXPORTS / "answers.json").read_text(encoding="utf-8"))
READABLE = [answer for answer in ANSWERS if "refused_naming" not in answer]


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Lines are parted by " / "."""
    monkeypatch.chdir(tmp_path)

    def write(lines):
        (tmp_path / "l.csv").write_text(lines.replace(" / ", "\n"), encoding="utf-8")
        return tmp_path / "l.csv"

    return write


@pytest.mark.parametrize("answer", ANSWERS, ids=lambda answer: answer["file"])
def test_each_kind_of_export(answer, command):
    arguments = ["inspect", EXPORTS / answer["file"], "--json", *answer["options"]]
    if answer["file"] != "text_column_guessed.csv" and "refused_naming" in answer:
        message = command(*arguments, status=2)
        assert all(text in message for text in answer["refused_naming"])
        return
    found = json.loads(command(*arguments))
    assert (found["items"], Decimal(found["total"])) == (answer["items"], Decimal(answer["total"]))
    if "negative_total" in answer:
        assert Decimal(found["negative"]["total"]) == Decimal(answer["negative_total"])


@pytest.mark.parametrize("answer", READABLE, ids=lambda answer: answer["file"])
def test_an_audit_of_each_export_verifies_without_a_note(answer, command, tmp_path):
    ledger, audit = EXPORTS / answer["file"], tmp_path / "a.rlfa"
    command("start", ledger, audit, "--tolerable", "5%", *answer["options"])
    assert "Note" not in command("verify", audit, "--ledger", ledger)


@pytest.mark.parametrize(
    ("name", "answers", "total"),
    [
        ("running_balance.csv", {"amount": "Withdrawal"}, "257.65"),
        ("direction_words.csv", {"where": ["Af Bij=Bij"]}, "950"),
        ("all_negative.csv", {"side": "negative"}, "257.65"),
        ("currency_column.csv", {"where": ["Commodity/Currency=CURRENCY::USD"]}, "430"),
        ("shifted_row.txt", {"amount": "Debit", "rejoin": ["EcritureLib"]}, "1005.40"),
        ("journal_entry_totals.csv", {"amount": "Credit"}, "4944.81"),
        ("converted_amount.csv", {"amount": "Amount", "where": ["Currency=eur"]}, "45"),
        ("headerless_semicolons.csv", {"header_row": 0, "amount": "D"}, "458.05"),
    ],
)
def test_the_advice_leads_to_the_right_total(name, answers, total):
    ledger, refusals = read_following_advice(EXPORTS / name, lambda o: o.items() <= answers.items())
    assert (ledger.total, refusals > 0) == (Decimal(total), True)


@pytest.mark.parametrize(
    ("lines", "answers", "total"),
    [
        (
            "who,amount / Alder,140.10 / Birch,66.25 / Elm,9.15 / Kokku,215.50",
            {"skip_rows": [5]},
            "215.50",
        ),
        (
            "id,who,amount / A1,Alder,1.15 / A2,Birch,6.20 / A3,Elm,9 / A4,All,16.35",
            {"skip_rows": [5]},
            "16.35",
        ),
        (
            "who,amount,note / Alder,1,240.00 / Birch,66.25 / Elm,9.15,late",
            {"rejoin": ["amount"]},
            "1315.40",
        ),
        ("who,amount,note / Alder,1,240.00 / Birch,2,066.25", {"rejoin": ["amount"]}, "3306.25"),
        (
            "who,amount / Alder, Inc,1,240.00 / Birch,66.25 / Elm,3,009.15",
            {"rejoin": ["who", "amount"]},
            "4315.40",
        ),
        (
            "id,who,amount,vat / 1,Unit 4,12,240.50 / 2,Birch,66.25, / 3,Elm,9.15,",
            {"rejoin": ["who"]},
            "315.90",
        ),
        ("who,amount / Alder,£5.00 / Birch,€7.00 / Elm,£9.00", {"where": ["amount=£"]}, "14"),
        ("who,in,amount / Alder,US Dollar,5 / Birch,Euro,7", {"where": ["in=Euro"]}, "7"),
        ("who,coin,amount / Alder,BTC,5 / Birch,USD,7", {"where": ["coin=USD"]}, "7"),
        (
            "Typ;Kdo;Částka / Výdej;A;5,10 / Příjem;B;7,00 / Výdej;C;1,25",
            {"where": ["Typ=Výdej"]},
            "6.35",
        ),
        ("type,who,amount / Sale,A,5 / Refund,B,7 / Sale,C,1", {"where": ["type=Sale"]}, "6"),
        ("who,amount / Alder,5 / Birch,n/a / Elm,9 / Fir,n/a / Oak,2", {"skip_rows": [3, 5]}, "16"),
    ],
)
def test_what_could_be_misread_is_refused_with_advice_that_works(write, lines, answers, total):
    ledger, refusals = read_following_advice(write(lines), lambda o: o.items() <= answers.items())
    assert (ledger.total, refusals) == (Decimal(total), 1)


def test_no_refusal_suggests_skipping_a_row_that_has_a_figure(write):
    with pytest.raises(ValueError, match=r"row 3.*2 such cells, in rows 3, 5") as refusal:
        read_ledger(write("who,amount / A,5 / B,12..5 / C,9 / D,about 7 / E,1"))
    assert "skip" not in str(refusal.value)


def test_the_candidates_are_listed_with_their_totals_and_without_their_subtotals():
    with pytest.raises(Doubt) as refusal:
        read_ledger(EXPORTS / "journal_entry_totals.csv")
    assert '--amount "Debit"  (8 positive rows, $4,944.81)' in str(refusal.value)


def test_advice_that_is_pasted_into_a_shell_stays_text(write):
    values = ["$(echo x)", "`echo y`", 'it\'s "so"']
    frame = pd.DataFrame({"currency": values, "amount": [5, 7, 9]})
    with pytest.raises(Doubt) as refusal:
        read_ledger(frame)
    for choice, value in zip(refusal.value.choices, values):
        words = subprocess.check_output(
            ["sh", "-c", f"printf '%s\\n' {choice.as_typed}"], text=True
        )
        assert (
            words.splitlines() == shlex.split(choice.as_typed) == ["--where", f"currency={value}"]
        )


@pytest.mark.parametrize(
    ("lines", "total"),
    [
        (
            "day,what,amount,left / 1,A,-14.20,985.80 / 2,B,600.00,1585.80 / 3,C,33.45,1619.25",
            "633.45",
        ),
        (
            "day,what,moved,balance / 3,C,33.45,1619.25 / 2,B,600,1585.80 / 1,A,-14.20,985.80",
            "633.45",
        ),
        ("who,amount,mark / A,5.00, / B,7.00,CR / C,1.50,", "6.50"),
        ("who,amount,type / A,-5.00,DEBIT / B,7.00,CREDIT", "7"),
        ("who;Betrag / A;480,00 S / B;35,90 H", "480"),
        ('who,amount / A,="1,204.00" / B,="7.50"', "1211.50"),
        ("who,amount / A,KSh 12.00 / B,KSh 7.50", "19.50"),
        ("who,amount / A,Â£12.00 / B,7.50", "19.50"),
        ("who,amount,currency,amount (GBP) / A,5,USD,4 / B,7,EUR,6", None),
        (
            "ref,who,amount / A1,Alder,140.10 / A2,Birch,66.25 / ,Kokku,206.36 / "
            "A3,Elm,1.15 / A4,Fir,8.20 / ,Kokku,9.35",
            "215.70",
        ),
        ("who,status,amount / A,Paid,5 / B,Unpaid,7 / C,Paid,1", "13"),
    ],
)
def test_what_needs_no_question(write, lines, total):
    options = {} if total else {"amount": "amount (GBP)"}
    assert read_ledger(write(lines), **options).total == Decimal(total or 10)


def test_a_sign_that_was_lost_on_only_some_rows_may_have_been_a_minus(write):
    with pytest.raises(ValueError, match=r'row 3.*"\?7.50"'):
        read_ledger(write("who,amount / A,12.00 / B,?7.50 / C,1.00"))


def test_a_profit_that_is_worked_out_from_totals_is_queried(write):
    lines = (
        "line,amount / Income, / Sales,900.15 / Fees,50.20 / Total Income,950.35 / Costs, / "
        "Rent,300.10 / Fuel,20.05 / Total Costs,320.15 / Profit,630.20"
    )
    with pytest.raises(Doubt, match="worked out from the totals") as refusal:
        read_ledger(write(lines))
    assert refusal.value.choices[0].options == {"skip_rows": [10]}


def test_items_above_the_guessed_column_names_are_not_lost(write):
    with pytest.raises(Doubt, match="above the column names"):
        read_ledger(write("A1,Alder,5.10 / id,who,amount / A2,Birch,7.00 / A3,Elm,1.00"))


SHOP = (
    "branch,type,amount / North,Bill,100.10 / North,Order,7.00 / South,Bill,50.00 / "
    "East,Bill,-20.00 / East,Bill,3.00 / Total,,140.10"
)


def test_where_takes_either_value_of_one_column_and_both_of_two(write):
    ledger = read_ledger(write(SHOP), where=["Branch=north", "branch=East", "type=Bill"])
    summary = ledger.summary
    assert (ledger.rows, summary["net"]) == ([2, 6], "83.10")
    assert summary["filtered"] == {"items": 2, "rows": [3, 4], "total": "57.00"}
    assert (summary["totals"]["rows"], summary["difference"]) == ([7], "0.00")
    assert read_ledger(write(SHOP), where={"type": "Order"}).rows == [3]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"where": "branch"}, "COL=VALUE"),
        ({"where": "town=x"}, 'no column "town"'),
        ({"where": ["branch=North", "branch=Soth"]}, 'no row has "Soth".*"South"'),
        ({"where": ["branch=South", "type=Order"]}, "no positive amount"),
        ({"side": "credit"}, "positive or negative"),
        ({"expect_total": "much"}, "not an amount"),
        ({"controls": True, "side": "negative"}, "leave out --side"),
    ],
)
def test_options_that_make_no_sense(write, options, message):
    with pytest.raises(ValueError, match=message):
        read_ledger(write(SHOP), **options)


def test_where_also_picks_the_rows_of_a_test_of_controls(write):
    assert read_ledger(write(SHOP), controls=True, where="type=Bill").rows == [2, 4, 5, 6]


@pytest.mark.parametrize("expected", ["140.10", "160.10", 140.1])
def test_the_expected_total_ties_to_the_net_total_or_the_items(write, command, expected):
    said = command("start", write(SHOP), "a.rlfa", "--tolerable", "5%", "--expect-total", expected)
    assert ("items alone" in said) == (expected == "160.10")


def test_start_refuses_a_ledger_that_does_not_tie(write, command, tmp_path):
    options = ["--expect-total", "140.11"]
    assert "DIFFERS from the net total by 0.01" in command("inspect", write(SHOP), *options)
    said = command("start", "l.csv", "a.rlfa", "--tolerable", "5%", *options, status=2)
    assert "a difference of 0.01" in said
    assert not (tmp_path / "a.rlfa").exists()


def test_the_options_are_stored_and_shown_in_the_report(write, tmp_path):
    path = write("type,amount / Bill,-100.00 / Bill,-50.00 / Bill,40.00 / Order,-7.00")
    ledger = read_ledger(path, side="negative", where="type=Bill", expect_total=-110)
    audit = Audit.start(ledger, "a.rlfa", materiality="5%")
    Audit("a.rlfa").report("r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert audit.status().total == 150
    for shown in (
        "2 negative rows, 150.00",
        "is &#34;Bill&#34;",
        "110.00, which agrees",
        "Rows that the filter left out: 5",
        "Row 4 (positive)",
        "version 2",
    ):
        assert shown in page


def test_a_minus_typed_in_an_audit_of_the_negative_side_is_queried(write):
    ledger = read_ledger(write("who,amount / A,-100.00 / B,-50.00"), side="negative")
    audit = Audit.start(ledger, "a.rlfa", materiality="5%")
    audit.draw(2, "w.csv")
    with pytest.raises(ValueError, match="without its minus sign"):
        audit.record(fill("w.csv", {1: read_csv("w.csv")[0]["amount"].lstrip("'")}))
    assert audit.record(fill("w.csv")) == 2
    assert audit.status().verdict == "accept"


def test_inspect_shows_a_mistake_at_a_glance(write, command):
    amounts = ["140.10", "66.25", "206.35", "9.00", "1.00", "2.00", "17.00"]
    rows = [f"A{n},Firm {n},{amount}" for n, amount in enumerate(amounts)]
    said = command("inspect", write(" / ".join(["id,who,amount", *rows, ",Total,441.70"])))
    assert "Row 4 (206.35) equals the sum of rows 2-3. It is read as an item." in said
    assert "(row 9): the sum of rows above it" in said
    glance = [line.split() for line in said.split("\n\n")[1].splitlines()]
    assert [words[words.index("row") + 1] for words in glance] == list("2842385")


def test_the_guide_shows_what_inspect_prints(command):
    said = command("inspect", EXPORTS / "balance_rows.csv")
    assert said in (ROOT / "docs/auditing.md").read_text(encoding="utf-8")


def test_a_total_of_many_debits_is_a_total_of_its_one_credit_too(write):
    path = write(
        "date,ref,text,debit,credit / 2025-03-05,P1,Alder,847.82, / 2025-03-06,P2,Birch,217.15, / "
        "2025-03-07,P3,Elm,918.21, / 2025-03-08,C1,Fir,,75.20 / ,,Period change,1983.18,75.20"
    )
    assert read_ledger(path, amount="credit").amounts == [Decimal("75.20")]


STATEMENT = (
    "date,text,out,in,left / ----,----,----,----,---- / 01/03/24,Alder,683.97,,9316.03 / "
    "02/03/24,Birch,,873.72,10189.75 / 03/03/24,Elm,390.77,,9798.98 / "
    "04/03/24,Fir,496.19,,9302.79 / 05/03/24,Oak,10.00,,9292.79 / "
    "Opening,,Debits,Credits,Closing / "
    "10000,,1580.93,873.72,9292.79 / ,,Dr count,Cr count, / ,,4,1,"
)


def test_a_summary_under_the_table_is_settled_by_one_option(write):
    with pytest.raises(Doubt, match=r"4 positive rows, 1,580\.93"):
        read_ledger(write(STATEMENT))
    with pytest.raises(Doubt) as refusal:
        read_ledger(write(STATEMENT), amount="C")
    ledger = read_ledger(write(STATEMENT), amount="C", **refusal.value.choices[0].options)
    assert (ledger.total, ledger.summary["columns"][2]) == (Decimal("1580.93"), "out")


def test_a_dated_item_is_not_offered_as_the_opening_balance_of_a_bare_total(write):
    with pytest.raises(Doubt) as refusal:
        read_ledger(write(STATEMENT), amount="out", skip_rows=[8, 10, 11])
    assert [choice.as_typed for choice in refusal.value.choices] == [
        "--skip-rows 9",
        "--keep-rows 9",
    ]


def test_decimal_commas_in_titles_and_footers_do_not_make_the_comma_the_separator(write):
    path = write(
        "Stand;1.616,32 / Tag;Text;Umsatz / 27.03.2024;Alder;426,61 / 28.03.2024;Birch;10,75 / "
        "Alter Stand;1.178,96"
    )
    assert read_ledger(path).total == Decimal("437.36")


def test_the_column_with_words_for_directions_is_asked_about_first(write):
    path = write("Ware,Weg,Betrag / Holz,Ausgabe,5 / Holz,Einnahme,7 / Glas,Ausgabe,1 / Glas,-,3")
    with pytest.raises(Doubt, match='"Weg" has words for both directions'):
        read_ledger(path)


def test_payments_that_never_happened_stay_items_with_a_warning(write):
    path = write("who,status,amount / A,Paid,5 / B,Failed,7 / C,Paid,1")
    assert read_ledger(path).total == 13
    assert 'marks 1 row as "Failed"' in repr(read_ledger(path))
    assert not read_ledger(path, where="status=Paid").summary["warnings"]


def test_account_numbers_under_a_merged_heading_are_not_offered_as_amounts(write):
    rows, balance = ["Tag,Soll,,Haben,,Stand"], 1000
    for day, moved in enumerate([70.74, 61.34, -23.05, 47.71, 9.62, -82.83, 29.56], 1):
        balance += moved
        sides = f"62.01,{moved},90.01," if moved > 0 else f"62.01,,90.01,{-moved}"
        rows.append(f"0{day}.01.2025,{sides},{balance:.2f}")
    with pytest.raises(Doubt, match='beside "Soll"') as refusal:
        read_ledger(write(" / ".join(rows)))
    assert [choice.options["amount"] for choice in refusal.value.choices] == ["C", "E"]


CARDS = (
    "shop,card type,amount / A,Credit,50 / B,Debit,12.99 / C,Credit,-2.50 / D,Credit,7 / E,Debit,1"
)
EQUAL_TO_THE_BALANCE = (
    "date,text,ref,amount / 01/01/2026,Opening balance,,2000 / 10/02/2026,Bill,B1,1500 / "
    "11/02/2026,Paid,B2,-2000 / 12/02/2026,Bill,B3,1500 / 13/02/2026,Bill,B4,740.25"
)
TRIAL_BALANCE = (
    "Konto;EB-Wert;S/H;Soll;Haben / 420;80,00;S;12,00;1,00 / 1600;40,00;H;60,50;75,00 / "
    "4210;3,00;S;30,00;2,00"
)
PAYROLL = (
    "no,who,pay,dues / 121,G,3000.10,50 / 122,H,2900.00,50 / Office,2 staff,5900.10,100 / "
    "124,J,2150.50,50 / 125,K,1980.00,50 / 126,L,2400.00,50 / Shop,3 staff,6530.50,150 / "
    "Company,5 staff,12430.60,250"
)
TABS_IN_CELLS = "Number,Date,Amount,Memo / \t,01/03/2024,4.99,A\tB / \t,02/03/2024,12.00,C\tD, E"


@pytest.mark.parametrize(
    ("lines", "amount", "total"),
    [
        (CARDS, None, "70.99"),
        (EQUAL_TO_THE_BALANCE, None, "3740.25"),
        (TRIAL_BALANCE, "Soll", "102.50"),
        (PAYROLL, "dues", "250"),
        (TABS_IN_CELLS, None, "16.99"),
    ],
)
def test_what_only_resembles_a_sign_a_balance_or_a_separator(write, lines, amount, total):
    assert read_ledger(write(lines), amount=amount).total == Decimal(total)


def test_marks_beside_amounts_that_have_signs_bring_a_warning(write):
    assert "--as-written" in repr(read_ledger(write(CARDS.replace("card type", "type"))))


TURNOVERS = (
    "date,text,amount / 01.03.2024,A,20.00 / 02.03.2024,B,-1250.00 / 03.03.2024,C,413.68 / "
    "31.03.2024,Käive,433.68 / 31.03.2024,Käive,-1250.00"
)
PAGE_FOOTER = (
    "date,ref,text,amount / 01.03.2026,B1,A,5.00 / Printed,,,Seite 1 / 02.03.2026,B2,B,7.00"
)
ROUND_TOTALS = (
    "account,ref,date,text,amount / Bank,,,, / ,A1,2026-01-15,Paid,8000 / "
    ",A2,2026-01-15,Paid,8000 / "
    ",,,Omslutning,16000 / Rent,,,, / ,A3,2026-01-15,Paid,12500 / ,,,Omslutning,12500"
)


@pytest.mark.parametrize(
    ("lines", "not_items", "total"),
    [(TURNOVERS, [5, 6], "433.68"), (PAGE_FOOTER, [3], "12"), (ROUND_TOTALS, [5, 8], "28500")],
)
def test_one_question_at_most_settles_all_rows_of_a_kind(write, lines, not_items, total):
    ledger, refusals = read_following_advice(write(lines), lambda o: o == {"skip_rows": not_items})
    assert (ledger.total, refusals <= 1) == (Decimal(total), True)


MOVEMENTS = (
    "02.01.2025,Alder,A7,250.40,2250.40 / 03.01.2025,Birch,A8,-10.15,2240.25 / "
    "04.01.2025,Elm,A9,96.35,2336.60 / 05.01.2025,Fir,B1,-20.80,2315.80"
)
OPENING = "date,text,ref,amount,balance / 01.01.2025,Devir,,2000.00,2000.00 / "


@pytest.mark.parametrize(
    ("footer", "not_items"),
    [
        ("", [2]),
        (" / ,Toplam Borç,,-30.95, / ,Toplam Alacak,,346.75,", [2, 7, 8]),
        (" / ,Toplam,,315.80,", [2, 7]),
    ],
)
def test_an_opening_balance_in_unknown_words_is_queried(write, footer, not_items):
    path = write(OPENING + MOVEMENTS + footer)
    ledger, refusals = read_following_advice(path, lambda o: o == {"skip_rows": not_items})
    assert (ledger.total, refusals) == (Decimal("346.75"), 1)


def test_a_summary_with_its_own_headings_is_not_taken_for_the_table(write):
    path = write(
        "total_amount;currency;payment / 17.50;EUR;7712 /  / order;text;amount / a1;x;5.00 / "
        "a2;y;12.50"
    )
    ledger, refusals = read_following_advice(path, lambda o: o == {"header_row": 4})
    assert (ledger.rows, refusals) == ([5, 6], 1)


def test_a_total_that_counts_the_closing_balance_raises_no_alarm(write):
    path = write(
        "date,text,no,credit / 03.04.2024,Alder,2,310.15 / 06.04.2024,Elm,5,420.80 / "
        ",Closing Balance,,384.90 / ,,,1115.85"
    )
    assert read_ledger(path).total == Decimal("730.95")
    assert "DIFFERS" not in repr(read_ledger(path))


@pytest.mark.parametrize("cents_out", [0, 2])
def test_the_quick_search_of_a_long_list_still_finds_a_bare_total(write, monkeypatch, cents_out):
    monkeypatch.setattr("rlfa.ledgers.sums.LONG_LEDGER", 10)
    amounts = [Decimal(10_000 + n * 7919 % 9_001) / 100 for n in range(40)]
    lines = [f"R{n},Alder,{amount}" for n, amount in enumerate(amounts)]
    total = sum(amounts) + Decimal(cents_out) / 100
    path = write(" / ".join(["ref,who,amount", *lines, f",Kokku,{total}"]))
    assert read_ledger(path).amounts == amounts


@pytest.mark.parametrize(
    "broken",
    [
        "703;Rent / Hall 12;5,02;late;411",
        "703;Rent;5,02;late / by / 2 days;411",
        "703;A;5,02;b / 7;411",
    ],
)
def test_a_row_that_a_bare_line_break_has_broken_is_read_whole(write, broken):
    lines = [
        "no;text;amount;note;account",
        "701;Oil;1,10;paid;410",
        broken,
        "704;Ink;2,00;paid;412",
    ]
    ledger = read_ledger(
        write(" / ".join([*lines, "705;Tea;3,00;paid;410", "706;Gas;4,00;open;410"]))
    )
    assert ledger.total == Decimal("15.12")
    assert "the rest of the row above" in repr(ledger)


def test_skipping_an_opening_balance_does_not_turn_carried_balances_into_items(write):
    path = write(
        "Datum;Doklad;Popis;Amount;Stav / ;;Počáteční stav;400,50;400,50 / "
        "1.5.2025;FV100;A;415,63;816,13 / 2.5.2025;FV101;B;90,00;906,13 / "
        "3.5.2025;FV102;C;160,02;1066,15 / ;;K převodu;1066,15; / Datum;Doklad;Popis;Amount;Stav / "
        ";;Převod;1066,15; / 6.5.2025;FV105;D;779,54;1845,69 / 7.5.2025;FV106;E;31,68;1877,37 / "
        ";;Konečný stav;1877,37;1877,37"
    )
    ledger, _ = read_following_advice(path, lambda options: "skip_rows" in options)
    assert ledger.rows == [3, 4, 5, 9, 10]

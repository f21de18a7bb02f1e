"""Starting, drawing, recording and evaluating a real audit."""

import json
import re
from collections import Counter
from decimal import Decimal
from itertools import permutations
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from conftest import FIXTURES, ROOT, fill, read_csv, write_csv
from scipy.stats import chisquare

import rlfa
from rlfa import Audit, read_ledger
from rlfa.fieldwork.drawing import below, next_draws, sampling_weights
from rlfa.study import scenarios


@pytest.fixture
def audit(ledger):
    """Ten items drawn to w.csv."""
    started = Audit.start(ledger, "a.rlfa", materiality="5%", seed="dice")
    started.draw(10, "w.csv")
    return started


def rows(path):
    return [int(line["row"]) for line in read_csv(path)]


def test_from_a_spreadsheet_to_a_verdict_by_command(ledger, command):
    command("start", ledger, "a.rlfa", "--materiality", "5%", "--id", "ID")
    command("draw", "a.rlfa", 70, "--to", "w.csv")
    assert "Accept" in command("record", "a.rlfa", fill("w.csv"))
    status = json.loads(command("status", "a.rlfa", "--json"))
    assert (status["drawn"], status["audited"], status["lower"], status["done"]) == (
        70,
        70,
        0,
        True,
    )
    assert status["upper"] <= 0.05
    command("report", "a.rlfa", "--to", "r.html")
    assert "is the one audited" in command("verify", "a.rlfa", "--ledger", ledger)


@pytest.mark.parametrize("tilt", [None, "0.25"])
@pytest.mark.parametrize("over", [None, 1850])
def test_the_script_in_the_docs_repeats_the_draws(ledger, tilt, over):
    script = re.search(
        r"```python\n(from hashlib.*?)```", (ROOT / "docs/auditing.md").read_text("utf-8"), re.S
    )
    names = {}
    exec(script[1], names)
    lines = read_csv(ledger)
    cents = [int(Decimal(line["amount"]) * 100) for line in lines]
    scores = [round(float(line["score"]) * 10**6) for line in lines]
    weights = names["tilted"](cents, scores, 250) if tilt else cents
    first = [at for at, units in enumerate(cents) if over and units > over * 100]
    options = {"epsilon": 0.02, "seed": "würfel 6", "tilt": tilt, "audit_all_over": over}
    Audit.start(read_ledger(ledger, score="score"), "a.rlfa", **options).draw(300, "w.csv")
    assert rows("w.csv") == [at + 2 for at in names["draws"](weights, "würfel 6", first)]
    assert bool(first) == bool(over)


def test_draws_over_several_blocks_match_a_plain_search():
    weights = [1 + n * n % 97 for n in range(1500)]
    left, expected = list(weights), []
    for draw in range(1, 1501):
        expected.append(int(np.searchsorted(np.cumsum(left), below(sum(left), "s", draw), "right")))
        left[expected[-1]] = 0
    assert list(next_draws(weights, "s", [])) == expected


def test_whole_number_weights_are_the_tilt_that_simulations_use():
    amounts, scores = np.array([500, 20, 7, 90]), np.array([0, 0.9, 0.04, 0.3])
    weights = np.array(sampling_weights(amounts.tolist(), [round(s * 1e6) for s in scores], 150))
    np.testing.assert_allclose(
        weights / weights.sum(), rlfa.sampling.tilt(amounts, scores, 0.15), 1e-5
    )


def test_batch_sizes_change_neither_draws_nor_bounds(ledger, audit):
    audit.record(fill("w.csv", {4: "3.00"}))
    other = Audit.start(ledger, "b.rlfa", materiality=0.05, seed="dice")
    for name, count in {"1.csv": 3, "2.csv": 1, "3.csv": 6}.items():
        other.draw(count, name)
        other.record(fill(name, {4: "3.00"}))
    assert rows("1.csv") + rows("2.csv") + rows("3.csv") == rows("w.csv")
    assert other.status() == audit.status()


def test_unseeded_audits_differ(ledger):
    for name in "ab":
        Audit.start(ledger, name, epsilon=0.1).draw(20, f"{name}.csv")
    assert rows("a.csv") != rows("b.csv")


@pytest.mark.parametrize("rule", [{"epsilon": 0.1}, {"materiality": 0.2}])
@pytest.mark.parametrize("tilt", [None, 0.25])
def test_a_real_audit_is_one_trial_of_the_engine(ledger, rule, tilt):
    read = read_ledger(ledger, score="score")
    audit = Audit.start(read, "a.rlfa", **rule, seed="s", tilt=tilt)
    audit.draw(60, "w.csv")
    amounts, scores = np.array(read.amounts, dtype=float), np.arange(300) % 5 / 4
    fractions, order = (scores == 1) * 0.5, np.array(rows("w.csv")) - 2
    audit.record(
        fill("w.csv", {n: read.amounts[at] / 2 for n, at in enumerate(order, 1) if fractions[at]})
    )
    method = rlfa.Method(sampling=lambda h: rlfa.sampling.tilt(h.amounts, h.scores, tilt or 0))
    path = rlfa.confidence_sequence(
        rlfa.Population(amounts, fractions, scores), order, method, **rule
    )
    status = audit.status()
    assert (status.lower, status.upper) == pytest.approx((path.lower[-1], path.upper[-1]), abs=1e-6)
    assert 0 < status.lower < status.upper < 0.4


def test_items_audited_first_count_as_known_and_not_as_evidence(ledger):
    table = pd.DataFrame({"id": "x", "amount": [3000] + [10] * 700})
    audit = Audit.start(table, "a.rlfa", materiality=0.35, audit_all_over=100, seed="s")
    audit.draw(1, "1.csv")
    audit.record(fill("1.csv", {1: "not found"}))
    assert (audit.status().lower_amount, audit.status().upper_amount) == (3000, 10_000)
    # What is left is a clean ledger of 7,000 with room for 500: about 40 draws.
    for name, count, verdict in [("2.csv", 35, "continue"), ("3.csv", 10, "accept")]:
        audit.draw(count, name)
        audit.record(fill(name))
        assert audit.status().verdict == verdict


def test_misstatement_equal_to_materiality_is_never_rejected(ledger):
    table = pd.DataFrame({"id": "x", "amount": [1000] + [100] * 199 + [112]})
    audit = Audit.start(table, "a.rlfa", materiality_amount=1000, audit_all_over=500, seed="s")
    for name, count, verdict in [("1.csv", 5, "continue"), ("2.csv", 196, "accept")]:
        audit.draw(count, name)
        audit.record(fill(name, {1: "0"}))
        assert audit.status().verdict == verdict


@pytest.mark.parametrize(("only", "counted", "excess"), [(False, 250, 150), (True, 120, 0)])
def test_a_census_counts_errors_by_size_and_never_nets_them(ledger, only, counted, excess):
    table = pd.DataFrame({"id": list("abcde"), "amount": [100] * 5})
    audit = Audit.start(table, "a.rlfa", epsilon=0.01, overstatement_only=only)
    audit.draw(5, "w.csv")
    audit.record(fill("w.csv", {1: "80", 2: "130", 3: "Not Found", 4: "350"}))
    status = audit.status()
    assert status.lower_amount == status.upper_amount == counted
    assert status.lower == status.upper == counted / 500
    assert (status.overstated, status.understated, status.excess) == (120, 280, excess)
    assert (status.remaining_upper, status.done) == (0, True)
    assert ("Outside guarantee" in repr(audit)) == bool(excess)


def test_only_the_unbroken_run_counts(ledger, audit):
    audit.record(fill("w.csv", {4: ""}))
    short = Audit.start(ledger, "b.rlfa", materiality="5%", seed="dice")
    short.draw(3, "3.csv")
    short.record(fill("3.csv"))
    assert (audit.status().audited, audit.status().used) == (9, 3)
    assert audit.status().upper == short.status().upper
    assert audit.record(fill("w.csv")) == 1
    assert audit.status().upper < short.status().upper


def test_an_emptied_interval_is_said_to_be_so(ledger):
    audit = Audit.start(ledger, "a.rlfa", epsilon=0.05, seed="s")
    audit.draw(200, "w.csv")
    audit.record(fill("w.csv", dict.fromkeys(range(100, 201), "0")))
    status = audit.status()
    assert (status.verdict, status.done) == ("empty", False)
    assert status.lower_amount == status.overstated < status.upper_amount
    assert "No conclusion" in repr(audit)


@pytest.mark.parametrize(
    ("wrong", "rule", "seen"), [(0, {"materiality": 0.02}, 50), (0.3, {"epsilon": 0.06}, 150)]
)
def test_the_forecast_of_further_items_is_of_the_right_size(ledger, wrong, rule, seen):
    (population,) = scenarios.ledgers(1, wrong=wrong, size=5000, rng=0)
    table = pd.DataFrame({"id": "x", "amount": population.amounts.round(2)})
    right, forecasts = (table["amount"] * (1 - population.fractions)).round(2), []
    for seed in "abcdefghi":
        audit, sheet = Audit.start(table, seed, **rule, seed=seed), f"{seed}.csv"
        audit.draw(seen, sheet)
        audit.record(
            fill(sheet, {n: f"{right[row - 2]:.2f}" for n, row in enumerate(rows(sheet), 1)})
        )
        forecasts.append(seen + audit.status().more_items)
    usual = np.median(rlfa.simulate(population, **rule, trials=20, rng=0).stopping_times)
    assert 0.7 < np.median(forecasts) / usual < 1.4


def test_hashed_draws_follow_the_weights():
    pairs = Counter(tuple(next_draws([5, 3, 2], f"seed {n}", []))[:2] for n in range(6000))
    chances = [w * v / 10 / (10 - w) for w, v in permutations([5, 3, 2], 2)]
    seen = [pairs[pair] for pair in permutations(range(3), 2)]
    assert chisquare(seen, 6000 * np.array(chances)).pvalue > 0.001


def test_recording_twice_changes_nothing(audit):
    assert audit.record(fill("w.csv", {2: "not found"})) == 10
    before = audit.path.read_bytes()
    assert audit.record("w.csv") == 0
    assert audit.path.read_bytes() == before


def test_a_correction_needs_a_reason_and_is_replayed(ledger, audit, command):
    audit.record(fill("w.csv", {2: "1.00"}))
    assert "--correct" in command("record", audit.path, fill("w.csv"), status=2)
    command("record", audit.path, "w.csv", "--correct", "misread")
    fresh = Audit.start(ledger, "b.rlfa", materiality="5%", seed="dice")
    fresh.draw(10, "fresh.csv")
    fresh.record(fill("fresh.csv"))
    assert audit.status() == fresh.status()
    audit.verify(ledger)


def german(amount):
    return f"{Decimal(amount):,.2f} €".translate(str.maketrans(",.", ".,"))


def test_a_sheet_may_come_back_sorted_and_in_another_locale(audit):
    lines = sorted(read_csv(fill("w.csv", {3: "12.50"})), key=lambda line: line["id"])
    error = Decimal(read_csv("w.csv")[2]["book_amount"]) - Decimal("12.50")
    for line in lines:
        line |= {name: german(line[name]) for name in ("book_amount", "audited_amount")}
    assert audit.record(write_csv("de.csv", lines, ";")) == 10
    assert audit.status().overstated == error


def test_an_ambiguous_finding_is_settled_by_the_book_amounts_or_refused(audit):
    blank = dict.fromkeys(range(2, 11), "")
    with pytest.raises(ValueError, match="--decimal"):
        audit.record(fill("w.csv", blank | {1: "1.250"}))
    audit.record(fill("w.csv", blank | {1: "1,250"}))
    assert audit.findings()["audited_amount"][0] == 1250


def test_an_xlsx_worksheet_makes_the_round_trip(audit):
    audit.draw(0, "w.xlsx")
    book = openpyxl.load_workbook("w.xlsx")
    for line in book.active.iter_rows(min_row=2):
        line[3].value = line[2].value
    book.active["D2"], book.active["E2"] = "not found", "asked twice"
    book.save("w.xlsx")
    assert audit.record("w.xlsx") == 10
    assert list(audit.findings()["fraction"]) == [1] + [0] * 9
    assert audit.findings()["note"][0] == "asked twice"


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("audit", "rlfa-000000000000", "another audit"),
        ("book_amount", "1.00", "book amount of draw 10"),
        ("draw", "11", "has not been drawn"),
        ("draw", "", "no draw number"),
        ("audited_amount", "1.685", "may mean 1685"),
        ("row", "1", "is ledger row"),
        ("audited_amount", "ok", 'row 11, audited_amount: "ok"'),
        ("audited_amount", "-", "nil or pending"),
    ],
)
def test_one_bad_line_refuses_the_whole_sheet(audit, command, column, value, message):
    lines, before = read_csv(fill("w.csv")), audit.path.read_bytes()
    lines[-1][column] = value
    assert message in command("record", audit.path, write_csv("w.csv", lines), status=2)
    assert audit.path.read_bytes() == before


def test_a_sheet_with_only_some_columns_sorted_is_refused(audit):
    lines = read_csv(fill("w.csv"))
    lines[0]["amount"], lines[1]["amount"] = lines[1]["amount"], lines[0]["amount"]
    with pytest.raises(ValueError, match="sort whole rows"):
        audit.record(write_csv("w.csv", lines))


def test_a_line_given_twice_is_refused(audit):
    with pytest.raises(ValueError, match="twice"):
        audit.record(write_csv("w.csv", read_csv(fill("w.csv")) * 2))


def test_a_lost_worksheet_is_written_again_without_drawing(audit):
    audit.draw(0, "again.csv")
    assert Path("again.csv").read_bytes() == Path("w.csv").read_bytes()
    assert audit.status().drawn == 10


def test_drawing_past_the_end_says_so(audit, command):
    assert "Only 290" in command("draw", audit.path, 500, "--to", "rest.csv")
    assert sorted(rows("w.csv") + rows("rest.csv")) == list(range(2, 302))
    assert "all 300 items are drawn" in command("draw", audit.path, 1, "--to", "x.csv", status=2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("start ledger.csv a.rlfa --epsilon 2%", "never overwritten"),
        ("start ledger.csv b --epsilon 2", "write 2%"),
        ("start ledger.csv b --epsilon 0", "at least 0.0001"),
        ("start ledger.csv b --epsilon wide", '"wide"'),
        ("start ledger.csv b --epsilon 2% --delta 95%", "write 0.05"),
        ("report a.rlfa --to r.pdf", ".html"),
        ("start ledger.csv b", "exactly one"),
        ("start ledger.csv b --epsilon 2% --materiality 2%", "exactly one"),
        ("start ledger.csv b --materiality-amount 9999999", "less than that total"),
        ("start ledger.csv b --epsilon 2% --tilt 0.2", "--score"),
        ("start ledger.csv b --epsilon 2% --score score --tilt 0.95", "from 0 to 0.9"),
        ("start ledger.csv nowhere/b --epsilon 2%", "no folder"),
        ("start missing.csv b --epsilon 2%", "no file"),
        ("draw a.rlfa 5 --to w.csv", "never overwritten"),
        ("draw a.rlfa 5 --to w.txt", ".xlsx or .csv"),
        ("draw a.rlfa 5 --to nowhere/w.csv", "no folder"),
        ("draw a.rlfa -5 --to x.csv", "whole number"),
        ("draw a.rlfa five --to x.csv", "five"),
        ("record a.rlfa ledger.csv", "columns draw, row"),
        ("report a.rlfa --to ledger.csv", "never overwritten"),
        ("status ledger.csv", "not an audit file"),
        ("status missing", "no audit file"),
    ],
)
def test_refusals_exit_2_and_change_nothing(audit, command, arguments, message):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert message in command(*arguments.split(), status=2)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_real_audit_refuses_the_paper_preset(ledger):
    with pytest.raises(ValueError, match="rounds inward"):
        Audit.start(ledger, "a", epsilon=0.1, method=rlfa.Method.paper())


def test_ledger_text_stays_text_in_both_worksheets(ledger):
    audit = Audit.start(FIXTURES / "ledgers/formula_text.csv", "a.rlfa", epsilon=0.1)
    audit.draw(3, "w.csv")
    audit.draw(0, "w.xlsx")
    assert {line["id"] for line in read_csv("w.csv")} == {"'=1+1", "'+A2", "'-3"}
    ids = openpyxl.load_workbook("w.xlsx").active["G"][1:]
    assert {(cell.value, cell.data_type) for cell in ids} == {
        ("=1+1", "s"),
        ("+A2", "s"),
        ("-3", "s"),
    }


def test_a_note_survives_a_rewritten_sheet_and_ledger_columns_keep_clear_of_ours(ledger):
    audit = Audit.start(
        pd.DataFrame({"Note": ["x"], "row": ["y"], "amount": [5]}), "a", epsilon=0.1
    )
    audit.draw(1, "w.csv")
    (line,) = read_csv("w.csv")
    assert (line["ledger Note"], line["ledger row"], line["row"]) == ("x", "y", "2")
    audit.record(write_csv("w.csv", [line | {"audited_amount": "5", "note": "- seen"}]))
    audit.draw(0, "again.csv")
    assert audit.record("again.csv") == 0

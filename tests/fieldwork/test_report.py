"""The report and the notebook view, in a real browser."""

from pathlib import Path

import pytest
from conftest import FIXTURES, fill, read_csv, write_csv

from rlfa import Audit, read_ledger

MARKUP = "<img src=x onerror=\"document.title='run'\">"


@pytest.fixture
def audit(ledger):
    text = read_ledger(FIXTURES / "ledgers/formula_text.csv", id="id")
    started = Audit.start(text, "a.rlfa", materiality="50%", seed="<i>seed</i>")
    started.draw(3, "w.csv")
    started.record(fill("w.csv", {1: "1"}))
    lines = [line | {"note": MARKUP} for line in read_csv(fill("w.csv", {1: "9"}))]
    started.record(write_csv("w.csv", lines), correct="<script>alert(1)</script>")
    return started


def test_the_report_holds_everything_and_user_text_stays_text(audit, page):
    audit.report("r.html")
    page.goto(Path("r.html").absolute().as_uri())
    text = page.inner_text("body")
    written = ["<b>Alder</b> & Sons", "{{ Cedar }}", "@Birch $x^2$", "=1+1", "<i>seed</i>", MARKUP]
    for expected in [*written, "positive rows only", "Assumptions", "rlfa verify", audit.verify()]:
        assert expected in text
    assert page.locator("b, i, img, script").count() == 0
    assert page.locator("#draws tbody tr").count() == 3
    assert "<script>alert(1)</script>" in page.inner_text("#corrections")
    assert page.locator("svg polygon").bounding_box()["height"] > 50
    assert page.pdf().startswith(b"%PDF")
    page.set_viewport_size({"width": 400, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 400


def test_the_terminal_the_notebook_and_the_report_show_one_status(audit, page):
    lines = [[part.strip() for part in line.split(":", 1)] for line in repr(audit).splitlines()]
    audit.report("r.html")
    for html in (audit._repr_html_(), Path("r.html").read_text(encoding="utf-8")):
        page.set_content(html)
        rows = page.locator("table").first.locator("tr").all_inner_texts()
        assert [row.split("\t") for row in rows] == lines


def test_a_report_can_be_written_at_any_stage_and_replaces_only_a_report(ledger):
    audit = Audit.start(ledger, "a.rlfa", epsilon=0.1)
    audit.report("r.html")
    audit.draw(2, "w.csv")
    audit.report("r.html")
    assert Path("r.html").read_text(encoding="utf-8").count(">pending<") == 2

"""The audit file survives accidents, shows edits, and still opens in later releases."""

import json
import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from hashlib import sha256
from pathlib import Path

import pytest
from conftest import FIXTURES, fill, read_csv

from rlfa import Audit
from rlfa.study import datasets

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


@pytest.fixture
def audit(ledger):
    """Twenty draws recorded, and 250 more filled in on next.csv."""
    started = Audit.start(ledger, "a.rlfa", epsilon=0.05, seed="s")
    started.draw(20, "w.csv")
    started.record(fill("w.csv", {5: "1.00"}))
    started.draw(250, "next.csv")
    fill("next.csv")
    return started


def edit(path, statement, *values):
    with closing(sqlite3.connect(path)) as db, db:
        db.executescript("DROP TRIGGER IF EXISTS log_keeps; DROP TRIGGER IF EXISTS log_stays")
        db.execute(statement, values)


def rechain(path):
    """As a careful forger would."""
    with closing(sqlite3.connect(path)) as db, db:
        head = ""
        for number, text in db.execute("SELECT number, json FROM log").fetchall():
            head = sha256((head + text).encode()).hexdigest()
            db.execute("UPDATE log SET hash = ? WHERE number = ?", (head, number))
        db.execute("UPDATE head SET hash = ?", [head])


def test_the_log_is_append_only(audit):
    with closing(sqlite3.connect(audit.path)) as db:
        for statement in ("DELETE FROM log", "UPDATE log SET json = ''"):
            with pytest.raises(sqlite3.IntegrityError, match="append-only"):
                db.execute(statement)


@pytest.mark.parametrize(
    "statement",
    [
        """UPDATE log SET json = replace(json, '"1.00"', '"2.00"')""",
        "DELETE FROM log WHERE number = 3",
        "DELETE FROM log WHERE number = 4",
        "DELETE FROM log",
        "UPDATE data SET json = replace(json, '10000', '10001') WHERE name = 'units'",
        "UPDATE data SET json = replace(json, 'A1', 'B1') WHERE name = 'cells/0'",
    ],
)
def test_an_edit_is_detected(audit, command, statement):
    edit(audit.path, statement)
    assert "edited" in command("verify", audit.path, status=2)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"1.00"', '"900.00"', "states an interval"),
        ('"positions": [', '"positions": [7, ', "the seed does not give"),
        ('"delta": "0.05"', '"delta": "0.5"', "settings"),
    ],
)
def test_an_edit_with_mended_hashes_fails_the_replay(audit, old, new, message):
    edit(audit.path, "UPDATE log SET json = replace(json, ?, ?)", old, new)
    rechain(audit.path)
    with pytest.raises(ValueError, match=message):
        audit.verify()


def test_only_a_kept_fingerprint_shows_a_log_cut_short(audit):
    fingerprint = audit.verify()
    audit.record("next.csv")
    assert audit.verify(fingerprint=fingerprint) != fingerprint
    edit(audit.path, "DELETE FROM log WHERE number > 3")
    rechain(audit.path)
    audit.verify()
    with pytest.raises(ValueError, match="never had fingerprint"):
        audit.verify(fingerprint=fingerprint)


def test_a_changed_ledger_is_detected(audit, ledger):
    ledger.write_bytes(ledger.read_bytes().replace(b"A7,", b"B7,"))
    with pytest.raises(ValueError, match="not the ledger"):
        audit.verify(ledger)


def test_a_newer_format_is_refused(audit):
    edit(audit.path, "PRAGMA user_version = 2")
    with pytest.raises(ValueError, match="format version 2"):
        Audit(audit.path)


@pytest.mark.parametrize("name", ["width", "verdict"])
def test_version_1_files_open_whole_and_can_go_on(tmp_path, command, name):
    """Never regenerate these files: they stand for audits that users have stored."""
    path = shutil.copy(FIXTURES / f"version_1/{name}.rlfa", tmp_path)
    expected = json.loads((FIXTURES / f"version_1/{name}.json").read_text())
    audit = Audit(path)
    audit.verify(datasets.example_ledger(), fingerprint=expected["fingerprint"])
    status = json.loads(command("status", path, "--json"))
    assert {key: status[key] for key in expected["status"]} == pytest.approx(expected["status"])
    audit.draw(5, tmp_path / "w.csv")
    assert [int(line["row"]) for line in read_csv(tmp_path / "w.csv")] == expected["next_rows"]
    audit.record(fill(tmp_path / "w.csv"))
    audit.report(tmp_path / "r.html")
    assert "simulated slip" in (tmp_path / "r.html").read_text(encoding="utf-8")


WRITES = {
    "start": "start ledger.csv b.rlfa --epsilon 5% --seed s",
    "draw": "draw a.rlfa 30 --to more.csv",
    "record": "record a.rlfa next.csv",
}


def launch(arguments, setup=""):
    script = f"import sys\nfrom rlfa.cli import main\n{setup}\nsys.exit(main(sys.argv[1:]))"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-B", "-c", script, *arguments.split()], **streams)


def finish(process):
    return process.communicate(timeout=120)[1], process.returncode


# Dies before the nth SQL write, sync or link. The tiny cache makes SQLite spill half-done work.
KILL = """
import os, sqlite3
steps, connect = iter(range({n}, -1, -1)), sqlite3.connect
def step():
    if not next(steps):
        os.kill(os.getpid(), 9)
def traced(*arguments, **options):
    db = connect(*arguments, **options)
    db.execute("PRAGMA cache_size = 1")
    db.set_trace_callback(lambda sql: sql.startswith(("INSERT", "UPDATE", "COMMIT")) and step())
    return db
sqlite3.connect = traced
for name in ("fsync", "link"):
    setattr(os, name, lambda *arguments, real=getattr(os, name): step() or real(*arguments))
"""


def progress(name):
    path = Path("b.rlfa" if name == "start" else "a.rlfa")
    if not path.exists():
        return None
    Audit(path).verify("ledger.csv")
    return Audit(path).status().drawn, Audit(path).status().audited


@posix
@pytest.mark.parametrize("name", WRITES)
def test_a_kill_at_any_step_leaves_the_old_state_or_the_new(audit, name):
    saved, before, states = audit.path.read_bytes(), progress(name), []
    for n in range(40):
        for made in ("b.rlfa", "more.csv", "a.rlfa-journal"):
            Path(made).unlink(missing_ok=True)
        audit.path.write_bytes(saved)
        _, code = finish(launch(WRITES[name], KILL.format(n=n)))
        states.append(progress(name))
        assert not Path("more.csv").exists() or states[-1] != before  # no sheet of unlogged draws
        if code != -signal.SIGKILL:
            break
    assert (code, n > 3) == (0, True)
    assert set(states) == {before, states[-1]}
    assert states[-1] != before


@posix
@pytest.mark.parametrize("name", WRITES)
@pytest.mark.parametrize("room", [1000, 20_000])
def test_a_full_disk_changes_nothing(audit, name, room):
    before, files = progress(name), set(Path().iterdir())
    limit = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))"
    message, code = finish(launch(WRITES[name], limit))
    assert (code, len(message.splitlines())) == (2, 1)
    assert progress(name) == before
    assert set(Path().iterdir()) == files
    assert finish(launch(WRITES[name]))[1] == 0


def test_commands_at_once_lose_nothing(audit):
    commands = [f"draw a.rlfa 5 --to {n}.csv" for n in range(4)] + [WRITES["record"]] * 2
    assert [finish(process)[1] for process in list(map(launch, commands))] == [0] * 6
    draws = [int(line["draw"]) for n in range(4) for line in read_csv(f"{n}.csv")]
    assert sorted(draws) == list(range(271, 291))
    assert progress("draw") == (290, 270)


def test_of_starts_at_once_exactly_one_wins(ledger):
    processes = [launch(f"start ledger.csv b.rlfa --epsilon 5% --seed {n}") for n in range(4)]
    assert sorted(finish(process)[1] for process in processes) == [0, 2, 2, 2]
    assert progress("start") == (0, 0)

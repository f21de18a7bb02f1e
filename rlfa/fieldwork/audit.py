"""An audit of your own ledger. The file is the audit: every method reads it afresh."""

import os
from dataclasses import asdict
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..ledgers.cells import quoted
from ..ledgers.ledger import Ledger, read_ledger
from ..ledgers.wording import Facts, as_lines
from ..method import Method
from . import report, store, worksheet
from .drawing import next_draws
from .evaluation import Course, Status, course, status
from .files import flush, new_file
from .findings import read_findings
from .settings import settle
from .state import State
from .verification import verify_ledger, verify_log
from .wording import status_facts

if TYPE_CHECKING:
    import pandas as pd

Location = str | os.PathLike[str]


class Audit:
    """`Audit.start` begins an audit and `Audit(path)` opens one.

    A refusal is a ValueError, or an OSError for trouble with the disk, and changes nothing.
    """

    def __init__(self, path: Location) -> None:
        self.path = Path(path).absolute()
        self._latest: tuple[str, State, Course] | None = None
        with store.transaction(self.path):
            pass

    @classmethod
    def start(
        cls,
        ledger: Any,
        path: Location,
        *,
        epsilon: float | str | None = None,
        materiality: float | str | None = None,
        epsilon_amount: float | str | None = None,
        materiality_amount: float | str | None = None,
        delta: float | str = 0.05,
        seed: str | None = None,
        method: Method | None = None,
        tilt: float | str | None = None,
        audit_all_over: float | str | None = None,
        overstatement_only: bool = False,
    ) -> "Audit":
        """Fix the ledger, the target and the seed in a new file.

        `ledger` comes from `read_ledger`, or is anything that it reads without options. Give one
        target: a fraction (0.02 or "2%") or an amount of money. `tilt` is the share of the
        sampling weight that follows the scores.
        """
        if not isinstance(ledger, Ledger):
            ledger = read_ledger(ledger)
        targets = {
            "epsilon": epsilon,
            "materiality": materiality,
            "epsilon_amount": epsilon_amount,
            "materiality_amount": materiality_amount,
        }
        settings = settle(
            ledger, targets, delta, seed, method, tilt, audit_all_over, overstatement_only
        )
        data = {
            "ledger": ledger.summary,
            "rows": ledger.rows,
            "units": ledger._units,
            "scores": ledger._scores,
        }
        identity = settings.identity(ledger.summary)
        store.create(Path(path), data, ledger._cells, audit=identity, settings=asdict(settings))
        return cls(path)

    def draw(self, count: int, to: Location) -> range:
        """Draw `count` more items, or all that are left, to a new .xlsx or .csv worksheet.

        With a count of 0, write every earlier draw again. Returns the draw numbers on the sheet.
        """
        if isinstance(count, bool) or not hasattr(count, "__index__") or count < 0:
            raise ValueError(f"the count {count!r} must be a whole number, 0 or more")
        # The log commits after the sheet is on disk, and before the sheet takes its name.
        with new_file(Path(to)) as draft, store.transaction(self.path, write=True) as file:
            state = State(file)
            before = len(state.drawn)
            if count:
                following = next_draws(
                    state.weights, state.settings.seed, state.certain, state.drawn
                )
                positions = list(islice(following, min(count, len(state.rows))))
                if not positions:
                    raise ValueError(f"all {before:,} items are drawn; a count of 0 lists them")
                file.append("draw", positions=positions)
                state.apply(file.log[-1])
            elif not before:
                raise ValueError("nothing is drawn yet, so there is no worksheet to write again")
            draws = range(before + 1 if count else 1, len(state.drawn) + 1)
            lines = worksheet.table(state, draws, file.cells(state.drawn[draws[0] - 1 :]))
            draft.write_bytes(worksheet.render(lines, Path(to), state.ledger["places"]))
            flush(draft)
        return draws

    def record(self, sheet: Any, *, correct: str | None = None, decimal: str | None = None) -> int:
        """Log the finished lines of a worksheet file or DataFrame; returns how many were new.

        An amount that differs from the one recorded needs `correct`, the reason for the change.
        """
        if correct is not None and not correct.strip():
            raise ValueError("--correct needs the reason for the correction")
        with store.transaction(self.path, write=True) as file:
            state = State(file)
            news, changed = [], False
            for draw, result in sorted(read_findings(sheet, state, decimal).items()):
                earlier = state.results.get(draw)
                if earlier and not earlier.agrees(result):
                    if correct is None:
                        raise ValueError(
                            f"draw {draw} is recorded as {quoted(earlier.audited)}, but the sheet "
                            f"has {quoted(result.audited)}: to change it, give --correct REASON"
                        )
                    changed = True
                elif earlier and result.note in ("", earlier.note, worksheet.inert(earlier.note)):
                    continue
                news.append([draw, *result])
            if news:
                state.apply({"results": news})
                path = course(state)
                interval = [path.lower[-1], path.upper[-1]]
                reason = correct if changed else None
                file.append("record", results=news, reason=reason, interval=interval)
                self._latest = file.hashes[-1], state, path
        return len(news)

    def status(self) -> Status:
        return status(*self._replayed())

    def findings(self) -> "pd.DataFrame":
        """The finished draws: the worksheet's columns, and each misstated `fraction`."""
        import pandas as pd

        with store.transaction(self.path) as file:
            state = State(file)
            draws = sorted(state.results)
            cells = file.cells([state.drawn[draw - 1] for draw in draws])
        names, *lines = worksheet.table(state, draws, cells)
        names = ["ledger fraction" if name == "fraction" else name for name in names]
        fractions = [float(state.fraction(draw)) for draw in draws]
        return pd.DataFrame(lines, columns=names).assign(fraction=fractions)

    def report(self, to: Location) -> None:
        """Write one self-contained HTML page. Of existing files, only a report is replaced."""
        to = Path(to)
        with store.transaction(self.path) as file:
            page = report.render(file)
        with new_file(to, replace=report.is_report(to)) as draft:
            if to.suffix.lower() not in (".html", ".htm"):
                raise ValueError(f"a report's name must end in .html, unlike {to.name}")
            draft.write_text(page, encoding="utf-8")

    def verify(self, ledger: Any = None, *, fingerprint: str | None = None) -> str:
        """Replay every draw and interval, raising on any difference; returns the log's fingerprint.

        Also checks that `ledger` is the one audited, and that the log once had `fingerprint`.
        """
        with store.transaction(self.path) as file:
            state = verify_log(file)
            if ledger is not None:
                verify_ledger(file, state, ledger)
        if fingerprint is not None and fingerprint.strip().lower() not in file.hashes[1:]:
            raise ValueError(
                f"verification failed: the log never had fingerprint {quoted(fingerprint)}"
            )
        return file.hashes[-1]

    def _replayed(self) -> tuple[State, Course]:
        """A long replay is not repeated while the log's fingerprint stays the same."""
        with store.transaction(self.path) as file:
            if self._latest and self._latest[0] == file.hashes[-1]:
                return self._latest[1:]
            state = State(file)
        self._latest = file.hashes[-1], state, course(state)
        return self._latest[1:]

    def _facts(self) -> Facts:
        state, path = self._replayed()
        return status_facts(state, status(state, path))

    def __repr__(self) -> str:
        return as_lines(self._facts())

    def _repr_html_(self) -> str:
        return report.facts_table(self._facts())

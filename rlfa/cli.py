"""The `rlfa` command: argument parsing and printing."""

import json
import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, NoReturn

from .fieldwork._gc import paused_collection
from .fieldwork.audit import Audit
from .fieldwork.ledger import Ledger, read_ledger

REFUSED, FAILED = 2, 1
NOTHING_NEW = "Nothing new: each line is recorded already, or has a blank audited_amount."


def _row_numbers(text: str) -> list[int]:
    try:
        spans = [[int(end) for end in part.split("-")] for part in text.split(",")]
    except ValueError:
        spans = []
    if not spans or any(len(s) > 2 or not 0 <= s[-1] - s[0] <= 10**7 for s in spans):
        raise ArgumentTypeError(f"{text!r} is not a list of rows, such as 4,9-12")
    return [number for span in spans for number in range(span[0], span[-1] + 1)]


FLAG: dict[str, Any] = {"action": "store_true"}
ROWS: dict[str, Any] = {"metavar": "ROWS", "type": _row_numbers, "action": "extend", "default": []}
Options = dict[str, dict[str, Any]]
READING: Options = {
    "--amount": {"metavar": "COL", "help": "the column of book amounts, by name or letter"},
    "--id": {"metavar": "COL", "help": "the column that names an item in the report"},
    "--score": {"metavar": "COL", "help": "a column of guesses at each misstated fraction, 0 to 1"},
    "--sheet": {"metavar": "NAME", "help": "which sheet of a workbook"},
    "--decimal": {"metavar": "MARK", "help": 'the decimal mark, "." or ","'},
    "--header-row": {"metavar": "N", "type": int, "help": "the row of column names; 0 if none"},
    "--skip-rows": ROWS | {"help": "rows to leave out, such as 4,9-12"},
    "--keep-rows": ROWS | {"help": "rows that are items although they look like totals"},
    "--encoding": {"metavar": "NAME", "help": "of a text file, such as cp1250"},
    "--separator": {"metavar": "CHAR", "help": "of a text file, such as ; or tab"},
    "--as-written": FLAG
    | {"help": "ignore any column of currencies, or of debit and credit marks"},
}
STARTING: Options = {
    "--epsilon": {"metavar": "E", "help": "stop at an interval this wide: 0.02 or 2%%"},
    "--materiality": {"metavar": "M", "help": "stop once the misstatement is under or over this"},
    "--epsilon-amount": {"metavar": "MONEY", "help": "the width as money"},
    "--materiality-amount": {"metavar": "MONEY", "help": "materiality as money"},
    "--delta": {"metavar": "D", "default": "0.05", "help": "the risk limit (default 5%%)"},
    "--seed": {"metavar": "TEXT", "help": "fixes the draws (default: a secure random one)"},
    "--tilt": {"metavar": "SHARE", "help": "share of the sampling that follows --score: try 0.15"},
    "--audit-all-over": {"metavar": "MONEY", "help": "audit every item over this amount first"},
    "--overstatement-only": FLAG | {"help": "count understatements as zero"},
}
JSON: Options = {"--json": FLAG | {"help": "print JSON, with money as decimal strings"}}
LEDGER: Options = {"ledger": {"metavar": "LEDGER", "help": "a CSV, TSV, xlsx, xls or ods file"}}
AUDIT: Options = {"audit": {"metavar": "AUDIT", "help": "the audit file"}}
FOLDER: Options = {"folder": {"metavar": "DIR", "type": Path}}
COMMANDS: dict[Callable[[Namespace], int | None], Options] = {}


def _command(options: Options) -> Callable[[Callable[[Namespace], int | None]], None]:
    return lambda function: COMMANDS.update({function: options})


def _given(args: Namespace, options: Options) -> dict[str, Any]:
    names = (option[2:].replace("-", "_") for option in options)
    return {name: getattr(args, name) for name in names}


def _ledger(args: Namespace) -> Ledger:
    return read_ledger(args.ledger, **_given(args, READING))


@_command(LEDGER | READING | JSON)
def inspect(args: Namespace) -> None:
    """show how a ledger is read"""
    ledger = _ledger(args)
    print(json.dumps(ledger.summary) if args.json else ledger)


@_command(LEDGER | AUDIT | STARTING | READING)
@paused_collection()
def start(args: Namespace) -> None:
    """fix a ledger, a target and a seed in a new audit file"""
    ledger = _ledger(args)
    audit = Audit.start(ledger, args.audit, **_given(args, STARTING))
    print(
        f"{ledger}\n\n{audit}\n\nStarted {args.audit}. Next: rlfa draw AUDIT COUNT --to WORKSHEET"
    )

    if float(ledger.summary["difference"] or 0):
        print("But first find out why the file's own total differs from its rows.")


@_command(
    AUDIT
    | {"count": {"metavar": "COUNT", "type": int, "help": "0 writes all earlier draws again"}}
    | {"--to": {"metavar": "WORKSHEET", "required": True, "help": "a new .xlsx or .csv file"}}
)
def draw(args: Namespace) -> None:
    """draw items to a worksheet"""
    draws = Audit(args.audit).draw(args.count, args.to)
    if len(draws) < args.count:
        print(f"Only {len(draws):,} of the {args.count:,} asked for were left: all are now drawn.")
    print(f"Wrote draws {draws[0]} to {draws[-1]} to {args.to}.")
    print('Fill in audited_amount (or "not found"), then: rlfa record AUDIT WORKSHEET')


@_command(
    AUDIT
    | {"worksheet": {"metavar": "WORKSHEET"}, "--decimal": READING["--decimal"]}
    | {"--correct": {"metavar": "REASON", "help": "allow recorded amounts to change, and say why"}}
)
def record(args: Namespace) -> None:
    """record the finished lines of a worksheet"""
    audit = Audit(args.audit)
    news = audit.record(args.worksheet, correct=args.correct, decimal=args.decimal)
    print(f"Recorded {news:,} new or changed." if news else NOTHING_NEW, audit, sep="\n\n")


@_command(AUDIT | JSON)
def status(args: Namespace) -> None:
    """show the interval and the verdict"""
    audit = Audit(args.audit)
    print(json.dumps(asdict(audit.status()), default="{:f}".format) if args.json else audit)


@_command(AUDIT | {"--to": {"metavar": "REPORT.html", "required": True}})
def report(args: Namespace) -> None:
    """write a report as one HTML page"""
    Audit(args.audit).report(args.to)
    print(f"Wrote {args.to}.")


@_command(
    AUDIT
    | {"--ledger": {"help": "check too that this is the ledger audited"}}
    | {"--fingerprint": {"metavar": "HASH", "help": "check too that the log once had this hash"}}
)
def verify(args: Namespace) -> None:
    """replay the draws and intervals of an audit file"""
    fingerprint = Audit(args.audit).verify(args.ledger, fingerprint=args.fingerprint)
    print("Verified: the log is intact, and every draw and interval replays.")
    print("The ledger is the one audited." if args.ledger else "No ledger was checked (--ledger).")
    print(f"Log fingerprint: {fingerprint}")


@_command(
    {
        "notebooks": {"metavar": "NOTEBOOK", "nargs": "*", "help": "such as 03; by default, all"},
        "-p": {"nargs": 2, "metavar": ("NAME", "VALUE"), "action": "append", "default": []},
        "--quick": FLAG | {"help": "with few trials"},
        "--out": {"metavar": "DIR", "type": Path, "help": "where notebooks and figures go"},
    }
)
def run(args: Namespace) -> int:
    """execute the notebooks"""
    from .study._runner import NotebookFailed, run_notebooks

    try:
        for line in run_notebooks(args.notebooks, dict(args.p), args.quick, args.out):
            print(line, flush=True)
    except NotebookFailed as failure:
        print(f"rlfa: {failure}", file=sys.stderr)
        return FAILED
    return 0


@_command(FOLDER | {"--solutions": FLAG | {"help": "keep the solutions"}})
def course(args: Namespace) -> None:
    """write a copy of the notebooks for students"""
    from .study._course import write_course

    print(f"Wrote {write_course(args.folder, args.solutions)} notebooks to {args.folder}.")


@_command(FOLDER)
def site(args: Namespace) -> None:
    """write the course as web pages"""
    from .study._site import write_site

    print(f"Open {write_site(args.folder)}")


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(REFUSED, f"{self.prog}: {message} (see {self.prog} --help)\n")


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _Parser(prog="rlfa", description="Risk-limiting financial audits.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for function, options in COMMANDS.items():
        # No abbreviations: one that works today could clash with tomorrow's option.
        command = commands.add_parser(
            function.__name__,
            help=function.__doc__,
            description=function.__doc__,
            allow_abbrev=False,
        )
        command.set_defaults(function=function)
        for name, settings in options.items():
            command.add_argument(name, **settings)
    args = parser.parse_args(arguments)
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="replace")  # a narrow console encoding must not fail finished work
    try:
        return args.function(args) or 0
    except BrokenPipeError:  # the reader left, as `head` does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (ValueError, OSError) as refusal:
        print(f"rlfa: {refusal}", file=sys.stderr)
        return REFUSED
    except KeyboardInterrupt:
        return 130

"""Take a returned worksheet into the log."""

from typing import Any, NamedTuple

from ..ledgers.cells import quoted
from . import worksheet
from .findings import read_findings
from .replay import Replay, checked_replay, replay, require_agreement
from .state import Result, State
from .store import Store
from .versions import installed_versions


class Recorded(NamedTuple):
    draws: list[int]  # those whose result is new or changed
    state: State
    replayed: Replay | None  # None if the log has no new result


def record_sheet(
    file: Store,
    sheet: Any,
    correct: str | None,
    decimal: str | None,
    encoding: str | None,
    confirm: bool,
) -> Recorded:
    if correct is not None and not correct.strip():
        raise ValueError("--correct needs the reason for the correction")
    state = State(file)
    on_sheet = read_findings(sheet, state, decimal, encoding)
    news, is_correction = _what_is_new(state, on_sheet, may_correct=correct is not None)
    if not news:
        return Recorded([], state, None)
    # Never build on an interval that does not replay. Unless a result changes, the new replay
    # passes through it.
    if is_correction:
        checked_replay(state)
    state.apply({"results": news})
    replayed = replay(state)
    if not is_correction:
        require_agreement(replayed, state.logged)
    file.append(
        "record",
        results=news,
        reason=correct if is_correction else None,
        interval=[replayed.lower[-1], replayed.upper[-1]],
        versions=installed_versions(),
    )
    return Recorded([draw for draw, *_ in news], state, replayed)


def describe(recorded: Recorded) -> str:
    """What `rlfa record` says before the status."""
    if not recorded.draws:
        return "Nothing new: each line is recorded already, or has a blank audited_amount."
    return f"Recorded {len(recorded.draws):,} new or changed."


def _what_is_new(
    state: State, on_sheet: dict[int, Result], may_correct: bool
) -> tuple[list[list[Any]], bool]:
    """The results to log, and whether any of them changes a recorded amount."""
    news, is_correction = [], False
    for draw, result in sorted(on_sheet.items()):
        earlier = state.results.get(draw)
        if earlier and not earlier.agrees(result):
            if not may_correct:
                raise ValueError(
                    f"draw {draw} is recorded as {quoted(earlier.audited)}, but the sheet "
                    f"has {quoted(result.audited)}: to change it, give --correct REASON"
                )
            is_correction = True
        elif earlier and result.note in ("", earlier.note, worksheet.inert(earlier.note)):
            continue
        news.append([draw, *result])
    return news, is_correction

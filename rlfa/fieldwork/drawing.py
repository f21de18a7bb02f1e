"""Draws that anyone can repeat: SHA-256 and whole numbers, as docs/auditing.md specifies."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from hashlib import sha256
from itertools import accumulate, count
from math import isqrt

from ..ledgers.ledger import SCORE_UNIT

TILT_UNIT = 1000
BLOCK = 512  # a draw searches block totals first, then one block


def sampling_weights(units: list[int], scores: list[int] | None, tilt: int) -> list[int]:
    """`rlfa.sampling.tilt` in whole numbers, with the share `tilt` in thousandths."""
    if not tilt or not scores or not any(scores):
        return units
    roots = {score: isqrt(score * SCORE_UNIT) for score in set(scores)}
    floor = (TILT_UNIT - tilt) * sum(unit * roots[score] for unit, score in zip(units, scores))
    lean = tilt * sum(units)
    return [unit * (floor + lean * roots[score]) for unit, score in zip(units, scores)]


def below(limit: int, seed: str, draw: int) -> int:
    """Uniform on 0 … limit − 1. Hashes in the last, partial cycle are passed over."""
    hashes = (sha256(f"{seed}:{draw}:{attempt}".encode()).digest() for attempt in count())
    numbers = (int.from_bytes(digest, "big") for digest in hashes)
    return next(number for number in numbers if number < 2**256 - 2**256 % limit) % limit


def next_draws(
    weights: list[int], seed: str, certain: list[int], drawn: Iterable[int] = ()
) -> Iterator[int]:
    """The positions that follow those `drawn`: the `certain` ones in order, then by weight."""
    drawn = list(drawn)
    yield from certain[len(drawn) :]
    weights = weights.copy()
    for position in (*certain, *drawn):
        weights[position] = 0
    blocks = [sum(weights[start : start + BLOCK]) for start in range(0, len(weights), BLOCK)]
    for draw in range(max(len(drawn), len(certain)) + 1, len(weights) + 1):
        ends = list(accumulate(blocks))
        point = below(ends[-1], seed, draw)
        block = bisect_right(ends, point)
        point, start = point - ends[block] + blocks[block], block * BLOCK
        position = start + bisect_right(list(accumulate(weights[start : start + BLOCK])), point)
        blocks[block] -= weights[position]
        weights[position] = 0
        yield position

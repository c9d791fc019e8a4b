"""Sharing the solver's passes among threads, so that the numbers do not depend on how many there are."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import pairwise
from typing import Any, Self, TypeVar

import numpy as np

from fescf.arrays import Ints
from fescf.machine import cores
from fescf.waiting import result_of

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
Span = tuple[int, int]  # the first row, and the one after the last
Stages = list[list[Span]]  # the spans of one stage touch no common node

_HALVINGS = 3
PIECES = 2**_HALVINGS
_WORTH_A_THREAD = 5000  # rows
_spared = ContextVar("spared", default=0)  # cores


def thread_count() -> int:
    """FESCF_THREADS, or else the cores at hand. The results do not depend on it."""
    asked = os.environ.get("FESCF_THREADS", "")
    return max(1, int(asked)) if asked.isdecimal() else min(max(cores() - _spared.get(), 1), PIECES)


@contextmanager
def one_core_spared() -> Iterator[None]:
    """For gmsh, whose mesh will be waited for next."""
    token = _spared.set(1)
    try:
        yield
    finally:
        _spared.reset(token)


class Team:
    """The calling thread and its helpers. Use it in a `with` block."""

    def __init__(self, size: int | None = None) -> None:
        self.size = size or thread_count()
        self._pool = ThreadPoolExecutor(max(self.size - 1, 1))

    def each(self, work: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Outcome]:
        """`work` of each item, side by side. It must not use the same team."""
        shares = even_spans(len(items), min(self.size, len(items)))

        def do(share: Span) -> list[Outcome]:
            return [work(item) for item in items[slice(*share)]]

        others = [self._pool.submit(do, share) for share in shares[1:]]
        own = do(shares[0]) if shares else []
        return own + [outcome for future in others for outcome in result_of(future)]

    def both(self, first: Callable[[], Item], second: Callable[[], Outcome]) -> tuple[Item, Outcome]:
        """Two unlike pieces of work, side by side. They must not use the same team."""
        if self.size == 1:
            return first(), second()
        other = self._pool.submit(second)
        return first(), result_of(other)

    def in_stages(self, stages: Stages, kernel: Callable[..., None], *arguments: Any) -> None:
        """Run `kernel(first, end, *arguments)` on every span, one stage after the other."""
        for spans in stages:
            self.each(lambda span: kernel(*span, *arguments), spans)

    def on_rows(self, count: int, kernel: Callable[..., None], *arguments: Any) -> None:
        """The same for rows that are independent of each other."""
        self.in_stages([even_spans(count, min(self.size, count // _WORTH_A_THREAD + 1))], kernel, *arguments)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._pool.shutdown(cancel_futures=True)


ALONE = Team(1)


def even_spans(count: int, parts: int) -> list[Span]:
    """The numbers below `count`, in that many runs."""
    return list(pairwise(count * part // max(parts, 1) for part in range(parts + 1)))


def dissect(tets: Ints, count: int) -> Ints:
    """Each node's group in a nested dissection, for nodes to be numbered by.

    The elements, which lie in order along a curve through the body, are halved three times. A node belongs to the
    smallest piece that holds all its elements, and each piece comes after its two halves. So the two halves share no
    entry of the matrix, and can be swept side by side with the very result of a sweep from the first row to the last.
    """
    low, high = np.zeros(count, dtype=np.int32), np.zeros(count, dtype=np.int32)
    spans = even_spans(len(tets), PIECES)
    for piece in range(PIECES):
        high[tets[slice(*spans[piece])]] = piece
        low[tets[slice(*spans[-1 - piece])]] = PIECES - 1 - piece
    height = np.array([apart.bit_length() for apart in range(PIECES)], dtype=np.int32)[low ^ high]
    return _group(low | (2**height - 1), height)


def _group(last_piece: Any, height: Any) -> Any:
    return last_piece * (_HALVINGS + 1) + height


def sweep_stages(groups: Ints, threads: int) -> Stages:
    """For nodes in the order of these `groups`: pieces as large as the threads allow, and then what separates them."""
    threads = min(threads, len(groups) // _WORTH_A_THREAD + 1)
    lowest = max(_HALVINGS - (threads - 1).bit_length(), 0)
    stages = []
    for height in range(lowest, _HALVINGS + 1):
        spans = []
        for piece in range(0, PIECES, 2**height):
            last = _group(piece + 2**height - 1, height)
            first = _group(piece, 0) if height == lowest else last
            spans.append((int(np.searchsorted(groups, first)), int(np.searchsorted(groups, last, "right"))))
        stages.append(spans)
    return stages

"""Hashes and compares millions of names, without making a `str` of any."""

from collections.abc import Iterator
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import State

Hashes = NDArray[np.uint64]

_FACTOR = np.uint64(0x9E3779B97F4A7C15)
_WIDTH = 32
"""So many bytes of a name are fetched at a time, which is all of most names."""
_MASKS = (np.tri(_WIDTH + 1, _WIDTH, -1, np.uint8) * np.uint8(255)).view(np.uint64)
"""Row `k` keeps the first `k` bytes of a piece."""
_BATCH = 1 << 13
"""So many names' temporary arrays stay in the cache."""


def mixed(hashes: NDArray[Any], values: NDArray[Any]) -> Hashes:
    """`hashes` with one of `values` stirred into each."""
    if values.dtype.kind == "f":
        # Adding zero makes -0.0 and 0.0 alike.
        values = (values + 0.0).view(np.uint64)
    state: Hashes = hashes.astype(np.uint64, copy=False) * _FACTOR
    state ^= values.astype(np.uint64, copy=False)
    state ^= state >> np.uint64(32)
    state *= _FACTOR
    state ^= state >> np.uint64(29)
    return state


class Spellings:
    """The bytes of a list of names."""

    def __init__(self, state: State) -> None:
        text, padding = state["bytes"], np.zeros(_WIDTH, np.uint8)
        # Only the end is copied, so that a piece can reach past it.
        self._end = max(len(text) - _WIDTH, 0)
        self._last = _pieces(np.concatenate([text[self._end :], padding]))
        self._all = _pieces(text) if self._end else self._last
        self._starts = state["indptr"][:-1]
        self._lengths = np.diff(state["indptr"])

    def hashes(self) -> Hashes:
        hashes: Hashes = self._lengths.astype(np.uint64)
        for batch in _batches(len(hashes)):
            own, starts = hashes[batch], self._starts[batch]
            for long_enough, offset, masks in _steps(self._lengths[batch]):
                words = self._words(starts[long_enough] + offset) & masks
                own[long_enough] = reduce(mixed, words.T, own[long_enough])
        return hashes

    def differ(self, mine: NDArray[Any], other: "Spellings", theirs: NDArray[Any]) -> NDArray[np.bool_]:
        """Whether each name of `mine` is spelled otherwise than its partner in `theirs`."""
        lengths, other_lengths = self._lengths.take(mine), other._lengths.take(theirs)
        starts, other_starts = self._starts.take(mine), other._starts.take(theirs)
        differ: NDArray[np.bool_] = lengths != other_lengths
        for batch in _batches(len(mine)):
            own, i, j = differ[batch], starts[batch], other_starts[batch]
            for long_enough, offset, masks in _steps(np.minimum(lengths[batch], other_lengths[batch])):
                bits = (self._words(i[long_enough] + offset) ^ other._words(j[long_enough] + offset)) & masks
                if bits.any():
                    own[long_enough] |= bits.any(axis=1)
        return differ

    def _words(self, starts: NDArray[Any]) -> Hashes:
        pieces = self._all[np.minimum(starts, self._end, dtype=np.intp)]
        late = np.flatnonzero(starts > self._end)
        pieces[late] = self._last[starts[late] - self._end]
        words: Hashes = pieces.view(np.uint64).reshape(len(starts), -1)
        return words


def has_repeats(hashes: Hashes) -> bool:
    ordered = np.sort(hashes)
    return bool((ordered[1:] == ordered[:-1]).any())


def _pieces(text: NDArray[np.uint8]) -> NDArray[Any]:
    """A view whose element `k` is the piece that starts at byte `k`."""
    return np.ndarray(len(text) - _WIDTH + 1, f"V{_WIDTH}", text.data, strides=(1,))


def _batches(count: int) -> Iterator[slice]:
    return (slice(start, start + _BATCH) for start in range(0, count, _BATCH))


def _steps(lengths: NDArray[Any]) -> Iterator[tuple[slice | NDArray[np.intp], int, Hashes]]:
    """For each piece: the names that reach it, its offset, and masks of the bytes that are theirs."""
    shortest = int(lengths.min())
    for offset in range(0, int(lengths.max()), _WIDTH):
        long_enough = slice(None) if offset < shortest else np.flatnonzero(lengths > offset)
        yield long_enough, offset, _MASKS.take(lengths[long_enough] - offset, axis=0, mode="clip")

"""Pairs the rows, columns or items of the old problem with those of the new."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays.display_names import DisplayNames
from .hashing import Hashes, combine_hashes

Positions = NDArray[np.intp]
KeyPair = tuple[NDArray[Any], NDArray[Any]]
"""One array for each problem."""


class Matching:
    """Item `old[k]` of the old problem is item `new[k]` of the new one. `old` rises."""

    def __init__(self, sizes: tuple[int, int], passes: Iterator[KeyPair]) -> None:
        """Each of the `passes` gives a key for every item. Items that have no partner yet are paired by equal keys."""
        self.sizes = sizes
        partner = np.full(sizes[0], -1, np.int32)
        is_taken = np.zeros(sizes[1], np.bool_)
        for number, (old, new) in enumerate(passes):
            i, j = _pair_equal_keys(old[partner < 0], new[~is_taken]) if number else _pair_equal_keys(old, new)
            if number:
                i, j = np.flatnonzero(partner < 0)[i], np.flatnonzero(~is_taken)[j]
            partner[i] = j
            is_taken[j] = True
            if is_taken.all() or partner.min(initial=0) >= 0:
                break
        self.removed: Positions = np.flatnonzero(partner < 0)
        self.added: Positions = np.flatnonzero(~is_taken)
        self.old: Positions = np.flatnonzero(partner >= 0)
        self.new: Positions = partner[partner >= 0].astype(np.intp)
        self._is_identity = sizes[0] == sizes[1] == len(self.old) and np.array_equal(self.old, self.new)

    def paired(self, old: NDArray[Any], new: NDArray[Any]) -> KeyPair:
        """Takes a value for each item of either problem, and returns those of the paired items, pair by pair."""
        if self._is_identity:
            return old, new
        return old.take(self.old) if len(self.removed) else old, new.take(self.new)

    @cached_property
    def old_index(self) -> Positions:
        """Each new item's position in the old problem. Added items get distinct positions past its end."""
        positions = np.arange(self.sizes[1]) + self.sizes[0]
        positions[self.new] = self.old
        return positions

    @cached_property
    def common_index(self) -> KeyPair:
        """For each side, every item's position in the old problem, or -1 if the item has no partner."""
        old, new = np.arange(self.sizes[0], dtype=np.int32), np.full(self.sizes[1], -1, np.int32)
        old[self.removed] = -1
        new[self.new] = self.old
        return old, new


def match_by_key(old: NDArray[Any], new: NDArray[Any]) -> Matching:
    return Matching((len(old), len(new)), iter([(old, new)]))


class NameMatching(Matching):
    """Pairs items by name. Where names are missing or repeated, it pairs by `former` positions if those are given, then
    by `content` hashes, and then by order.
    """

    def __init__(
        self,
        old: DisplayNames,
        new: DisplayNames,
        content: Callable[[], KeyPair] | None = None,
        former: KeyPair | None = None,
    ) -> None:
        self.names = old, new
        self._content = content
        self._former = former
        self._ids, self._are_distinct = _name_ids(old, new)
        super().__init__((old.count, new.count), self._passes())

    def name(self, side: int, k: int) -> str:
        """What the report calls item `k`. `side` is 0 for the old problem and 1 for the new."""
        return self.names[side][k] if self._are_distinct else self.names[side].unambiguous(k)

    @property
    def goes_by_former_positions(self) -> bool:
        return self._former is not None and not self._are_distinct

    def renamed(self) -> Positions:
        """The pairs whose names differ."""
        differing = np.flatnonzero(np.not_equal(*self.paired(*self._ids)))
        both_nameless = self.names[0].nameless[self.old[differing]] & self.names[1].nameless[self.new[differing]]
        return differing[~both_nameless]

    def _passes(self) -> Iterator[KeyPair]:
        """The keys to pair by, from the strongest evidence to the weakest."""
        (old, new), ids = self.names, self._ids
        if self._are_distinct:
            yield ids
            return
        # A numbered name shifts when an earlier item comes or goes. Here all nameless items get the id 0 instead.
        real_ids = (ids[0] + 1) * ~old.nameless, (ids[1] + 1) * ~new.nameless
        if self._former is not None:
            yield _combined(real_ids, self._former)
        if self._content is not None:
            content = self._content()
            yield _combined(ids, content)
            yield _combined(real_ids, content)
        yield ids
        yield real_ids
        if old.nameless.all() or new.nameless.all():
            if self._content is not None:
                yield content
            yield np.zeros(old.count, np.uint64), np.zeros(new.count, np.uint64)


def _name_ids(old: DisplayNames, new: DisplayNames) -> tuple[KeyPair, bool]:
    """An id for each name, and whether every item has a name that no other in its problem has.

    The id is the name's first position in `old`. All names that `old` lacks get the id `old.count`.
    """
    old_names = old.as_utf8()
    old_repeats = old_names.has_repeats()
    old_ids = old_names.positions(old_names) if old_repeats else np.arange(old.count, dtype=np.int32)
    are_distinct = not (old_repeats or old.nameless.any() or new.nameless.any())
    if old.count == new.count and _same_bytes(old, new):
        return (old_ids, old_ids), are_distinct
    new_names = new.as_utf8()
    found = old_names.positions(new_names)
    new_ids = np.where(found < 0, old.count, found)
    # Names with different ids differ. Only those that share one need the slower test, which builds a table.
    if are_distinct and np.bincount(new_ids).max(initial=0) > 1:
        are_distinct = not new_names.has_repeats()
    return (old_ids, new_ids), are_distinct


def _combined(keys: KeyPair, more: KeyPair) -> KeyPair:
    return combine_hashes(keys[0], more[0]), combine_hashes(keys[1], more[1])


def _same_bytes(old: DisplayNames, new: DisplayNames) -> bool:
    mine, theirs = old.names._state(), new.names._state()
    return all(np.array_equal(mine[key], theirs[key]) for key in mine)


def _pair_equal_keys(old: NDArray[Any], new: NDArray[Any]) -> tuple[Positions, Positions]:
    """The positions in `old` and in `new` of equal keys. A key that repeats is paired in order of occurrence."""
    if not len(new) or np.array_equal(old, new):
        every = np.arange(len(new))
        return every, every
    (old_order, old), (new_order, new) = in_order(old), in_order(new)
    if np.array_equal(old, new):
        return old_order, new_order
    at = new.searchsorted(old)
    if (old[1:] == old[:-1]).any():
        at += np.arange(len(old)) - old.searchsorted(old)
    found = np.flatnonzero((at < len(new)) & (new.take(at, mode="clip") == old))
    return old_order[found], new_order[at[found]]


def in_order(keys: NDArray[Any]) -> tuple[Positions, NDArray[Any]]:
    """A stable argsort of `keys`, which must not be negative, and the sorted keys.

    numpy's sort is several times as fast as its argsort. So each key and its position are packed into one 64-bit
    number, and those are sorted. A key that is too wide to share the 64 bits loses its lowest ones.
    """
    if (keys[1:] >= keys[:-1]).all():
        return np.arange(len(keys)), keys
    bits = np.uint64(len(keys).bit_length())
    excess = np.uint64(max(int(keys.max(initial=0)).bit_length() + int(bits) - 64, 0))
    packed: Hashes = keys.astype(np.uint64)
    packed >>= excess
    packed <<= bits
    packed |= np.arange(len(keys), dtype=np.uint64)
    packed.sort()
    packed &= (np.uint64(1) << bits) - np.uint64(1)
    order = packed.view(np.int64).astype(np.intp, copy=False)
    ordered = keys.take(order)
    if (ordered[1:] < ordered[:-1]).any():
        # Some keys differ only in the bits that were dropped. A stable sort is quick on nearly sorted input.
        order = order[np.argsort(ordered, kind="stable")]
        ordered = keys[order]
    return order, ordered

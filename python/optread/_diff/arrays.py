"""The vectors and the sparse matrices, in the rows and columns that both problems have."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from .._arrays.sparse import entry_owners
from .._inspect.algebra import INTEGRALITY_NAMES, ROW_KIND_NAMES
from .._support.text import DisplayLimit
from .comparison import Comparison, Tolerance
from .matching import NameMatching, in_order
from .report import ChangeDetails, ChangeGroup, ChangeKind, ChangeValue

_CODE_NAMES = {"integrality": INTEGRALITY_NAMES, "row_kind": ROW_KIND_NAMES}
_BATCH = 1 << 14
"""About how many entries of `A` are compared at a time. Allocating for all at once takes longer than comparing."""


class SparseEntries(NamedTuple):
    """Entries with any number of coordinates, in the old problem's numbering.

    A negative coordinate marks a row, column or item that the other problem lacks. Such entries are not compared.
    """

    coordinates: Sequence[NDArray[Any]]
    values: Floats


PlaceLookup = Callable[..., tuple[str, ...]]
"""Takes an entry's coordinates, and returns the names that the report gives as its place."""


def array_changes(comparison: Comparison) -> Iterator[ChangeGroup]:
    old, new = comparison.problems
    for attribute in ("c", "col_lower", "col_upper", "integrality"):
        yield vector_changes(
            attribute, comparison.columns, getattr(old, attribute), getattr(new, attribute), comparison.tolerance
        )
    for attribute in ("row_lower", "row_upper", "row_kind", "lazy_level"):
        yield vector_changes(
            attribute, comparison.rows, getattr(old, attribute), getattr(new, attribute), comparison.tolerance
        )
    yield from _matrix_changes(comparison)
    yield from _quadratic_objective(comparison)


def vector_changes(
    attribute: str, matching: NameMatching, old: NDArray[Any], new: NDArray[Any], tolerance: Tolerance
) -> ChangeGroup:
    changed = tolerance.mismatches(*matching.paired(old, new))

    def value(stored: Any) -> ChangeValue:
        shown: ChangeValue = _CODE_NAMES[attribute][stored] if attribute in _CODE_NAMES else stored.item()
        return shown

    def details(k: int, _: DisplayLimit) -> ChangeDetails:
        i, j = int(matching.old[changed[k]]), int(matching.new[changed[k]])
        return (matching.name(0, i),), value(old[i]), value(new[j])

    return ChangeGroup(attribute, "changed", len(changed), details)


def _matrix_changes(comparison: Comparison) -> Iterator[ChangeGroup]:
    rows, columns = comparison.rows, comparison.columns

    def entries_of(side: int, batch: slice) -> SparseEntries:
        a = comparison.problems[side].A
        own = (columns.old, columns.new)[side][batch]
        starts, ends = a.indptr.take(own), a.indptr.take(own + 1)
        positions = concatenated_ranges(starts, ends - starts)
        column = np.repeat(columns.old[batch], ends - starts)
        return SparseEntries([column, rows.common_index[side].take(a.indices.take(positions))], a.data.take(positions))

    old = comparison.problems[0].A
    step = max(_BATCH * old.shape[1] // max(old.nnz, 1), 1)
    batches = (slice(start, start + step) for start in range(0, len(columns.old), step))
    pieces = ((entries_of(0, batch), entries_of(1, batch)) for batch in batches)
    return entry_changes("A", pieces, comparison.tolerance, lambda j, i: (rows.name(0, i), columns.name(0, j)))


def _quadratic_objective(comparison: Comparison) -> Iterator[ChangeGroup]:
    columns = comparison.columns

    def entries_of(side: int) -> SparseEntries:
        q = comparison.problems[side].Q
        if q is None:
            return SparseEntries([np.empty(0, np.intp)] * 2, np.empty(0))
        coordinates = lower_coordinates(columns.common_index[side], q.tril.indices, entry_owners(q.tril.indptr))
        return SparseEntries(coordinates, q.tril.data)

    pieces = [(entries_of(0), entries_of(1))]
    return entry_changes("Q", pieces, comparison.tolerance, lambda j, i: (columns.name(0, j), columns.name(0, i)))


def lower_coordinates(numbering: NDArray[Any], i: NDArray[Any], j: NDArray[Any]) -> list[NDArray[Any]]:
    """Renumbers symmetric entries. That can move one above the diagonal, so each is given as `[smaller, larger]`."""
    i, j = numbering[i], numbering[j]
    return [np.minimum(i, j), np.maximum(i, j)]


def concatenated_ranges(starts: NDArray[Any], lengths: NDArray[Any]) -> NDArray[np.intp]:
    """`range(start, start + length)` for each start and length, joined into one array."""
    shifts = np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
    positions: NDArray[np.intp] = shifts + np.arange(len(shifts))
    return positions


def entry_changes(
    attribute: str, pieces: Iterable[tuple[SparseEntries, SparseEntries]], tolerance: Tolerance, place: PlaceLookup
) -> Iterator[ChangeGroup]:
    """Each of the `pieces` is a pair: the old and the new entries of one region of the matrix."""
    found = [_differences(_common_entries(old), _common_entries(new), tolerance) for old, new in pieces]
    if not found:
        return
    before, after, *coordinates = (np.concatenate(arrays) for arrays in zip(*found, strict=True))

    def group(kind: ChangeKind, chosen: NDArray[np.intp]) -> ChangeGroup:
        def details(k: int, _: DisplayLimit) -> ChangeDetails:
            at = chosen[k]
            return place(*(int(axis[at]) for axis in coordinates)), float(before[at]) or None, float(after[at]) or None

        return ChangeGroup(attribute, kind, len(chosen), details)

    # No stored entry is zero.
    yield group("removed", np.flatnonzero(after == 0))
    yield group("added", np.flatnonzero(before == 0))
    yield group("changed", np.flatnonzero((before != 0) & (after != 0)))


def _differences(old: SparseEntries, new: SparseEntries, tolerance: Tolerance) -> list[NDArray[Any]]:
    """The old values, the new values and each coordinate of the entries that differ."""
    partner = _partners(*_keys(old, new))
    # These two arrays have an extra element at the end, which an old entry without a partner (-1) indexes.
    after = np.append(new.values, 0).take(partner)
    is_unpaired = np.ones(len(new.values) + 1, np.bool_)
    is_unpaired[partner] = False
    differing = tolerance.mismatches(old.values, after)
    added = np.flatnonzero(is_unpaired[:-1])
    added = added[tolerance.mismatches(np.zeros(len(added)), new.values[added])]
    pairs = [(old.values, np.broadcast_to(0.0, len(new.values))), (after, new.values)]
    pairs += zip(old.coordinates, new.coordinates, strict=True)
    return [np.concatenate([mine[differing], theirs[added]]) for mine, theirs in pairs]


def _common_entries(sparse: SparseEntries) -> SparseEntries:
    if all(axis.min(initial=0) >= 0 for axis in sparse.coordinates):
        return sparse
    kept = np.logical_and.reduce([axis >= 0 for axis in sparse.coordinates])
    return SparseEntries([axis[kept] for axis in sparse.coordinates], sparse.values[kept])


def _keys(old: SparseEntries, new: SparseEntries) -> list[NDArray[np.int64]]:
    """One number for each entry, equal only where all coordinates are."""
    keys = [sparse.coordinates[0].astype(np.int64) for sparse in (old, new)]
    for axes in zip(old.coordinates[1:], new.coordinates[1:], strict=True):
        if math.prod(1 + max(int(each.max(initial=0)) for each in pair) for pair in (keys, axes)) >= 2**63:
            # Another coordinate would overflow the keys, so replace each key by its rank.
            ranks = np.unique(np.concatenate(keys), return_inverse=True)[1].astype(np.int64)
            keys = np.split(ranks, [len(old.values)])
        size = 1 + max(int(axis.max(initial=0)) for axis in axes)
        for key, axis in zip(keys, axes, strict=True):
            key *= size
            key += axis
    return keys


def _partners(old: NDArray[np.int64], new: NDArray[np.int64]) -> NDArray[np.intp]:
    """Where each old key is among the new, or -1. The old ones are nearly in order, which makes the search quick."""
    if not len(new):
        return np.full(len(old), -1)
    if np.array_equal(old, new):
        return np.arange(len(old))
    order, ordered = in_order(new)
    if np.array_equal(old, ordered):
        return order
    at = ordered.searchsorted(old).clip(max=len(new) - 1)
    return np.where(ordered[at] == old, order[at], -1)

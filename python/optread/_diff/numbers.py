"""The vectors and the sparse matrices, in the rows and columns that both problems have."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from .._arrays.entries import owners
from .._inspect.algebra import INTEGRALITY, ROW_KINDS
from .._support.text import Limit
from .comparison import Comparison, Tolerance
from .matching import ByName, in_order
from .report import Facts, Group, Kind, Value

_WORDS = {"integrality": INTEGRALITY, "row_kind": ROW_KINDS}
_BATCH = 1 << 14
"""About so many entries of `A` are compared at a time. Fresh memory for all of them would cost more than the work."""


class Sparse(NamedTuple):
    """Entries with any number of coordinates, in the old problem's numbering. One with a negative is left out."""

    coordinates: Sequence[NDArray[Any]]
    values: Floats


Place = Callable[..., tuple[str, ...]]
"""From an entry's coordinates to its names."""


def number_groups(comparison: Comparison) -> Iterator[Group]:
    old, new = comparison.problems
    for part in ("c", "col_lower", "col_upper", "integrality"):
        yield vector(part, comparison.columns, getattr(old, part), getattr(new, part), comparison.tolerance)
    for part in ("row_lower", "row_upper", "row_kind", "lazy_level"):
        yield vector(part, comparison.rows, getattr(old, part), getattr(new, part), comparison.tolerance)
    yield from _linear(comparison)
    yield from _quadratic_objective(comparison)


def vector(part: str, matching: ByName, old: NDArray[Any], new: NDArray[Any], tolerance: Tolerance) -> Group:
    changed = tolerance.exceeded(*matching.paired(old, new))

    def value(stored: Any) -> Value:
        shown: Value = _WORDS[part][stored] if part in _WORDS else stored.item()
        return shown

    def facts(k: int, _: Limit) -> Facts:
        i, j = int(matching.old[changed[k]]), int(matching.new[changed[k]])
        return (matching.name(0, i),), value(old[i]), value(new[j])

    return Group(part, "changed", len(changed), facts)


def _linear(comparison: Comparison) -> Iterator[Group]:
    rows, columns = comparison.rows, comparison.columns

    def of(side: int, batch: slice) -> Sparse:
        a = comparison.problems[side].A
        own = (columns.old, columns.new)[side][batch]
        starts, ends = a.indptr.take(own), a.indptr.take(own + 1)
        positions = runs(starts, ends - starts)
        column = np.repeat(columns.old[batch], ends - starts)
        return Sparse([column, rows.shared[side].take(a.indices.take(positions))], a.data.take(positions))

    old = comparison.problems[0].A
    step = max(_BATCH * old.shape[1] // max(old.nnz, 1), 1)
    batches = (slice(start, start + step) for start in range(0, len(columns.old), step))
    pieces = ((of(0, batch), of(1, batch)) for batch in batches)
    return entries("A", pieces, comparison.tolerance, lambda j, i: (rows.name(0, i), columns.name(0, j)))


def _quadratic_objective(comparison: Comparison) -> Iterator[Group]:
    columns = comparison.columns

    def of(side: int) -> Sparse:
        q = comparison.problems[side].Q
        if q is None:
            return Sparse([np.empty(0, np.intp)] * 2, np.empty(0))
        return Sparse(triangle(columns.shared[side], q.tril.indices, owners(q.tril.indptr)), q.tril.data)

    return entries("Q", [(of(0), of(1))], comparison.tolerance, lambda j, i: (columns.name(0, j), columns.name(0, i)))


def triangle(numbering: NDArray[Any], i: NDArray[Any], j: NDArray[Any]) -> list[NDArray[Any]]:
    """Column and row in the lower triangle. Another order of the columns can move an entry across the diagonal."""
    i, j = numbering[i], numbering[j]
    return [np.minimum(i, j), np.maximum(i, j)]


def runs(starts: NDArray[Any], lengths: NDArray[Any]) -> NDArray[np.intp]:
    """The positions in runs with these starts and lengths, end to end."""
    shifts = np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
    positions: NDArray[np.intp] = shifts + np.arange(len(shifts))
    return positions


def entries(part: str, pieces: Iterable[tuple[Sparse, Sparse]], tolerance: Tolerance, place: Place) -> Iterator[Group]:
    """Each of the `pieces` is the same region of the old matrix and of the new."""
    found = [_differences(_shared(old), _shared(new), tolerance) for old, new in pieces]
    if not found:
        return
    before, after, *coordinates = (np.concatenate(arrays) for arrays in zip(*found, strict=True))

    def group(kind: Kind, chosen: NDArray[np.intp]) -> Group:
        def facts(k: int, _: Limit) -> Facts:
            at = chosen[k]
            return place(*(int(axis[at]) for axis in coordinates)), float(before[at]) or None, float(after[at]) or None

        return Group(part, kind, len(chosen), facts)

    # No stored entry is zero.
    yield group("removed", np.flatnonzero(after == 0))
    yield group("added", np.flatnonzero(before == 0))
    yield group("changed", np.flatnonzero((before != 0) & (after != 0)))


def _differences(old: Sparse, new: Sparse, tolerance: Tolerance) -> list[NDArray[Any]]:
    """The old values, the new values and each coordinate of the entries that differ."""
    partner = _partners(*_keys(old, new))
    # The partner -1 finds the extra element at the end of these two.
    after = np.append(new.values, 0).take(partner)
    is_single = np.ones(len(new.values) + 1, np.bool_)
    is_single[partner] = False
    differing = tolerance.exceeded(old.values, after)
    added = np.flatnonzero(is_single[:-1])
    added = added[tolerance.exceeded(np.zeros(len(added)), new.values[added])]
    pairs = [(old.values, np.broadcast_to(0.0, len(new.values))), (after, new.values)]
    pairs += zip(old.coordinates, new.coordinates, strict=True)
    return [np.concatenate([mine[differing], theirs[added]]) for mine, theirs in pairs]


def _shared(sparse: Sparse) -> Sparse:
    if all(axis.min(initial=0) >= 0 for axis in sparse.coordinates):
        return sparse
    kept = np.logical_and.reduce([axis >= 0 for axis in sparse.coordinates])
    return Sparse([axis[kept] for axis in sparse.coordinates], sparse.values[kept])


def _keys(old: Sparse, new: Sparse) -> list[NDArray[np.int64]]:
    """One number for each entry, equal only where all coordinates are."""
    keys = [sparse.coordinates[0].astype(np.int64) for sparse in (old, new)]
    for axes in zip(old.coordinates[1:], new.coordinates[1:], strict=True):
        if math.prod(1 + max(int(each.max(initial=0)) for each in pair) for pair in (keys, axes)) >= 2**63:
            # Ranks are small enough to make room for another coordinate.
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

"""Sparse matrices as plain arrays."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import CooEntries


def index_type(largest: int) -> type[np.integer[Any]]:
    """32 bits wide if that is enough."""
    return np.int32 if largest < 2**31 else np.int64


def indptr_from_lengths(lengths: ArrayLike) -> NDArray[Any]:
    """The `indptr` of items with these lengths, 32 bits wide if that is enough."""
    indptr = np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)])
    return indptr.astype(index_type(indptr[-1]))


def entry_owners(indptr: NDArray[Any]) -> NDArray[np.int64]:
    """The item that each entry belongs to."""
    return np.repeat(np.arange(len(indptr) - 1, dtype=np.int64), np.diff(indptr))


def find_owners(indptr: NDArray[Any], entries: NDArray[Any]) -> NDArray[np.intp]:
    """The item that each of these entries belongs to."""
    # Searching for a wider type would make numpy copy `indptr`.
    return indptr.searchsorted(entries.astype(indptr.dtype, copy=False), "right") - 1


def entry_slice(indptr: NDArray[Any], k: int) -> slice:
    """The entries of item `k`."""
    return slice(int(indptr[k]), int(indptr[k + 1]))


def canonical(entries: CooEntries) -> CooEntries:
    """Sorts by column and row, adds repeats up and drops zeros."""
    row, col, data = entries
    step = np.diff(col)
    in_order = np.all((step > 0) | ((step == 0) & (np.diff(row) > 0)))
    if not in_order:
        order = np.lexsort((row, col))
        row, col = row[order], col[order]
        new_place = (np.diff(row) != 0) | (np.diff(col) != 0)
        first = np.flatnonzero(np.concatenate([[True], new_place]))
        row, col = row[first], col[first]
        data = np.add.reduceat(data[order], first)
    kept = data != 0
    return row[kept], col[kept], data[kept]


def both_triangles(lower: CooEntries) -> CooEntries:
    """Both triangles."""
    row, col, data = lower
    off = row != col
    return np.concatenate([row, col[off]]), np.concatenate([col, row[off]]), np.concatenate([data, data[off]])


def diagonal_entries(vector: NDArray[Any]) -> CooEntries:
    """The nonzeros of `vector` on a diagonal."""
    used = np.flatnonzero(vector)
    return used, used, vector[used]

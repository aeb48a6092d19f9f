"""Conversions between forms of sparse matrices."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import CscMatrix, SymmetricMatrix
from ._extras import needed_for

if TYPE_CHECKING:
    from scipy.sparse import csc_array

Entries = tuple[NDArray[Any], NDArray[Any], NDArray[Any]]
"""The arrays `(row, col, data)`."""


def pointers(lengths: ArrayLike) -> NDArray[Any]:
    """The `indptr` of items with these lengths, 32 bits wide if that is enough."""
    indptr = np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)])
    return indptr.astype(np.int32 if indptr[-1] < 2**31 else np.int64)


def owners(indptr: NDArray[Any]) -> NDArray[np.int64]:
    """The item that each entry belongs to."""
    return np.repeat(np.arange(len(indptr) - 1, dtype=np.int64), np.diff(indptr))


def expand(matrix: CscMatrix) -> Entries:
    return matrix.indices, owners(matrix.indptr), matrix.data


def compress(shape: tuple[int, int], entries: Entries) -> CscMatrix:
    """The entries must be as `tidy` leaves them."""
    row, col, data = entries
    indptr = pointers(np.bincount(col, minlength=shape[1]))
    width = indptr.dtype if max(shape) < 2**31 else np.dtype(np.int64)
    return CscMatrix._from_state(
        {"rows": shape[0], "indptr": indptr.astype(width), "indices": row.astype(width), "data": data}
    )


def tidy(entries: Entries) -> Entries:
    """Sorts by column and row, adds repeats up and drops zeros."""
    row, col, data = entries
    step = np.diff(col)
    if not np.all((step > 0) | ((step == 0) & (np.diff(row) > 0))):
        order = np.lexsort((row, col))
        row, col = row[order], col[order]
        first = np.flatnonzero(np.concatenate([[True], (np.diff(row) != 0) | (np.diff(col) != 0)]))
        row, col, data = row[first], col[first], np.add.reduceat(data[order], first)
    kept = data != 0
    return row[kept], col[kept], data[kept]


def mirrored(lower: Entries) -> Entries:
    """Both triangles."""
    row, col, data = lower
    off = row != col
    return np.concatenate([row, col[off]]), np.concatenate([col, row[off]]), np.concatenate([data, data[off]])


def same_symmetric(a: SymmetricMatrix, b: SymmetricMatrix) -> bool:
    return a.shape == b.shape and all(map(np.array_equal, a.entries(), b.entries()))


def csc_to_scipy(matrix: CscMatrix) -> "csc_array":
    with needed_for("to_scipy()"):
        from scipy.sparse import csc_array

    shared: csc_array = csc_array((matrix.data, matrix.indices, matrix.indptr), shape=matrix.shape, copy=False)
    # Otherwise scipy would try to sort the read-only arrays.
    shared.has_canonical_format = True
    return shared


def symmetric_to_scipy(matrix: SymmetricMatrix) -> "csc_array":
    with needed_for("to_scipy()"):
        from scipy.sparse import csc_array

    row, col, data = mirrored(matrix.entries())
    width = np.int32 if matrix.shape[0] < 2**31 else np.int64
    full: csc_array = csc_array((data, (row.astype(width), col.astype(width))), shape=matrix.shape)
    return full

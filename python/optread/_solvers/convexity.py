"""A test for convexity. A convex solver given a matrix that is not semidefinite may answer wrongly, not fail."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._arrays.matrices import SymmetricMatrix
from .._arrays.sparse import both_triangles
from .._errors import UnsupportedError
from .._support.extras import optional_import

if TYPE_CHECKING:
    from scipy.sparse import csc_array, csr_array

DIAGONAL_SHIFT = 1e-6
"""Added to the unit diagonal, to forgive the rounding of the digits in a file."""
_LARGEST_DENSE = 1000
"""Up to this size numpy is quick enough, and HiGHS's users need not have scipy."""


def require_convex(consumer: str, what: str, q: SymmetricMatrix, sign: float) -> None:
    """`sign * q` must be positive semidefinite."""
    row, col, data = both_triangles(q.entries())
    used, position = np.unique(np.concatenate([row, col]), return_inverse=True)
    row, col = position[: len(row)], position[len(row) :]
    data = sign * data
    diagonal = np.zeros(len(used))
    diagonal[row[row == col]] = data[row == col]
    convex = bool(np.all(diagonal > 0))
    if convex:
        scaled = data / np.sqrt(diagonal[row]) / np.sqrt(diagonal[col])
        convex = _is_semidefinite(row, col, scaled, len(used))
    if not convex:
        raise UnsupportedError(f"{consumer} cannot carry {what}, which is not {'convex' if sign > 0 else 'concave'}")


def _is_semidefinite(row: NDArray[Any], col: NDArray[Any], data: NDArray[np.float64], size: int) -> bool:
    """For a matrix with a unit diagonal."""
    if np.all(np.bincount(row, np.abs(data), size) <= 2):  # The diagonal dominates.
        return True
    factors = _has_dense_cholesky if size <= _LARGEST_DENSE else _has_sparse_cholesky
    return factors(row, col, data + DIAGONAL_SHIFT * (row == col), size)


def _has_dense_cholesky(row: NDArray[Any], col: NDArray[Any], data: NDArray[np.float64], size: int) -> bool:
    matrix = np.zeros((size, size))
    matrix[row, col] = data
    try:
        return bool(np.isfinite(np.linalg.cholesky(matrix)).all())
    except np.linalg.LinAlgError:
        return False


def _has_sparse_cholesky(row: NDArray[Any], col: NDArray[Any], data: NDArray[np.float64], size: int) -> bool:
    with optional_import("testing a large Q for convexity"):
        from scipy.sparse import csc_array

    return sparse_cholesky(csc_array((data, (row, col)), shape=(size, size))) is not None


def sparse_cholesky(matrix: "csc_array") -> "csr_array | None":
    """An `F` with `F'F = matrix`, if that is positive definite. scipy has only LU, which serves without pivoting."""
    from scipy.sparse import csc_array, csr_array, diags
    from scipy.sparse.linalg import splu

    narrow = csc_array((matrix.data, matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)), matrix.shape)
    try:
        factors = splu(narrow, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:  # A zero pivot.
        return None
    pivots = factors.U.diagonal()
    if not (np.all(pivots > 0) and np.array_equal(factors.perm_r, factors.perm_c)):
        return None
    # Rounding makes the scaled U and L' differ, most of all at small pivots. The error cancels in their mean.
    mean = diags(0.5 / np.sqrt(pivots)) @ factors.U + diags(0.5 * np.sqrt(pivots)) @ factors.L.T
    return csr_array(csc_array(mean)[:, factors.perm_c])

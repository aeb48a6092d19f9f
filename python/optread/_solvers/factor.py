"""A convex quadratic form as a sum of squares.

The matrix is scaled to a unit diagonal and split into connected components, so that a small term is never mistaken
for the rounding error of a larger one.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array, diags, identity, vstack
from scipy.sparse.csgraph import connected_components

from .._errors import UnsupportedError
from .convexity import DIAGONAL_SHIFT, sparse_cholesky

_MAX_DENSE_FILL = 16
"""A component gets a dense factor if that has at most this many times as many entries as the component."""
_SHIFTS = np.geomspace(1e-14, 10 * DIAGONAL_SHIFT, 10)


def square_root(q: csc_array) -> csr_array:
    """An `F` with `F'F = q`, but for rounding. `q` has passed `require_convex`, and has no empty column."""
    scale = np.sqrt(q.diagonal())
    unit = csr_array(diags(1 / scale) @ q @ diags(1 / scale))
    _, component = connected_components(unit, directed=False)
    pieces = []
    for columns, size, dense in _component_groups(component, np.diff(unit.indptr)):
        own = unit[columns][:, columns]
        root = _root_by_eigenvalues(own, size) if dense else _root_by_cholesky(own)
        places = columns[root.indices]
        pieces.append(csr_array((root.data * scale[places], places, root.indptr), shape=(root.shape[0], len(scale))))
    return csr_array(vstack(pieces))


def _component_groups(component: NDArray[Any], entries: NDArray[Any]) -> Iterator[tuple[NDArray[Any], int, bool]]:
    """Yields `(columns, size, is_dense)`: once for all dense components of a size, and once for each sparse one."""
    sizes, order = np.bincount(component), np.argsort(component, kind="stable")
    starts, dense = np.cumsum(sizes) - sizes, sizes**2 <= _MAX_DENSE_FILL * np.bincount(component, entries)
    for size in np.unique(sizes[dense]).tolist():
        yield order[starts[dense & (sizes == size), None] + np.arange(size)].ravel(), size, True
    for start, size in zip(starts[~dense].tolist(), sizes[~dense].tolist(), strict=True):
        yield order[start : start + size], size, False


def _root_by_eigenvalues(unit: csr_array, size: int) -> csr_array:
    """For diagonal blocks of one size. An eigenvalue that is negative, or lost in rounding, counts as 0."""
    entries, blocks = unit.tocoo(), np.zeros((unit.shape[0] // size, size, size))
    blocks[entries.row // size, entries.row % size, entries.col % size] = entries.data
    values, vectors = np.linalg.eigh(blocks)
    block, k = np.nonzero(values > 4 * np.sqrt(size) * np.finfo(float).eps * values[:, -1:])
    data = np.sqrt(values[block, k])[:, None] * vectors[block, :, k]
    columns = size * block[:, None] + np.arange(size)
    return csr_array((data.ravel(), columns.ravel(), size * np.arange(len(k) + 1)), shape=(len(k), unit.shape[0]))


def _root_by_cholesky(unit: csr_array) -> csr_array:
    """A Cholesky factor. The diagonal is first shifted by about the least amount for which one exists."""
    for shift in _SHIFTS:
        least = _shifted_root(unit, shift)
        root = None if least is None else _shifted_root(unit, 4 * shift)
        if least is not None and root is not None:
            # Drop small rows that grow with the shift. They come from the shift alone, and add false curvature.
            before, after = (np.ravel(factor.multiply(factor).sum(axis=1)) for factor in (least, root))
            small = min(DIAGONAL_SHIFT, 40 * shift * unit.shape[0])
            return root[np.flatnonzero((after < 2 * before) | (after > small))]
    raise UnsupportedError("CVXPY cannot carry a quadratic form that is too ill-conditioned to factor")


def _shifted_root(unit: csr_array, shift: float) -> csr_array | None:
    """The factor `F` of the shifted matrix. `None` if there is none, or if `F'F` fails a test on a random vector."""
    matrix = csc_array(unit + shift * identity(unit.shape[0]))
    if (root := sparse_cholesky(matrix)) is None:
        return None
    probe = np.random.default_rng(0).uniform(-1, 1, unit.shape[0])
    return root if np.abs(root.T @ (root @ probe) - matrix @ probe).max() <= 100 * shift else None

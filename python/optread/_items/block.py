"""One block of the semidefinite constraint. A read does not import it."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import CooEntries, coerce
from .._arrays.matrices import SymmetricMatrix
from .._arrays.sparse import diagonal_entries, find_owners, index_type
from .._pickling import PickledByFields
from .._support.extras import optional_import
from .._support.package import optread

if TYPE_CHECKING:
    from scipy.sparse import csc_array


@dataclass(frozen=True, kw_only=True)
class Block(PickledByFields):
    """One block of the semidefinite constraint."""

    __module__ = "optread._items"

    size: int
    """Its number of rows, and of columns."""
    diagonal: bool
    """Whether it has only a diagonal."""
    rank_one: bool
    """Whether it must have rank one."""
    _blocks: "optread.Blocks" = field(repr=False)
    _index: int = field(repr=False)

    def matrix(self, i: int) -> SymmetricMatrix:
        """This block of `Aᵢ`, for `i` from 0 to the number of columns."""
        blocks = self._blocks
        whole = blocks._entries_of(i)
        block = blocks.block
        start = bisect_left(block, self._index, whole.start, whole.stop)
        own = slice(start, bisect_left(block, self._index + 1, start, whole.stop))
        # The upper triangle by rows is the lower triangle by columns.
        return SymmetricMatrix._of(self.size, (blocks.col[own], blocks.row[own], blocks.data[own]))

    def operator(self) -> "csc_array[np.float64]":
        """This block of all matrices, as a new `scipy.sparse.csc_array` with `size²` rows.

        Column `i` is the block of `Aᵢ`, flattened, with both triangles. So the constraint's matrix at `x` is
        `(block.operator() @ np.r_[-1, x]).reshape(size, size)`.
        """
        with optional_import("operator()"):
            from scipy.sparse import csc_array

        blocks = self._blocks
        own = np.flatnonzero(blocks.block == self._index)
        matrix = find_owners(blocks.indptr, own)
        row, col, data = blocks.row[own].astype(np.int64), blocks.col[own].astype(np.int64), blocks.data[own]
        off = row != col
        shape = (self.size**2, len(blocks.indptr) - 1)
        width = index_type(max(shape))
        places = np.concatenate([row * self.size + col, (col * self.size + row)[off]]).astype(width)
        matrices = np.concatenate([matrix, matrix[off]]).astype(width)
        stacked: csc_array[np.float64] = csc_array((np.concatenate([data, data[off]]), (places, matrices)), shape=shape)
        return stacked


class BlockArgument:
    """Block `k` as a user gives it: a `Block`, its matrices, or their diagonals."""

    size: int
    diagonal = False
    rank_one = False
    lower: list[CooEntries]
    """The lower triangles of `A₀` to `Aₙ`."""

    def __init__(self, k: int, given: Block | Sequence[Any], columns: int) -> None:
        count = len(given._blocks.indptr) - 1 if isinstance(given, Block) else len(given)
        if count != columns + 1:
            raise ValueError(f"block {k} has {count} matrices, expected {columns + 1}: A₀ and one for each column")
        if isinstance(given, Block):
            self.size, self.diagonal, self.rank_one = given.size, given.diagonal, given.rank_one
            self.lower = [given.matrix(i).entries() for i in range(count)]
            return
        shape = given[0].shape if hasattr(given[0], "shape") else np.shape(given[0])
        if len(shape) == 2:
            self.size = shape[0]
            self.lower = [coerce.symmetric(f"matrix {i} of block {k}", a, self.size) for i, a in enumerate(given)]
            return
        diagonals = coerce.array(f"block {k}", given)
        if diagonals.ndim != 2:
            raise ValueError(f"block {k} must be a sequence of matrices, or of vectors for a diagonal block")
        self.size = diagonals.shape[1]
        self.diagonal = True
        self.lower = [diagonal_entries(vector) for vector in diagonals]

"""The blocks of the semidefinite constraint."""

import operator
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING, Any, SupportsIndex, final

import numpy as np
from numpy.typing import NDArray

from .._arrays import CooEntries, Floats, Indices, Integers, State, coerce
from .._arrays.matrices import SymmetricMatrix
from .._arrays.sparse import diagonal_entries, entry_slice, find_owners, index_type
from .._pickling import PickledByFields
from .._support.extras import optional_import
from .._support.text import DisplayLimit, counted, listed, number
from . import flat
from .part import Part

if TYPE_CHECKING:
    from scipy.sparse import csc_array

    from .printer import AlgebraPrinter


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
    _blocks: "Blocks" = field(repr=False)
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


@final
class Blocks(Part[Block]):
    """The blocks of the constraint `x₁A₁ + … + xₙAₙ − A₀ ⪰ 0`.

    `Aᵢ` has the entries `indptr[i]:indptr[i + 1]` of `block`, `row`, `col` and `data`.
    """

    __module__ = "optread"
    __slots__ = ()
    _ATTRIBUTE = "blocks"
    _ITEM = None
    _NOUN = "block"
    _HEADING = "blocks"
    _FEATURE = "BLOCKS", "semidefinite blocks"
    _IN_REPR = True

    @property
    def sizes(self) -> Integers:
        """Each block's number of rows."""
        return self._record.integers("sizes")

    @property
    def diagonal(self) -> NDArray[np.bool_]:
        """Whether each block has only a diagonal."""
        return self._record.codes("diagonal").view(np.bool_)

    @property
    def rank_one(self) -> NDArray[np.bool_]:
        """Whether each block must have rank one."""
        return self._record.codes("rank_one").view(np.bool_)

    @property
    def indptr(self) -> Indices:
        """Where the entries of `A₀` to `Aₙ` start, and where those of `Aₙ` end."""
        return self._record.indices("indptr")

    @property
    def block(self) -> Integers:
        """Each entry's block."""
        return self._record.integers("block")

    @property
    def row(self) -> Integers:
        """Each entry's row within its block."""
        return self._record.integers("row")

    @property
    def col(self) -> Integers:
        """Each entry's column within its block, at least its row."""
        return self._record.integers("col")

    @property
    def data(self) -> Floats:
        """Each entry's value."""
        return self._record.floats("data")

    def matrix(self, i: SupportsIndex) -> SymmetricMatrix:
        """The whole of `Aᵢ`, for `i` from 0 to the number of columns."""
        own = self._entries_of(i)
        size, corner = int(self.sizes.sum(dtype=np.int64)), self._corners()[self.block[own]]
        return SymmetricMatrix._of(size, (corner + self.col[own], corner + self.row[own], self.data[own]))

    def _corners(self) -> NDArray[np.int64]:
        """Each block's first row, and column, in the whole matrix."""
        corners: NDArray[np.int64] = np.cumsum(self.sizes, dtype=np.int64) - self.sizes
        return corners

    def _packed_lengths(self) -> NDArray[np.int64]:
        """The number of places in each block's triangle, or in its diagonal if that is all it has."""
        sizes = self.sizes.astype(np.int64)
        return np.where(self.diagonal, sizes, sizes * (sizes + 1) // 2)

    def _entries_of(self, i: SupportsIndex) -> slice:
        position = operator.index(i)
        indptr = self.indptr
        if not 0 <= position < len(indptr) - 1:
            raise IndexError(f"there is no matrix {position}: there are {len(indptr) - 1}, counted from 0")
        return entry_slice(indptr, position)

    def _items(self, positions: range) -> Iterator[Block]:
        sizes, diagonal, rank_one = self.sizes, self.diagonal, self.rank_one
        for k in positions:
            yield Block(
                size=int(sizes[k]), diagonal=bool(diagonal[k]), rank_one=bool(rank_one[k]), _blocks=self, _index=k
            )

    @staticmethod
    def _flatten(items: Sequence[Block | Sequence[Any]], columns: int) -> State:
        blocks = [_BlockArgument(k, given, columns) for k, given in enumerate(items)]
        # The pieces are the blocks of A₀, then those of A₁, and so on.
        pieces = [block.lower[i] for i in range(columns + 1) for block in blocks]
        block_of_piece = np.tile(np.arange(len(blocks), dtype=np.int32), columns + 1)
        indptr, col, row, data = flat.matrices(pieces)
        return {
            "sizes": np.array([block.size for block in blocks], np.int32),
            "diagonal": np.array([block.diagonal for block in blocks], np.uint8),
            "rank_one": np.array([block.rank_one for block in blocks], np.uint8),
            "indptr": indptr[:: len(blocks)],
            "block": np.repeat(block_of_piece, np.diff(indptr)),
            "row": row,
            "col": col,
            "data": data,
        }

    def _algebra(self, k: int, printer: "AlgebraPrinter") -> str:
        block = self[k]
        return f"{block.size} x {block.size}{', diagonal' * block.diagonal}{', rank one' * block.rank_one}"

    def _column_lines(self, j: int, limit: DisplayLimit) -> Iterator[str]:
        own = self._entries_of(j + 1)
        used, starts, counts = np.unique(self.block[own], return_index=True, return_counts=True)
        for block, start, count in islice(zip(used, starts + own.start, counts, strict=True), limit):
            entries = (f"({self.row[k]}, {self.col[k]}) {number(self.data[k])}" for k in range(start, start + count))
            yield f"block {block}: {listed(entries, count, limit)}"
        if limit is not None and len(used) > limit:
            yield f"and {counted(len(used) - limit, 'more block')}"

    def _breakdown(self) -> str:
        counts = self._other_counts()
        return f" (largest {counts['largest_block']:,}, {counts['diagonal_blocks']:,} diagonal)"

    def _other_counts(self) -> dict[str, int]:
        return {"largest_block": int(self.sizes.max(initial=0)), "diagonal_blocks": int(self.diagonal.sum())}


class _BlockArgument:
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

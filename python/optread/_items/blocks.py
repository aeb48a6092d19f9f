"""The blocks of the semidefinite constraint."""

import operator
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any, SupportsIndex, final

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats, Indices, Integers, State
from .._arrays.matrices import SymmetricMatrix
from .._arrays.sparse import entry_slice
from .._support.package import optread
from .._support.text import DisplayLimit, counted, listed, number
from .part import Part

if TYPE_CHECKING:
    from .printer import AlgebraPrinter


@final
class Blocks(Part["optread.Block"]):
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

    def _items(self, positions: range) -> Iterator["optread.Block"]:
        from .block import Block

        sizes, diagonal, rank_one = self.sizes, self.diagonal, self.rank_one
        for k in positions:
            yield Block(
                size=int(sizes[k]), diagonal=bool(diagonal[k]), rank_one=bool(rank_one[k]), _blocks=self, _index=k
            )

    @staticmethod
    def _flatten(items: "Sequence[optread.Block | Sequence[Any]]", columns: int) -> State:
        from . import flat
        from .block import BlockArgument

        blocks = [BlockArgument(k, given, columns) for k, given in enumerate(items)]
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

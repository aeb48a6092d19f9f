"""`CscMatrix` and `SymmetricMatrix`."""

from typing import TYPE_CHECKING, Any, NoReturn, Self, final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._support.extras import optional_import
from .._support.text import counted
from . import CooEntries, Floats, Indices, State
from .sparse import both_triangles, entry_owners, entry_slice, find_owners, index_type, indptr_from_lengths
from .wrapper import CoreWrapper

if TYPE_CHECKING:
    from scipy.sparse import csc_array, sparray, spmatrix


_MAX_ROW_SCANS = 32
"""After this many rows were fetched by scanning, the matrix gets a row index, which costs at least as much."""
_SCIPY_ATTRIBUTES = frozenset(
    {"T", "transpose", "dot", "toarray", "todense", "tocsr", "tocsc", "tocoo", "diagonal", "sum"}
)


class _Matrix(CoreWrapper):
    """Multiplies as a scipy matrix does, and points to `to_scipy()` for the rest."""

    __slots__ = ()
    # With this numpy leaves `x @ matrix` to `__rmatmul__`.
    __array_priority__ = 20.0

    def __array__(self, dtype: object = None, copy: object = None) -> NoReturn:
        # A dense copy made in silence, as `csr_array(matrix)` would ask for, could take terabytes.
        raise TypeError(
            f"a {type(self).__name__} is sparse: use to_scipy(), and then tocsr() for rows or toarray() for numpy"
        )

    def __matmul__(self, other: Any, /) -> Any:
        return _product(self, other, from_left=False)

    def __rmatmul__(self, other: Any, /) -> Any:
        return _product(self, other, from_left=True)

    # A type checker that saw this would allow any name.
    if not TYPE_CHECKING:

        def __getattr__(self, name):
            hint = f"; use to_scipy().{name}" if name in _SCIPY_ATTRIBUTES else ""
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}{hint}")


@final
class CscMatrix(_Matrix):
    """A sparse matrix by columns. Rows are sorted and no value is zero.

    Column `j` has the values `data[indptr[j]:indptr[j + 1]]` in the rows `indices[indptr[j]:indptr[j + 1]]`.
    """

    __module__ = "optread"
    __slots__ = ("_record", "_row_index", "_row_scans")
    _record: _core.Record
    _row_scans: int
    _row_index: tuple[Indices, Indices] | None
    """An `indptr` of the rows, and the positions of their entries."""

    @classmethod
    def _of(cls, record: _core.Record) -> Self:
        self = object.__new__(cls)
        self._record = record
        self._row_scans = 0
        self._row_index = None
        return self

    @classmethod
    def _from_state(cls, state: State) -> Self:
        return cls._of(_core.Record.from_state("a", state))

    def _state(self) -> State:
        return self._record.state()

    def __eq__(self, other: object, /) -> bool:
        if not isinstance(other, CscMatrix):
            return NotImplemented
        return self._record == other._record

    def __repr__(self) -> str:
        rows, columns = self.shape
        return f"<CscMatrix {rows:,} x {columns:,}, {counted(self.nnz, 'nonzero')}>"

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self._record.count("rows"), self._record.length("indptr") - 1

    @property
    def nnz(self) -> int:
        """The number of entries."""
        return self._record.length("data")

    @property
    def indptr(self) -> Indices:
        """Where each column's entries start, and where the last column's end."""
        return self._record.indices("indptr")

    @property
    def indices(self) -> Indices:
        """Each entry's row."""
        return self._record.indices("indices")

    @property
    def data(self) -> Floats:
        """Each entry's value."""
        return self._record.floats("data")

    def to_scipy(self) -> "csc_array[np.float64]":
        """A `scipy.sparse.csc_array` over the same three arrays. It is read-only; `copy()` it to change it."""
        with optional_import("to_scipy()"):
            from scipy.sparse import csc_array

        shared: csc_array[np.float64] = csc_array((self.data, self.indices, self.indptr), shape=self.shape, copy=False)
        # Otherwise scipy would try to sort the read-only arrays.
        shared.has_canonical_format = True
        return shared

    def _row(self, i: int) -> tuple[Indices, Floats]:
        """The columns and values of row `i`. The first few calls scan the matrix, and later ones use an index."""
        indptr, indices = self.indptr, self.indices
        self._row_scans += 1
        if self._row_index is None and self._row_scans > _MAX_ROW_SCANS:
            order = np.argsort(indices, kind="stable").astype(indptr.dtype)
            self._row_index = indptr_from_lengths(np.bincount(indices, minlength=self.shape[0])), order
        own: NDArray[Any]
        if self._row_index is None:
            own = np.flatnonzero(indices == i)
        else:
            own = self._row_index[1][entry_slice(self._row_index[0], i)]
        return find_owners(indptr, own).astype(indices.dtype), self.data[own]


@final
class SymmetricMatrix(_Matrix):
    """A symmetric matrix, stored as its lower triangle."""

    __module__ = "optread"
    __slots__ = ("_lower", "_size")
    _size: int
    _lower: CscMatrix | CooEntries
    """Unlike CSC, COO needs no memory for empty columns. That matters when there are a million matrices."""

    @classmethod
    def _of(cls, size: int, lower: CscMatrix | CooEntries) -> Self:
        self = object.__new__(cls)
        self._size = size
        self._lower = lower
        return self

    @classmethod
    def _from_state(cls, state: tuple[int, CscMatrix | CooEntries]) -> Self:
        return cls._of(*state)

    def _state(self) -> tuple[int, CscMatrix | CooEntries]:
        return self._size, self._lower

    def __eq__(self, other: object, /) -> bool:
        if not isinstance(other, SymmetricMatrix):
            return NotImplemented
        return self.shape == other.shape and all(map(np.array_equal, self.entries(), other.entries()))

    def __repr__(self) -> str:
        _, _, data = self.entries()
        return f"<SymmetricMatrix {self._size:,} x {self._size:,}, {len(data):,} in the lower triangle>"

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns, which are equal."""
        return self._size, self._size

    @property
    def tril(self) -> CscMatrix:
        """The lower triangle, diagonal included."""
        if isinstance(self._lower, CscMatrix):
            return self._lower
        return coo_to_csc(self.shape, self._lower)

    def entries(self) -> tuple[Indices, Indices, Floats]:
        """The arrays `(row, col, data)` of the lower triangle, sorted by column and row."""
        if isinstance(self._lower, CscMatrix):
            return csc_to_coo(self._lower)
        return self._lower

    def to_scipy(self) -> "csc_array[np.float64]":
        """The full matrix as a new `scipy.sparse.csc_array`."""
        with optional_import("to_scipy()"):
            from scipy.sparse import csc_array

        row, col, data = both_triangles(self.entries())
        width = index_type(self._size)
        full: csc_array[np.float64] = csc_array((data, (row.astype(width), col.astype(width))), shape=self.shape)
        return full


if TYPE_CHECKING:
    MatrixLike = ArrayLike | CscMatrix | SymmetricMatrix | sparray[Any, Any] | spmatrix[Any]
else:
    MatrixLike = ArrayLike | CscMatrix | SymmetricMatrix


def _product(matrix: Any, other: Any, *, from_left: bool) -> Any:
    """A real vector needs only numpy. Anything else is left to scipy."""
    if isinstance(other, CscMatrix | SymmetricMatrix):
        other = other.to_scipy()
    elif not hasattr(other, "tocsc"):
        other = np.asarray(other)
    if not isinstance(other, np.ndarray) or other.ndim != 1 or other.dtype.kind not in "biuf":
        return other @ matrix.to_scipy() if from_left else matrix.to_scipy() @ other
    row, col, data = csc_to_coo(matrix) if isinstance(matrix, CscMatrix) else both_triangles(matrix.entries())
    height, width = matrix.shape
    if len(other) != (height if from_left else width):
        raise ValueError(f"a vector of length {len(other)} does not fit this side of a {height} x {width} matrix")
    sums: NDArray[Any]
    sums = np.bincount(col, data * other[row], width) if from_left else np.bincount(row, data * other[col], height)
    # Without entries, numpy gives integers.
    return sums.astype(np.float64, copy=False)


def csc_to_coo(matrix: CscMatrix) -> CooEntries:
    return matrix.indices, entry_owners(matrix.indptr), matrix.data


def coo_to_csc(shape: tuple[int, int], entries: CooEntries) -> CscMatrix:
    """The entries must be as `canonical` leaves them."""
    row, col, data = entries
    indptr = indptr_from_lengths(np.bincount(col, minlength=shape[1]))
    width = index_type(max(*shape, indptr[-1]))
    state = {"rows": shape[0], "indptr": indptr.astype(width), "indices": row.astype(width), "data": data}
    return CscMatrix._from_state(state)

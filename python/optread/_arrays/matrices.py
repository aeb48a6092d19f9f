"""`CscMatrix` and `SymmetricMatrix`."""

from typing import TYPE_CHECKING, Any, NoReturn, Self, final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._support.extras import needed_for
from .._support.text import counted
from . import Entries, Floats, Indices, State
from .entries import mirrored, owners, pointers, span
from .wrapper import Wrapper

if TYPE_CHECKING:
    from scipy.sparse import csc_array, sparray, spmatrix


_SCANS = 32
"""Sorting a matrix by rows costs at least as much as searching it for so many rows."""
_OF_SCIPY = frozenset({"T", "transpose", "dot", "toarray", "todense", "tocsr", "tocsc", "tocoo", "diagonal", "sum"})


class _Matrix(Wrapper):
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
            hint = f"; use to_scipy().{name}" if name in _OF_SCIPY else ""
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}{hint}")


@final
class CscMatrix(_Matrix):
    """A sparse matrix by columns. Rows are sorted and no value is zero.

    Column `j` has the values `data[indptr[j]:indptr[j + 1]]` in the rows `indices[indptr[j]:indptr[j + 1]]`.
    """

    __module__ = "optread"
    __slots__ = ("_by_rows", "_record", "_scans")
    _record: _core.Record
    _scans: int
    _by_rows: tuple[Indices, Indices] | None
    """An `indptr` of the rows, and the positions of their entries."""

    @classmethod
    def _of(cls, record: _core.Record) -> Self:
        self = object.__new__(cls)
        self._record = record
        self._scans = 0
        self._by_rows = None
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
        with needed_for("to_scipy()"):
            from scipy.sparse import csc_array

        shared: csc_array[np.float64] = csc_array((self.data, self.indices, self.indptr), shape=self.shape, copy=False)
        # Otherwise scipy would try to sort the read-only arrays.
        shared.has_canonical_format = True
        return shared

    def _row(self, i: int) -> tuple[Indices, Floats]:
        """The columns and values of row `i`. A few rows are searched for; a loop over many gets an index."""
        indptr, indices = self.indptr, self.indices
        self._scans += 1
        if self._by_rows is None and self._scans > _SCANS:
            order = np.argsort(indices, kind="stable").astype(indptr.dtype)
            self._by_rows = pointers(np.bincount(indices, minlength=self.shape[0])), order
        if self._by_rows is None:
            own = np.flatnonzero(indices == i).astype(indptr.dtype)
        else:
            own = self._by_rows[1][span(self._by_rows[0], i)]
        return (indptr.searchsorted(own, "right") - 1).astype(indices.dtype), self.data[own]


@final
class SymmetricMatrix(_Matrix):
    """A symmetric matrix, stored as its lower triangle."""

    __module__ = "optread"
    __slots__ = ("_lower", "_size")
    _size: int
    _lower: CscMatrix | Entries
    """Entries cost no memory for empty columns, which matters when there are a million matrices."""

    @classmethod
    def _of(cls, size: int, lower: CscMatrix | Entries) -> Self:
        self = object.__new__(cls)
        self._size = size
        self._lower = lower
        return self

    @classmethod
    def _from_state(cls, state: tuple[int, CscMatrix | Entries]) -> Self:
        return cls._of(*state)

    def _state(self) -> tuple[int, CscMatrix | Entries]:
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
        return compress(self.shape, self._lower)

    def entries(self) -> tuple[Indices, Indices, Floats]:
        """The arrays `(row, col, data)` of the lower triangle, sorted by column and row."""
        if isinstance(self._lower, CscMatrix):
            return expand(self._lower)
        return self._lower

    def to_scipy(self) -> "csc_array[np.float64]":
        """The full matrix as a new `scipy.sparse.csc_array`."""
        with needed_for("to_scipy()"):
            from scipy.sparse import csc_array

        row, col, data = mirrored(self.entries())
        width: type[np.integer[Any]] = np.int32 if self._size < 2**31 else np.int64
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
    row, col, data = expand(matrix) if isinstance(matrix, CscMatrix) else mirrored(matrix.entries())
    height, width = matrix.shape
    if len(other) != (height if from_left else width):
        raise ValueError(f"a vector of length {len(other)} does not fit this side of a {height} x {width} matrix")
    sums: NDArray[Any]
    sums = np.bincount(col, data * other[row], width) if from_left else np.bincount(row, data * other[col], height)
    # Without entries, numpy gives integers.
    return sums.astype(np.float64, copy=False)


def expand(matrix: CscMatrix) -> Entries:
    return matrix.indices, owners(matrix.indptr), matrix.data


def compress(shape: tuple[int, int], entries: Entries) -> CscMatrix:
    """The entries must be as `tidy` leaves them."""
    row, col, data = entries
    indptr = pointers(np.bincount(col, minlength=shape[1]))
    width = indptr.dtype if max(shape) < 2**31 else np.dtype(np.int64)
    state = {"rows": shape[0], "indptr": indptr.astype(width), "indices": row.astype(width), "data": data}
    return CscMatrix._from_state(state)

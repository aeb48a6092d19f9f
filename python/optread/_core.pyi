from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, Final, Generic, Literal, Self, SupportsIndex, TypeAlias, TypeVar, final, overload

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csc_array, csc_matrix, sparray, spmatrix

from ._errors import Diagnostic
from ._files import Path, Target
from ._items import (
    Block,
    Cone,
    GeneralConstraint,
    Indicator,
    Objective,
    PiecewiseObjective,
    QuadraticConstraint,
    SosSet,
)
from ._progress import Callback, Progress
from ._summary import Summary

__all__ = [
    "CONE_KINDS",
    "ERROR_KINDS",
    "GENERAL_KINDS",
    "PRESETS",
    "Blocks",
    "Cones",
    "CscMatrix",
    "GeneralConstraints",
    "Indicators",
    "Names",
    "Objectives",
    "PiecewiseObjectives",
    "Problem",
    "QuadraticConstraints",
    "SosSets",
    "SymmetricMatrix",
    "__version__",
    "check",
    "cores",
    "preset",
    "read",
    "save",
    "scan",
    "write",
]

_Item = TypeVar("_Item")
_Floats: TypeAlias = NDArray[np.float64]
_Ints: TypeAlias = NDArray[np.int32]
_Codes: TypeAlias = NDArray[np.uint8]
_Indices: TypeAlias = NDArray[np.int32 | np.int64]
_Matrix: TypeAlias = ArrayLike | sparray[Any, Any] | spmatrix[Any] | CscMatrix | SymmetricMatrix
_Sense: TypeAlias = Literal["min", "max"]
_State: TypeAlias = dict[str, Any]
_Source: TypeAlias = str | bytes | Callable[[int], bytes]

__version__: Final[str]
CONE_KINDS: Final[list[str]]
ERROR_KINDS: Final[list[str]]
GENERAL_KINDS: Final[list[str]]
PRESETS: Final[list[str]]

def read(source: _Source, path: str | None, options: Mapping[str, Any], progress: Callback | None) -> Problem: ...
def scan(
    source: _Source, path: str | None, options: Mapping[str, Any], progress: Callback | None
) -> tuple[str, str, _Sense, _State, _State]: ...
def check(
    source: _Source, path: str | None, options: Mapping[str, Any], progress: Callback | None
) -> tuple[Diagnostic, ...]: ...
def write(
    problem: Problem,
    target: str | Callable[[bytes], None],
    path: str | None,
    options: Mapping[str, Any],
    progress: Callback | None,
) -> list[str]: ...
def save(path: str, content: bytes) -> None: ...
def cores() -> int: ...
def preset(solver: str) -> dict[str, Any]: ...

class _Value:
    """Compared by content, and so not hashable. This base and the next exist only here."""

    __hash__: ClassVar[None]  # type: ignore[assignment]
    def __eq__(self, other: object, /) -> bool: ...

class _Collection(_Value, Generic[_Item]):
    def __len__(self) -> int: ...
    @overload
    def __getitem__(self, key: SupportsIndex, /) -> _Item: ...
    @overload
    def __getitem__(self, key: slice, /) -> list[_Item]: ...
    def __iter__(self) -> Iterator[_Item]: ...
    def _state(self) -> tuple[_State, int]: ...

@final
class Names(_Value, Sequence[str]):
    """A sequence of `str`, each made when it is asked for."""

    def __len__(self) -> int: ...
    @overload
    def __getitem__(self, key: SupportsIndex, /) -> str: ...
    @overload
    def __getitem__(self, key: slice, /) -> list[str]: ...
    def __iter__(self) -> Iterator[str]: ...
    def __contains__(self, name: object, /) -> bool: ...
    def index(self, name: str) -> int:  # type: ignore[override]
        """The position of `name`, in constant time after the first call."""
    def count(self, name: str) -> int: ...
    def tolist(self) -> list[str]: ...
    def _state(self) -> _State: ...
    @staticmethod
    def _from_state(state: _State) -> Names: ...

@final
class CscMatrix(_Value):
    """Column `j` has the values `data[indptr[j]:indptr[j + 1]]`, in the rows that `indices` has there."""

    @property
    def shape(self) -> tuple[int, int]: ...
    @property
    def nnz(self) -> int: ...
    @property
    def indptr(self) -> _Indices: ...
    @property
    def indices(self) -> _Indices: ...
    @property
    def data(self) -> _Floats: ...
    def to_scipy(self) -> csc_array[np.float64]:
        """A read-only matrix over the same three arrays."""
    def _state(self) -> _State: ...
    @staticmethod
    def _from_state(state: _State) -> CscMatrix: ...

@final
class SymmetricMatrix(_Value):
    """A symmetric matrix, stored as its lower triangle."""

    @property
    def shape(self) -> tuple[int, int]: ...
    @property
    def tril(self) -> CscMatrix: ...
    def entries(self) -> tuple[_Indices, _Indices, _Floats]:
        """The arrays `(row, col, data)` of the lower triangle, sorted by column and row."""
    def to_scipy(self) -> csc_array[np.float64]:
        """The full matrix, newly built."""
    def _state(self) -> tuple[int, Any]: ...
    @staticmethod
    def _from_state(state: tuple[int, Any]) -> SymmetricMatrix: ...

@final
class QuadraticConstraints(_Collection[QuadraticConstraint]):
    """Row `rows[k]` has the entries `indptr[k]:indptr[k + 1]` of `i`, `j` and `data`, with `i >= j`."""

    @property
    def rows(self) -> _Ints: ...
    @property
    def indptr(self) -> _Indices: ...
    @property
    def i(self) -> _Ints: ...
    @property
    def j(self) -> _Ints: ...
    @property
    def data(self) -> _Floats: ...

@final
class Cones(_Collection[Cone]):
    """Cone `k` has the columns `indices[indptr[k]:indptr[k + 1]]`."""

    @property
    def names(self) -> Names: ...
    @property
    def kinds(self) -> list[str]: ...
    @property
    def parameters(self) -> _Floats: ...
    @property
    def indptr(self) -> _Indices: ...
    @property
    def indices(self) -> _Ints: ...

@final
class SosSets(_Collection[SosSet]):
    """Set `k` has the entries `indptr[k]:indptr[k + 1]` of `indices` and `weights`."""

    @property
    def names(self) -> Names: ...
    @property
    def types(self) -> _Codes: ...
    @property
    def indptr(self) -> _Indices: ...
    @property
    def indices(self) -> _Ints: ...
    @property
    def weights(self) -> _Floats: ...

@final
class Indicators(_Collection[Indicator]):
    """Row `row[k]` of `A` must hold only when `x[column[k]] == value[k]`."""

    @property
    def row(self) -> _Ints: ...
    @property
    def column(self) -> _Ints: ...
    @property
    def value(self) -> _Codes: ...

@final
class Blocks(_Collection[Block]):
    """`Aᵢ` has the entries `indptr[i]:indptr[i + 1]` of `block`, `row`, `col` and `data`, with `row <= col`."""

    @property
    def sizes(self) -> _Ints: ...
    @property
    def diagonal(self) -> NDArray[np.bool_]: ...
    @property
    def rank_one(self) -> NDArray[np.bool_]: ...
    @property
    def indptr(self) -> _Indices: ...
    @property
    def block(self) -> _Ints: ...
    @property
    def row(self) -> _Ints: ...
    @property
    def col(self) -> _Ints: ...
    @property
    def data(self) -> _Floats: ...
    def matrix(self, i: SupportsIndex) -> SymmetricMatrix:
        """The whole of `Aᵢ`, for `i` from 0 to the number of columns."""

@final
class Objectives(_Collection[Objective]):
    """The objectives of a multi-objective model."""

@final
class PiecewiseObjectives(_Collection[PiecewiseObjective]):
    """Piecewise linear terms of the objective."""

@final
class GeneralConstraints(_Collection[GeneralConstraint]):
    """Gurobi's general constraints."""

@final
class Problem(_Value):
    """An optimization problem. It never changes, and its arrays are read-only views."""

    def __new__(
        cls,
        *,
        name: str = ...,
        objective_name: str = ...,
        sense: _Sense = ...,
        offset: float = ...,
        c: ArrayLike = ...,
        Q: _Matrix | None = ...,
        A: _Matrix = ...,
        row_lower: ArrayLike | None = ...,
        row_upper: ArrayLike | None = ...,
        col_lower: ArrayLike | None = ...,
        col_upper: ArrayLike | None = ...,
        integrality: ArrayLike | None = ...,
        row_kind: ArrayLike | None = ...,
        lazy_level: ArrayLike | None = ...,
        row_names: Iterable[str] | None = ...,
        col_names: Iterable[str] | None = ...,
        quadratic_constraints: Iterable[QuadraticConstraint] | None = ...,
        cones: Iterable[Cone] | None = ...,
        sos: Iterable[SosSet] | None = ...,
        indicators: Iterable[tuple[int, int, int]] | None = ...,
        blocks: Iterable[Block | Sequence[_Matrix] | NDArray[Any]] | None = ...,
        objectives: Iterable[Objective] | None = ...,
        piecewise_objectives: Iterable[PiecewiseObjective] | None = ...,
        general_constraints: Iterable[GeneralConstraint] | None = ...,
    ) -> Self: ...
    def replace(
        self,
        *,
        name: str = ...,
        objective_name: str = ...,
        sense: _Sense = ...,
        offset: float = ...,
        c: ArrayLike = ...,
        Q: _Matrix | None = ...,
        A: _Matrix = ...,
        row_lower: ArrayLike | None = ...,
        row_upper: ArrayLike | None = ...,
        col_lower: ArrayLike | None = ...,
        col_upper: ArrayLike | None = ...,
        integrality: ArrayLike | None = ...,
        row_kind: ArrayLike | None = ...,
        lazy_level: ArrayLike | None = ...,
        row_names: Iterable[str] | None = ...,
        col_names: Iterable[str] | None = ...,
        quadratic_constraints: Iterable[QuadraticConstraint] | None = ...,
        cones: Iterable[Cone] | None = ...,
        sos: Iterable[SosSet] | None = ...,
        indicators: Iterable[tuple[int, int, int]] | None = ...,
        blocks: Iterable[Block | Sequence[_Matrix] | NDArray[Any]] | None = ...,
        objectives: Iterable[Objective] | None = ...,
        piecewise_objectives: Iterable[PiecewiseObjective] | None = ...,
        general_constraints: Iterable[GeneralConstraint] | None = ...,
    ) -> Problem:
        """A problem with these attributes changed. It shares the other arrays."""
    @property
    def name(self) -> str: ...
    @property
    def objective_name(self) -> str: ...
    @property
    def sense(self) -> _Sense: ...
    @property
    def offset(self) -> float: ...
    @property
    def c(self) -> _Floats: ...
    @property
    def Q(self) -> SymmetricMatrix | None: ...
    @property
    def A(self) -> CscMatrix: ...
    @property
    def row_lower(self) -> _Floats: ...
    @property
    def row_upper(self) -> _Floats: ...
    @property
    def col_lower(self) -> _Floats: ...
    @property
    def col_upper(self) -> _Floats: ...
    @property
    def integrality(self) -> _Codes:
        """0 continuous, 1 integer, 2 semi-continuous, 3 semi-integer."""
    @property
    def row_kind(self) -> _Codes:
        """0 ordinary, 1 lazy, 2 user cut."""
    @property
    def lazy_level(self) -> _Codes:
        """Gurobi's level of a lazy row, or 0."""
    @property
    def row_names(self) -> Names: ...
    @property
    def col_names(self) -> Names: ...
    @property
    def quadratic_constraints(self) -> QuadraticConstraints: ...
    @property
    def cones(self) -> Cones: ...
    @property
    def sos(self) -> SosSets: ...
    @property
    def indicators(self) -> Indicators: ...
    @property
    def blocks(self) -> Blocks: ...
    @property
    def objectives(self) -> Objectives: ...
    @property
    def piecewise_objectives(self) -> PiecewiseObjectives: ...
    @property
    def general_constraints(self) -> GeneralConstraints: ...
    @property
    def kind(self) -> str:
        """`LP`, `QP`, `QCP`, `SOCP`, `CP`, `SDP` or `NLP`, with `MI` in front if there are discrete choices."""
    @property
    def summary(self) -> Summary: ...
    @property
    def warnings(self) -> tuple[Diagnostic, ...]: ...
    def write(
        self,
        target: Target,
        *,
        format: str | None = None,
        layout: str = "auto",
        compression: str | None = None,
        names: bool = True,
        threads: int | None = None,
        progress: Progress = None,
    ) -> None:
        """Write MPS or sparse SDPA. The format and the compression follow the suffix."""
    def objective_value(self, x: ArrayLike) -> float:
        """The objective at `x`, with its offset and in its own sense."""
    def to_scipy(self) -> dict[str, Any]:
        """Keyword arguments for `scipy.optimize.milp`. Get the objective from `objective_value(result.x)`."""
    def to_highs(self) -> Any:
        """A `highspy.Highs` that holds the problem, with sense and offset."""
    def to_clarabel(self) -> tuple[csc_matrix[np.float64], _Floats, csc_matrix[np.float64], _Floats, list[Any]]:
        """`(P, q, A, b, cones)` for Clarabel. Get the objective from `objective_value(solution.x)`."""
    def to_cvxpy(self) -> Any:
        """A `cvxpy.Problem`, with sense and offset. The columns are its `var_dict["x"]`."""
    def plot(self, path: Path | None = None) -> Figure:
        """Draw where the nonzeros are. The figure is saved to `path` if that is given."""
    def _repr_html_(self) -> str: ...
    def _state(self) -> _State: ...
    @staticmethod
    def _from_state(state: _State) -> Problem: ...

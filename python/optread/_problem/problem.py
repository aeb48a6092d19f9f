"""`Problem`: its attributes, and the methods that lead to the rest of the package.

What a read does not need is imported on first use, so that `import optread` is quick and loads only numpy.
"""

# This keeps the signatures short in `help`.
from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, Never, Self, SupportsIndex, final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._arrays import Codes, Floats, State
from .._arrays.matrices import CscMatrix, MatrixLike, SymmetricMatrix
from .._arrays.names import Names
from .._arrays.wrapper import Wrapper
from .._errors import Diagnostic
from .._items import (
    Block,
    Blocks,
    Cone,
    Cones,
    GeneralConstraint,
    GeneralConstraints,
    Indicators,
    Objective,
    Objectives,
    PiecewiseObjective,
    PiecewiseObjectives,
    QuadraticConstraint,
    QuadraticConstraints,
    SosSet,
    SosSets,
)
from .._progress import Progress
from .._solutions.report import Violations
from .._support.arguments import Compression, FormatChoice, LayoutChoice, Sense
from .._support.files import Path, Source, Target
from .build import UNCHANGED, changed_state, new_state
from .summary import Origin, StoredOrigin, Summary, lasting_origin, origin_state, summary_from

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from scipy.sparse import csc_matrix

    from .._arrays.display_names import Labels
    from .._inspect.ranges import Extreme
    from .._inspect.rows_columns import Column, Row


@final
class Problem(Wrapper):
    """An optimization problem. It never changes, and its arrays are read-only views.

        min or max   offset + c'x + ½ x'Qx
        subject to   row_lower ≤ Ax + ½ x'Qᵢx ≤ row_upper
                     col_lower ≤ x ≤ col_upper,  integrality, SOS, indicators
                     x[cone.columns] ∈ cone
                     x₁A₁ + … + xₙAₙ − A₀ ⪰ 0

    Get one from `optread.read`, or build one from keyword arguments named like its attributes.
    """

    __module__ = "optread"
    __slots__ = (
        "__weakref__",
        "_a",
        "_col_names",
        "_data",
        "_file",
        "_labelled",
        "_origin",
        "_record",
        "_row_names",
        "_warnings",
    )
    _data: _core.Problem
    _record: _core.Record
    _origin: Origin | None
    _file: str | None
    """What messages call the file that it came from."""
    _warnings: tuple[Diagnostic, ...]
    # Kept once made, since loops ask for them again and again, as in `problem.col_names[j]`.
    _a: CscMatrix | None
    _row_names: Names | None
    _col_names: Names | None
    _labelled: dict[str, Labels]

    def __new__(
        cls,
        /,
        *,
        name: str = "",
        objective_name: str = "",
        sense: Sense = "min",
        offset: float = 0.0,
        c: ArrayLike | None = None,
        Q: MatrixLike | None = None,
        A: MatrixLike | None = None,
        row_lower: ArrayLike | None = None,
        row_upper: ArrayLike | None = None,
        col_lower: ArrayLike | None = None,
        col_upper: ArrayLike | None = None,
        integrality: ArrayLike | None = None,
        row_kind: ArrayLike | None = None,
        lazy_level: ArrayLike | None = None,
        row_names: Iterable[str] | None = None,
        col_names: Iterable[str] | None = None,
        quadratic_constraints: Iterable[QuadraticConstraint] | None = None,
        cones: Iterable[Cone] | None = None,
        sos: Iterable[SosSet] | None = None,
        indicators: Iterable[tuple[int, int, int]] | None = None,
        blocks: Iterable[Block | Sequence[MatrixLike] | NDArray[Any]] | None = None,
        objectives: Iterable[Objective] | None = None,
        piecewise_objectives: Iterable[PiecewiseObjective] | None = None,
        general_constraints: Iterable[GeneralConstraint] | None = None,
        **unknown: Never,
    ) -> Self:
        """Build a problem from its parts, which are validated. It needs `c` or `A`.

        Matrices may be dense or scipy's, and `Q` is given in full. One number stands for a whole vector.
        Rows are unbounded by default. Columns lie in [0, ∞), or are free if there are blocks.
        """
        parts = dict(locals())
        del parts["cls"], parts["unknown"]
        return cls._from_state(new_state(parts | unknown))

    def replace(
        self,
        /,
        *,
        name: str = UNCHANGED,
        objective_name: str = UNCHANGED,
        sense: Sense = UNCHANGED,
        offset: float = UNCHANGED,
        c: ArrayLike | None = UNCHANGED,
        Q: MatrixLike | None = UNCHANGED,
        A: MatrixLike = UNCHANGED,
        row_lower: ArrayLike | None = UNCHANGED,
        row_upper: ArrayLike | None = UNCHANGED,
        col_lower: ArrayLike | None = UNCHANGED,
        col_upper: ArrayLike | None = UNCHANGED,
        integrality: ArrayLike | None = UNCHANGED,
        row_kind: ArrayLike | None = UNCHANGED,
        lazy_level: ArrayLike | None = UNCHANGED,
        row_names: Iterable[str] | None = UNCHANGED,
        col_names: Iterable[str] | None = UNCHANGED,
        quadratic_constraints: Iterable[QuadraticConstraint] | None = UNCHANGED,
        cones: Iterable[Cone] | None = UNCHANGED,
        sos: Iterable[SosSet] | None = UNCHANGED,
        indicators: Iterable[tuple[int, int, int]] | None = UNCHANGED,
        blocks: Iterable[Block | Sequence[MatrixLike] | NDArray[Any]] | None = UNCHANGED,
        objectives: Iterable[Objective] | None = UNCHANGED,
        piecewise_objectives: Iterable[PiecewiseObjective] | None = UNCHANGED,
        general_constraints: Iterable[GeneralConstraint] | None = UNCHANGED,
        **unknown: Never,
    ) -> Problem:
        """A problem with these attributes changed. It shares the other arrays, and has no warnings or sections.

        `None` removes a part, or gives a vector its default.
        """
        changes = dict(locals())
        del changes["self"], changes["unknown"]
        state = changed_state(self._record.state(), changes | unknown)
        return Problem._from_state(state | {"origin": lasting_origin(self._origin) if col_names is UNCHANGED else None})

    @classmethod
    def _of(
        cls, data: _core.Problem, origin: Origin | None, warnings: tuple[Diagnostic, ...], file: str | None
    ) -> Self:
        self = object.__new__(cls)
        self._data = data
        self._record = data.record
        self._origin = origin
        self._file = file
        self._warnings = warnings
        self._a = self._row_names = self._col_names = None
        self._labelled = {}
        return self

    @classmethod
    def _from_state(cls, state: State) -> Self:
        """Validates the state. Its keys `origin`, `warnings` and `file_name` may be left out."""
        stored = state.get("origin")
        origin = None if stored is None else StoredOrigin(**stored)
        return cls._of(_core.Problem.from_state(state), origin, state.get("warnings", ()), state.get("file_name"))

    def _state(self) -> State:
        origin = None if self._origin is None else origin_state(self._origin)
        return self._record.state() | {"origin": origin, "warnings": self._warnings, "file_name": self._file_name()}

    def _file_name(self) -> str:
        """Without its folder. Empty if there was no file."""
        return os.path.basename(self._file) if self._file and self._file != "<stdin>" else ""  # noqa: PTH119

    def __eq__(self, other: object, /) -> bool:
        if not isinstance(other, Problem):
            return NotImplemented
        return self._data == other._data

    def __sizeof__(self) -> int:
        """With its arrays, so that a scheduler such as Dask's knows what it costs to hold or move."""
        return object.__sizeof__(self) + self._data.nbytes()

    def __repr__(self) -> str:
        from .display import as_line

        return as_line(self)

    def _repr_html_(self) -> str:
        from .display import as_html

        return as_html(self)

    def _labels(self, part: str) -> Labels:
        """Those of `rows`, `columns`, or a collection that has names."""
        if part not in self._labelled:
            from .naming import labels

            self._labelled[part] = labels(self, part)
        return self._labelled[part]

    def _objective_label(self) -> str:
        from .naming import objective_label

        return objective_label(self)

    @property
    def name(self) -> str:
        """The problem's name, or an empty string."""
        return self._record.text("name")

    @property
    def objective_name(self) -> str:
        """The name of the objective's row, or an empty string."""
        return self._record.text("objective_name")

    @property
    def sense(self) -> Sense:
        """`min` or `max`. `c` is never negated."""
        return self._record.sense("sense")

    @property
    def offset(self) -> float:
        """The objective's constant."""
        return self._record.number("offset")

    @property
    def c(self) -> Floats:
        """The objective's coefficient of each column."""
        return self._record.floats("c")

    @property
    def Q(self) -> SymmetricMatrix | None:
        """The matrix of the objective's term `½ x'Qx`, or `None` if it has no entry."""
        if not self._record.has("q"):
            return None
        lower = self._record.part("q")
        return SymmetricMatrix._of(lower.count("rows"), CscMatrix._of(lower))

    @property
    def A(self) -> CscMatrix:
        """The linear coefficients of the rows, in file order and without the objective."""
        if self._a is None:
            self._a = CscMatrix._of(self._record.part("a"))
        return self._a

    @property
    def row_lower(self) -> Floats:
        """Each row's lower bound, or `-inf`."""
        return self._record.floats("row_lower")

    @property
    def row_upper(self) -> Floats:
        """Each row's upper bound, or `inf`."""
        return self._record.floats("row_upper")

    @property
    def col_lower(self) -> Floats:
        """Each column's lower bound, or `-inf`."""
        return self._record.floats("col_lower")

    @property
    def col_upper(self) -> Floats:
        """Each column's upper bound, or `inf`."""
        return self._record.floats("col_upper")

    @property
    def integrality(self) -> Codes:
        """For each column: 0 continuous, 1 integer, 2 semi-continuous, 3 semi-integer."""
        return self._record.codes("integrality")

    @property
    def row_kind(self) -> Codes:
        """For each row: 0 ordinary, 1 lazy, 2 user cut."""
        return self._record.codes("row_kind")

    @property
    def lazy_level(self) -> Codes:
        """Gurobi's level of each lazy row, or 0."""
        return self._record.codes("lazy_level")

    @property
    def row_names(self) -> Names:
        """Each row's name, or none at all."""
        if self._row_names is None:
            self._row_names = Names._of(self._record.names("row_names"))
        return self._row_names

    @property
    def col_names(self) -> Names:
        """Each column's name, or none at all."""
        if self._col_names is None:
            self._col_names = Names._of(self._record.names("col_names"))
        return self._col_names

    @property
    def quadratic_constraints(self) -> QuadraticConstraints:
        """The terms `½ x'Qᵢx` of the rows that have one."""
        return QuadraticConstraints._within(self._record)

    @property
    def cones(self) -> Cones:
        """The cone constraints."""
        return Cones._within(self._record)

    @property
    def sos(self) -> SosSets:
        """The special ordered sets."""
        return SosSets._within(self._record)

    @property
    def indicators(self) -> Indicators:
        """The indicator constraints. Their rows stay in `A`."""
        return Indicators._within(self._record)

    @property
    def blocks(self) -> Blocks:
        """The blocks of the semidefinite constraint."""
        return Blocks._within(self._record)

    @property
    def objectives(self) -> Objectives:
        """All objectives of a multi-objective model, and none for any other."""
        return Objectives._within(self._record)

    @property
    def piecewise_objectives(self) -> PiecewiseObjectives:
        """The piecewise linear terms of the objective."""
        return PiecewiseObjectives._within(self._record)

    @property
    def general_constraints(self) -> GeneralConstraints:
        """The general and nonlinear constraints."""
        return GeneralConstraints._within(self._record)

    @property
    def kind(self) -> str:
        """`LP`, `QP`, `QCP`, `SOCP`, `CP`, `SDP` or `NLP`, with `MI` in front if there are discrete choices."""
        return self._data.kind()

    @property
    def summary(self) -> Summary:
        """The sizes, and the sections and sets of the file."""
        return summary_from(self._data.summary(), self._origin)

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """What was doubtful in the file."""
        return self._warnings

    @property
    def coefficient_ranges(self) -> dict[str, tuple[Extreme, Extreme]]:
        """The smallest and the largest magnitude of each part, and where they are. Zeros and infinities do not count.

        The keys are those of `matrix`, `objective`, `rhs`, `bounds`, `quadratic` and `blocks` that have any.
        """
        from .._inspect.ranges import coefficient_ranges

        return coefficient_ranges(self)

    def row(self, key: str | SupportsIndex, /) -> Row:
        """The row with this name or index. It prints as algebra, and holds its `indices` and `values`.

        Raises:
            KeyError: If no row has the name, or several have. Rows without a name go by `r0`, `r1`, ….
        """
        from .._inspect.rows_columns import row

        return row(self, key)

    def column(self, key: str | SupportsIndex, /) -> Column:
        """The column with this name or index. It prints as algebra, and holds its `indices` and `values`.

        Raises:
            KeyError: If no column has the name, or several have. Columns without a name go by `x0`, `x1`, ….
        """
        from .._inspect.rows_columns import column

        return column(self, key)

    def write(
        self,
        target: Target,
        *,
        format: FormatChoice | None = None,
        layout: LayoutChoice = "auto",
        compression: Compression | None = None,
        names: bool = True,
        threads: int | None = None,
        progress: Progress = None,
    ) -> None:
        """Write MPS, LP, sparse SDPA or a snapshot, so that it reads back equal.

        Args:
            target: A path, or an open file.
            format: `"mps"`, `"lp"`, `"sdpa"` or `"snapshot"`. `None` follows the suffix, or else writes MPS, or
                SDPA if there are blocks.
            layout: `"free"` or `"fixed"` for MPS. `"auto"` is free unless a name has a blank.
            compression: `"gzip"`, `"bzip2"`, `"xz"`, `"zstd"` or `"lz4"`. `None` follows the suffix.
            names: `False` writes numbered names, or in a snapshot none.
            threads: `None` uses the cores that this process may use. The text never depends on it.
            progress: A callable `(bytes_done, 0)`, or `True` for a bar on a terminal.

        Raises:
            UnsupportedError: For what the format cannot hold. What a solver would misread gives a `WriteWarning`.
        """
        from .._write import write

        write(
            self._data,
            target,
            format=format,
            layout=layout,
            compression=compression,
            names=names,
            threads=threads,
            progress=progress,
        )

    def objective_value(self, x: ArrayLike) -> float:
        """The objective at `x`, with its offset and in its own sense."""
        from .._solvers.objective import objective_value

        return objective_value(self, x)

    def read_solution(self, source: Source, *, max_bytes: int = 2**40) -> Floats:
        """The values in a solution file, in the order of the columns.

        It reads the files of CBC, COPT, CPLEX, GLPK, Gurobi, HiGHS, MOSEK, SCIP, Xpress, MIPLIB and `optread solve`.
        A column left out is 0 if the form leaves zeros out. Otherwise it is NaN, with a `ReadWarning`.
        `docs/solvers.md` has a table of the forms. Columns without names are `x0`, `x1`, ….

        Args:
            source: As for `read`, in any of its compressions and encodings.
            max_bytes: The most text to accept, after decompression.

        Raises:
            ParseError: For an unknown or repeated name, a bad number, or a file that holds no solution.
        """
        from .._read import warn
        from .._solutions.read import read_solution

        solution = read_solution(self, source, max_bytes=max_bytes)
        warn(solution.warnings)
        return solution.x

    def violations(self, x: ArrayLike) -> Violations:
        """How far `x` is from feasible: `max`, and the worst constraint of each family with its place.

        Amounts are absolute. A value that is not finite misses its bounds by `inf`.

        Raises:
            UnsupportedError: For a constraint that cannot be evaluated. None is ever skipped.
        """
        from .._solutions.violations import violations

        return violations(self, x)

    def to_scipy(self) -> dict[str, Any]:
        """Keyword arguments for `scipy.optimize.milp`.

        That minimizes and has no offset: get the objective from `objective_value(result.x)`.
        """
        from .._solvers.scipy import to_scipy

        return to_scipy(self)

    def to_linprog(self) -> dict[str, Any]:
        """`c`, `A_ub`, `b_ub`, `A_eq`, `b_eq`, `bounds` and `integrality` for `scipy.optimize.linprog`.

        `A_eq` has the rows with equal bounds. `A_ub` has the others with an upper bound, then, negated, those with
        a lower bound. linprog minimizes and has no offset: get the objective from `objective_value(result.x)`.
        """
        from .._solvers.scipy import to_linprog

        return to_linprog(self)

    def to_osqp(self) -> dict[str, Any]:
        """`P`, `q`, `A`, `l` and `u` for `osqp.OSQP().setup`.

        `A` has all rows, then one for each column that has a bound. `P` is an upper triangle.
        OSQP minimizes and has no offset: get the objective from `objective_value(result.x)`.
        """
        from .._solvers.osqp import to_osqp

        return to_osqp(self)

    def to_scs(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """`(data, cone)` for `scs.solve`. `docs/solvers.md` gives the order and scaling of the rows.

        That minimizes and has no offset: get the objective from `objective_value(solution["x"])`.
        """
        from .._solvers.scs import to_scs

        return to_scs(self)

    def to_highs(self) -> Any:
        """A `highspy.Highs` that holds the problem, with sense and offset, and with its log off."""
        from .._solvers.highs import to_highs

        return to_highs(self)

    def to_clarabel(self) -> tuple[csc_matrix[np.float64], Floats, csc_matrix[np.float64], Floats, list[Any]]:
        """`(P, q, A, b, cones)` for `clarabel.DefaultSolver`.

        That minimizes and has no offset: get the objective from `objective_value(solution.x)`.
        """
        from .._solvers.clarabel import to_clarabel

        return to_clarabel(self)

    def to_cvxpy(self) -> Any:
        """A `cvxpy.Problem`, with sense and offset. The columns are its `var_dict["x"]`."""
        from .._solvers.cvxpy import to_cvxpy

        return to_cvxpy(self)

    def plot(
        self, path: Path | None = None, *, title: str | None = None, color: Literal["magnitude", "count"] = "magnitude"
    ) -> Figure:
        """Draw where the nonzeros are, and return the matplotlib figure. A strip marks the integer columns.

        Args:
            path: Where to save it, if anywhere.
            title: What to call the problem. `None` takes its name, or else that of its file.
            color: Of the entries in a cell, show the `"magnitude"` farthest from 1, or their `"count"`.
        """
        from .._plot import plot

        return plot(self, path, title, color)

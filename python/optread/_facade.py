"""The public `Problem`: the data of `_problem/`, and the methods that call into the folders above that.

What a read does not need is imported on first use, so that `import optread` is quick and loads only numpy.
"""

# This keeps the signatures short in `help`.
from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, Never, Self, SupportsIndex, final

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Floats
from ._arrays.matrices import MatrixLike
from ._problem.data import ProblemData
from ._progress import Progress
from ._sources.call import warn
from ._support.arguments import Compression, FormatChoice, LayoutChoice, Sense
from ._support.files import Path, Source, Target
from ._support.package import optread

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from scipy.sparse import csc_matrix

    from ._inspect.families import Families
    from ._inspect.ranges import Extreme
    from ._inspect.rows_columns import Column, Row
    from ._reshape import Selector

UNCHANGED: Any = ...
"""The default of `replace`, where `None` removes a part."""


@final
class Problem(ProblemData):
    """An optimization problem. It never changes, and its arrays are read-only views.

        min or max   offset + c'x + ½ x'Qx
        subject to   row_lower ≤ Ax + ½ x'Qᵢx ≤ row_upper
                     col_lower ≤ x ≤ col_upper,  integrality, SOS, indicators
                     x[cone.columns] ∈ cone
                     (Ax)[row_cone.rows] + row_cone.offsets ∈ row_cone
                     x₁A₁ + … + xₙAₙ − A₀ ⪰ 0

    Get one from `optread.read`, or build one from keyword arguments named like its attributes.
    """

    __module__ = "optread"
    __slots__ = ("__weakref__",)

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
        quadratic_constraints: Iterable[optread.QuadraticConstraint] | None = None,
        cones: Iterable[optread.Cone] | None = None,
        row_cones: Iterable[optread.RowCone] | None = None,
        sos: Iterable[optread.SosSet] | None = None,
        indicators: Iterable[tuple[int, int, int]] | None = None,
        blocks: Iterable[optread.Block | Sequence[MatrixLike] | NDArray[Any]] | None = None,
        objectives: Iterable[optread.Objective] | None = None,
        piecewise_objectives: Iterable[optread.PiecewiseObjective] | None = None,
        general_constraints: Iterable[optread.GeneralConstraint] | None = None,
        **unknown: Never,
    ) -> Self:
        """Build a problem from its parts, which are validated. It needs `c` or `A`.

        Matrices may be dense or scipy's, and `Q` is given in full. One number stands for a whole vector.
        Rows are unbounded by default. Columns lie in [0, ∞), or are free if there are blocks.
        """
        parts = dict(locals())
        del parts["cls"], parts["unknown"]
        from ._problem.build import new_state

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
        quadratic_constraints: Iterable[optread.QuadraticConstraint] | None = UNCHANGED,
        cones: Iterable[optread.Cone] | None = UNCHANGED,
        row_cones: Iterable[optread.RowCone] | None = UNCHANGED,
        sos: Iterable[optread.SosSet] | None = UNCHANGED,
        indicators: Iterable[tuple[int, int, int]] | None = UNCHANGED,
        blocks: Iterable[optread.Block | Sequence[MatrixLike] | NDArray[Any]] | None = UNCHANGED,
        objectives: Iterable[optread.Objective] | None = UNCHANGED,
        piecewise_objectives: Iterable[optread.PiecewiseObjective] | None = UNCHANGED,
        general_constraints: Iterable[optread.GeneralConstraint] | None = UNCHANGED,
        **unknown: Never,
    ) -> Problem:
        """A problem with these attributes changed. It shares the other arrays, and has no warnings or sections.

        `None` removes a part, or gives a vector its default.
        """
        given = dict(locals())
        del given["self"], given["unknown"]
        from ._problem.build import changed_state
        from ._problem.summary import origin_after_replace

        changes = {key: value for key, value in (given | unknown).items() if value is not UNCHANGED}
        state = changed_state(self._record.state(), changes)
        origin = origin_after_replace(self._origin) if col_names is UNCHANGED else None
        return Problem._from_state(state | {"origin": origin})

    def take(self, rows: Selector | None = None, columns: Selector | None = None) -> Problem:
        """A problem with just these rows and columns, in this order. Every part follows them.

        A dropped row takes its quadratic terms and its indicator with it, and a dropped column counts as fixed at 0.

        Args:
            rows: Positions, a boolean mask, names or a slice. `None` keeps all.
            columns: The same.

        Raises:
            ValueError: For a repeat, for dropping a column that a part needs, or only some rows of a row cone.
            KeyError: For an unknown name.
            IndexError: For a position that does not exist, or a mask of another length.
        """
        from ._reshape import take

        return take(self, rows, columns)

    def with_slacks(self) -> Problem:
        """An equivalent problem in which every ordinary row is an equation, and every row cone a cone of new columns.

        The slacks follow the original columns, so the first values of a solution solve the original. Lazy constraints
        and user cuts stay as they are.
        """
        return self._reshaped(self._data.with_slacks)

    def row_senses(self) -> tuple[NDArray[np.str_], Floats, Floats]:
        """The bounds of the rows as the arrays `(sense, rhs, range)`.

        A sense is `L`, `G`, `E`, `R` for `rhs <= row <= rhs + range`, or `N` for a free row. Only `R` has a range.
        """
        from ._reshape import row_senses

        return row_senses(self)

    def __eq__(self, other: object, /) -> bool:
        if not isinstance(other, Problem):
            return NotImplemented
        return self._data == other._data

    def __sizeof__(self) -> int:
        """With its arrays, so that a scheduler such as Dask's knows what it costs to hold or move."""
        return object.__sizeof__(self) + self._data.nbytes()

    def __repr__(self) -> str:
        from ._inspect.display import as_line

        return as_line(self)

    def _repr_html_(self) -> str:
        from ._inspect.display import as_html

        return as_html(self)

    @property
    def coefficient_ranges(self) -> dict[str, tuple[Extreme, Extreme]]:
        """The smallest and the largest magnitude of each part, and where they are. Zeros and infinities do not count.

        The keys are those of `matrix`, `objective`, `rhs`, `bounds`, `quadratic` and `blocks` that have any.
        """
        from ._inspect.ranges import coefficient_ranges

        return coefficient_ranges(self)

    def families(self) -> Families:
        """The rows and columns, grouped by the stems of their names. It prints as a table of their magnitudes.

        Its `rows` and `columns` map a stem, such as `flow` for `flow[3,7]`, to a family. That has `members`, `count`
        and the ranges `coefficients`, `rhs`, `objective` and `bounds`.
        """
        from ._inspect.families import families

        return families(self)

    def row(self, key: str | SupportsIndex, /) -> Row:
        """The row with this name or index. It prints as algebra, and holds its `indices` and `values`.

        Raises:
            KeyError: If no row has the name, or several have. Rows without a name go by `r0`, `r1`, ….
        """
        from ._inspect.rows_columns import row

        return row(self, key)

    def column(self, key: str | SupportsIndex, /) -> Column:
        """The column with this name or index. It prints as algebra, and holds its `indices` and `values`.

        Raises:
            KeyError: If no column has the name, or several have. Columns without a name go by `x0`, `x1`, ….
        """
        from ._inspect.rows_columns import column

        return column(self, key)

    def write(
        self,
        target: Target,
        *,
        format: FormatChoice | None = None,
        layout: LayoutChoice = "auto",
        compression: Compression | None = None,
        names: bool | Literal["repair"] = True,
        threads: int | None = None,
        progress: Progress = None,
    ) -> None:
        """Write MPS, LP, sparse SDPA, CBF or a snapshot, so that it reads back equal, or from CBF equivalent.

        Args:
            target: A path, or an open file.
            format: `"mps"`, `"lp"`, `"sdpa"`, `"cbf"` or `"snapshot"`. `None` follows the suffix, or else writes CBF
                if there are row cones, SDPA if there are blocks, and otherwise MPS.
            layout: `"free"` or `"fixed"` for MPS. `"auto"` is free unless a name has a blank.
            compression: `"gzip"`, `"bzip2"`, `"xz"`, `"zstd"` or `"lz4"`. `None` follows the suffix.
            names: `False` writes numbered names, or in a snapshot none. `"repair"` changes only the names that the
                format or its solvers cannot take, and `read_solution` accepts what it makes of them.
            threads: `None` uses the cores that this process may use. The text never depends on it.
            progress: A callable `(bytes_done, 0)`, or `True` for a bar on a terminal.

        Raises:
            UnsupportedError: For what the format cannot hold. What a solver would misread gives a `WriteWarning`.
        """
        from ._write import write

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
        from ._solutions.objective import objective_value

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
        from ._solutions.read import read_solution

        solution = read_solution(self, source, max_bytes=max_bytes)
        if solution.warnings:
            warn(solution.warnings, solution.warnings[0].path)
        return solution.x

    def violations(self, x: ArrayLike) -> optread.Violations:
        """How far `x` is from feasible: `max`, and the worst constraint of each family with its place.

        Amounts are absolute. A value that is not finite misses its bounds by `inf`.

        Raises:
            UnsupportedError: For a constraint that cannot be evaluated. None is ever skipped.
        """
        from ._solutions.violations import violations

        return violations(self, x)

    def to_scipy(self) -> dict[str, Any]:
        """Keyword arguments for `scipy.optimize.milp`.

        That minimizes and has no offset: get the objective from `objective_value(result.x)`.
        """
        from ._solvers.scipy import to_scipy

        return to_scipy(self)

    def to_linprog(self) -> dict[str, Any]:
        """`c`, `A_ub`, `b_ub`, `A_eq`, `b_eq`, `bounds` and `integrality` for `scipy.optimize.linprog`.

        `A_eq` has the rows with equal bounds. `A_ub` has the others with an upper bound, then, negated, those with
        a lower bound. linprog minimizes and has no offset: get the objective from `objective_value(result.x)`.
        """
        from ._solvers.scipy import to_linprog

        return to_linprog(self)

    def to_osqp(self) -> dict[str, Any]:
        """`P`, `q`, `A`, `l` and `u` for `osqp.OSQP().setup`.

        `A` has all rows, then one for each column that has a bound. `P` is an upper triangle.
        OSQP minimizes and has no offset: get the objective from `objective_value(result.x)`.
        """
        from ._solvers.osqp import to_osqp

        return to_osqp(self)

    def to_scs(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """`(data, cone)` for `scs.solve`. `docs/solvers.md` gives the order and scaling of the rows.

        That minimizes and has no offset: get the objective from `objective_value(solution["x"])`.
        """
        from ._solvers.scs import to_scs

        return to_scs(self)

    def to_highs(self) -> Any:
        """A `highspy.Highs` that holds the problem, with sense and offset, and with its log off."""
        from ._solvers.highs import to_highs

        return to_highs(self)

    def to_clarabel(self) -> tuple[csc_matrix[np.float64], Floats, csc_matrix[np.float64], Floats, list[Any]]:
        """`(P, q, A, b, cones)` for `clarabel.DefaultSolver`.

        That minimizes and has no offset: get the objective from `objective_value(solution.x)`.
        """
        from ._solvers.clarabel import to_clarabel

        return to_clarabel(self)

    def to_cvxpy(self) -> Any:
        """A `cvxpy.Problem`, with sense and offset. The columns are its `var_dict["x"]`."""
        from ._solvers.cvxpy import to_cvxpy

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
        from ._plot import plot

        return plot(self, path, title, color)


# `help(Problem)` should list the attributes as its own, and not under a private base class.
for _name, _inherited in vars(ProblemData).items():
    if isinstance(_inherited, property):
        setattr(Problem, _name, property(_inherited.fget))

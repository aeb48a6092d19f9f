"""`ProblemData`: the attributes of a problem."""

# This keeps the signatures short in `help`.
from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._arrays import Codes, Floats, Integers, State
from .._arrays.matrices import CscMatrix, SymmetricMatrix
from .._arrays.names import Names
from .._arrays.wrapper import CoreWrapper
from .._items.blocks import Blocks
from .._items.part import Part
from .._support.arguments import Sense
from .._support.package import optread

if TYPE_CHECKING:
    from .._arrays.display_names import DisplayNames
    from .summary import Origin


class ProblemData(CoreWrapper):
    """The base class of `Problem`. Code that `Problem`'s methods call takes this type, so that imports run one way."""

    __slots__ = (
        "_a",
        "_col_names",
        "_data",
        "_display_name_cache",
        "_file",
        "_former_positions",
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
    _warnings: tuple[optread.Diagnostic, ...] | list[_core.Diagnostic]
    """A list is converted when it is first asked for."""
    _former_positions: dict[str, Integers]
    """After `take`, where its `"rows"` or `"columns"` once were. `diff` goes by this where names cannot tell."""
    # Kept once made, since loops ask for them again and again, as in `problem.col_names[j]`.
    _a: CscMatrix | None
    _row_names: Names | None
    _col_names: Names | None
    _display_name_cache: dict[str, DisplayNames]

    @classmethod
    def _of(
        cls,
        data: _core.Problem,
        origin: Origin | None,
        warnings: tuple[optread.Diagnostic, ...] | list[_core.Diagnostic],
        file: str | None,
    ) -> Self:
        self = object.__new__(cls)
        self._data = data
        self._record = data.record
        self._origin = origin
        self._file = file
        self._warnings = warnings
        self._a = self._row_names = self._col_names = None
        self._display_name_cache = {}
        self._former_positions = {}
        return self

    @classmethod
    def _from_state(cls, state: State) -> Self:
        """Validates the state. Its keys `origin`, `warnings` and `file_name` may be left out."""
        from .summary import PickledOrigin

        if isinstance(row_cones := state.get("row_cones"), Part):
            state = state | {"row_cones": row_cones._record.state()}
        stored = state.get("origin")
        origin = None if stored is None else PickledOrigin(**stored)
        return cls._of(_core.Problem.from_state(state), origin, state.get("warnings", ()), state.get("file_name"))

    def _reshaped(self, reshape: Callable[[State], _core.Problem]) -> Self:
        """Wraps the problem that `reshape` makes, given the notes that are left of this one's file."""
        from .summary import PickledOrigin, origin_after_replace

        origin = origin_after_replace(self._origin)
        return self._of(reshape({"origin": origin}), None if origin is None else PickledOrigin(**origin), (), None)

    def _state(self) -> State:
        from .summary import origin_state

        origin = None if self._origin is None else origin_state(self._origin)
        state = self._record.state()
        if self.row_cones:
            # A release without this part would skip its arrays in silence, but it refuses a class that it lacks.
            state["row_cones"] = self.row_cones
        return state | {"origin": origin, "warnings": self.warnings, "file_name": self._file_name()}

    def _file_name(self) -> str:
        """Without its folder. Empty if there was no file."""
        return os.path.basename(self._file) if self._file and self._file != "<stdin>" else ""  # noqa: PTH119

    def _part(self, attribute: str) -> Part[Any]:
        from .parts import PARTS

        return PARTS[attribute]._from_problem(self._record)

    def _parts(self) -> list[Part[Any]]:
        """All parts, the empty ones too."""
        from .parts import PARTS

        return [self._part(attribute) for attribute in PARTS]

    def _display_names(self, attribute: str) -> DisplayNames:
        """The names of `"rows"`, of `"columns"`, or of the items of a part that has names."""
        if attribute not in self._display_name_cache:
            self._display_name_cache[attribute] = self._new_display_names(attribute)
        return self._display_name_cache[attribute]

    def _new_display_names(self, attribute: str) -> DisplayNames:
        from .._arrays.display_names import DisplayNames

        # The prefixes must be those in `src/problem/mod.rs`.
        if attribute == "rows":
            return DisplayNames(self.row_names, self.A.shape[0], "r")
        if attribute == "columns":
            return DisplayNames(self.col_names, self.A.shape[1], "x")
        part = self._part(attribute)
        return DisplayNames(part._names(), len(part), part._record.name_prefix() or "")

    def _objective_display_name(self) -> str:
        """The objective's name, or else a generated one that no row has."""
        if self.objective_name:
            return self.objective_name
        name = "obj"
        while name in self.row_names or name in self._display_names("objectives").names:
            name += "_"
        return name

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
    def binary(self) -> NDArray[np.bool_]:
        """For each column: whether it is integer, with bounds that lie within 0 and 1."""
        mask = (self.integrality == 1) & (self.col_lower >= 0) & (self.col_upper <= 1)
        # Like the other arrays, it cannot be made writable.
        return np.frombuffer(mask.tobytes(), np.bool_)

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
    def quadratic_constraints(self) -> optread.QuadraticConstraints:
        """The terms `½ x'Qᵢx` of the rows that have one."""
        from .._items.quadratic import QuadraticConstraints

        return QuadraticConstraints._from_problem(self._record)

    @property
    def cones(self) -> optread.Cones:
        """The cone constraints on columns."""
        from .._items.cones import Cones

        return Cones._from_problem(self._record)

    @property
    def row_cones(self) -> optread.RowCones:
        """The cone constraints on affine rows. Their rows stay in `A`, without bounds."""
        from .._items.row_cones import RowCones

        return RowCones._from_problem(self._record)

    @property
    def sos(self) -> optread.SosSets:
        """The special ordered sets."""
        from .._items.sos import SosSets

        return SosSets._from_problem(self._record)

    @property
    def indicators(self) -> optread.Indicators:
        """The indicator constraints. Their rows stay in `A`."""
        from .._items.indicators import Indicators

        return Indicators._from_problem(self._record)

    @property
    def blocks(self) -> Blocks:
        """The blocks of the semidefinite constraint."""
        return Blocks._from_problem(self._record)

    @property
    def objectives(self) -> optread.Objectives:
        """All objectives of a multi-objective model, and none for any other."""
        from .._items.objectives import Objectives

        return Objectives._from_problem(self._record)

    @property
    def piecewise_objectives(self) -> optread.PiecewiseObjectives:
        """The piecewise linear terms of the objective."""
        from .._items.piecewise import PiecewiseObjectives

        return PiecewiseObjectives._from_problem(self._record)

    @property
    def general_constraints(self) -> optread.GeneralConstraints:
        """The general and nonlinear constraints."""
        from .._items.general import GeneralConstraints

        return GeneralConstraints._from_problem(self._record)

    @property
    def kind(self) -> str:
        """`LP`, `QP`, `QCP`, `SOCP`, `CP`, `SDP` or `NLP`, with `MI` in front if there are discrete choices."""
        return self._data.kind()

    @property
    def summary(self) -> optread.Summary:
        """The sizes, and the sections and sets of the file."""
        from .summary import summary_from

        return summary_from(self._data.summary(), self._origin)

    @property
    def warnings(self) -> tuple[optread.Diagnostic, ...]:
        """What was doubtful in the file."""
        if isinstance(self._warnings, list):
            from .._diagnostics import diagnostic_from

            self._warnings = tuple(diagnostic_from(each, self._file) for each in self._warnings)
        return self._warnings


def objective_sign(problem: ProblemData) -> float:
    """The factor that turns the objective into one to minimize."""
    return -1.0 if problem.sense == "max" else 1.0

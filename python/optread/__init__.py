"""Read and write optimization problems in MPS, LP, SDPA and CBF format.

problem = optread.read("model.mps.gz")
problem.c, problem.A.to_scipy(), problem.col_names
"""

import typing as _typing

from ._arrays.matrices import CscMatrix, SymmetricMatrix
from ._arrays.names import Names
from ._core import __version__
from ._errors import ReadWarning, UnsupportedError, WriteWarning
from ._facade import Problem
from ._items.blocks import Blocks
from ._read import check, read, scan

__all__ = [
    "Block",
    "Blocks",
    "Change",
    "Column",
    "Cone",
    "Cones",
    "CscMatrix",
    "Diagnostic",
    "Dialect",
    "Diff",
    "ErrorKind",
    "Extreme",
    "GeneralConstraint",
    "GeneralConstraints",
    "Indicator",
    "Indicators",
    "Names",
    "Objective",
    "Objectives",
    "ParseError",
    "PiecewiseObjective",
    "PiecewiseObjectives",
    "Problem",
    "QuadraticConstraint",
    "QuadraticConstraints",
    "ReadResult",
    "ReadWarning",
    "Row",
    "RowCone",
    "RowCones",
    "Section",
    "SosSet",
    "SosSets",
    "Summary",
    "SymmetricMatrix",
    "UnsupportedError",
    "Violation",
    "Violations",
    "WriteWarning",
    "__version__",
    "check",
    "diff",
    "nag",
    "read",
    "read_many",
    "scan",
]

# A read needs none of these, so they are imported on first use. A type checker that saw
# `__getattr__` would allow any name.
if _typing.TYPE_CHECKING:
    from . import nag
    from ._diagnostics import Diagnostic, ParseError
    from ._diff import Change, Diff, diff
    from ._inspect.ranges import Extreme
    from ._inspect.rows_columns import Column, Row
    from ._items.block import Block
    from ._items.cones import Cone, Cones
    from ._items.general import GeneralConstraint, GeneralConstraints
    from ._items.indicators import Indicator, Indicators
    from ._items.objectives import Objective, Objectives
    from ._items.piecewise import PiecewiseObjective, PiecewiseObjectives
    from ._items.quadratic import QuadraticConstraint, QuadraticConstraints
    from ._items.row_cones import RowCone, RowCones
    from ._items.sos import SosSet, SosSets
    from ._kinds import ErrorKind
    from ._problem.summary import Section, Summary
    from ._read.many import ReadResult, read_many
    from ._solutions.report import Violation, Violations
    from ._sources.dialect import Dialect
else:
    _ON_FIRST_USE = {
        "_diagnostics": ("Diagnostic", "ParseError"),
        "_diff": ("Change", "Diff", "diff"),
        "_inspect.ranges": ("Extreme",),
        "_inspect.rows_columns": ("Column", "Row"),
        "_items.block": ("Block",),
        "_items.cones": ("Cone", "Cones"),
        "_items.general": ("GeneralConstraint", "GeneralConstraints"),
        "_items.indicators": ("Indicator", "Indicators"),
        "_items.objectives": ("Objective", "Objectives"),
        "_items.piecewise": ("PiecewiseObjective", "PiecewiseObjectives"),
        "_items.quadratic": ("QuadraticConstraint", "QuadraticConstraints"),
        "_items.row_cones": ("RowCone", "RowCones"),
        "_items.sos": ("SosSet", "SosSets"),
        "_kinds": ("ErrorKind",),
        "_problem.summary": ("Section", "Summary"),
        "_read.many": ("ReadResult", "read_many"),
        "_solutions.report": ("Violation", "Violations"),
        "_sources.dialect": ("Dialect",),
    }

    def __getattr__(name):
        from importlib import import_module

        if name == "nag":
            return import_module("optread.nag")
        for module, names in _ON_FIRST_USE.items():
            if name in names:
                globals()[name] = getattr(import_module(f"optread.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'optread' has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__})

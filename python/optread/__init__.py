"""Read and write optimization problems in MPS and SDPA format.

problem = optread.read("model.mps.gz")
problem.c, problem.A.to_scipy(), problem.col_names
"""

from collections.abc import Sequence as _Sequence

from . import nag
from ._core import (
    Blocks,
    Cones,
    CscMatrix,
    GeneralConstraints,
    Indicators,
    Names,
    Objectives,
    PiecewiseObjectives,
    Problem,
    QuadraticConstraints,
    SosSets,
    SymmetricMatrix,
    __version__,
)
from ._dialect import Dialect
from ._errors import Diagnostic, ParseError, ReadWarning, UnsupportedError, WriteWarning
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
from ._kinds import ErrorKind
from ._many import ReadResult, read_many
from ._read import check, read, scan
from ._summary import Section, Summary

_Sequence.register(Names)

__all__ = [
    "Block",
    "Blocks",
    "Cone",
    "Cones",
    "CscMatrix",
    "Diagnostic",
    "Dialect",
    "ErrorKind",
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
    "Section",
    "SosSet",
    "SosSets",
    "Summary",
    "SymmetricMatrix",
    "UnsupportedError",
    "WriteWarning",
    "__version__",
    "check",
    "nag",
    "read",
    "read_many",
    "scan",
]

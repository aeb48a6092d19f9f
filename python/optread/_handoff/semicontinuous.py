"""The limits that HiGHS puts on semi-continuous columns, also behind `scipy.optimize.milp`."""

import warnings

import numpy as np

from .._core import Problem
from .._errors import UnsupportedError

_LARGEST_UPPER = 1e5
"""HiGHS lowers a larger upper bound to this, and may then call a worse point optimal."""


def vet_semicontinuous(problem: Problem, taker: str) -> None:
    semi = problem.integrality & 2 != 0
    for j in np.flatnonzero(semi & (problem.col_lower < 0))[:1]:
        raise UnsupportedError(f"{taker} cannot carry the negative lower bound of semi-continuous column {j}")
    # With a lower bound of 0 the column is an ordinary one, and HiGHS leaves it alone.
    if capped := np.count_nonzero(semi & (problem.col_lower > 0) & (problem.col_upper > _LARGEST_UPPER)):
        message = f"{taker} lowers the upper bound of {capped} semi-continuous columns to {_LARGEST_UPPER:g}"
        warnings.warn(f"{message}; its answer is wrong if the optimum lies beyond", stacklevel=3)

"""The limits that HiGHS puts on semi-continuous columns, also behind `scipy.optimize.milp`."""

import warnings

import numpy as np
from numpy.typing import NDArray

from .._errors import UnsupportedError
from .._problem.data import ProblemData

_LARGEST_UPPER = 1e5
"""HiGHS lowers a larger upper bound to this, and may then call a worse point optimal."""
_LARGEST_LOWER = 1e4
"""Above this it does not lower the upper bound, but loads the model and fails in `run`."""


def column_bounds(problem: ProblemData, consumer: str) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """New arrays of the lower and upper bounds, as HiGHS can take them."""
    semi = problem.integrality & 2 != 0
    lower = problem.col_lower.copy()
    upper = problem.col_upper.copy()
    # These columns can only be 0, but some versions of HiGHS call the problem infeasible.
    empty = semi & ((lower > upper) | (lower == np.inf) | (upper == -np.inf))
    lower[empty] = upper[empty] = 0
    negative = semi & (lower < 0)
    if negative.any():
        j = negative.argmax()
        raise UnsupportedError(f"{consumer} cannot carry the negative lower bound of semi-continuous column {j}")
    # With a lower bound of 0 the column is an ordinary one, and HiGHS leaves it alone.
    capped = semi & (lower > 0) & (upper > _LARGEST_UPPER)
    too_large = capped & (lower > _LARGEST_LOWER)
    if too_large.any():
        j = too_large.argmax()
        raise UnsupportedError(
            f"{consumer} cannot carry semi-continuous column {j}, with a lower bound above {_LARGEST_LOWER:g} "
            f"and an upper bound above {_LARGEST_UPPER:g}; give the column a larger unit"
        )
    if count := np.count_nonzero(capped):
        message = f"{consumer} lowers the upper bound of {count} semi-continuous columns to {_LARGEST_UPPER:g}"
        warnings.warn(f"{message}; it fails or answers wrongly if the optimum lies beyond", stacklevel=4)
    return lower, upper

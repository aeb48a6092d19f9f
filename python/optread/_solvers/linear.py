"""Two-sided rows as equations and upper limits."""

import warnings
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from .._arrays import Floats
from .._errors import UnsupportedError
from .._support.text import counted


class LinearConstraints(NamedTuple):
    """`equal @ x == equal_to` and `at_most @ x <= limit`."""

    equal: csr_array
    equal_to: Floats
    at_most: csr_array
    limit: Floats


def require_attainable_bounds(consumer: str, lower: Floats, upper: Floats) -> None:
    """A lower bound of +inf or an upper bound of -inf is infeasible, but would be dropped like any infinite bound."""
    if np.any((lower == np.inf) | (upper == -np.inf)):
        raise UnsupportedError(f"{consumer} cannot carry a lower bound of +inf or an upper bound of -inf")


def warn_of_huge_bounds(consumer: str, bounds: Floats, infinity: float) -> None:
    """The solver lowers a bound to its own `infinity`, and may then call a point beyond the true bound optimal."""
    if cut := np.count_nonzero(np.isfinite(bounds) & (bounds >= infinity)):
        message = f"{consumer} takes {counted(int(cut), 'finite bound')} for infinite, at a magnitude from {infinity:g}"
        warnings.warn(f"{message}; it answers wrongly if the optimum depends on one", stacklevel=4)


def one_sided(matrix: csr_array, lower: Floats, upper: Floats) -> LinearConstraints:
    """`at_most` has the rows with an upper bound, then, negated, those with a lower bound. Users rely on the order."""
    equal = np.flatnonzero(lower == upper)
    above = np.flatnonzero(np.isfinite(upper) & (lower != upper))
    below = np.flatnonzero(np.isfinite(lower) & (lower != upper))
    at_most = csr_array(vstack([matrix[above], -matrix[below]]))
    return LinearConstraints(matrix[equal], upper[equal], at_most, np.concatenate([upper[above], -lower[below]]))

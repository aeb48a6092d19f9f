"""`Problem.to_highs`."""

import warnings
from typing import Any

import numpy as np

from .._errors import UnsupportedError
from .._problem.data import ProblemData, objective_sign
from .._problem.features import Feature, require_only
from .._support.extras import optional_import
from .convexity import require_convex
from .semicontinuous import column_bounds

with optional_import("to_highs()"):
    import highspy

_SMALLEST_ENTRY = 1e-12
"""HiGHS drops entries up to its option `small_matrix_value`, which cannot be set below this."""


def to_highs(problem: ProblemData) -> Any:
    _validate(problem)
    lower, upper = column_bounds(problem, "HiGHS")
    a, (m, n) = problem.A, problem.A.shape
    q = problem.Q.tril if problem.Q is not None else None
    if a.indptr.dtype != np.int32 or (q and q.indptr.dtype != np.int32):
        raise UnsupportedError("HiGHS cannot carry more than 2**31 - 1 nonzeros")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    _widen_limits(highs, problem, [a.data, *([q.data] if q else [])])
    hessian = (q.indptr, q.indices, q.data) if q else (np.zeros(n + 1, np.int32), np.empty(0, np.int32), np.empty(0))
    sense = highspy.ObjSense.kMaximize if problem.sense == "max" else highspy.ObjSense.kMinimize
    formats = int(highspy.MatrixFormat.kColwise), int(highspy.HessianFormat.kTriangular)
    vectors = problem.c, lower, upper, problem.row_lower, problem.row_upper
    sizes, types = (n, m, a.nnz, len(hessian[2])), problem.integrality.astype(np.int32)
    status = highs.passModel(
        *sizes, *formats, int(sense), problem.offset, *vectors, a.indptr, a.indices, a.data, *hessian, types
    )
    if status == highspy.HighsStatus.kError:
        raise UnsupportedError("HiGHS refuses the problem: it takes no lower bound of +inf and no upper bound of -inf")
    if len(problem.col_names) or len(problem.row_names):
        # Passing the model again is much quicker than passing the names one by one.
        model = highs.getModel()
        model.lp_.col_names_, model.lp_.row_names_ = problem.col_names.tolist(), problem.row_names.tolist()
        highs.passModel(model)
    return highs


def _validate(problem: ProblemData) -> None:
    require_only(problem, "HiGHS", Feature.INTEGERS, Feature.SEMICONTINUOUS, Feature.QUADRATIC_OBJECTIVE)
    if problem.Q is not None:
        # It would load such a model, and its `run` would then fail without a word, since the log is off.
        require_only(problem, "HiGHS, given a quadratic objective,", Feature.QUADRATIC_OBJECTIVE)
        require_convex("HiGHS", "the quadratic objective", problem.Q, objective_sign(problem))


def _widen_limits(highs: Any, problem: ProblemData, matrices: list[Any]) -> None:
    """Changes each limit of HiGHS under which it would drop a value, refuse it or take it for infinite."""
    entries = np.abs(np.concatenate(matrices))
    bounds = np.abs(np.concatenate([problem.col_lower, problem.col_upper, problem.row_lower, problem.row_upper]))
    for option, values in (
        ("large_matrix_value", entries),
        ("infinite_cost", np.abs(problem.c)),
        ("infinite_bound", bounds),
    ):
        if np.any(np.isfinite(values) & (values >= highs.getOptionValue(option)[1])):
            highs.setOptionValue(option, np.inf)
    if np.any(entries <= highs.getOptionValue("small_matrix_value")[1]):
        highs.setOptionValue("small_matrix_value", _SMALLEST_ENTRY)
    if lost := np.count_nonzero(entries <= _SMALLEST_ENTRY):
        warnings.warn(f"HiGHS drops the {lost} coefficients of magnitude {_SMALLEST_ENTRY} or less", stacklevel=4)

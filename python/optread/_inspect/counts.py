"""What `optread info` counts beyond the summary. Its text, JSON and CSV all come from here."""

import numpy as np
from numpy.typing import NDArray

from .._problem.data import ProblemData
from .._problem.summary import SIZES


def _count(mask: NDArray[np.bool_]) -> int:
    return int(np.count_nonzero(mask))


def row_counts(problem: ProblemData) -> dict[str, int]:
    has_lower = np.isfinite(problem.row_lower)
    has_upper = np.isfinite(problem.row_upper)
    equal = problem.row_lower == problem.row_upper
    return {
        "equality": _count(equal),
        "less-than": _count(has_upper & ~has_lower),
        "greater-than": _count(has_lower & ~has_upper),
        "ranged": _count(has_lower & has_upper & ~equal),
        "free": _count(~has_lower & ~has_upper),
    }


def column_counts(problem: ProblemData) -> dict[str, int]:
    types = problem.integrality
    binary = (types == 1) & (problem.col_lower == 0) & (problem.col_upper == 1)
    return {
        "continuous": _count(types == 0),
        "binary": _count(binary),
        "integer": _count((types == 1) & ~binary),
        "semi-continuous": _count(types == 2),
        "semi-integer": _count(types == 3),
    }


def row_kind_counts(problem: ProblemData) -> dict[str, int]:
    return {"lazy_rows": _count(problem.row_kind == 1), "user_cuts": _count(problem.row_kind == 2)}


def all_counts(problem: ProblemData) -> dict[str, int]:
    """By keys such as `less_than_rows`, which are the same for every problem."""
    by_kind = {"rows": row_counts(problem), "columns": column_counts(problem)}
    others = row_kind_counts(problem)
    for part in problem._parts():
        by_kind[part._ATTRIBUTE] = part._kind_counts()
        if part._ATTRIBUTE not in SIZES:
            others[part._ATTRIBUTE] = len(part)
        others |= part._other_counts()
    counts = {f"{kind}_{noun}": count for noun, kinds in by_kind.items() for kind, count in kinds.items()}
    return {key.lower().replace("-", "_"): count for key, count in counts.items()} | others

"""`diff`: what was added, removed and changed between two problems.

`matching` pairs each row, column and item of one problem with one of the other. `arrays` and `parts` then compare
every pair in full, names included. So a poor pairing can make the report longer, but it cannot hide a difference.
"""

import math
from collections.abc import Iterator
from numbers import Real

from .._facade import Problem
from .arrays import array_changes
from .comparison import Comparison, Tolerance
from .parts import part_changes
from .report import Change, ChangeGroup, Diff

__all__ = ["Change", "Diff", "diff"]


def diff(a: Problem, b: Problem, rtol: float = 0.0, atol: float = 0.0) -> Diff:
    """What was added, removed and changed from `a` to `b`. The result is false if they agree, and prints well.

    Rows, columns and other items are matched by name, in any order.

    Args:
        a: The old problem.
        b: The new problem.
        rtol: Numbers `x` and `y` agree if `|x - y| <= atol + rtol * max(|x|, |y|)`.
        atol: See `rtol`. An absent entry counts as 0.
    """
    for problem in (a, b):
        if not isinstance(problem, Problem):
            raise TypeError(f"diff compares problems, not {type(problem).__name__}; read() a file first")
    tolerance = Tolerance(_tolerance("rtol", rtol), _tolerance("atol", atol))
    comparison = Comparison(a, b, tolerance, follow_take=True)
    found = _report(comparison)
    if found and (comparison.rows.goes_by_former_positions or comparison.columns.goes_by_former_positions):
        # The other problem need not be the one that was taken from. It may be a copy, for example.
        return min(_report(Comparison(a, b, tolerance, follow_take=False)), found, key=len)
    return found


def _report(comparison: Comparison) -> Diff:
    return Diff._of([group for group in _groups(comparison) if group.size])


def _tolerance(name: str, value: object) -> float:
    if not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    if not 0 <= float(value) < math.inf:
        raise ValueError(f"{name} must be finite and at least 0, not {value}")
    return float(value)


def _groups(comparison: Comparison) -> Iterator[ChangeGroup]:
    yield from comparison.scalar_changes()
    yield from comparison.membership_changes("rows", comparison.rows)
    yield from comparison.membership_changes("columns", comparison.columns)
    yield from array_changes(comparison)
    yield from part_changes(comparison)

"""The choices that options offer, and the check of a number.

Rust matches a choice at run time, in any letter case. A test holds these types to its lists.
"""

import operator
from typing import Any, Literal, SupportsIndex, get_args

# Each is written as a union, since stubtest refuses an alias of one `Literal` with several values.
Sense = Literal["min"] | Literal["max"]
Format = Literal["mps"] | Literal["sdpa", "lp", "snapshot", "cbf", "net", "emps"]
FormatChoice = Format | Literal["m", "s"]
Layout = Literal["free", "fixed"] | Literal["sparse", "dense", "algebraic", "binary", "coordinate", "network", "packed"]
LayoutChoice = Literal["auto"] | Layout
Compression = Literal["gzip"] | Literal["bzip2", "xz", "zstd", "lz4"]
Solver = Literal["nag"] | Literal["cplex", "gurobi", "highs", "scip", "mosek", "xpress", "glpk", "copt"]


def spellings(choice: object) -> list[str]:
    """The strings in one of the types above."""
    return [word for literal in get_args(choice) for word in get_args(literal)]


def at_least(minimum: int, name: str, value: Any) -> int:
    """`value` as an integer that Rust can take."""
    if not isinstance(value, SupportsIndex):
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}")
    if operator.index(value) < minimum:
        raise ValueError(f"{name} must be at least {minimum}, not {value}")
    return min(operator.index(value), 2**63 - 1)


def thread_count(threads: int | None) -> int | None:
    return None if threads is None else at_least(1, "threads", threads)

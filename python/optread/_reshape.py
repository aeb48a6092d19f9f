"""`Problem.take` and `Problem.row_senses`."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, SupportsIndex, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arrays import Floats, coerce
from ._arrays.display_names import DisplayNames
from ._arrays.names import Names
from ._inspect.rows_columns import position
from ._problem.data import ProblemData
from ._support.text import counted

Selector = Iterable[SupportsIndex] | Iterable[np.bool_] | Iterable[str] | slice
"""Positions, a mask or names."""
P = TypeVar("P", bound=ProblemData)


def take(problem: P, rows: Selector | None, columns: Selector | None) -> P:
    kept = {"rows": _positions(problem, "rows", rows), "columns": _positions(problem, "columns", columns)}
    taken = problem._reshaped(partial(problem._data.take, kept["rows"], kept["columns"]))
    taken._former_positions = dict(problem._former_positions)
    for axis, positions in kept.items():
        if positions is not None:
            former = problem._former_positions.get(axis)
            taken._former_positions[axis] = positions.astype(np.int32) if former is None else former[positions]
    return taken


def _positions(problem: ProblemData, axis: str, selector: Selector | None) -> NDArray[np.uintp] | None:
    """The positions of the `"rows"` or `"columns"` that are selected. All exist, but some may be repeated."""
    if selector is None:
        return None
    count = problem._display_names(axis).count
    if isinstance(selector, slice):
        return np.arange(*selector.indices(count)).view(np.uintp)
    # A set has no order to take them in.
    if isinstance(selector, str | bytes | set | frozenset) or not isinstance(selector, Iterable):
        raise _wrong_type(axis, type(selector).__name__)
    given: Any = selector if isinstance(selector, Sequence) or hasattr(selector, "__array__") else list(selector)
    if isinstance(next(iter(given), None), str):
        return _by_name(problem, axis, given)
    return _by_number(problem, axis, np.asarray(given))


def _wrong_type(axis: str, given: str) -> TypeError:
    return TypeError(f"{axis} must be a list or array of positions, booleans or names, not {given}")


def _by_number(problem: ProblemData, axis: str, given: NDArray[Any]) -> NDArray[np.uintp]:
    count = problem._display_names(axis).count
    if given.ndim != 1 or (given.dtype.kind not in "biu" and len(given)):
        raise _wrong_type(axis, f"{given.dtype} of shape {given.shape}")
    if given.dtype.kind == "b":
        if len(given) != count:
            raise IndexError(f"the mask has length {len(given):,}, but the problem has {counted(count, axis[:-1])}")
        return np.flatnonzero(given).view(np.uintp)
    if not len(given):
        return np.empty(0, np.uintp)
    least, greatest = int(given.min()), int(given.max())
    for end in (least, greatest):
        position(problem, axis, end)
    found = given.astype(np.intp, copy=False)
    return (found % count if least < 0 else found).view(np.uintp)


def _in_utf8(axis: str, given: Iterable[str]) -> _core.Names:
    if isinstance(given, Names):
        # These may be in Windows-1252. An empty one must not become a numbered one, which another item may have.
        theirs = DisplayNames(given, len(given), axis[0])
        if not theirs.nameless.any():
            return theirs.as_utf8()
    listed = given.tolist() if isinstance(given, np.ndarray | Names) else given
    return _core.Names.from_state(coerce.names(axis, listed))


def _by_name(problem: ProblemData, axis: str, given: Iterable[str]) -> NDArray[np.uintp]:
    wanted = _in_utf8(axis, given)
    own = problem._display_names(axis).as_utf8()
    found = own.positions(wanted)
    if found.min() < 0:
        position(problem, axis, wanted[int(found.argmin())])
    if own.has_repeats():
        is_shared = np.bincount(own.positions(own))[found] > 1
        if is_shared.any():
            name = wanted[int(is_shared.argmax())]
            raise ValueError(f"several {axis} are named {name!r}; give their positions instead")
    return found.astype(np.uintp)


def row_senses(problem: ProblemData) -> tuple[NDArray[np.str_], Floats, Floats]:
    lower, upper = problem.row_lower, problem.row_upper
    has_lower = lower != -np.inf
    # No upper bound adds anything to a lower one of +inf, and no range could lead from that to it.
    has_upper = (upper != np.inf) & (lower != np.inf)
    kind = has_lower.view(np.uint8) + 2 * has_upper.view(np.uint8)
    kind[(kind == 3) & (lower == upper)] = 4
    rhs = np.where(has_lower, lower, upper)
    rhs[kind == 0] = 0
    with np.errstate(over="ignore"):
        width = np.subtract(upper, lower, out=np.zeros(len(lower)), where=kind == 3)
    return np.array(list("NGLRE")).take(kind), rhs, width

"""`Problem(...)` and `Problem.replace`. This file gets the types right; Rust then checks the rest."""

from collections.abc import Iterator
from typing import Any, SupportsFloat

import numpy as np

from . import _coerce
from ._core import CscMatrix, Problem
from ._flatten import COLLECTIONS, State, flatten
from ._matrices import compress

_SCALARS: dict[str, type] = {"name": str, "objective_name": str, "sense": str, "offset": SupportsFloat}
_NAMES = ("row_names", "col_names")
_VECTORS: dict[str, tuple[type, float]] = {
    "c": (np.float64, 0),
    "col_lower": (np.float64, 0),
    "col_upper": (np.float64, np.inf),
    "integrality": (np.uint8, 0),
    "row_lower": (np.float64, -np.inf),
    "row_upper": (np.float64, np.inf),
    "row_kind": (np.uint8, 0),
    "lazy_level": (np.uint8, 0),
}
"""The type and the default of each."""


def new_state(**parts: Any) -> State:
    parts = {key: value for key, value in parts.items() if value is not None}
    if "A" not in parts:
        if "c" not in parts:
            raise TypeError("Problem() needs c or A")
        parts["A"] = np.empty((0, len(_coerce.vector("c", parts["c"]))))
    defaults = {key: default for key, (_, default) in _VECTORS.items()}
    if isinstance(parts.get("blocks"), Iterator):
        parts["blocks"] = list(parts["blocks"])
    if len(parts.get("blocks", ())):
        defaults["col_lower"] = -np.inf
    return _apply({}, defaults | parts)


def replace(problem: Problem, /, **changes: Any) -> Problem:
    state = problem._state()
    del state["origin"], state["warnings"]
    # These two are nearly always zeros, which a change in the number of rows should not trip over.
    if "A" in changes:
        changes = {key: 0 for key in ("row_kind", "lazy_level") if not state[key].any()} | changes
    levels_given, state = "lazy_level" in changes, _apply(state, changes)
    if "row_kind" in changes and not levels_given and len(state["row_kind"]) == len(state["lazy_level"]):
        state["lazy_level"] = state["lazy_level"] * (state["row_kind"] == 1)
    return Problem._from_state(state)


def _apply(state: State, parts: dict[str, Any]) -> State:
    if "A" in parts:
        given = parts.pop("A")
        state["a"] = (given if isinstance(given, CscMatrix) else compress(*_coerce.matrix("A", given)))._state()
    m, n = state["a"]["rows"], len(state["a"]["indptr"]) - 1
    for key, value in parts.items():
        if key in _SCALARS:
            if not isinstance(value, _SCALARS[key]):
                raise TypeError(
                    f"{key} must be {'a number' if key == 'offset' else 'a str'}, not {type(value).__name__}"
                )
            state[key] = value
        elif key in _NAMES:
            state[key] = _coerce.names(key, value)
        elif key in _VECTORS:
            dtype, default = _VECTORS[key]
            length = m if key.startswith(("row", "lazy")) else n
            state[key] = _coerce.vector(key, default if value is None else value, dtype, length)
            if len(state[key]) != length:
                raise ValueError(f"{key} has length {len(state[key])}, expected {length}, since A is {m} x {n}")
        elif key in COLLECTIONS:
            state[key] = flatten(key, value, n)
        elif key == "Q":
            tril = None if value is None else compress((n, n), _coerce.symmetric("Q", value, n))
            state["q"] = tril._state() if tril and tril.nnz else None
        else:
            raise TypeError(f"a Problem has no part named {key!r}")
    return state

"""The state behind `Problem(...)` and `Problem.replace`. This file gets the types right; Rust then checks the rest."""

from collections.abc import Iterator
from typing import Any, SupportsFloat

import numpy as np
from numpy.typing import NDArray

from .._arrays import State, coerce
from .._arrays.matrices import CscMatrix, coo_to_csc
from .parts import PARTS

# The type and the default of each vector.
_COLUMN_VECTORS: dict[str, tuple[type, float]] = {
    "c": (np.float64, 0),
    "col_lower": (np.float64, 0),
    "col_upper": (np.float64, np.inf),
    "integrality": (np.uint8, 0),
}
_ROW_VECTORS: dict[str, tuple[type, float]] = {
    "row_lower": (np.float64, -np.inf),
    "row_upper": (np.float64, np.inf),
    "row_kind": (np.uint8, 0),
    "lazy_level": (np.uint8, 0),
}
_VECTORS = _COLUMN_VECTORS | _ROW_VECTORS


def new_state(arguments: dict[str, Any]) -> State:
    fields = {key: value for key, value in arguments.items() if value is not None}
    if "A" not in fields:
        if "c" not in fields:
            raise TypeError("Problem() needs c or A")
        columns = len(coerce.vector("c", fields["c"]))
        fields["A"] = np.empty((0, columns))
    if isinstance(fields.get("blocks"), Iterator):
        fields["blocks"] = list(fields["blocks"])
    if len(fields.get("blocks", ())):
        fields.setdefault("col_lower", -np.inf)
    state: State = {}
    _set_fields(state, dict.fromkeys(_VECTORS) | fields)
    return state


def changed_state(state: State, changes: dict[str, Any]) -> State:
    if "A" in changes:
        # If these are all zeros, as they nearly always are, resize them to the new number of rows.
        for key in ("row_kind", "lazy_level"):
            if not state[key].any():
                changes.setdefault(key, 0)
    _set_fields(state, changes)
    if "row_kind" in changes and "lazy_level" not in changes:
        _keep_levels_of_lazy_rows(state)
    return state


def _keep_levels_of_lazy_rows(state: State) -> None:
    # Rust reports lengths that differ.
    if len(state["row_kind"]) == len(state["lazy_level"]):
        state["lazy_level"] = state["lazy_level"] * (state["row_kind"] == 1)


def _set_fields(state: State, fields: dict[str, Any]) -> None:
    # A comes first, since its shape sizes the rest.
    if "A" in fields:
        state["a"] = _matrix(fields["A"])
    rows = state["a"]["rows"]
    columns = len(state["a"]["indptr"]) - 1
    for key, value in fields.items():
        if key == "Q":
            state["q"] = _lower_triangle(value, columns)
        elif key != "A":
            state[key] = _field_state(key, value, rows, columns)


def _field_state(key: str, value: Any, rows: int, columns: int) -> object:
    if key in ("name", "objective_name", "sense"):
        if not isinstance(value, str):
            raise TypeError(f"{key} must be a str, not {type(value).__name__}")
        return value
    if key == "offset":
        if not isinstance(value, SupportsFloat):
            raise TypeError(f"offset must be a number, not {type(value).__name__}")
        return value
    if key in ("row_names", "col_names"):
        return coerce.names(key, value)
    if key in _VECTORS:
        return _vector(key, value, rows, columns)
    if key in PARTS:
        return PARTS[key]._state_from_argument(value, columns)
    raise TypeError(f"a Problem has no part named {key!r}")


def _matrix(given: Any) -> State:
    if isinstance(given, CscMatrix):
        return given._state()
    shape, entries = coerce.matrix("A", given)
    return coo_to_csc(shape, entries)._state()


def _lower_triangle(given: Any, columns: int) -> State | None:
    if given is None:
        return None
    lower = coo_to_csc((columns, columns), coerce.symmetric("Q", given, columns))
    return lower._state() if lower.nnz else None


def _vector(key: str, given: Any, rows: int, columns: int) -> NDArray[Any]:
    dtype, default = _VECTORS[key]
    length = rows if key in _ROW_VECTORS else columns
    vector = coerce.vector(key, default if given is None else given, dtype, length)
    if len(vector) != length:
        raise ValueError(f"{key} has length {len(vector)}, expected {length}, since A is {rows} x {columns}")
    return vector

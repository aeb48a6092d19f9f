"""Turns lists of items into the flat arrays of a collection: the way back from `_items.py`."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _coerce, _core
from ._items import Block, Cone, GeneralConstraint, Objective, PiecewiseObjective, QuadraticConstraint, SosSet
from ._matrices import Entries, pointers

State = dict[str, Any]


def _each(items: Sequence[Any], key: str, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    return _coerce.vector(key, [getattr(item, key) for item in items], dtype)


def _ragged(items: Sequence[Any], key: str, dtype: DTypeLike = np.float64) -> tuple[NDArray[Any], NDArray[Any]]:
    parts = [_coerce.vector(key, getattr(item, key), dtype) for item in items]
    return pointers([len(part) for part in parts]), np.concatenate(parts)


def _names(items: Sequence[Any]) -> State:
    return _coerce.names("name", [item.name for item in items] if any(item.name for item in items) else None)


def _kinds(items: Sequence[Any], known: list[str]) -> NDArray[np.uint8]:
    for unknown in {item.kind for item in items} - set(known):
        raise ValueError(f"kind must be one of {', '.join(known)}, not {unknown!r}")
    return np.array([known.index(item.kind) for item in items], np.uint8)


def _paired(items: Sequence[Any], first: str, second: str, dtype: DTypeLike) -> tuple[NDArray[Any], ...]:
    (indptr, firsts), (other, seconds) = _ragged(items, first, dtype), _ragged(items, second)
    if not np.array_equal(indptr, other):
        raise ValueError(f"{first} and {second} must have the same length in each item")
    return indptr, firsts, seconds


def _stacked(parts: list[Entries]) -> tuple[NDArray[Any], ...]:
    row, col, data = (np.concatenate([np.empty(0, np.int32), *(part[k] for part in parts)]) for k in range(3))
    return pointers([len(part[2]) for part in parts]), row.astype(np.int32), col.astype(np.int32), data.astype(float)


def cones(items: Sequence[Cone], n: int) -> State:
    indptr, indices = _ragged(items, "columns", np.int32)
    kind, parameter = _kinds(items, _core.CONE_KINDS), _each(items, "parameter")
    return {"names": _names(items), "kind": kind, "parameter": parameter, "indptr": indptr, "indices": indices}


def sos(items: Sequence[SosSet], n: int) -> State:
    indptr, indices, weights = _paired(items, "columns", "weights", np.int32)
    types = _each(items, "type", np.uint8)
    return {"names": _names(items), "sos_type": types, "indptr": indptr, "indices": indices, "weights": weights}


def indicators(items: Sequence[tuple[int, int, int]], n: int) -> State:
    table = _coerce.array("indicators", items, np.int32)
    if table.shape != (len(items), 3):
        raise ValueError("each of the indicators must be (row, column, value)")
    return {"row": table[:, 0], "column": table[:, 1], "value": _coerce.vector("value", table[:, 2], np.uint8)}


def quadratic_constraints(items: Sequence[QuadraticConstraint], n: int) -> State:
    lower = [(item, _coerce.symmetric(f"Q of row {item.row}", item.Q, n)) for item in items]
    lower = sorted((pair for pair in lower if len(pair[1][2])), key=lambda pair: pair[0].row)
    indptr, i, j, data = _stacked([entries for _, entries in lower])
    return {"row": _each([item for item, _ in lower], "row", np.int32), "indptr": indptr, "i": i, "j": j, "data": data}


def objectives(items: Sequence[Objective], n: int) -> State:
    costs = [_coerce.vector("c", item.c) for item in items]
    if any(len(c) != n for c in costs):
        raise ValueError(f"the c of each of the objectives must have length {n}")
    indptr, indices, _, data = _stacked([(used, used, c[used]) for c in costs for used in [np.flatnonzero(c)]])
    scalars = {key: _each(items, key) for key in ("priority", "weight", "abs_tol", "rel_tol", "offset")}
    names = _coerce.names("name", [item.name for item in items])
    return {"names": names, "indptr": indptr, "indices": indices, "data": data, **scalars}


def piecewise_objectives(items: Sequence[PiecewiseObjective], n: int) -> State:
    indptr, x, y = _paired(items, "x", "y", np.float64)
    return {"column": _each(items, "column", np.int32), "indptr": indptr, "x": x, "y": y}


def general_constraints(items: Sequence[GeneralConstraint], n: int) -> State:
    state: State = {"names": _names(items), "kind": _kinds(items, _core.GENERAL_KINDS)}
    state["indptr"], state["indices"] = _ragged(items, "columns", np.int32)
    state["value_indptr"], state["values"] = _ragged(items, "values")
    state["option_indptr"], state["options"] = _ragged(items, "options")
    return state


def _block(k: int, given: Block | Sequence[Any], n: int) -> tuple[tuple[int, bool, bool], list[Entries]]:
    """A block's size and flags, and the lower triangles of its `A₀` to `Aₙ`."""
    count = len(given._blocks.indptr) - 1 if isinstance(given, Block) else len(given)
    if count != n + 1:
        raise ValueError(f"block {k} has {count} matrices, expected {n + 1}: A₀ and one for each column")
    if isinstance(given, Block):
        return (given.size, given.diagonal, given.rank_one), [given.matrix(i).entries() for i in range(count)]
    shape = given[0].shape if hasattr(given[0], "shape") else np.shape(given[0])
    if len(shape) == 2:
        return (shape[0], False, False), [
            _coerce.symmetric(f"matrix {i} of block {k}", a, shape[0]) for i, a in enumerate(given)
        ]
    table = _coerce.array(f"block {k}", given)
    if table.ndim != 2:
        raise ValueError(f"block {k} must be a sequence of matrices, or of vectors for a diagonal block")
    return (table.shape[1], True, False), [(used, used, a[used]) for a in table for used in [np.flatnonzero(a)]]


def blocks(items: Sequence[Block | Sequence[Any]], n: int) -> State:
    described, matrices = zip(*(_block(k, given, n) for k, given in enumerate(items)), strict=True)
    sizes, diagonal, rank_one = np.array(described, np.int32).T
    indptr, col, row, data = _stacked([block[i] for i in range(n + 1) for block in matrices])
    block = np.repeat(np.tile(np.arange(len(items), dtype=np.int32), n + 1), np.diff(indptr))
    flags = {"diagonal": diagonal.astype(np.uint8), "rank_one": rank_one.astype(np.uint8)}
    return {
        "sizes": sizes,
        "indptr": indptr[:: len(items)],
        "block": block,
        "row": row,
        "col": col,
        "data": data,
        **flags,
    }


COLLECTIONS: dict[str, tuple[type[Any], type | None, Callable[[Sequence[Any], int], State]]] = {
    "quadratic_constraints": (_core.QuadraticConstraints, QuadraticConstraint, quadratic_constraints),
    "cones": (_core.Cones, Cone, cones),
    "sos": (_core.SosSets, SosSet, sos),
    "indicators": (_core.Indicators, None, indicators),
    "blocks": (_core.Blocks, None, blocks),
    "objectives": (_core.Objectives, Objective, objectives),
    "piecewise_objectives": (_core.PiecewiseObjectives, PiecewiseObjective, piecewise_objectives),
    "general_constraints": (_core.GeneralConstraints, GeneralConstraint, general_constraints),
}
"""For each attribute: the class of the collection, the class of its items, and the function that flattens them."""


def flatten(attribute: str, value: Any, n: int) -> State:
    collection, item, function = COLLECTIONS[attribute]
    if isinstance(value, collection):
        flat: State = value._state()[0]
        return flat
    items = [] if value is None else list(value)
    if item and not all(isinstance(each, item) for each in items):
        raise TypeError(f"{attribute} must be a sequence of optread.{item.__name__}")
    return function(items, n) if items else {}

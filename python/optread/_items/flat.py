"""Helpers for `_flatten`, each of which gathers one attribute of many items into a flat array."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._arrays import Codes, CooEntries, State, coerce
from .._arrays.sparse import indptr_from_lengths


def scalars(items: Sequence[Any], attribute: str, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    return coerce.vector(attribute, [getattr(item, attribute) for item in items], dtype)


def vectors(items: Sequence[Any], attribute: str, dtype: DTypeLike = np.float64) -> tuple[NDArray[Any], NDArray[Any]]:
    """`indptr`, and the vectors end to end."""
    parts = [coerce.vector(attribute, getattr(item, attribute), dtype) for item in items]
    return indptr_from_lengths([len(part) for part in parts]), np.concatenate(parts)


def paired_vectors(items: Sequence[Any], first: str, second: str, first_dtype: DTypeLike) -> tuple[NDArray[Any], ...]:
    """`indptr`, and two attributes that share it."""
    indptr, firsts = vectors(items, first, first_dtype)
    other_indptr, seconds = vectors(items, second)
    if not np.array_equal(indptr, other_indptr):
        raise ValueError(f"{first} and {second} must have the same length in each item")
    return indptr, firsts, seconds


def matrices(parts: Sequence[CooEntries]) -> tuple[NDArray[Any], ...]:
    """`indptr`, and the rows, columns and values end to end."""
    indptr = indptr_from_lengths([len(data) for _, _, data in parts])
    # numpy cannot join no arrays at all.
    empty = np.empty(0, np.int32)
    rows = np.concatenate([empty, *(row for row, _, _ in parts)])
    columns = np.concatenate([empty, *(col for _, col, _ in parts)])
    values = np.concatenate([empty, *(data for _, _, data in parts)])
    return indptr, rows.astype(np.int32), columns.astype(np.int32), values.astype(np.float64)


def names(items: Sequence[Any]) -> State:
    """The items' names. If none of them has a name, the list is empty."""
    given = [item.name for item in items]
    return coerce.names("name", given if any(given) else None)


def kinds(items: Sequence[Any], known: list[str]) -> Codes:
    """The position of each item's kind in `known`."""
    for item in items:
        if item.kind not in known:
            raise ValueError(f"kind must be one of {', '.join(known)}, not {item.kind!r}")
    return np.array([known.index(item.kind) for item in items], np.uint8)

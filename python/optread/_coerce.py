"""Turns what a user passes into arrays of the right type, or says why it cannot."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._core import CscMatrix, Names, SymmetricMatrix
from ._matrices import Entries, expand, mirrored, pointers, tidy


def array(what: str, value: Any, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """Never rounds or wraps a value to make it fit an integer type."""
    try:
        given = np.asarray(value)
        if given.dtype.kind not in "biufO":
            raise TypeError
        with np.errstate(invalid="ignore"):
            cast = given.astype(dtype, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise TypeError(f"{what} must hold real numbers, in rows of equal length") from None
    if cast.dtype.kind != "f" and cast is not given and not np.array_equal(cast, given):
        raise ValueError(f"{what} must hold whole numbers within its range")
    return cast


def vector(what: str, value: Any, dtype: DTypeLike = np.float64, length: int | None = None) -> NDArray[Any]:
    """A single number is repeated to `length`, if that is given."""
    cast = array(what, value, dtype)
    if cast.ndim == 0 and length is not None:
        return np.full(length, cast)
    if cast.ndim != 1:
        raise ValueError(f"{what} must have one dimension, not the shape {cast.shape}")
    return cast


def matrix(what: str, value: Any) -> tuple[tuple[int, int], Entries]:
    """The shape and the tidy entries of a dense, scipy or optread matrix."""
    if isinstance(value, CscMatrix):
        return value.shape, expand(value)
    if isinstance(value, SymmetricMatrix):
        return value.shape, tidy(mirrored(value.entries()))
    sparse = hasattr(value, "tocsc")
    if not sparse:
        value = array(what, value)
    if len(value.shape) != 2:
        raise ValueError(f"{what} must have two dimensions, not the shape {value.shape}")
    if sparse:
        listed = value.tocsc().tocoo()
        return value.shape, tidy((listed.row, listed.col, array(what, listed.data)))
    col, row = np.nonzero(value.T)
    return value.shape, (row, col, value[row, col])


def symmetric(what: str, value: Any, size: int) -> Entries:
    """The lower triangle of a matrix that is given in full."""
    shape, (row, col, data) = (
        (value.shape, value.entries()) if isinstance(value, SymmetricMatrix) else matrix(what, value)
    )
    if shape != (size, size):
        raise ValueError(f"{what} has shape {shape}, expected {(size, size)}")
    if isinstance(value, SymmetricMatrix):
        return row, col, data
    if not np.isfinite(data).all():
        raise ValueError(f"{what} must be finite")
    # A product such as F'F may be off by rounding. One triangle alone could mean two things.
    i, j, gap = tidy((np.maximum(row, col), np.minimum(row, col), np.sign(row - col) * data))
    largest = np.zeros(size if len(gap) else 0)
    if len(gap):
        np.maximum.at(largest, row, np.abs(data))
    for k in np.flatnonzero(np.abs(gap) > 1e-12 * np.minimum(largest[i], largest[j]))[:1]:
        raise ValueError(f"{what} is not symmetric at ({i[k]}, {j[k]}); give both triangles")
    lower = row >= col
    return row[lower], col[lower], data[lower]


def names(what: str, value: Iterable[str] | None) -> dict[str, Any]:
    """The state of `Names`."""
    if isinstance(value, Names):
        return value._state()
    listed = [] if value is None else list(value)
    if isinstance(value, str) or not all(isinstance(name, str) for name in listed):
        raise TypeError(f"{what} must be a sequence of str")
    encoded = [name.encode() for name in listed]
    return {"bytes": np.frombuffer(b"".join(encoded), np.uint8), "indptr": pointers([len(name) for name in encoded])}

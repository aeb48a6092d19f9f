"""Turns what a user passes into arrays of the right type, or says why it cannot."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .. import _core
from . import CooEntries, State
from .matrices import CscMatrix, SymmetricMatrix, csc_to_coo
from .names import Names
from .sparse import both_triangles, canonical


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


def matrix(what: str, value: Any) -> tuple[tuple[int, int], CooEntries]:
    """The shape and the canonical entries of a dense, scipy or optread matrix."""
    if isinstance(value, CscMatrix):
        return value.shape, csc_to_coo(value)
    if isinstance(value, SymmetricMatrix):
        return value.shape, canonical(both_triangles(value.entries()))
    sparse = hasattr(value, "tocsc")
    if not sparse:
        value = array(what, value)
    if len(value.shape) != 2:
        raise ValueError(f"{what} must have two dimensions, not the shape {value.shape}")
    if sparse:
        listed = value.tocsc().tocoo()
        return value.shape, canonical((listed.row, listed.col, array(what, listed.data)))
    col, row = np.nonzero(value.T)
    return value.shape, (row, col, value[row, col])


def symmetric(what: str, value: Any, size: int) -> CooEntries:
    """The lower triangle of a matrix that is given in full."""
    if isinstance(value, SymmetricMatrix):
        _require_square(what, value.shape, size)
        return value.entries()
    shape, (row, col, data) = matrix(what, value)
    _require_square(what, shape, size)
    if not np.isfinite(data).all():
        raise ValueError(f"{what} must be finite")
    _require_symmetric(what, (row, col, data), size)
    lower = row >= col
    return row[lower], col[lower], data[lower]


def _require_square(what: str, shape: tuple[int, int], size: int) -> None:
    if shape != (size, size):
        raise ValueError(f"{what} has shape {shape}, expected {(size, size)}")


def _require_symmetric(what: str, entries: CooEntries, size: int) -> None:
    """Refuses a lone triangle, whose meaning is ambiguous, but allows the rounding error of a product such as F'F."""
    row, col, data = entries
    # Each entry below the diagonal, less its mirror image.
    i, j, gap = canonical((np.maximum(row, col), np.minimum(row, col), np.sign(row - col) * data))
    if not len(gap):
        return
    largest_in_row = np.zeros(size)
    np.maximum.at(largest_in_row, row, np.abs(data))
    too_wide = np.abs(gap) > 1e-12 * np.minimum(largest_in_row[i], largest_in_row[j])
    if too_wide.any():
        k = too_wide.argmax()
        raise ValueError(f"{what} is not symmetric at ({i[k]}, {j[k]}); give both triangles")


def names(what: str, value: Iterable[str] | None) -> State:
    """The state of `Names`."""
    if isinstance(value, Names):
        return value._state()
    listed = [] if value is None else list(value)
    if not isinstance(value, str):
        with suppress(TypeError):
            return _core.Names.from_list(listed).state()
    raise TypeError(f"{what} must be a sequence of str")

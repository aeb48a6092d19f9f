"""Hashes of the numbers in rows and items, which pair those that their names do not tell apart."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Hashes = NDArray[np.uint64]

_FACTOR = np.uint64(0x9E3779B97F4A7C15)


def combine_hashes(hashes: NDArray[Any], values: NDArray[Any]) -> Hashes:
    """Combines each of the `hashes` with the value at the same position."""
    if values.dtype.kind == "f":
        # Adding zero makes -0.0 and 0.0 alike.
        values = (values + 0.0).view(np.uint64)
    state: Hashes = hashes.astype(np.uint64, copy=False) * _FACTOR
    state ^= values.astype(np.uint64, copy=False)
    state ^= state >> np.uint64(32)
    state *= _FACTOR
    state ^= state >> np.uint64(29)
    return state

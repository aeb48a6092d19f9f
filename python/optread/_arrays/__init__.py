"""What problems and their parts are made of: vectors, matrices and names."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int32]
Codes = NDArray[np.uint8]
Indices = NDArray[np.int32 | np.int64]
"""32 bits wide if that is enough."""
CooEntries = tuple[NDArray[Any], NDArray[Any], NDArray[Any]]
"""The arrays `(row, col, data)` of a sparse matrix."""
State = dict[str, Any]
"""Fields by their names in Rust's `record!` lists. Pickles hold this, and Rust builds a problem or part from it."""

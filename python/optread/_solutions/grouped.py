"""Reductions over groups of entries. `owner` gives each entry's group, and a group may be empty."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats


def total(owner: NDArray[Any], values: NDArray[Any], count: int) -> Floats:
    # Without entries, bincount gives integers.
    return np.bincount(owner, values, count).astype(np.float64, copy=False)


def largest(owner: NDArray[Any], values: Floats, count: int, least: float = 0.0) -> Floats:
    """The maximum of each group, and at least `least`. It is NaN if the group has one."""
    result = np.full(count, least)
    np.maximum.at(result, owner, values)
    return result


def argmax(owner: NDArray[Any], values: Floats, count: int) -> NDArray[np.intp]:
    """The position of each group's first maximum. A group is skipped if it is empty, or its maximum negative or NaN."""
    tied = np.flatnonzero(values == largest(owner, values, count)[owner])
    return tied[np.unique(owner[tied], return_index=True)[1]]


def second_largest(owner: NDArray[Any], values: Floats, count: int, *also_skipped: NDArray[np.intp]) -> Floats:
    """The second largest value of each group, and at least 0. Entries at the positions `also_skipped` count as 0."""
    rest = values.copy()
    rest[np.concatenate([argmax(owner, values, count), *also_skipped])] = 0
    return largest(owner, rest, count)

"""The stored form of problems, their parts and diagnostics.

A pickle names `restore` and `restore_array` in this module, a class, and the version of the class's
state. All must stay readable for ever: to change a state, raise `VERSION` and convert older ones in
`restore`.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any, Self, SupportsIndex

import numpy as np
from numpy.typing import NDArray

VERSION = 1


class PickledByFields:
    """Pickles a dataclass by its fields, with the version."""

    def __reduce__(self) -> tuple[Any, ...]:
        return reduce(self)

    def _state(self) -> dict[str, Any]:
        return vars(self)

    @classmethod
    def _from_state(cls, state: dict[str, Any]) -> Self:
        return cls(**state)


class _PickledArray:
    """An array as its type and bytes. numpy 2's own pickles name modules that numpy 1.24 lacks."""

    def __init__(self, array: NDArray[Any]) -> None:
        self.array = array

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[Any, ...]:
        from pickle import PickleBuffer

        array = np.ascontiguousarray(self.array)
        # Protocol 5 passes such a buffer without a copy, out of band if asked to.
        return restore_array, (array.dtype.str, PickleBuffer(array.data) if int(protocol) >= 5 else array.tobytes())


def reduce(instance: Any) -> tuple[Any, ...]:
    def store(value: Any) -> Any:
        return (
            _PickledArray(value)
            if isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype != object
            else value
        )

    return restore, (VERSION, type(instance).__name__, _map_leaves(store, instance._state()))


def restore(version: int, class_name: str, state: Any) -> Any:
    if version > VERSION:
        raise ValueError(f"this {class_name} was pickled in format {version}; upgrade optread, which knows {VERSION}")
    # `copy.copy` passes the state on as `reduce` left it.
    state = _map_leaves(lambda value: value.array if isinstance(value, _PickledArray) else value, state)
    return getattr(import_module("optread"), class_name)._from_state(state)


def restore_array(dtype: str, data: Any) -> NDArray[Any]:
    stored = np.frombuffer(data, dtype)
    array = stored.astype(stored.dtype.newbyteorder("="), copy=False)
    array.setflags(write=False)
    return array


def _map_leaves(change: Callable[[Any], Any], state: Any) -> Any:
    if type(state) is dict:
        return {key: _map_leaves(change, value) for key, value in state.items()}
    if type(state) is tuple:
        return tuple(_map_leaves(change, value) for value in state)
    return change(state)

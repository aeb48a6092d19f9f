"""`Names`."""

from collections.abc import Iterator, Sequence
from typing import Any, Self, SupportsIndex, final, overload

import numpy as np
from numpy.typing import NDArray

from .. import _core
from . import State
from .wrapper import CoreWrapper

_BATCH = 4096
"""How many names a loop fetches at a time."""
_NAMES_IN_REPR = 6


@final
class Names(CoreWrapper, Sequence[str]):
    """A sequence of `str`, each made when it is asked for. A slice, positions or a mask give a list."""

    __module__ = "optread"
    __slots__ = ("_names",)
    _names: _core.Names

    @classmethod
    def _of(cls, names: _core.Names) -> Self:
        self = object.__new__(cls)
        self._names = names
        return self

    @classmethod
    def _from_state(cls, state: State) -> Self:
        return cls._of(_core.Names.from_state(state))

    def _state(self) -> State:
        return self._names.state()

    def __len__(self) -> int:
        return len(self._names)

    # An array has `__index__` too, so it must come first.
    @overload  # type: ignore[override]
    def __getitem__(self, key: slice | Sequence[int] | NDArray[Any], /) -> list[str]: ...  # type: ignore[overload-overlap]
    @overload
    def __getitem__(self, key: SupportsIndex, /) -> str: ...
    def __getitem__(self, key: Any, /) -> str | list[str]:
        try:
            found: str | list[str] = self._names[key]
        except TypeError:
            pass
        else:
            return found
        return [self._names[k] for k in self._positions(key).tolist()]

    def _positions(self, key: object) -> NDArray[Any]:
        chosen = np.asarray(key)
        if chosen.ndim != 1 or (chosen.dtype.kind not in "biu" and len(chosen)):
            given = f"{chosen.dtype} of shape {chosen.shape}" if chosen.ndim else type(key).__name__
            hint = "; index(name) gives the position of a name" if chosen.dtype.kind == "U" else ""
            raise TypeError(f"Names takes an integer, a slice, or a list of integers or booleans, not {given}{hint}")
        if chosen.dtype.kind != "b":
            return chosen
        if len(chosen) != len(self):
            raise IndexError(f"the mask has length {len(chosen)}, but there are {len(self)} names")
        return np.flatnonzero(chosen)

    def __iter__(self) -> Iterator[str]:
        for start in range(0, len(self), _BATCH):
            yield from self._names[start : start + _BATCH]

    def __contains__(self, name: object, /) -> bool:
        return self._names.position(name) is not None

    def __eq__(self, other: object, /) -> bool:
        if isinstance(other, Names):
            return self._names == other._names
        if isinstance(other, tuple):
            return tuple(self.tolist()) == other
        return isinstance(other, list) and self.tolist() == other

    def __repr__(self) -> str:
        more = f" and {len(self) - _NAMES_IN_REPR:,} more" if len(self) > _NAMES_IN_REPR else ""
        return f"<Names {self[:_NAMES_IN_REPR]}{more}>"

    def index(self, name: str) -> int:  # type: ignore[override]
        """The position of `name`, in constant time after the first call."""
        position = self._names.position(name)
        if position is None:
            raise ValueError(f"{name!r} is not among the names")
        return position

    def count(self, name: str) -> int:
        """How often `name` occurs."""
        return self._names.count(name)

    def tolist(self) -> list[str]:
        """All names as a list."""
        return self._names.tolist()

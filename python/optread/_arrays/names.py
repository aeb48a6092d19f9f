"""`Names`."""

from collections.abc import Iterator, Sequence
from typing import Self, SupportsIndex, final, overload

from .. import _core
from . import State
from .wrapper import Wrapper

_BATCH = 4096
"""How many names a loop fetches at a time."""
_SHOWN = 6


@final
class Names(Wrapper, Sequence[str]):
    """A sequence of `str`, each made when it is asked for."""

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

    @overload
    def __getitem__(self, key: SupportsIndex, /) -> str: ...
    @overload
    def __getitem__(self, key: slice, /) -> list[str]: ...
    def __getitem__(self, key: SupportsIndex | slice, /) -> str | list[str]:
        return self._names[key]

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
        more = f" and {len(self) - _SHOWN:,} more" if len(self) > _SHOWN else ""
        return f"<Names {self[:_SHOWN]}{more}>"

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

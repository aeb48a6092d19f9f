"""What all collections share, and all items."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import fields
from typing import Any, ClassVar, Generic, Self, SupportsIndex, TypeVar, overload

import numpy as np

from .. import _core
from .._arrays import State
from .._arrays.wrapper import Wrapper
from .._pickling import Versioned
from .._support.text import counted

Item = TypeVar("Item")


class Collection(Wrapper, ABC, Generic[Item]):
    """A sequence that stores flat arrays, and builds its items when they are asked for."""

    __slots__ = ("_columns", "_record")
    _record: _core.Record
    _columns: int
    """How many the problem has."""

    _ATTRIBUTE: ClassVar[str]
    """Its name in `Problem`, here and in Rust."""
    _COUNTED: ClassVar[str]
    """A field with one entry for each item."""
    _ITEM: ClassVar[type | None]
    """The class of the items that a user gives, or `None` if `_flatten` takes other forms too."""

    @abstractmethod
    def _items(self, positions: range) -> Iterator[Item]:
        """Builds the items at these positions."""

    @staticmethod
    @abstractmethod
    def _flatten(items: Sequence[Any], columns: int) -> State:
        """The flat arrays of one item or more, for a problem with so many columns. Rust validates them."""

    @classmethod
    def _of(cls, record: _core.Record, columns: int) -> Self:
        self = object.__new__(cls)
        self._record = record
        self._columns = columns
        return self

    @classmethod
    def _within(cls, problem: _core.Record) -> Self:
        return cls._of(problem.part(cls._ATTRIBUTE), problem.length("c"))

    @classmethod
    def _from_state(cls, state: tuple[State, int]) -> Self:
        arrays, columns = state
        return cls._of(_core.Record.from_state(cls._ATTRIBUTE, arrays), columns)

    def _state(self) -> tuple[State, int]:
        return self._record.state(), self._columns

    @classmethod
    def _arrays_of(cls, given: Any, columns: int) -> State:
        """`given` is a collection, items, or `None`."""
        if isinstance(given, cls):
            return given._record.state()
        items = [] if given is None else list(given)
        if cls._ITEM is not None and not all(isinstance(item, cls._ITEM) for item in items):
            raise TypeError(f"{cls._ATTRIBUTE} must be a sequence of optread.{cls._ITEM.__name__}")
        return cls._flatten(items, columns) if items else {}

    def __len__(self) -> int:
        return self._record.length(self._COUNTED)

    @overload
    def __getitem__(self, key: SupportsIndex, /) -> Item: ...
    @overload
    def __getitem__(self, key: slice, /) -> list[Item]: ...
    def __getitem__(self, key: SupportsIndex | slice, /) -> Item | list[Item]:
        kind = type(self).__name__
        try:
            chosen = range(len(self))[key]
        except IndexError:
            raise IndexError(f"{kind} index out of range") from None
        except TypeError:
            raise TypeError(f"{kind} indices must be integers or slices, not {type(key).__name__}") from None
        if isinstance(chosen, range):
            return list(self._items(chosen))
        [item] = self._items(range(chosen, chosen + 1))
        return item

    def __iter__(self) -> Iterator[Item]:
        return self._items(range(len(self)))

    def __eq__(self, other: object, /) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return self._record == other._record and self._columns == other._columns

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {counted(len(self), 'item')}>"


class ItemWithArrays(Versioned):
    """A dataclass that compares its arrays by their content."""

    def __eq__(self: Any, other: object) -> bool:
        keys = [field.name for field in fields(self)]
        if type(self) is not type(other):
            return False
        return all(np.array_equal(getattr(self, key), getattr(other, key)) for key in keys)


def name_at(names: _core.Names, k: int) -> str:
    """A collection has a name for each item, or none at all."""
    return names[k] if len(names) else ""

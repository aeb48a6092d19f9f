"""`Part`: what each part of a problem says about itself, so that no other code needs a list of parts."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Self, SupportsIndex, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._arrays import State
from .._arrays.names import Names
from .._arrays.sparse import find_owners
from .._arrays.wrapper import CoreWrapper
from .._pickling import PickledByFields
from .._support.text import DisplayLimit, counted

if TYPE_CHECKING:
    from .printer import AlgebraPrinter

Item = TypeVar("Item")
ValuesPerItem = tuple[NDArray[Any], NDArray[Any] | None]
"""`(values, indptr)`: item `k` has `values[indptr[k]:indptr[k + 1]]`, or just `values[k]` if `indptr` is `None`."""
Renumber = Callable[[str, NDArray[Any]], NDArray[Any]]
"""Takes `"rows"` or `"columns"` and such indices, and returns them in the numbering that `diff` compares."""


class Part(CoreWrapper, ABC, Generic[Item]):
    """A sequence that stores flat arrays, and builds its items when they are asked for.

    A subclass must give the constants and the abstract methods below. The other methods have defaults, most of which
    follow from `Record.describe`: Rust's list of the arrays, with those that hold rows, columns, names and pointers.
    """

    __slots__ = ("_columns", "_record")
    _record: _core.Record
    _columns: int
    """The number of columns of the problem."""

    _ATTRIBUTE: ClassVar[str]
    """Its name in `Problem`, here and in Rust."""
    _ITEM: ClassVar[type | None]
    """The class of the items that a user gives, or `None` if `_flatten` takes other forms too."""
    _NOUN: ClassVar[str]
    """What text calls one item, as in `and 3 more sets`."""
    _HEADING: ClassVar[str]
    """The label of its count in `optread info`."""
    _FEATURE: ClassVar[tuple[str, str]]
    """Its member of Rust's `Feature` in capitals, and what a solver's refusal calls it."""
    _IN_REPR: ClassVar[bool] = False
    """Whether the `repr` of a problem counts its items."""

    @abstractmethod
    def _items(self, positions: range) -> Iterator[Item]:
        """Builds the items at these positions."""

    @staticmethod
    @abstractmethod
    def _flatten(items: Sequence[Any], columns: int) -> State:
        """The flat arrays of one item or more. `columns` is the number of columns. Rust validates them."""

    @abstractmethod
    def _algebra(self, k: int, printer: "AlgebraPrinter") -> str:
        """Item `k` as one line of algebra, without its name."""

    def _column_lines(self, j: int, limit: DisplayLimit) -> Iterator[str]:
        """Extra lines for the text of column `j`. Items that have a name or a row are listed there without this."""
        return iter(())

    def _breakdown(self) -> str:
        """What follows its count in the text of `optread info`."""
        return ""

    def _kind_counts(self) -> dict[str, int]:
        """How many items there are of each possible kind, for JSON and CSV."""
        return {}

    def _other_counts(self) -> dict[str, int]:
        """Further keys for JSON and CSV, which must be the same for every problem."""
        return {}

    def _fields_to_compare(self, renumber: Renumber) -> dict[str, ValuesPerItem]:
        """What `diff` compares of two paired items. It reports the keys, as in `cones.columns`."""
        arrays, description = self._record.state(), self._record.describe()
        indptrs = {name: arrays[name] for name, per, holds in description if (per, holds) == ("item", "pointers")}
        key_field, _ = self._key_field() or (None, None)
        compared = {}
        for name, per, holds in description:
            if holds in ("names", "pointers") or name == key_field or per not in ("item", *indptrs):
                continue
            values = arrays[name] if holds == "values" else renumber(holds, arrays[name])
            compared[holds if name == "indices" else name] = values, indptrs.get(per)
        return compared

    def _items_with_column(self, j: int) -> NDArray[np.intp]:
        """The positions of the items in which column `j` occurs, rising."""
        if not len(self):
            return np.empty(0, np.intp)
        arrays = self._record.state()
        found = [np.empty(0, np.intp)]
        for name, per, holds in self._record.describe():
            if holds == "columns":
                entries = np.flatnonzero(arrays[name] == j)
                found.append(entries if per == "item" else find_owners(arrays[per], entries))
        return np.unique(np.concatenate(found))

    def _is_named(self) -> bool:
        """Whether items of this part can have names."""
        return self._record.name_prefix() is not None

    def _names(self) -> Names:
        return Names._of(self._record.names("names"))

    def _key_field(self) -> tuple[str, str] | None:
        """For a part without names whose items each belong to one row or column, the array that says which.

        It is given as the field's name and what it holds, such as `("row", "rows")` for indicators.
        """
        for name, per, holds in self._record.describe():
            if per == "item" and holds in ("rows", "columns") and not self._is_named():
                return name, holds
        return None

    @classmethod
    def _of(cls, record: _core.Record, columns: int) -> Self:
        self = object.__new__(cls)
        self._record = record
        self._columns = columns
        return self

    @classmethod
    def _from_problem(cls, problem: _core.Record) -> Self:
        return cls._of(problem.part(cls._ATTRIBUTE), problem.length("c"))

    @classmethod
    def _from_state(cls, state: tuple[State, int]) -> Self:
        arrays, columns = state
        return cls._of(_core.Record.from_state(cls._ATTRIBUTE, arrays), columns)

    def _state(self) -> tuple[State, int]:
        return self._record.state(), self._columns

    @classmethod
    def _state_from_argument(cls, given: Any, columns: int) -> State:
        """`given` is an instance of this class, its items, or `None`."""
        if isinstance(given, cls):
            return given._record.state()
        items = [] if given is None else list(given)
        if cls._ITEM is not None and not all(isinstance(item, cls._ITEM) for item in items):
            raise TypeError(f"{cls._ATTRIBUTE} must be a sequence of optread.{cls._ITEM.__name__}")
        return cls._flatten(items, columns) if items else {}

    def __len__(self) -> int:
        return self._record.item_count()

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


class ArrayDataclass(PickledByFields):
    """A dataclass that compares its arrays by their content."""

    def __eq__(self: Any, other: object) -> bool:
        keys = self.__dataclass_fields__
        if type(self) is not type(other):
            return False
        return all(np.array_equal(getattr(self, key), getattr(other, key)) for key in keys)


def name_at(names: _core.Names, k: int) -> str:
    """A part has a name for each item, or none at all."""
    return names[k] if len(names) else ""

"""Indicator constraints."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple, final

import numpy as np

from .._arrays import Codes, Integers, State, coerce
from .part import Part

if TYPE_CHECKING:
    from .printer import AlgebraPrinter


class Indicator(NamedTuple):
    """Row `row` must hold only when `x[column] == value`."""

    row: int
    """The row of `A` that is switched."""
    column: int
    """The binary column that switches it."""
    value: int
    """0 or 1."""


Indicator.__module__ = "optread"


@final
class Indicators(Part[Indicator]):
    """Indicator constraints: row `row[k]` of `A` must hold only when `x[column[k]] == value[k]`."""

    __module__ = "optread"
    __slots__ = ()
    _ATTRIBUTE = "indicators"
    _ITEM = None
    _NOUN = "indicator"
    _HEADING = "indicators"
    _FEATURE = "INDICATORS", "indicator constraints"

    @property
    def row(self) -> Integers:
        """The rows of `A` that are switched."""
        return self._record.integers("row")

    @property
    def column(self) -> Integers:
        """The binary columns that switch them."""
        return self._record.integers("column")

    @property
    def value(self) -> Codes:
        """The value, 0 or 1, at which each row must hold."""
        return self._record.codes("value")

    def _items(self, positions: range) -> Iterator[Indicator]:
        row, column, value = self.row, self.column, self.value
        for k in positions:
            yield Indicator(int(row[k]), int(column[k]), int(value[k]))

    @staticmethod
    def _flatten(items: Sequence[tuple[int, int, int]], columns: int) -> State:
        table = coerce.array("indicators", items, np.int32)
        if table.shape != (len(items), 3):
            raise ValueError("each of the indicators must be (row, column, value)")
        row, column, value = table.T
        return {"row": row, "column": column, "value": coerce.vector("value", value, np.uint8)}

    def _algebra(self, k: int, printer: "AlgebraPrinter") -> str:
        return f"if {printer.columns[int(self.column[k])]} = {self.value[k]}"

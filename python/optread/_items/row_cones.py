"""Cones of affine rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, final

import numpy as np

from .._arrays import Floats, Integers, State
from .._arrays.sparse import find_owners
from .._support.text import listed
from . import flat
from .cones import ConeList
from .part import ArrayDataclass

if TYPE_CHECKING:
    from .printer import AlgebraPrinter


@dataclass(frozen=True, eq=False, kw_only=True)
class RowCone(ArrayDataclass):
    """`(A @ x)[rows] + offsets` lies in a cone of this `kind`."""

    __module__ = "optread"

    name: str = ""
    """Its name, or an empty string."""
    kind: str
    """`ZERO`, `QUAD`, `RQUAD`, `PEXP`, `DEXP`, `PPOW` or `DPOW`."""
    parameter: float = 0.0
    """The exponent of a power cone."""
    rows: Integers
    """The members, in the cone's order. They are rows of `A` that have no bounds and are in no other cone."""
    offsets: Floats
    """The constant that is added to each of those rows."""


@final
class RowCones(ConeList[RowCone]):
    """Cones of affine rows. Cone `k` has the entries `indptr[k]:indptr[k + 1]` of `indices` and `offsets`."""

    __module__ = "optread"
    __slots__ = ()
    _ATTRIBUTE = "row_cones"
    _ITEM = RowCone
    _NOUN = "row cone"
    _HEADING = "row cones"
    _FEATURE = "ROW_CONES", "row cones"

    @property
    def indices(self) -> Integers:
        """Each member's row of `A`."""
        return self._record.integers("indices")

    @property
    def offsets(self) -> Floats:
        """The constant that is added to each member's row."""
        return self._record.floats("offsets")

    def _items(self, positions: range) -> Iterator[RowCone]:
        indices, offsets = self.indices, self.offsets
        for head, members in self._heads(positions):
            yield RowCone(**head, rows=indices[members], offsets=offsets[members])

    @staticmethod
    def _flatten(items: Sequence[RowCone], columns: int) -> State:
        indptr, indices, offsets = flat.paired_vectors(items, "rows", "offsets", np.int32)
        return ConeList._flatten_heads(items) | {"indptr": indptr, "indices": indices, "offsets": offsets}

    def _algebra(self, k: int, printer: "AlgebraPrinter") -> str:
        cone = self[k]
        members = map(printer.shifted_row, cone.rows, cone.offsets)
        return f"({listed(members, len(cone.rows), printer.limit)}) in {self._kind_text(k)}"

    def _member(self, row: int) -> tuple[int, int] | None:
        """The cone that has this row, and the row's position in `indices`."""
        found = np.flatnonzero(self.indices == row)
        return (int(find_owners(self.indptr, found)[0]), int(found[0])) if len(found) else None

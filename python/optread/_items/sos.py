"""Special ordered sets."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, final

import numpy as np
from numpy.typing import NDArray

from .._arrays import Codes, Floats, Indices, Integers, State
from .._arrays.names import Names
from .._arrays.sparse import entry_owners, entry_slice
from .._support.text import listed, number
from . import flat
from .part import ArrayDataclass, Part, Renumber, ValuesPerItem, name_at

if TYPE_CHECKING:
    from .printer import AlgebraPrinter


@dataclass(frozen=True, eq=False, kw_only=True)
class SosSet(ArrayDataclass):
    """At most `type` of the `columns` are not zero, and those are neighbours in the order of `weights`."""

    __module__ = "optread._items"

    name: str = ""
    """Its name, or an empty string."""
    type: int
    """1 or 2."""
    columns: Integers
    """The members."""
    weights: Floats
    """Each member's weight."""


@final
class SosSets(Part[SosSet]):
    """Special ordered sets. Set `k` has the entries `indptr[k]:indptr[k + 1]` of `indices` and `weights`."""

    __module__ = "optread"
    __slots__ = ()
    _ATTRIBUTE = "sos"
    _ITEM = SosSet
    _NOUN = "set"
    _HEADING = "SOS sets"
    _FEATURE = "SOS", "SOS constraints"

    @property
    def names(self) -> Names:
        """Each set's name, or none at all."""
        return self._names()

    @property
    def types(self) -> Codes:
        """Each set's type, 1 or 2."""
        return self._record.codes("sos_type")

    @property
    def indptr(self) -> Indices:
        """Where each set's members start, and where the last set's end."""
        return self._record.indices("indptr")

    @property
    def indices(self) -> Integers:
        """Each member's column."""
        return self._record.integers("indices")

    @property
    def weights(self) -> Floats:
        """Each member's weight."""
        return self._record.floats("weights")

    def _items(self, positions: range) -> Iterator[SosSet]:
        names = self._record.names("names")
        types, indptr, indices, weights = self.types, self.indptr, self.indices, self.weights
        for k in positions:
            own = entry_slice(indptr, k)
            yield SosSet(name=name_at(names, k), type=int(types[k]), columns=indices[own], weights=weights[own])

    @staticmethod
    def _flatten(items: Sequence[SosSet], columns: int) -> State:
        indptr, indices, weights = flat.paired_vectors(items, "columns", "weights", np.int32)
        return {
            "names": flat.names(items),
            "sos_type": flat.scalars(items, "type", np.uint8),
            "indptr": indptr,
            "indices": indices,
            "weights": weights,
        }

    def _algebra(self, k: int, printer: "AlgebraPrinter") -> str:
        sos = self[k]
        members = (f"{printer.columns[j]}:{number(w)}" for j, w in zip(sos.columns, sos.weights, strict=True))
        return f"SOS{sos.type}({listed(members, len(sos.columns), printer.limit)})"

    def _fields_to_compare(self, renumber: Renumber) -> dict[str, ValuesPerItem]:
        order = self._weight_order()
        return {
            "type": (self.types, None),
            "columns": (renumber("columns", self.indices[order]), self.indptr),
            "weights": (self.weights[order], self.indptr),
        }

    def _weight_order(self) -> NDArray[np.intp]:
        """The entries, with each set's members sorted by weight. The order in which they are listed means nothing."""
        return np.lexsort((self.weights, entry_owners(self.indptr)))

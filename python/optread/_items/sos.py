"""Special ordered sets."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import final

import numpy as np

from .._arrays import Codes, Floats, Indices, Integers, State
from .._arrays.entries import span
from .._arrays.names import Names
from . import flat
from .collection import Collection, ItemWithArrays, name_at


@dataclass(frozen=True, eq=False, kw_only=True)
class SosSet(ItemWithArrays):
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
class SosSets(Collection[SosSet]):
    """Special ordered sets. Set `k` has the entries `indptr[k]:indptr[k + 1]` of `indices` and `weights`."""

    __module__ = "optread"
    __slots__ = ()
    _ATTRIBUTE = "sos"
    _COUNTED = "sos_type"
    _ITEM = SosSet

    @property
    def names(self) -> Names:
        """Each set's name, or none at all."""
        return Names._of(self._record.names("names"))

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
            own = span(indptr, k)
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

"""Cone constraints."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import final

import numpy as np

from .. import _core
from .._arrays import Floats, Indices, Integers, State
from .._arrays.entries import span
from .._arrays.names import Names
from . import flat
from .collection import Collection, ItemWithArrays, name_at


@dataclass(frozen=True, eq=False, kw_only=True)
class Cone(ItemWithArrays):
    """`x[columns]` lies in a cone of this `kind`."""

    __module__ = "optread._items"

    name: str = ""
    """Its name, or an empty string."""
    kind: str
    """`ZERO`, `QUAD`, `RQUAD`, `PEXP`, `DEXP`, `PPOW` or `DPOW`."""
    parameter: float = 0.0
    """The exponent of a power cone."""
    columns: Integers
    """The members, in the cone's order."""


@final
class Cones(Collection[Cone]):
    """Cone constraints. Cone `k` has the columns `indices[indptr[k]:indptr[k + 1]]`."""

    __module__ = "optread"
    __slots__ = ()
    _ATTRIBUTE = "cones"
    _COUNTED = "kind"
    _ITEM = Cone

    @property
    def names(self) -> Names:
        """Each cone's name, or none at all."""
        return Names._of(self._record.names("names"))

    @property
    def kinds(self) -> list[str]:
        """Each cone's kind, such as `QUAD`."""
        return [_core.CONE_KINDS[code] for code in self._record.codes("kind").tolist()]

    @property
    def parameters(self) -> Floats:
        """Each cone's exponent, which only a power cone uses."""
        return self._record.floats("parameter")

    @property
    def indptr(self) -> Indices:
        """Where each cone's members start, and where the last cone's end."""
        return self._record.indices("indptr")

    @property
    def indices(self) -> Integers:
        """Each member's column."""
        return self._record.integers("indices")

    def _items(self, positions: range) -> Iterator[Cone]:
        names = self._record.names("names")
        codes = self._record.codes("kind")
        parameters, indptr, indices = self.parameters, self.indptr, self.indices
        for k in positions:
            yield Cone(
                name=name_at(names, k),
                kind=_core.CONE_KINDS[codes[k]],
                parameter=float(parameters[k]),
                columns=indices[span(indptr, k)],
            )

    @staticmethod
    def _flatten(items: Sequence[Cone], columns: int) -> State:
        indptr, indices = flat.vectors(items, "columns", np.int32)
        return {
            "names": flat.names(items),
            "kind": flat.kinds(items, _core.CONE_KINDS),
            "parameter": flat.scalars(items, "parameter"),
            "indptr": indptr,
            "indices": indices,
        }

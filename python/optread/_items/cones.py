"""Cone constraints."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, final

import numpy as np

from .. import _core
from .._arrays import Floats, Indices, Integers, State
from .._arrays.names import Names
from .._arrays.sparse import entry_slice
from .._errors import UnsupportedError
from .._support.text import breakdown, number
from . import flat
from .part import ArrayDataclass, Item, Part, name_at

if TYPE_CHECKING:
    from .printer import AlgebraPrinter


@dataclass(frozen=True, eq=False, kw_only=True)
class Cone(ArrayDataclass):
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


class ConeList(Part[Item]):
    """What the cones of columns and those of rows share."""

    __slots__ = ()
    _IN_REPR = True

    @property
    def names(self) -> Names:
        """Each cone's name, or none at all."""
        return self._names()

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

    def _heads(self, positions: range) -> Iterator[tuple[dict[str, Any], slice]]:
        """For each of these cones, the fields that any item has, and where its members are."""
        names = self._record.names("names")
        codes = self._record.codes("kind")
        parameters, indptr = self.parameters, self.indptr
        for k in positions:
            head = {"name": name_at(names, k), "kind": _core.CONE_KINDS[codes[k]], "parameter": float(parameters[k])}
            yield head, entry_slice(indptr, k)

    @staticmethod
    def _flatten_heads(items: Sequence[Any]) -> State:
        return {
            "names": flat.names(items),
            "kind": flat.kinds(items, _core.CONE_KINDS),
            "parameter": flat.scalars(items, "parameter"),
        }

    def _kind_text(self, k: int) -> str:
        kind, parameter = _core.CONE_KINDS[self._record.codes("kind")[k]], self.parameters[k]
        return f"{kind}({number(parameter)})" if parameter else kind

    def _breakdown(self) -> str:
        return breakdown(Counter(self.kinds))

    def _kind_counts(self) -> dict[str, int]:
        counts = np.bincount(self._record.codes("kind"), minlength=len(_core.CONE_KINDS))
        return dict(zip(_core.CONE_KINDS, counts.tolist(), strict=True))

    def _mention(self, k: int) -> str:
        """What a message calls cone `k`."""
        return f"{self._NOUN} {k} ({name_at(self._record.names('names'), k)!r})"

    def _require_proper(self) -> None:
        """Solvers and `violations` need each cone to have a size and an exponent that suit its kind."""
        kinds = np.array(self.kinds, dtype=str)
        sizes = np.diff(self.indptr)
        exponent = self.parameters
        wrong = (sizes < 1) | ((kinds == "RQUAD") & (sizes < 2)) | (np.isin(kinds, ["PEXP", "DEXP"]) & (sizes != 3))
        wrong |= np.isin(kinds, ["PPOW", "DPOW"]) & ((sizes < 2) | (exponent <= 0) | (exponent >= 1))
        if wrong.any():
            k = int(wrong.argmax())
            raise UnsupportedError(f"{self._mention(k)} is no proper {kinds[k]} cone: see its size and parameter")


@final
class Cones(ConeList[Cone]):
    """Cone constraints. Cone `k` has the columns `indices[indptr[k]:indptr[k + 1]]`."""

    __module__ = "optread"
    __slots__ = ()
    _ATTRIBUTE = "cones"
    _ITEM = Cone
    _NOUN = "cone"
    _HEADING = "cones"
    _FEATURE = "CONES", "cone constraints"

    @property
    def indices(self) -> Integers:
        """Each member's column."""
        return self._record.integers("indices")

    def _items(self, positions: range) -> Iterator[Cone]:
        indices = self.indices
        for head, members in self._heads(positions):
            yield Cone(**head, columns=indices[members])

    @staticmethod
    def _flatten(items: Sequence[Cone], columns: int) -> State:
        indptr, indices = flat.vectors(items, "columns", np.int32)
        return ConeList._flatten_heads(items) | {"indptr": indptr, "indices": indices}

    def _algebra(self, k: int, printer: "AlgebraPrinter") -> str:
        return f"({printer.arguments(self[k].columns)}) in {self._kind_text(k)}"

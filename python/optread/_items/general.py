"""General and nonlinear constraints."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import final

import numpy as np

from .. import _core
from .._arrays import Floats, Integers, State
from .._arrays.entries import span
from . import flat
from .collection import Collection, ItemWithArrays, name_at


@dataclass(frozen=True, eq=False, kw_only=True)
class GeneralConstraint(ItemWithArrays):
    """A general or nonlinear constraint. `docs/formats.md` gives each kind's `columns` and `values`."""

    __module__ = "optread._items"

    name: str = ""
    """Its name, or an empty string."""
    kind: str
    """As MPS names it, such as `MAX`, `ABS` or `NL`."""
    columns: Integers
    """Its columns, in file order."""
    values: Floats = field(default_factory=lambda: np.empty(0))
    """Its numbers, in file order."""
    options: Floats = field(default_factory=lambda: np.empty(0))
    """Gurobi's options for approximating a function, if the file gives them."""


@final
class GeneralConstraints(Collection[GeneralConstraint]):
    """Gurobi's general constraints."""

    __module__ = "optread"
    __slots__ = ()
    _ATTRIBUTE = "general_constraints"
    _COUNTED = "kind"
    _ITEM = GeneralConstraint

    def _items(self, positions: range) -> Iterator[GeneralConstraint]:
        record = self._record
        names = record.names("names")
        codes = record.codes("kind")
        indptr, indices = record.indices("indptr"), record.integers("indices")
        value_indptr, values = record.indices("value_indptr"), record.floats("values")
        option_indptr, options = record.indices("option_indptr"), record.floats("options")
        for k in positions:
            yield GeneralConstraint(
                name=name_at(names, k),
                kind=_core.GENERAL_KINDS[codes[k]],
                columns=indices[span(indptr, k)],
                values=values[span(value_indptr, k)],
                options=options[span(option_indptr, k)],
            )

    @staticmethod
    def _flatten(items: Sequence[GeneralConstraint], columns: int) -> State:
        state: State = {"names": flat.names(items), "kind": flat.kinds(items, _core.GENERAL_KINDS)}
        state["indptr"], state["indices"] = flat.vectors(items, "columns", np.int32)
        state["value_indptr"], state["values"] = flat.vectors(items, "values")
        state["option_indptr"], state["options"] = flat.vectors(items, "options")
        return state

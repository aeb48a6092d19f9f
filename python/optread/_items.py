"""The items of a problem's collections, which are built from the flat arrays when asked for."""

import operator
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._core import Blocks, Names, SymmetricMatrix
from ._pickling import Versioned

Floats = NDArray[np.float64]
Columns = NDArray[np.int32]


class _Item(Versioned):
    """Compares arrays by their content."""

    def __eq__(self: Any, other: object) -> bool:
        same = (np.array_equal(getattr(self, own.name), getattr(other, own.name)) for own in fields(self))
        return type(self) is type(other) and all(same)


@dataclass(frozen=True, eq=False, kw_only=True)
class Cone(_Item):
    """`x[columns]` lies in a cone of this `kind`. `parameter` is the exponent of a power cone."""

    name: str = ""
    kind: str
    parameter: float = 0.0
    columns: Columns


@dataclass(frozen=True, eq=False, kw_only=True)
class SosSet(_Item):
    """At most `type` of the `columns` are not zero, and those are neighbours in the order of `weights`."""

    name: str = ""
    type: int
    columns: Columns
    weights: Floats


@dataclass(frozen=True, kw_only=True)
class QuadraticConstraint(Versioned):
    """Row `row` has the term `½ x'Qx` besides its entries in `A`."""

    row: int
    Q: SymmetricMatrix


class Indicator(NamedTuple):
    """Row `row` must hold only when `x[column] == value`."""

    row: int
    column: int
    value: int


Indicator.__module__ = "optread"


@dataclass(frozen=True, eq=False, kw_only=True)
class Objective(_Item):
    """One of several objectives: `offset + c'x`."""

    name: str
    c: Floats
    offset: float = 0.0
    priority: float = 0.0
    weight: float = 1.0
    abs_tol: float = 0.0
    rel_tol: float = 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class PiecewiseObjective(_Item):
    """A term of the objective: the function of `x[column]` through the points `(x[k], y[k])`."""

    column: int
    x: Floats
    y: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class GeneralConstraint(_Item):
    """A general or nonlinear constraint. `docs/formats.md` gives each kind's `columns` and `values`."""

    name: str = ""
    kind: str
    columns: Columns
    values: Floats = field(default_factory=lambda: np.empty(0))
    options: Floats = field(default_factory=lambda: np.empty(0))


@dataclass(frozen=True, kw_only=True)
class Block(Versioned):
    """One block of the semidefinite constraint."""

    size: int
    diagonal: bool
    rank_one: bool
    _blocks: Blocks = field(repr=False)
    _index: int = field(repr=False)

    def matrix(self, i: int) -> SymmetricMatrix:
        """This block of `Aᵢ`, for `i` from 0 to the number of columns."""
        blocks, whole = self._blocks, _entries_of(self._blocks, i)
        own = slice(*(bisect_left(blocks.block, k, whole.start, whole.stop) for k in (self._index, self._index + 1)))
        return SymmetricMatrix._from_state((self.size, (blocks.col[own], blocks.row[own], blocks.data[own])))


def _entries_of(blocks: Blocks, i: int) -> slice:
    if not 0 <= operator.index(i) < len(blocks.indptr) - 1:
        raise IndexError(f"there is no matrix {i}: there are {len(blocks.indptr) - 1}, counted from 0")
    return _span(blocks.indptr, i)


def whole_matrix(blocks: Blocks, i: int) -> SymmetricMatrix:
    own, ends = _entries_of(blocks, i), np.cumsum(blocks.sizes, dtype=np.int64)
    start = (ends - blocks.sizes)[blocks.block[own]]
    return SymmetricMatrix._from_state(
        (int(ends[-1]), (start + blocks.col[own], start + blocks.row[own], blocks.data[own]))
    )


def _span(indptr: NDArray[Any], k: int) -> slice:
    return slice(int(indptr[k]), int(indptr[k + 1]))


class _Maker:
    """Has a method for each class of collection, which builds its item `k`."""

    def __init__(self, collection: Any) -> None:
        self.collection = collection
        self.flat, self.n = collection._state()
        self.names = Names._from_state(self.flat.get("names", {}))
        self.make: Callable[[int], object] = getattr(self, type(collection).__name__)

    def name(self, k: int) -> str:
        return self.names[k] if len(self.names) else ""

    def part(self, key: str, k: int, indptr: str = "indptr") -> Any:
        return self.flat[key][_span(self.flat[indptr], k)]

    def Cones(self, k: int) -> Cone:
        kind, parameter = _core.CONE_KINDS[self.flat["kind"][k]], float(self.flat["parameter"][k])
        return Cone(name=self.name(k), kind=kind, parameter=parameter, columns=self.part("indices", k))

    def SosSets(self, k: int) -> SosSet:
        columns, weights = self.part("indices", k), self.part("weights", k)
        return SosSet(name=self.name(k), type=int(self.flat["sos_type"][k]), columns=columns, weights=weights)

    def QuadraticConstraints(self, k: int) -> QuadraticConstraint:
        lower = (self.part("i", k), self.part("j", k), self.part("data", k))
        return QuadraticConstraint(row=int(self.flat["row"][k]), Q=SymmetricMatrix._from_state((self.n, lower)))

    def Indicators(self, k: int) -> Indicator:
        return Indicator(*(int(self.flat[key][k]) for key in Indicator._fields))

    def Blocks(self, k: int) -> Block:
        size, diagonal, rank_one = (int(self.flat[key][k]) for key in ("sizes", "diagonal", "rank_one"))
        return Block(size=size, diagonal=bool(diagonal), rank_one=bool(rank_one), _blocks=self.collection, _index=k)

    def Objectives(self, k: int) -> Objective:
        c = np.zeros(self.n)
        c[self.part("indices", k)] = self.part("data", k)
        scalars = {key: float(self.flat[key][k]) for key in ("offset", "priority", "weight", "abs_tol", "rel_tol")}
        return Objective(name=self.name(k), c=c, **scalars)

    def PiecewiseObjectives(self, k: int) -> PiecewiseObjective:
        return PiecewiseObjective(column=int(self.flat["column"][k]), x=self.part("x", k), y=self.part("y", k))

    def GeneralConstraints(self, k: int) -> GeneralConstraint:
        values, options = self.part("values", k, "value_indptr"), self.part("options", k, "option_indptr")
        kind = _core.GENERAL_KINDS[self.flat["kind"][k]]
        return GeneralConstraint(
            name=self.name(k), kind=kind, columns=self.part("indices", k), values=values, options=options
        )


def item(collection: Any, key: int | slice) -> object:
    kind = type(collection).__name__
    try:
        chosen = range(len(collection))[key]
    except IndexError:
        raise IndexError(f"{kind} index out of range") from None
    except TypeError:
        raise TypeError(f"{kind} indices must be integers or slices, not {type(key).__name__}") from None
    make = _Maker(collection).make
    return list(map(make, chosen)) if isinstance(chosen, range) else make(chosen)


def iterate(collection: Any) -> Iterator[object]:
    return map(_Maker(collection).make, range(len(collection)))


def iterate_names(names: Names) -> Iterator[str]:
    for start in range(0, len(names), 4096):
        yield from names[start : start + 4096]

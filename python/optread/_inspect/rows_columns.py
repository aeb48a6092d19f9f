"""`Problem.row` and `Problem.column`."""

import operator
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats, Indices
from .._arrays.entries import span
from .._arrays.matrices import SymmetricMatrix
from .._items import Indicator
from .._problem.data import ProblemData
from .._support.text import counted, printable
from .algebra import OPERATIONS, Algebra, indicator_of, nodes_start, quadratic_term
from .terms import LIMIT, Limit, checked, listed, number

_TERMS_BESIDE = 3
"""How many terms a column shows of each row, its own among them."""
_SEARCHED = 20_000
"""With more names than this, looking for a similar one would take seconds."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Row:
    """A row: `lower ≤ values @ x[indices] + ½ x'Qx ≤ upper`. It prints as algebra."""

    __module__ = "optread"

    index: int
    """Its position, from 0."""
    name: str
    """Its name, or else a numbered one."""
    lower: float
    """Its lower bound, or `-inf`."""
    upper: float
    """Its upper bound, or `inf`."""
    indices: Indices
    """The columns of its entries in `A`, rising."""
    values: Floats
    """The coefficients of those columns."""
    Q: SymmetricMatrix | None
    """The matrix of its quadratic term, if it has one."""
    indicator: Indicator | None
    """What switches it, if anything does."""
    _problem: ProblemData = field(repr=False)

    def text(self, limit: int | None = LIMIT) -> str:
        """The row as algebra, with at most `limit` terms. `None` shows all."""
        return printable(named_line(self._problem, "rows", self.index, Algebra(self._problem, checked(limit))))

    def __repr__(self) -> str:
        return self.text()


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Column:
    """A column. It prints as its bounds, and then each objective and constraint that it is in."""

    __module__ = "optread"

    index: int
    """Its position, from 0."""
    name: str
    """Its name, or else a numbered one."""
    lower: float
    """Its lower bound, or `-inf`."""
    upper: float
    """Its upper bound, or `inf`."""
    cost: float
    """Its entry in `c`."""
    integrality: int
    """0 continuous, 1 integer, 2 semi-continuous, 3 semi-integer."""
    indices: Indices
    """The rows of its entries in `A`, rising."""
    values: Floats
    """Its coefficients in those rows."""
    _problem: ProblemData = field(repr=False)

    def text(self, limit: int | None = LIMIT) -> str:
        """The column as algebra, with at most `limit` constraints of each family. `None` shows all."""
        problem, j, limit = self._problem, self.index, checked(limit)
        algebra = Algebra(problem, _TERMS_BESIDE, first=j)
        uses = [*_in_objective(problem, j, algebra), *_in_items(problem, j, algebra, limit)]
        uses += _in_blocks(problem, j, limit)
        return "\n  ".join(map(printable, [named_line(problem, "columns", j, algebra), *uses]))

    def __repr__(self) -> str:
        return self.text()


def row(problem: ProblemData, key: str | SupportsIndex) -> Row:
    i = _position(problem, "rows", key)
    indices, values = problem.A._row(i)
    return Row(
        index=i,
        name=problem._labels("rows")[i],
        lower=float(problem.row_lower[i]),
        upper=float(problem.row_upper[i]),
        indices=indices,
        values=values,
        Q=quadratic_term(problem, i),
        indicator=indicator_of(problem, i),
        _problem=problem,
    )


def column(problem: ProblemData, key: str | SupportsIndex) -> Column:
    j = _position(problem, "columns", key)
    own = span(problem.A.indptr, j)
    return Column(
        index=j,
        name=problem._labels("columns")[j],
        lower=float(problem.col_lower[j]),
        upper=float(problem.col_upper[j]),
        cost=float(problem.c[j]),
        integrality=int(problem.integrality[j]),
        indices=problem.A.indices[own],
        values=problem.A.data[own],
        _problem=problem,
    )


def named_line(problem: ProblemData, part: str, k: int, algebra: Algebra) -> str:
    return f"{problem._labels(part).distinct(k)}: {algebra.line(part, k)}"


def objective_line(problem: ProblemData, algebra: Algebra) -> str:
    return f"{problem._objective_label()}: {algebra.objective()}"


def suggestion(problem: ProblemData, name: str, *parts: str) -> str:
    """The end of a message that `name` was not found."""
    from difflib import get_close_matches

    lists = [problem._labels(part) for part in parts]
    known = [label for labels in lists if labels.count <= _SEARCHED for label in labels.tolist()]
    return "".join(f"; did you mean {close!r}?" for close in get_close_matches(name, known, 1))


def _position(problem: ProblemData, part: str, key: str | SupportsIndex) -> int:
    labels, noun = problem._labels(part), part.removesuffix("s")
    if isinstance(key, str):
        found = labels.find(key)
        if not found:
            raise KeyError(f"no {noun} is named {key!r}{_hint(problem, part, key)}")
        if len(found) > 1:
            positions = listed(map(str, found), len(found), LIMIT)
            raise KeyError(f"{len(found):,} {part} are named {key!r}; give one of their indices: {positions}")
        return found[0]
    if not isinstance(key, SupportsIndex):
        raise TypeError(f"a {noun} is given by its name or index, not by a {type(key).__name__}")
    k = operator.index(key)
    if not -labels.count <= k < labels.count:
        raise IndexError(f"there is no {noun} {k}: the problem has {counted(labels.count, noun)}")
    return k % labels.count


def _hint(problem: ProblemData, part: str, name: str) -> str:
    other = "column" if part == "rows" else "row"
    if problem._labels(f"{other}s").find(name):
        return f", but a {other} is"
    if name == problem._objective_label():
        return "; that is the objective, whose coefficients are c"
    return suggestion(problem, name, part)


def _in_objective(problem: ProblemData, j: int, algebra: Algebra) -> Iterator[str]:
    q = problem.Q
    is_quadratic = q is not None and (q.tril.indptr[j] < q.tril.indptr[j + 1] or j in q.tril.indices)
    if is_quadratic or (problem.c[j] and problem.objective_name not in problem._labels("objectives").names):
        yield objective_line(problem, algebra)
    for k in np.flatnonzero(problem.piecewise_objectives._record.integers("column") == j):
        yield f"{problem._objective_label()}: {algebra.piecewise(int(k))}"


def _in_items(problem: ProblemData, j: int, algebra: Algebra, limit: Limit) -> Iterator[str]:
    families = {
        "objectives": ("objective", _holders(problem.objectives, j)),
        "rows": ("row", _rows_with(problem, j)),
        "cones": ("cone", _holders(problem.cones, j)),
        "sos": ("set", _holders(problem.sos, j)),
        "general_constraints": ("general constraint", _general_constraints_with(problem, j)),
    }
    for part, (noun, positions) in families.items():
        shown = positions[:limit].tolist()
        yield from (named_line(problem, part, k, algebra) for k in shown)
        if len(positions) > len(shown):
            yield f"and {counted(len(positions) - len(shown), f'more {noun}')}"


def _owners(indptr: Indices, chosen: NDArray[np.bool_]) -> NDArray[np.intp]:
    return np.unique(indptr.searchsorted(np.flatnonzero(chosen), "right") - 1)


def _holders(collection: Any, j: int) -> NDArray[np.intp]:
    return _owners(collection._record.indices("indptr"), collection._record.integers("indices") == j)


def _rows_with(problem: ProblemData, j: int) -> NDArray[Any]:
    a, quadratic, indicators = problem.A, problem.quadratic_constraints, problem.indicators
    in_terms = quadratic.rows[_owners(quadratic.indptr, (quadratic.i == j) | (quadratic.j == j))]
    return np.unique(np.concatenate([a.indices[span(a.indptr, j)], in_terms, indicators.row[indicators.column == j]]))


def _general_constraints_with(problem: ProblemData, j: int) -> NDArray[np.intp]:
    """An expression has its columns among the values: the code of a variable, then the column."""
    general = problem.general_constraints
    values = general._record.floats("values")
    variable = OPERATIONS.index("variable")
    found = set(_holders(general, j).tolist())
    for k in _owners(general._record.indices("value_indptr"), (values[:-1] == variable) & (values[1:] == j)).tolist():
        item = general[k]
        start = nodes_start(item.kind)
        if start is not None and j in item.values[start + 1 :: 3][item.values[start::3] == variable]:
            found.add(k)
    return np.array(sorted(found), np.intp)


def _in_blocks(problem: ProblemData, j: int, limit: Limit) -> Iterator[str]:
    blocks = problem.blocks
    if not blocks:
        return
    own = span(blocks.indptr, j + 1)
    used, starts, counts = np.unique(blocks.block[own], return_index=True, return_counts=True)
    for block, start, count in islice(zip(used, starts + own.start, counts, strict=True), limit):
        entries = (f"({blocks.row[k]}, {blocks.col[k]}) {number(blocks.data[k])}" for k in range(start, start + count))
        yield f"block {block}: {listed(entries, count, limit)}"
    if limit is not None and len(used) > limit:
        yield f"and {counted(len(used) - limit, 'more block')}"

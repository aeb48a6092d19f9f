"""`Problem.row` and `Problem.column`."""

import operator
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats, Indices
from .._arrays.matrices import SymmetricMatrix
from .._arrays.sparse import entry_slice
from .._items.indicators import Indicator
from .._items.objectives import Objectives
from .._items.part import Part
from .._problem.data import ProblemData
from .._support.text import DEFAULT_LIMIT, DisplayLimit, counted, listed, printable, validated_limit
from .algebra import ProblemPrinter, indicator_of, quadratic_term

_TERMS_PER_ROW = 3
"""How many terms of each row the text of a column shows. The column's own term is one of them."""
_MAX_NAMES_TO_SUGGEST = 20_000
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

    def text(self, limit: int | None = DEFAULT_LIMIT) -> str:
        """The row as algebra, with at most `limit` terms. `None` shows all."""
        return printable(ProblemPrinter(self._problem, validated_limit(limit)).named_line("rows", self.index))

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

    def text(self, limit: int | None = DEFAULT_LIMIT) -> str:
        """The column as algebra, with at most `limit` constraints of each family. `None` shows all."""
        problem, j, limit = self._problem, self.index, validated_limit(limit)
        printer = ProblemPrinter(problem, _TERMS_PER_ROW, first_column=j)
        uses = [*_in_objective(problem, j, printer), *_in_items(problem, j, printer, limit)]
        uses += [line for part in problem._parts() if part for line in part._column_lines(j, limit)]
        return "\n  ".join(map(printable, [printer.named_line("columns", j), *uses]))

    def __repr__(self) -> str:
        return self.text()


def row(problem: ProblemData, key: str | SupportsIndex) -> Row:
    i = position(problem, "rows", key)
    indices, values = problem.A._row(i)
    return Row(
        index=i,
        name=problem._display_names("rows")[i],
        lower=float(problem.row_lower[i]),
        upper=float(problem.row_upper[i]),
        indices=indices,
        values=values,
        Q=quadratic_term(problem, i),
        indicator=indicator_of(problem, i),
        _problem=problem,
    )


def column(problem: ProblemData, key: str | SupportsIndex) -> Column:
    j = position(problem, "columns", key)
    own = entry_slice(problem.A.indptr, j)
    return Column(
        index=j,
        name=problem._display_names("columns")[j],
        lower=float(problem.col_lower[j]),
        upper=float(problem.col_upper[j]),
        cost=float(problem.c[j]),
        integrality=int(problem.integrality[j]),
        indices=problem.A.indices[own],
        values=problem.A.data[own],
        _problem=problem,
    )


def named_parts(problem: ProblemData) -> list[Part[Any]]:
    """The parts whose items have names, in the order of printing: the objectives, and then the constraints."""
    constraints = [part for part in problem._parts() if part._is_named() and not isinstance(part, Objectives)]
    return [problem.objectives, *constraints]


def suggestion(problem: ProblemData, name: str, *attributes: str) -> str:
    """`; did you mean …?` with the name that is closest to `name`, or an empty string."""
    from difflib import get_close_matches

    lists = [problem._display_names(attribute) for attribute in attributes]
    known = [label for names in lists if names.count <= _MAX_NAMES_TO_SUGGEST for label in names.tolist()]
    return "".join(f"; did you mean {close!r}?" for close in get_close_matches(name, known, 1))


def position(problem: ProblemData, axis: str, key: str | SupportsIndex) -> int:
    names, noun = problem._display_names(axis), axis.removesuffix("s")
    if isinstance(key, str):
        found = names.find(key)
        if not found:
            raise KeyError(f"no {noun} is named {key!r}{_hint(problem, axis, key)}")
        if len(found) > 1:
            positions = listed(map(str, found), len(found), DEFAULT_LIMIT)
            raise KeyError(f"{len(found):,} {axis} are named {key!r}; give one of their indices: {positions}")
        return found[0]
    if not isinstance(key, SupportsIndex):
        raise TypeError(f"a {noun} is given by its name or index, not by a {type(key).__name__}")
    k = operator.index(key)
    if not -names.count <= k < names.count:
        raise IndexError(f"there is no {noun} {k}: the problem has {counted(names.count, noun)}")
    return k % names.count


def _hint(problem: ProblemData, axis: str, name: str) -> str:
    other = "column" if axis == "rows" else "row"
    if problem._display_names(f"{other}s").find(name):
        return f", but a {other} is"
    if name == problem._objective_display_name():
        return "; that is the objective, whose coefficients are c"
    return suggestion(problem, name, axis)


def _in_objective(problem: ProblemData, j: int, printer: ProblemPrinter) -> Iterator[str]:
    q = problem.Q
    is_quadratic = q is not None and (q.tril.indptr[j] < q.tril.indptr[j + 1] or j in q.tril.indices)
    if is_quadratic or (problem.c[j] and problem.objective_name not in problem._display_names("objectives").names):
        yield printer.objective_line()
    for k in problem.piecewise_objectives._items_with_column(j).tolist():
        yield f"{problem._objective_display_name()}: {printer.line('piecewise_objectives', k)}"


def _in_items(problem: ProblemData, j: int, printer: ProblemPrinter, limit: DisplayLimit) -> Iterator[str]:
    objectives, *constraints = (
        (part._ATTRIBUTE, part._NOUN, part._items_with_column(j)) for part in named_parts(problem)
    )
    for attribute, noun, positions in (objectives, ("rows", "row", _rows_with(problem, j)), *constraints):
        shown = positions[:limit].tolist()
        yield from (printer.named_line(attribute, k) for k in shown)
        if len(positions) > len(shown):
            yield f"and {counted(len(positions) - len(shown), f'more {noun}')}"


def _rows_with(problem: ProblemData, j: int) -> NDArray[Any]:
    """The rows that have column `j` in `A`, or in an item that belongs to the row, such as its indicator."""
    rows = [problem.A.indices[entry_slice(problem.A.indptr, j)]]
    for part in filter(len, problem._parts()):
        key_field, holds = part._key_field() or ("", "")
        if holds == "rows":
            rows.append(part._record.integers(key_field)[part._items_with_column(j)])
    return np.unique(np.concatenate(rows))

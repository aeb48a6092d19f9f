"""Each piece of a problem as a line of algebra. Names are raw here: whoever prints a line escapes it."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from .._arrays.matrices import SymmetricMatrix
from .._items import GeneralConstraint, Indicator
from .._problem.data import ProblemData
from .terms import Limit, Term, bounded, listed, number, summed

INTEGRALITY = ("continuous", "integer", "semi-continuous", "semi-integer")
ROW_KINDS = ("ordinary", "lazy", "user cut")
OPERATIONS = (
    *("constant", "variable", "+", "-", "*", "/", "-", "square", "sqrt", "sin", "cos", "tan"),
    *("pow", "exp", "log", "log2", "log10", "logistic", "tanh", "signpow"),
)
"""The nodes of a nonlinear expression, by Gurobi's codes."""


def quadratic_term(problem: ProblemData, i: int) -> SymmetricMatrix | None:
    quadratic = problem.quadratic_constraints
    k = int(quadratic.rows.searchsorted(np.int32(i)))
    return quadratic[k].Q if k < len(quadratic) and quadratic.rows[k] == i else None


def indicator_of(problem: ProblemData, i: int) -> Indicator | None:
    found = np.flatnonzero(problem.indicators.row == i)
    return problem.indicators[int(found[0])] if len(found) else None


def nodes_start(kind: str) -> int | None:
    """Where the nodes of an expression start among a general constraint's values, if it has any."""
    return {"NL": 0, "NLCONS": 2}.get(kind)


class Algebra:
    """Each method gives an item's line without its name. The terms of the column `first` lead every sum."""

    def __init__(self, problem: ProblemData, limit: Limit, first: int | None = None) -> None:
        self._problem = problem
        self._limit = limit
        self._first = first
        self._columns = problem._labels("columns")

    def line(self, part: str, k: int) -> str:
        """Item `k` of the rows, the columns, or a collection."""
        lines = {
            "rows": self.row,
            "columns": self.column,
            "cones": self.cone,
            "sos": self.sos,
            "indicators": self.indicator,
            "blocks": self.block,
            "objectives": self.listed_objective,
            "piecewise_objectives": self.piecewise,
            "general_constraints": self.general,
        }
        return lines[part](k)

    def objective(self) -> str:
        p = self._problem
        used = np.flatnonzero(p.c)
        pieces = " + piecewise terms" if p.piecewise_objectives else ""
        return f"{p.sense} {self._sum(used, p.c[used], p.Q, p.offset)}{pieces}"

    def listed_objective(self, k: int) -> str:
        item = self._problem.objectives[k]
        used = np.flatnonzero(item.c)
        terms = self._sum(used, item.c[used], None, item.offset)
        return f"{self._problem.sense} {terms}, priority {number(item.priority)}, weight {number(item.weight)}"

    def row(self, i: int) -> str:
        p = self._problem
        text = bounded(self._sum(*p.A._row(i), quadratic_term(p, i)), p.row_lower[i], p.row_upper[i])
        if switch := indicator_of(p, i):
            text = f"{self._columns[switch.column]} = {switch.value} -> {text}"
        return f"{text}, {ROW_KINDS[p.row_kind[i]]}" if p.row_kind[i] else text

    def column(self, j: int) -> str:
        p = self._problem
        return f"{INTEGRALITY[p.integrality[j]]}, {bounded(self._columns[j], p.col_lower[j], p.col_upper[j])}"

    def indicator(self, k: int) -> str:
        switch = self._problem.indicators[k]
        return f"if {self._columns[switch.column]} = {switch.value}"

    def cone(self, k: int) -> str:
        cone = self._problem.cones[k]
        parameter = f"({number(cone.parameter)})" if cone.parameter else ""
        return f"({self._arguments(cone.columns)}) in {cone.kind}{parameter}"

    def sos(self, k: int) -> str:
        sos = self._problem.sos[k]
        members = (f"{self._columns[j]}:{number(weight)}" for j, weight in zip(sos.columns, sos.weights, strict=True))
        return f"SOS{sos.type}({listed(members, len(sos.columns), self._limit)})"

    def block(self, k: int) -> str:
        block = self._problem.blocks[k]
        return f"{block.size} x {block.size}{', diagonal' * block.diagonal}{', rank one' * block.rank_one}"

    def piecewise(self, k: int) -> str:
        term = self._problem.piecewise_objectives[k]
        return f"PWL({self._columns[term.column]}) through {self._points(term.x, term.y)}"

    def general(self, k: int) -> str:
        item = self._problem.general_constraints[k]
        options = f", options {' '.join(map(number, item.options))}" if len(item.options) else ""
        return self._equation(item) + options

    def _equation(self, item: GeneralConstraint) -> str:
        kind, columns, values = item.kind, item.columns, item.values
        if kind == "NLCONS":
            return bounded(self._expression(values[2:]), values[0], values[1])
        if kind == "NL":
            return f"{self._columns[columns[0]]} = {self._expression(values)}"
        if kind in ("MAX", "MIN", "AND", "OR", "ABS"):
            return f"{self._columns[columns[0]]} = {kind}({self._arguments(columns[1:], values)})"
        if kind == "NORM":
            return f"{self._columns[columns[0]]} = NORM_{number(values[0])}({self._arguments(columns[1:])})"
        # The functions of one column have their result last.
        x, y = (self._columns[j] for j in columns)
        if kind == "PWL":
            return f"{y} = PWL({x}) through {self._points(values[::2], values[1::2])}"
        if kind == "POLY":
            terms = ((factor, f"{x}^{number(power)}" if power else "") for power, factor in values.reshape(-1, 2))
            return f"{y} = {summed(terms, len(values) // 2, self._limit)}"
        return f"{y} = {kind}({self._arguments(columns[:1], values)})"

    def _expression(self, values: Floats) -> str:
        """Children follow their parent, so going backwards needs no recursion, however deep the tree."""
        nodes = values.reshape(-1, 3)
        shown = nodes if self._limit is None else nodes[: 3 * self._limit]
        children: dict[float, list[str]] = {parent: ["..."] for parent in np.unique(nodes[len(shown) :, 2]).tolist()}
        text = ""
        for k, (code, data, parent) in reversed(list(enumerate(shown.tolist()))):
            text = self._node(OPERATIONS[int(code)], data, children.pop(k, [])[::-1])
            children.setdefault(parent, []).append(text)
        return text

    def _node(self, operation: str, data: float, operands: list[str]) -> str:
        if operation == "constant":
            return number(data)
        if operation == "variable":
            return self._columns[int(data)]
        if not operation.isalnum() and len(operands) > 1:
            return f"({f' {operation} '.join(operands)})"
        return f"{operation}({', '.join(operands)})"

    def _arguments(self, columns: NDArray[Any], constants: Floats | tuple[()] = ()) -> str:
        texts = chain((self._columns[j] for j in columns), map(number, constants))
        return listed(texts, len(columns) + len(constants), self._limit)

    def _points(self, xs: Floats, ys: Floats) -> str:
        return listed((f"({number(x)}, {number(y)})" for x, y in zip(xs, ys, strict=True)), len(xs), self._limit)

    def _sum(self, columns: NDArray[Any], values: Floats, q: SymmetricMatrix | None, constant: float = 0) -> str:
        i, j, data = (columns[:0], columns[:0], values[:0]) if q is None else q.entries()

        def terms(linear: NDArray[np.bool_], quadratic: NDArray[np.bool_]) -> Iterator[Term]:
            for k in np.flatnonzero(linear):
                yield values[k], self._columns[columns[k]]
            # The matrix carries a half, which the mirror image makes up for off the diagonal.
            for k in np.flatnonzero(quadratic):
                left, right = self._columns[j[k]], self._columns[i[k]]
                yield (data[k] / 2, f"{left}^2") if i[k] == j[k] else (data[k], f"{left} * {right}")

        first = -1 if self._first is None else self._first
        linear, quadratic = columns == first, (i == first) | (j == first)
        every = chain(terms(linear, quadratic), terms(~linear, ~quadratic), [(constant, "")] if constant else [])
        return summed(every, len(values) + len(data) + bool(constant), self._limit)

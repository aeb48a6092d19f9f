"""Each piece of a problem as a line of algebra. Whoever prints a line must escape it with `printable`."""

import numpy as np

from .._arrays.matrices import SymmetricMatrix
from .._items.indicators import Indicator
from .._items.printer import Printer
from .._problem.data import ProblemData
from .._support.text import Limit

INTEGRALITY = ("continuous", "integer", "semi-continuous", "semi-integer")
ROW_KINDS = ("ordinary", "lazy", "user cut")


def quadratic_term(problem: ProblemData, i: int) -> SymmetricMatrix | None:
    quadratic = problem.quadratic_constraints
    k = int(quadratic.rows.searchsorted(np.int32(i)))
    return quadratic[k].Q if k < len(quadratic) and quadratic.rows[k] == i else None


def indicator_of(problem: ProblemData, i: int) -> Indicator | None:
    found = np.flatnonzero(problem.indicators.row == i)
    return problem.indicators[int(found[0])] if len(found) else None


class Algebra:
    """The objective, the rows, the columns and the items of one problem, each as a line of algebra."""

    def __init__(self, problem: ProblemData, limit: Limit, first_column: int = -1) -> None:
        self._problem = problem
        self._printer = Printer(problem._labels("rows"), problem._labels("columns"), problem.sense, limit, first_column)

    def line(self, attribute: str, k: int) -> str:
        """Item `k` of `"rows"`, of `"columns"` or of a part, without its name."""
        if attribute == "rows":
            return self._row(k)
        if attribute == "columns":
            return self._column(k)
        return self._problem._part(attribute)._algebra(k, self._printer)

    def named_line(self, attribute: str, k: int) -> str:
        return f"{self._problem._labels(attribute).distinct(k)}: {self.line(attribute, k)}"

    def objective_line(self) -> str:
        p = self._problem
        used = np.flatnonzero(p.c)
        pieces = " + piecewise terms" if p.piecewise_objectives else ""
        return f"{p._objective_label()}: {p.sense} {self._printer.function(used, p.c[used], p.Q, p.offset)}{pieces}"

    def _row(self, i: int) -> str:
        p, printer = self._problem, self._printer
        text = printer.bounded(printer.function(*p.A._row(i), quadratic_term(p, i)), p.row_lower[i], p.row_upper[i])
        if indicator := indicator_of(p, i):
            text = f"{printer.columns[indicator.column]} = {indicator.value} -> {text}"
        return f"{text}, {ROW_KINDS[p.row_kind[i]]}" if p.row_kind[i] else text

    def _column(self, j: int) -> str:
        p, printer = self._problem, self._printer
        return f"{INTEGRALITY[p.integrality[j]]}, {printer.bounded(printer.columns[j], p.col_lower[j], p.col_upper[j])}"

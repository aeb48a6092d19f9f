"""Each piece of a problem as a line of algebra. Whoever prints a line must escape it with `printable`."""

import numpy as np

from .._arrays.matrices import SymmetricMatrix
from .._items.indicators import Indicator
from .._items.printer import AlgebraPrinter
from .._problem.data import ProblemData
from .._support.text import DisplayLimit

INTEGRALITY_NAMES = ("continuous", "integer", "semi-continuous", "semi-integer")
ROW_KIND_NAMES = ("ordinary", "lazy", "user cut")


def quadratic_term(problem: ProblemData, i: int) -> SymmetricMatrix | None:
    quadratic = problem.quadratic_constraints
    k = int(quadratic.rows.searchsorted(np.int32(i)))
    return quadratic[k].Q if k < len(quadratic) and quadratic.rows[k] == i else None


def indicator_of(problem: ProblemData, i: int) -> Indicator | None:
    found = np.flatnonzero(problem.indicators.row == i)
    return problem.indicators[int(found[0])] if len(found) else None


class ProblemPrinter:
    """The objective, the rows, the columns and the items of one problem, each as a line of algebra."""

    def __init__(self, problem: ProblemData, limit: DisplayLimit, first_column: int = -1) -> None:
        self._problem = problem
        rows, columns = problem._display_names("rows"), problem._display_names("columns")
        self._printer = AlgebraPrinter(rows, columns, problem.sense, limit, first_column)

    def line(self, attribute: str, k: int) -> str:
        """Item `k` of `"rows"`, of `"columns"` or of a part, without its name."""
        if attribute == "rows":
            return self._row(k)
        if attribute == "columns":
            return self._column(k)
        return self._problem._part(attribute)._algebra(k, self._printer)

    def named_line(self, attribute: str, k: int) -> str:
        return f"{self._problem._display_names(attribute).unambiguous(k)}: {self.line(attribute, k)}"

    def objective_line(self) -> str:
        p = self._problem
        used = np.flatnonzero(p.c)
        terms = self._printer.function(used, p.c[used], p.Q, p.offset)
        pieces = " + piecewise terms" if p.piecewise_objectives else ""
        return f"{p._objective_display_name()}: {p.sense} {terms}{pieces}"

    def _row(self, i: int) -> str:
        p, printer = self._problem, self._printer
        if member := p.row_cones._member(i):
            text = self._member_of_cone(i, *member)
        else:
            terms = printer.function(*p.A._row(i), quadratic_term(p, i))
            text = printer.bounded(terms, p.row_lower[i], p.row_upper[i])
        if indicator := indicator_of(p, i):
            text = f"{printer.columns[indicator.column]} = {indicator.value} -> {text}"
        return f"{text}, {ROW_KIND_NAMES[p.row_kind[i]]}" if p.row_kind[i] else text

    def _member_of_cone(self, i: int, k: int, entry: int) -> str:
        p, cones = self._problem, self._problem.row_cones
        terms = self._printer.function(*p.A._row(i), None, cones.offsets[entry])
        name = p._display_names("row_cones").unambiguous(k)
        return f"{terms}, member {entry - cones.indptr[k]} of the {cones._kind_text(k)} cone {name}"

    def _column(self, j: int) -> str:
        p, printer = self._problem, self._printer
        bounds = printer.bounded(printer.columns[j], p.col_lower[j], p.col_upper[j])
        return f"{INTEGRALITY_NAMES[p.integrality[j]]}, {bounds}"

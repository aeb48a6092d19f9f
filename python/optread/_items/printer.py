"""`AlgebraPrinter`: sums, lists and bounds as algebra, with the names of one problem."""

import math
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from .._arrays.display_names import DisplayNames
from .._arrays.matrices import SymmetricMatrix
from .._support.arguments import Sense
from .._support.text import DisplayLimit, listed, number

Term = tuple[float, str]
"""A coefficient and what it multiplies, which is empty for a constant."""


class AlgebraPrinter:
    """Names are not escaped here. Whoever prints the text must pass it through `printable`."""

    def __init__(
        self, rows: DisplayNames, columns: DisplayNames, sense: Sense, limit: DisplayLimit, first_column: int = -1
    ) -> None:
        """The terms of `first_column` come first in every sum, so that the `limit` does not cut them off."""
        self.rows = rows
        self.columns = columns
        self.sense = sense
        self.limit = limit
        self._first_column = first_column

    def arguments(self, columns: NDArray[Any], constants: Floats | tuple[()] = ()) -> str:
        texts = chain((self.columns[j] for j in columns), map(number, constants))
        return listed(texts, len(columns) + len(constants), self.limit)

    def shifted_row(self, i: int, offset: float) -> str:
        return f"{self.rows[i]} {_signed(offset, '')}" if offset else self.rows[i]

    def points(self, xs: Floats, ys: Floats) -> str:
        return listed((f"({number(x)}, {number(y)})" for x, y in zip(xs, ys, strict=True)), len(xs), self.limit)

    def function(self, columns: NDArray[Any], values: Floats, q: SymmetricMatrix | None, constant: float = 0) -> str:
        """`values @ x[columns] + ½ x'qx + constant`."""
        i, j, data = (columns[:0], columns[:0], values[:0]) if q is None else q.entries()

        def terms(linear: NDArray[np.bool_], quadratic: NDArray[np.bool_]) -> Iterator[Term]:
            for k in np.flatnonzero(linear):
                yield values[k], self.columns[columns[k]]
            # An entry off the diagonal occurs twice in the full matrix, which cancels the ½.
            for k in np.flatnonzero(quadratic):
                left, right = self.columns[j[k]], self.columns[i[k]]
                yield (data[k] / 2, f"{left}^2") if i[k] == j[k] else (data[k], f"{left} * {right}")

        first = self._first_column
        linear, quadratic = columns == first, (i == first) | (j == first)
        every = chain(terms(linear, quadratic), terms(~linear, ~quadratic), [(constant, "")] if constant else [])
        return self.sum(every, len(values) + len(data) + bool(constant))

    def sum(self, terms: Iterable[Term], count: int) -> str:
        """Such as `2 x - y + ... (5 more)`. There are `count` terms, but only those shown are taken from `terms`."""
        pieces = [_signed(*term) for term in islice(terms, self.limit)]
        if count > len(pieces):
            pieces.append(f"+ ... ({count - len(pieces):,} more)")
        text = " ".join(pieces) or "+ 0"
        return text[2:] if text[0] == "+" else f"-{text[2:]}"

    @staticmethod
    def bounded(text: str, lower: float, upper: float) -> str:
        if lower == upper:
            return f"{text} = {number(lower)}"
        if lower == -math.inf:
            return f"{text} free" if upper == math.inf else f"{text} <= {number(upper)}"
        if upper == math.inf:
            return f"{text} >= {number(lower)}"
        return f"{number(lower)} <= {text} <= {number(upper)}"


def _signed(coefficient: float, factor: str) -> str:
    sign = "-" if coefficient < 0 else "+"
    if not factor:
        return f"{sign} {number(abs(coefficient))}"
    return f"{sign} {factor}" if abs(coefficient) == 1 else f"{sign} {number(abs(coefficient))} {factor}"

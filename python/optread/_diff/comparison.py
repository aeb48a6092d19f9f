"""Two problems, with their rows and columns paired."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays.entries import owners
from .._inspect.algebra import Algebra
from .._items.part import Part
from .._problem.data import ProblemData
from .._support.text import Limit
from .hashing import Hashes, mixed
from .matching import ByName, Keys, Matching
from .report import Facts, Group, Value

Namer = Callable[[int, int], str]
"""From a side, 0 for the old problem and 1 for the new, and a position there, to a name."""


class Tolerance(NamedTuple):
    relative: float = 0.0
    absolute: float = 0.0

    def exceeded(self, old: NDArray[Any], new: NDArray[Any]) -> NDArray[np.intp]:
        """Where the two differ. Only real numbers have a tolerance, and an infinity agrees only with itself."""
        unequal = np.flatnonzero(old != new)
        if old.dtype.kind != "f" or not (self.relative or self.absolute):
            return unequal
        old, new = old[unequal], new[unequal]
        with np.errstate(all="ignore"):
            gap = np.abs(old - new)
            close = np.isfinite(gap) & (gap <= self.absolute + self.relative * np.maximum(np.abs(old), np.abs(new)))
        far: NDArray[np.intp] = unequal[~close]
        return far


class Comparison:
    def __init__(self, old: ProblemData, new: ProblemData, tolerance: Tolerance) -> None:
        self.problems = old, new
        self.tolerance = tolerance
        self.columns = self.by_name("columns")
        self.rows = self.by_name("rows", self._row_contents)

    def by_name(self, part: str, content: Callable[[], Keys] | None = None) -> ByName:
        return ByName(self.problems[0]._labels(part), self.problems[1]._labels(part), content)

    def parts(self, attribute: str) -> list[Part[Any]]:
        return [problem._part(attribute) for problem in self.problems]

    def matching_of(self, axis: str) -> ByName:
        return self.rows if axis == "rows" else self.columns

    def renumbered(self, side: int, axis: str, indices: NDArray[Any]) -> NDArray[Any]:
        """Indices of one side's `"rows"` or `"columns"`, in the old problem's numbering."""
        return self.matching_of(axis).as_old[indices] if side else indices

    def line(self, side: int, part: str, k: int, limit: Limit) -> str:
        return Algebra(self.problems[side], limit).line(part, k)

    def heading(self) -> Iterator[Group]:
        old, new = self.problems
        if old.name != new.name:
            yield _single("name", old.name, new.name)
        if old.objective_name != new.objective_name and old._objective_label() != new._objective_label():
            yield _single("objective_name", old.objective_name, new.objective_name)
        if old.sense != new.sense:
            yield _single("sense", old.sense, new.sense)
        if len(self.tolerance.exceeded(np.array([old.offset]), np.array([new.offset]))):
            yield _single("offset", old.offset, new.offset)

    def members(self, part: str, matching: ByName) -> Iterator[Group]:
        """The items that were removed, added or renamed."""
        yield from self.unpaired(part, matching, matching.name)
        renamed = matching.renamed()

        def names(k: int, _: Limit) -> Facts:
            return (), matching.name(0, int(matching.old[renamed[k]])), matching.name(1, int(matching.new[renamed[k]]))

        attribute = {"rows": "row_names", "columns": "col_names"}.get(part, f"{part}.names")
        yield Group(attribute, "changed", len(renamed), names)

    def unpaired(self, part: str, matching: Matching, name: Namer) -> Iterator[Group]:
        def removed(k: int, limit: Limit) -> Facts:
            i = int(matching.removed[k])
            return (name(0, i),), self.line(0, part, i, limit), None

        def added(k: int, limit: Limit) -> Facts:
            j = int(matching.added[k])
            return (name(1, j),), None, self.line(1, part, j, limit)

        yield Group(part, "removed", len(matching.removed), removed)
        yield Group(part, "added", len(matching.added), added)

    def _row_contents(self) -> Keys:
        return self._row_content(0), self._row_content(1)

    def _row_content(self, side: int) -> Hashes:
        """A hash of each row. Its entries' hashes are added up, so their order does not count."""
        p = self.problems[side]
        a, quadratic, indicators = p.A, p.quadratic_constraints, p.indicators
        content = mixed(mixed(p.row_kind + 4 * p.lazy_level, p.row_lower), p.row_upper)
        # A column that only one problem has is reported by itself, and should not part its rows from their partners.
        columns = self.columns.shared[side][owners(a.indptr)]
        np.add.at(content, a.indices, mixed(columns, a.data) * (columns >= 0))
        i, j = self.renumbered(side, "columns", quadratic.i), self.renumbered(side, "columns", quadratic.j)
        terms = mixed(mixed(np.maximum(i, j), np.minimum(i, j)), quadratic.data)
        np.add.at(content, quadratic.rows[owners(quadratic.indptr)], terms)
        content[indicators.row] += mixed(self.renumbered(side, "columns", indicators.column), indicators.value + 1)
        return content


def _single(part: str, old: Value, new: Value) -> Group:
    return Group(part, "changed", 1, lambda *_: ((), old, new))

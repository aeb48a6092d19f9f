"""Two problems, with their rows and columns paired."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays.sparse import entry_owners
from .._inspect.algebra import ProblemPrinter
from .._items.part import Part
from .._problem.data import ProblemData
from .._support.text import DisplayLimit
from .hashing import Hashes, combine_hashes
from .matching import KeyPair, Matching, NameMatching
from .report import ChangeDetails, ChangeGroup, ChangeValue

NameLookup = Callable[[int, int], str]
"""Takes a side (0 for the old problem, 1 for the new) and an item's position there, and returns its name."""


class Tolerance(NamedTuple):
    relative: float = 0.0
    absolute: float = 0.0

    def mismatches(self, old: NDArray[Any], new: NDArray[Any]) -> NDArray[np.intp]:
        """The positions at which the two differ. Integers must be equal, and an infinity agrees only with itself."""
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
    def __init__(self, old: ProblemData, new: ProblemData, tolerance: Tolerance, *, follow_take: bool) -> None:
        """`follow_take` pairs rows and columns by where they were before `take`, where their names cannot tell."""
        self.problems = old, new
        self.tolerance = tolerance
        self._follow_take = follow_take
        self.columns = self.match_by_name("columns")
        self.rows = self.match_by_name("rows", self._row_contents)

    def match_by_name(self, attribute: str, content: Callable[[], KeyPair] | None = None) -> NameMatching:
        old, new = (problem._display_names(attribute) for problem in self.problems)
        old_former, new_former = (problem._former_positions.get(attribute) for problem in self.problems)
        if not self._follow_take or (old_former is None and new_former is None):
            return NameMatching(old, new, content)
        former = (
            np.arange(old.count) if old_former is None else old_former,
            np.arange(new.count) if new_former is None else new_former,
        )
        return NameMatching(old, new, content, former)

    def parts(self, attribute: str) -> list[Part[Any]]:
        return [problem._part(attribute) for problem in self.problems]

    def matching_of(self, axis: str) -> NameMatching:
        return self.rows if axis == "rows" else self.columns

    def renumbered(self, side: int, axis: str, indices: NDArray[Any]) -> NDArray[Any]:
        """Indices of one side's `"rows"` or `"columns"`, in the old problem's numbering."""
        return self.matching_of(axis).old_index[indices] if side else indices

    def line(self, side: int, attribute: str, k: int, limit: DisplayLimit) -> str:
        return ProblemPrinter(self.problems[side], limit).line(attribute, k)

    def scalar_changes(self) -> Iterator[ChangeGroup]:
        old, new = self.problems
        if old.name != new.name:
            yield _scalar_change("name", old.name, new.name)
        if old.objective_name != new.objective_name and old._objective_display_name() != new._objective_display_name():
            yield _scalar_change("objective_name", old.objective_name, new.objective_name)
        if old.sense != new.sense:
            yield _scalar_change("sense", old.sense, new.sense)
        if len(self.tolerance.mismatches(np.array([old.offset]), np.array([new.offset]))):
            yield _scalar_change("offset", old.offset, new.offset)

    def membership_changes(self, attribute: str, matching: NameMatching) -> Iterator[ChangeGroup]:
        """The items that were removed, added or renamed."""
        yield from self.added_and_removed(attribute, matching, matching.name)
        renamed = matching.renamed()

        def names(k: int, _: DisplayLimit) -> ChangeDetails:
            return (), matching.name(0, int(matching.old[renamed[k]])), matching.name(1, int(matching.new[renamed[k]]))

        attribute = {"rows": "row_names", "columns": "col_names"}.get(attribute, f"{attribute}.names")
        yield ChangeGroup(attribute, "changed", len(renamed), names)

    def added_and_removed(self, attribute: str, matching: Matching, name: NameLookup) -> Iterator[ChangeGroup]:
        def removed(k: int, limit: DisplayLimit) -> ChangeDetails:
            i = int(matching.removed[k])
            return (name(0, i),), self.line(0, attribute, i, limit), None

        def added(k: int, limit: DisplayLimit) -> ChangeDetails:
            j = int(matching.added[k])
            return (name(1, j),), None, self.line(1, attribute, j, limit)

        yield ChangeGroup(attribute, "removed", len(matching.removed), removed)
        yield ChangeGroup(attribute, "added", len(matching.added), added)

    def _row_contents(self) -> KeyPair:
        return self._row_content(0), self._row_content(1)

    def _row_content(self, side: int) -> Hashes:
        """A hash of each row. Its entries' hashes are added up, so their order does not count."""
        p = self.problems[side]
        a, quadratic, indicators = p.A, p.quadratic_constraints, p.indicators
        content = combine_hashes(combine_hashes(p.row_kind + 4 * p.lazy_level, p.row_lower), p.row_upper)
        # Leave out columns that only one problem has, or the rows that contain them would not find their partners.
        columns = self.columns.common_index[side][entry_owners(a.indptr)]
        np.add.at(content, a.indices, combine_hashes(columns, a.data) * (columns >= 0))
        i, j = self.renumbered(side, "columns", quadratic.i), self.renumbered(side, "columns", quadratic.j)
        terms = combine_hashes(combine_hashes(np.maximum(i, j), np.minimum(i, j)), quadratic.data)
        np.add.at(content, quadratic.rows[entry_owners(quadratic.indptr)], terms)
        switches = self.renumbered(side, "columns", indicators.column)
        content[indicators.row] += combine_hashes(switches, indicators.value + 1)
        cones = p.row_cones
        rank = np.arange(len(cones.indices)) - cones.indptr[entry_owners(cones.indptr)]
        content[cones.indices] += combine_hashes(rank + 1, cones.offsets)
        return content


def _scalar_change(attribute: str, old: ChangeValue, new: ChangeValue) -> ChangeGroup:
    return ChangeGroup(attribute, "changed", 1, lambda *_: ((), old, new))

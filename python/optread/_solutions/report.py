"""What `Problem.violations` returns."""

from collections.abc import Iterator
from dataclasses import dataclass

from .._support.text import printable

_LONGEST_NAME = 80


@dataclass(frozen=True, kw_only=True)
class Violation:
    """The constraint of one family that a point misses most."""

    __module__ = "optread"

    family: str
    """The attribute of `Violations` that holds it, such as `rows`."""
    amount: float
    """Absolute and never negative. It is `inf` where a value is not a finite number."""
    index: int | None
    """The position of the row, column, cone, set, block or general constraint. `None` if the amount is 0."""
    name: str
    """The name at that position, or an empty string."""
    place: str
    """The same for people, such as `row cap`, and safe to print. Empty if the amount is 0."""

    def __str__(self) -> str:
        return f"{self.amount:.3g} at {self.place}" if self.place else "0"


@dataclass(frozen=True, kw_only=True, repr=False)
class Violations:
    """The worst `Violation` of each family, or `None` where the problem has no such constraint.

    A loop gives those that are not `None`. Compare `max` with a tolerance: the object is false only if that is 0.
    """

    __module__ = "optread"

    rows: Violation | None = None
    """The bounds of the rows, with their quadratic terms. Rows that have an indicator are not among them."""
    bounds: Violation | None = None
    """The bounds of the columns. A semi-continuous column may also be 0."""
    integrality: Violation | None = None
    """The distance of integer and semi-integer columns from a whole number."""
    indicators: Violation | None = None
    """The rows that their indicator switches on. `index` is the row."""
    sos: Violation | None = None
    """The largest member of a set that would have to be 0."""
    cones: Violation | None = None
    """How far the leading members would have to move to enter the cone."""
    row_cones: Violation | None = None
    """The same for the cones of rows."""
    blocks: Violation | None = None
    """A block's lowest eigenvalue, negated. For a rank-one block, also its second largest."""
    general_constraints: Violation | None = None
    """The difference between a result and its function's value."""

    @property
    def max(self) -> float:
        """The largest amount of all families."""
        return max((found.amount for found in self), default=0.0)

    def __iter__(self) -> Iterator[Violation]:
        return (found for found in vars(self).values() if found is not None)

    def __bool__(self) -> bool:
        return self.max > 0

    def __str__(self) -> str:
        lines = [(found.family.replace("_", " "), str(found)) for found in self]
        lines.append(("max", f"{self.max:.3g}"))
        width = max(len(label) for label, _ in lines)
        return "\n".join(f"{label:{width}}  {text}" for label, text in lines)

    def __repr__(self) -> str:
        missed = ", ".join(f"{found.family} {found}" for found in self if found.amount)
        return f"<Violations: {missed or 'none'}>"


def place(noun: str, index: int, name: str) -> str:
    if not name:
        return f"{noun} #{index}"
    return f"{noun} {printable(name[:_LONGEST_NAME])}{'…' if len(name) > _LONGEST_NAME else ''}"

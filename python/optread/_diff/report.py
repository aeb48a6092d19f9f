"""`Diff` and `Change`."""

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Literal, NamedTuple, Self, final

from .._support.text import DEFAULT_LIMIT, DisplayLimit, number, printable, validated_limit

ChangeKind = Literal["added"] | Literal["removed", "changed"]
ChangeValue = float | str | None
ChangeDetails = tuple[tuple[str, ...], ChangeValue, ChangeValue]
"""The `place`, `old` and `new` of a change."""

_SIGNS = {"added": "+", "removed": "-", "changed": "~"}


class Change(NamedTuple):
    """One difference between two problems."""

    part: str
    """`rows`, `columns`, or an attribute of `Problem` such as `A`, `row_upper` or `sos.weights`."""
    kind: ChangeKind
    """`added`, `removed` or `changed`."""
    place: tuple[str, ...]
    """The names that lead to it, such as a row's and a column's."""
    old: ChangeValue
    """A number, a word, an item as algebra, or `None` if it was added."""
    new: ChangeValue
    """Likewise, or `None` if it was removed."""


class ChangeGroup(NamedTuple):
    """The changes of one kind in one part. `details(k, limit)` formats change `k` only when it is needed."""

    part: str
    kind: ChangeKind
    size: int
    details: Callable[[int, DisplayLimit], ChangeDetails]

    def changes(self, limit: DisplayLimit) -> Iterator[Change]:
        for k in range(self.size)[:limit]:
            yield Change(self.part, self.kind, *self.details(k, limit))


@final
class Diff:
    """What `diff` found. It is false if the problems agree, and a loop over it gives each `Change`."""

    __module__ = "optread"
    __slots__ = ("_groups",)
    _groups: list[ChangeGroup]

    def __new__(cls, *args: object, **keywords: object) -> Self:
        raise TypeError("cannot create 'optread.Diff' instances; use optread.diff()")

    @classmethod
    def _of(cls, groups: list[ChangeGroup]) -> Self:
        self = object.__new__(cls)
        self._groups = groups
        return self

    def __len__(self) -> int:
        return sum(group.size for group in self._groups)

    def __iter__(self) -> Iterator[Change]:
        for group in self._groups:
            yield from group.changes(None)

    def __repr__(self) -> str:
        return self.text()

    @property
    def counts(self) -> dict[str, dict[str, int]]:
        """For each part that differs, how many changes it has of each kind."""
        counts: dict[str, dict[str, int]] = {}
        for group in self._groups:
            counts.setdefault(group.part, {})[group.kind] = group.size
        return counts

    def text(self, limit: int | None = DEFAULT_LIMIT) -> str:
        """The report, with at most `limit` changes of a kind in each part, and terms in each. `None` shows all."""
        return "\n".join(self._lines(validated_limit(limit))) or "no differences"

    def _lines(self, limit: DisplayLimit) -> Iterator[str]:
        for part, same_part in groupby(self._groups, lambda group: group.part):
            groups = list(same_part)
            yield f"{part}: {', '.join(f'{group.size:,} {group.kind}' for group in groups)}"
            for group in groups:
                yield from (f"  {printable(_line(change))}" for change in group.changes(limit))
                if limit is not None and group.size > limit:
                    yield f"  {_SIGNS[group.kind]} and {group.size - limit:,} more"


def _line(change: Change) -> str:
    values = [value for value in (change.old, change.new) if value is not None]
    texts = [(value or "''") if isinstance(value, str) else number(value) for value in values]
    place = f"{', '.join(change.place)}: " if change.place else ""
    return f"{_SIGNS[change.kind]} {place}{' => '.join(texts)}"


Change.__module__ = "optread"

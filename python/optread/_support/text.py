"""Text for people to read."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice

from .arguments import at_least

DisplayLimit = int | None
"""The most terms or lines to show. `None` shows all."""
DEFAULT_LIMIT = 10
"""The limit, unless the user gives another."""


def printable(text: str) -> str:
    """`text` with control characters and the like escaped, so that it cannot steer a terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def counted(count: int, noun: str) -> str:
    """Such as `1 row` and `1,024 rows`."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def validated_limit(limit: DisplayLimit) -> DisplayLimit:
    return None if limit is None else at_least(1, "limit", limit)


def number(value: float) -> str:
    """The shortest text that reads back as `value`, so that different numbers never look alike."""
    return repr(float(value) + 0.0).removesuffix(".0")


def listed(items: Iterable[str], count: int, limit: DisplayLimit) -> str:
    pieces = list(islice(items, limit))
    if count > len(pieces):
        pieces.append(f"... ({count - len(pieces):,} more)")
    return ", ".join(pieces)


def breakdown(counts: Mapping[str, int], remarks: Sequence[str] = ()) -> str:
    """The kinds that make up a total, such as ` (2 binary, 5 integer)`. A single kind needs no number."""
    present = [label for label, count in counts.items() if count]
    if not present:
        return ""
    text = present[0] if len(present) == 1 else ", ".join(f"{counts[label]:,} {label}" for label in present)
    if remarks:
        text += "; " + ", ".join(remarks)
    return f" ({text})"


def location(path: str | None, line: int, column: int) -> str:
    return f"{printable(path or '<input>')}:{line}:{column}"

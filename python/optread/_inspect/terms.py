"""Numbers, sums and lists as text, cut short when long."""

import math
from collections.abc import Iterable
from itertools import islice

from .._support.arguments import at_least

LIMIT = 10
"""How many terms or lines are shown, unless the user says otherwise."""

Limit = int | None
Term = tuple[float, str]
"""A coefficient and what it multiplies, which is empty for a constant."""


def checked(limit: Limit) -> Limit:
    return None if limit is None else at_least(1, "limit", limit)


def number(value: float) -> str:
    """The shortest text that reads back as `value`, so that different numbers never look alike."""
    return repr(float(value) + 0.0).removesuffix(".0")


def summed(terms: Iterable[Term], count: int, limit: Limit) -> str:
    """Such as `2 x - y + ... (5 more)`. Of the `count` terms, only those shown are asked for."""
    pieces = [_signed(*term) for term in islice(terms, limit)]
    if count > len(pieces):
        pieces.append(f"+ ... ({count - len(pieces):,} more)")
    text = " ".join(pieces) or "+ 0"
    return text[2:] if text[0] == "+" else f"-{text[2:]}"


def _signed(coefficient: float, factor: str) -> str:
    sign = "-" if coefficient < 0 else "+"
    if not factor:
        return f"{sign} {number(abs(coefficient))}"
    return f"{sign} {factor}" if abs(coefficient) == 1 else f"{sign} {number(abs(coefficient))} {factor}"


def listed(items: Iterable[str], count: int, limit: Limit) -> str:
    pieces = list(islice(items, limit))
    if count > len(pieces):
        pieces.append(f"... ({count - len(pieces):,} more)")
    return ", ".join(pieces)


def bounded(text: str, lower: float, upper: float) -> str:
    if lower == upper:
        return f"{text} = {number(lower)}"
    if lower == -math.inf:
        return f"{text} free" if upper == math.inf else f"{text} <= {number(upper)}"
    if upper == math.inf:
        return f"{text} >= {number(lower)}"
    return f"{number(lower)} <= {text} <= {number(upper)}"

"""What a problem can have beyond an LP. A solver refuses each feature that it does not list as supported."""

from enum import Enum
from typing import Any, cast

from .._errors import UnsupportedError
from .._items.part import Part
from .data import ProblemData
from .parts import PARTS

_DESCRIPTIONS = {
    "INTEGERS": "integer columns (integrality)",
    "SEMICONTINUOUS": "semi-continuous or semi-integer columns (integrality)",
    "QUADRATIC_OBJECTIVE": "a quadratic objective (Q)",
    "RANK_ONE": "rank-one blocks (blocks.rank_one)",
    **{part._FEATURE[0]: f"{part._FEATURE[1]} ({attribute})" for attribute, part in PARTS.items()},
}

# Type checkers cannot see members that are computed, so it is `Any` to them.
Feature = cast(Any, Enum("Feature", _DESCRIPTIONS))
"""The members of Rust's `Feature`. Each value is what messages call it, with the attribute that holds it."""


def features(problem: ProblemData) -> list[Enum]:
    """Rust finds them. One that has no member here is a `KeyError`, so no solver can drop it unnoticed."""
    return [Feature[name] for name in problem._data.features()]


def feature_set(*given: Enum | type[Part[Any]]) -> set[Enum]:
    """The class of a part stands for its feature."""
    return {each if isinstance(each, Enum) else Feature[each._FEATURE[0]] for each in given}


def require_only(problem: ProblemData, consumer: str, *supported: Enum | type[Part[Any]]) -> None:
    allowed = feature_set(*supported)
    others = [feature.value for feature in features(problem) if feature not in allowed]
    if others:
        raise UnsupportedError(
            f"{consumer} cannot carry {', '.join(others)}; to do without, remove them with replace()"
        )


def require_columns(problem: ProblemData, consumer: str) -> None:
    if not len(problem.c):
        raise UnsupportedError(f"{consumer} cannot carry a problem without columns")

"""The one list of what a problem can have beyond an LP. Whatever a hand-off does not claim, it refuses."""

from collections.abc import Callable
from enum import Enum

import numpy as np

from .._core import Problem
from .._errors import UnsupportedError


class Feature(Enum):
    """Each value is the name that messages use, with the attribute that holds the feature."""

    INTEGERS = "integer columns (integrality)"
    SEMICONTINUOUS = "semi-continuous or semi-integer columns (integrality)"
    QUADRATIC_OBJECTIVE = "a quadratic objective (Q)"
    QUADRATIC_CONSTRAINTS = "quadratic constraints (quadratic_constraints)"
    CONES = "cone constraints (cones)"
    SOS = "SOS constraints (sos)"
    INDICATORS = "indicator constraints (indicators)"
    BLOCKS = "semidefinite blocks (blocks)"
    RANK_ONE = "rank-one blocks (blocks.rank_one)"
    OBJECTIVES = "multiple objectives (objectives)"
    PIECEWISE = "piecewise linear objectives (piecewise_objectives)"
    GENERAL = "general constraints (general_constraints)"


_AMOUNT: dict[Feature, Callable[[Problem], object]] = {
    Feature.INTEGERS: lambda p: np.any(p.integrality & 1),
    Feature.SEMICONTINUOUS: lambda p: np.any(p.integrality & 2),
    Feature.QUADRATIC_OBJECTIVE: lambda p: p.Q is not None,
    Feature.QUADRATIC_CONSTRAINTS: lambda p: len(p.quadratic_constraints),
    Feature.CONES: lambda p: len(p.cones),
    Feature.SOS: lambda p: len(p.sos),
    Feature.INDICATORS: lambda p: len(p.indicators),
    Feature.BLOCKS: lambda p: len(p.blocks),
    Feature.RANK_ONE: lambda p: p.blocks.rank_one.any(),
    Feature.OBJECTIVES: lambda p: len(p.objectives),
    Feature.PIECEWISE: lambda p: len(p.piecewise_objectives),
    Feature.GENERAL: lambda p: len(p.general_constraints),
}


def features(problem: Problem) -> list[Feature]:
    return [feature for feature in Feature if _AMOUNT[feature](problem)]


def require_only(problem: Problem, taker: str, *carried: Feature) -> None:
    if others := [feature.value for feature in features(problem) if feature not in carried]:
        raise UnsupportedError(f"{taker} cannot carry {', '.join(others)}; to do without, remove them with replace()")

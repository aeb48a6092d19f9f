"""What a problem can have beyond an LP. Whatever a hand-off does not claim, it refuses."""

from enum import Enum

import numpy as np

from .._errors import UnsupportedError
from .data import ProblemData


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


def features(problem: ProblemData) -> list[Feature]:
    """Rust finds them. One that has no member here is a `KeyError`, so no hand-off can drop it."""
    return [Feature[name] for name in problem._data.features()]


def require_only(problem: ProblemData, taker: str, *carried: Feature) -> None:
    others = [feature.value for feature in features(problem) if feature not in carried]
    if others:
        raise UnsupportedError(f"{taker} cannot carry {', '.join(others)}; to do without, remove them with replace()")


def require_columns(problem: ProblemData, taker: str) -> None:
    if not len(problem.c):
        raise UnsupportedError(f"{taker} cannot carry a problem without columns")


def require_proper_cones(problem: ProblemData) -> None:
    kinds = np.array(problem.cones.kinds, dtype=str)
    sizes = np.diff(problem.cones.indptr)
    exponent = problem.cones.parameters
    wrong = (sizes < 1) | ((kinds == "RQUAD") & (sizes < 2)) | (np.isin(kinds, ["PEXP", "DEXP"]) & (sizes != 3))
    wrong |= np.isin(kinds, ["PPOW", "DPOW"]) & ((sizes < 2) | (exponent <= 0) | (exponent >= 1))
    if wrong.any():
        k = int(wrong.argmax())
        cone = problem.cones[k]
        raise UnsupportedError(f"cone {k} ({cone.name!r}) is no proper {cone.kind} cone: see its size and parameter")

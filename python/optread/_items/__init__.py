"""The parts of a problem that come as items: cones, sets, blocks and the like.

Each has a module with its item, its collection, and the way from flat arrays to items and back.
"""

from typing import Any

from .blocks import Block, Blocks
from .collection import Collection
from .cones import Cone, Cones
from .general import GeneralConstraint, GeneralConstraints
from .indicators import Indicator, Indicators
from .objectives import Objective, Objectives
from .piecewise import PiecewiseObjective, PiecewiseObjectives
from .quadratic import QuadraticConstraint, QuadraticConstraints
from .sos import SosSet, SosSets

__all__ = [
    "COLLECTIONS",
    "Block",
    "Blocks",
    "Cone",
    "Cones",
    "GeneralConstraint",
    "GeneralConstraints",
    "Indicator",
    "Indicators",
    "Objective",
    "Objectives",
    "PiecewiseObjective",
    "PiecewiseObjectives",
    "QuadraticConstraint",
    "QuadraticConstraints",
    "SosSet",
    "SosSets",
]

COLLECTIONS: dict[str, type[Collection[Any]]] = {part._ATTRIBUTE: part for part in Collection.__subclasses__()}
"""By the attribute of `Problem` that holds each."""

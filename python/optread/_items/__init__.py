"""The parts of a problem that are lists of items: cones, sets, blocks and the like.

Each has a module with the class of an item, and a subclass of `Part` that holds them all.
"""

from .blocks import Block, Blocks
from .cones import Cone
from .general import GeneralConstraint
from .objectives import Objective
from .piecewise import PiecewiseObjective
from .quadratic import QuadraticConstraint
from .sos import SosSet

# The `__module__` of these classes is this package, so stored pickles look for them here. A new class needs no entry,
# since its `__module__` is "optread". The type hints of `Block` look for `Blocks` here.
__all__ = [
    "Block",
    "Blocks",
    "Cone",
    "GeneralConstraint",
    "Objective",
    "PiecewiseObjective",
    "QuadraticConstraint",
    "SosSet",
]

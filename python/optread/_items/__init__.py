"""The parts of a problem that are lists of items: cones, sets, blocks and the like.

Each has a module with the class of an item, and a subclass of `Part` that holds them all.
"""

from typing import TYPE_CHECKING

# The type hints of `Block` look for this name here.
from .._support.package import optread

# The `__module__` of these classes is this package, so stored pickles look for them here. A new class needs no entry,
# since its `__module__` is "optread".
__all__ = [
    "Block",
    "Cone",
    "GeneralConstraint",
    "Objective",
    "PiecewiseObjective",
    "QuadraticConstraint",
    "SosSet",
]

if TYPE_CHECKING:
    from .block import Block
    from .cones import Cone
    from .general import GeneralConstraint
    from .objectives import Objective
    from .piecewise import PiecewiseObjective
    from .quadratic import QuadraticConstraint
    from .sos import SosSet
else:

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(optread, name)

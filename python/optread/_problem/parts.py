"""The list of all parts. A read does not import it."""

from typing import Any

from .._items.blocks import Blocks
from .._items.cones import Cones
from .._items.general import GeneralConstraints
from .._items.indicators import Indicators
from .._items.objectives import Objectives
from .._items.part import Part
from .._items.piecewise import PiecewiseObjectives
from .._items.quadratic import QuadraticConstraints
from .._items.row_cones import RowCones
from .._items.sos import SosSets

PARTS: dict[str, type[Part[Any]]] = {
    part._ATTRIBUTE: part
    for part in (
        QuadraticConstraints,
        Cones,
        RowCones,
        SosSets,
        Indicators,
        Blocks,
        Objectives,
        PiecewiseObjectives,
        GeneralConstraints,
    )
}
"""The class of each part, by its attribute. Counts and displays follow this order."""

"""`Problem.violations`. Each family gives an amount for each of its constraints, where NaN counts as infinite."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats
from .._arrays.sparse import entry_owners
from .._items.blocks import Blocks
from .._items.cones import Cones
from .._items.general import GeneralConstraints
from .._items.indicators import Indicators
from .._items.objectives import Objectives
from .._items.piecewise import PiecewiseObjectives
from .._items.quadratic import QuadraticConstraints
from .._items.row_cones import RowCones
from .._items.sos import SosSets
from .._problem.data import ProblemData
from .._problem.features import Feature, require_only
from . import grouped
from .blocks import block_amounts
from .cones import cone_amounts
from .general import general_amounts
from .objective import validated_point
from .report import Violation, Violations, place

_SUPPORTED = (
    Feature.INTEGERS,
    Feature.SEMICONTINUOUS,
    QuadraticConstraints,
    Cones,
    RowCones,
    SosSets,
    Indicators,
    Blocks,
    Feature.RANK_ONE,
    GeneralConstraints,
    # These constrain nothing.
    Feature.QUADRATIC_OBJECTIVE,
    Objectives,
    PiecewiseObjectives,
)
"""Listed, so that a new part is refused until it is measured."""


def violations(problem: ProblemData, x: ArrayLike) -> Violations:
    require_only(problem, "violations()", *_SUPPORTED)
    point = validated_point(problem, x)
    with np.errstate(all="ignore"):
        found = [*_of_rows(problem, point), *_of_columns(problem, point), *_of_other_parts(problem, point)]
    return Violations(**{each.family: each for each in found})


def _worst(family: str, noun: str, names: Sequence[str], amounts: Floats) -> Violation:
    # argmax takes the first NaN, if there is one.
    index = int(amounts.argmax())
    if amounts[index] <= 0:
        return Violation(family=family, amount=0.0, index=None, name="", place="")
    amount = np.inf if np.isnan(amounts[index]) else float(amounts[index])
    name = names[index] if names else ""
    return Violation(family=family, amount=amount, index=index, name=name, place=place(noun, index, name))


def _of_rows(problem: ProblemData, x: Floats) -> Iterator[Violation]:
    activity = _linear_activity(problem, x)
    if len(cones := problem.row_cones):
        yield _worst("row_cones", "row cone", cones.names, cone_amounts(cones, activity[cones.indices] + cones.offsets))
    if len(terms := problem.quadratic_constraints):
        activity[terms.rows] += _quadratic_activity(terms, x)
    amounts = np.maximum(problem.row_lower - activity, activity - problem.row_upper)
    indicators = problem.indicators
    if len(indicators):
        off = np.abs(x[indicators.column] - indicators.value) > 0.5
        on = indicators.row[~off]
        switched = np.zeros(len(amounts))
        switched[on] = amounts[on]
        amounts[indicators.row] = 0
        yield _worst("indicators", "row", problem.row_names, switched)
    if len(amounts):
        yield _worst("rows", "row", problem.row_names, amounts)


def _linear_activity(problem: ProblemData, x: Floats) -> Floats:
    a = problem.A
    products = np.repeat(x, np.diff(a.indptr))
    products *= a.data
    return grouped.total(a.indices, products, a.shape[0])


def _quadratic_activity(terms: QuadraticConstraints, x: Floats) -> Floats:
    products = np.where(terms.i == terms.j, 0.5, 1) * terms.data * x[terms.i] * x[terms.j]
    return grouped.total(entry_owners(terms.indptr), products, len(terms))


def _of_columns(problem: ProblemData, x: Floats) -> Iterator[Violation]:
    if not len(x):
        return
    amounts = np.maximum(problem.col_lower - x, x - problem.col_upper)
    semi = problem.integrality & 2 != 0
    amounts[semi] = np.minimum(amounts[semi], np.abs(x[semi]))
    yield _worst("bounds", "column", problem.col_names, amounts)
    whole = problem.integrality & 1 != 0
    if whole.any():
        yield _worst("integrality", "column", problem.col_names, np.where(whole, np.abs(x - np.round(x)), 0))


def _of_other_parts(problem: ProblemData, x: Floats) -> Iterator[Violation]:
    if len(problem.sos):
        yield _worst("sos", "set", problem.sos.names, _sos_amounts(problem, x))
    if len(cones := problem.cones):
        yield _worst("cones", "cone", cones.names, cone_amounts(cones, x[cones.indices]))
    if len(problem.blocks):
        yield _worst("blocks", "block", (), block_amounts(problem.blocks, x))
    if len(general := problem.general_constraints):
        yield _worst("general_constraints", "constraint", general._names(), general_amounts(general, x))


def _sos_amounts(problem: ProblemData, x: Floats) -> Floats:
    """The largest member that must become 0.

    A set may keep its largest member. One of type 2 may also keep a neighbour of that, whichever gives less.
    """
    sos = problem.sos
    owner = entry_owners(sos.indptr)
    sizes = np.abs(x[sos.indices[sos._weight_order()]])
    top = grouped.argmax(owner, sizes, len(sos))
    top = top[sos.types[owner[top]] == 2]
    left = top[top > sos.indptr[owner[top]]] - 1
    right = top[top + 1 < sos.indptr[owner[top] + 1]] + 1
    return np.minimum(
        grouped.second_largest(owner, sizes, len(sos), left), grouped.second_largest(owner, sizes, len(sos), right)
    )

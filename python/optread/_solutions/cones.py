"""How far a point is outside each cone.

The amount is the shortest step into the cone in a fixed direction: (1, 0, …) for QUAD, (1, 1, 0, …) for the rotated
and power cones, and (1, 1, −1) for the exponential ones. The gap between the two sides of the cone's inequality would
be a poor measure. Near the boundary, a rounding error in the point can make that gap arbitrarily large.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._arrays import Floats
from .._arrays.sparse import entry_owners
from .._items.cones import ConeList
from . import grouped

MembershipTest = Callable[[Floats, Floats, Floats, Floats], NDArray[np.bool_]]
_BISECTION_STEPS = 60


def cone_amounts(cones: ConeList[Any], members: Floats) -> Floats:
    """`members` has the value of each member of each cone."""
    cones._require_proper()
    codes = cones._record.codes("kind")
    owner = entry_owners(cones.indptr)
    rank = np.arange(len(members)) - cones.indptr[owner]
    # The norm of the members from the third on.
    tail = np.sqrt(grouped.total(owner, np.where(rank >= 2, members**2, 0), len(cones)))
    first, second, third = (grouped.total(owner[rank == k], members[rank == k], len(cones)) for k in range(3))
    amounts = grouped.largest(owner, np.abs(members), len(cones))
    finite = np.isfinite(amounts)
    for code in np.unique(codes).tolist():
        kind, own = _core.CONE_KINDS[code], finite & (codes == code)
        if kind != "ZERO":
            last = third if kind in ("PEXP", "DEXP") else tail
            amounts[own] = _amounts(kind, first[own], second[own], last[own], cones.parameters[own])
    return amounts


def _amounts(kind: str, u: Floats, v: Floats, w: Floats, a: Floats) -> Floats:
    if kind == "QUAD":
        return np.hypot(v, w) - u
    if kind == "RQUAD":
        return (np.hypot(u - v, math.sqrt(2) * w) - (u + v)) / 2
    return _bisect(*_BISECTED_CONES[kind], u, v, w, a)


def _bisect(inside: MembershipTest, slope: int, u: Floats, v: Floats, w: Floats, a: Floats) -> Floats:
    amounts = np.zeros(len(u))
    out = ~inside(u, v, w, a)
    u, v, w, a = u[out], v[out], w[out], a[out]
    # This step reaches each of the cones from anywhere.
    short, enough = np.zeros(len(u)), 4 * np.abs([u, v, w]).max(axis=0)
    for _ in range(_BISECTION_STEPS):
        step = (short + enough) / 2
        reached = inside(u + step, v + step, w + slope * step, a)
        short, enough = np.where(reached, short, step), np.where(reached, step, enough)
    amounts[out] = enough
    return amounts


def _in_power(u: Floats, v: Floats, w: Floats, a: Floats) -> NDArray[np.bool_]:
    return (u >= 0) & (v >= 0) & (u**a * v ** (1 - a) >= w)


def _in_dual_power(u: Floats, v: Floats, w: Floats, a: Floats) -> NDArray[np.bool_]:
    return _in_power(u / a, v / (1 - a), w, a)


def _in_exponential(u: Floats, v: Floats, w: Floats, a: Floats) -> NDArray[np.bool_]:
    return np.where(v > 0, u >= v * np.exp(w / v), (v == 0) & (u >= 0) & (w <= 0))


def _in_dual_exponential(u: Floats, v: Floats, w: Floats, a: Floats) -> NDArray[np.bool_]:
    return _in_exponential(u, -w, w - v, a)


_BISECTED_CONES: dict[str, tuple[MembershipTest, int]] = {
    "PPOW": (_in_power, 0),
    "DPOW": (_in_dual_power, 0),
    "PEXP": (_in_exponential, -1),
    "DEXP": (_in_dual_exponential, -1),
}
"""The cones whose step has no formula. Each has its membership test, and the third component of its direction."""

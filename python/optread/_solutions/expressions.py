"""The value of one of Gurobi's expression trees."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .._arrays import Floats
from .._items.general import CONSTANT, VARIABLE


def logistic(x: Floats) -> Floats:
    decay: Floats = np.exp(-x)
    return 1 / (1 + decay)


_OPERATIONS: dict[int, tuple[int | None, Callable[..., Any]]] = {
    2: (None, lambda *terms: sum(terms)),
    3: (2, np.subtract),
    4: (None, lambda *factors: math.prod(factors)),
    5: (2, np.divide),
    6: (1, np.negative),
    7: (1, np.square),
    8: (1, np.sqrt),
    9: (1, np.sin),
    10: (1, np.cos),
    11: (1, np.tan),
    12: (2, np.power),
    13: (1, np.exp),
    14: (1, np.log),
    15: (1, np.log2),
    16: (1, np.log10),
    17: (1, logistic),
    18: (1, np.tanh),
    19: (2, lambda base, power: np.sign(base) * np.abs(base) ** power),
}
"""By Gurobi's code: the number of operands, if it is fixed, and the function."""


def evaluate(nodes: Floats, x: Floats) -> float:
    """`nodes` holds each node's code, data and parent. Raises `ValueError` if they form no tree."""
    table = nodes.reshape(-1, 3).tolist()
    operands: list[list[float]] = [[] for _ in table]
    # A parent comes before its children, so going backwards needs no recursion.
    for k in range(len(table) - 1, 0, -1):
        code, data, parent = table[k]
        if parent % 1 or not 0 <= parent < k:
            raise ValueError(f"the parent of node {k} is no earlier node")
        operands[int(parent)].append(_value(k, int(code), data, operands[k][::-1], x))
    code, data, _ = table[0]
    return _value(0, int(code), data, operands[0][::-1], x)


def _value(k: int, code: int, data: float, operands: list[float], x: Floats) -> float:
    if code in (CONSTANT, VARIABLE) and not operands:
        return data if code == CONSTANT else float(x[int(data)])
    if code not in _OPERATIONS or _OPERATIONS[code][0] not in (None, len(operands)):
        raise ValueError(f"node {k} has the operation {code}, which cannot have {len(operands)} operands")
    return float(_OPERATIONS[code][1](*operands))

"""A solution in MIPLIB's form."""

import numpy as np
from numpy.typing import ArrayLike

from .._problem.data import ProblemData
from .._support.text import printable
from .objective import objective_value, validated_point


def miplib_text(problem: ProblemData, x: ArrayLike) -> str:
    """The line `=obj= value`, then the name and value of each column that is not 0."""
    point = validated_point(problem, x)
    names = problem._display_names("columns").tolist()
    lines = [f"=obj= {objective_value(problem, point) + 0.0!r}\n"]
    used = np.flatnonzero(point)
    for j, value in zip(used.tolist(), point[used].tolist(), strict=True):
        name = names[j]
        lines.append(f"{name if name.isprintable() else printable(name)} {value!r}\n")
    return "".join(lines)

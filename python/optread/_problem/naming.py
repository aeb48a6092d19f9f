"""The names that stand in for missing ones. They must be those of `src/problem/equality.rs`."""

from .._arrays.display_names import Labels
from .._arrays.names import Names
from .problem import Problem

NAMED_COLLECTIONS = {"objectives": "o", "cones": "k", "sos": "s", "general_constraints": "g"}
"""With the letter of their numbered names."""


def labels(problem: Problem, part: str) -> Labels:
    rows, columns = problem.A.shape
    if part == "rows":
        return Labels(problem.row_names, rows, "r")
    if part == "columns":
        return Labels(problem.col_names, columns, "x")
    collection = getattr(problem, part)
    return Labels(Names._of(collection._record.names("names")), len(collection), NAMED_COLLECTIONS[part])


def objective_label(problem: Problem) -> str:
    """The objective's name, or a stand-in that no row has."""
    if problem.objective_name:
        return problem.objective_name
    label = "obj"
    while label in problem.row_names or label in problem._labels("objectives").names:
        label += "_"
    return label

"""Problems as text for people: the repr, the notebook table and the rows of `optread info`."""

import html
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from .._support.text import counted, printable
from .problem import Problem
from .summary import Summary

Rows = list[tuple[str, str]]

_OPTIONAL_COUNTS = {
    "quadratic_nonzeros": "quadratic nonzeros",
    "quadratic_constraints": "quadratic constraints",
    "cones": "cones",
    "sos": "SOS sets",
    "indicators": "indicators",
    "blocks": "blocks",
    "block_nonzeros": "block nonzeros",
}
"""The fields of a summary that are shown unless they are 0, with their labels."""
_SLICE = 2**16
_WARNINGS_SHOWN = 5


def as_line(problem: Problem) -> str:
    name = f"{problem.name!r} " if problem.name else ""
    return f"<Problem {name}{problem.kind}: {problem.sense}, {', '.join(_sizes(problem))}>"


def _sizes(problem: Problem) -> list[str]:
    rows, columns = problem.A.shape
    sizes = []
    if rows or not problem.blocks:
        sizes.append(counted(rows, "row"))
    sizes.append(counted(columns, "column"))
    sizes.append(counted(problem.A.nnz + len(problem.blocks.data), "nonzero"))
    extras = {"cone": len(problem.cones), "block": len(problem.blocks), "warning": _warning_count(problem)}
    return sizes + [counted(count, noun) for noun, count in extras.items() if count]


def _warning_count(problem: Problem) -> int:
    return sum(1 + found.omitted for found in problem.warnings)


def magnitudes(problem: Problem) -> dict[str, tuple[float, float]]:
    """The smallest and largest magnitude in each part, leaving out zeros and infinities."""
    parts = {
        "matrix": [problem.A.data],
        "objective": [problem.c],
        "rhs": [problem.row_lower, problem.row_upper],
        "bounds": [problem.col_lower, problem.col_upper],
        "quadratic": [problem.quadratic_constraints.data],
        "blocks": [problem.blocks.data],
    }
    if problem.Q is not None:
        parts["quadratic"].append(problem.Q.tril.data)
    ranges = {}
    for name, arrays in parts.items():
        if extremes := _extremes(arrays):
            ranges[name] = min(extremes), max(extremes)
    return ranges


def _extremes(arrays: list[Floats]) -> list[float]:
    """Those of each slice, so that a matrix that only just fits in memory is not copied."""
    extremes = []
    for array in arrays:
        for start in range(0, len(array), _SLICE):
            values = np.abs(array[start : start + _SLICE])
            values = values[(values > 0) & (values < np.inf)]
            if len(values):
                extremes += [float(values.min()), float(values.max())]
    return extremes


def _tally(counts: Mapping[str, int], remarks: Sequence[str] = ()) -> str:
    """`counts` divides a total into its kinds. A single kind needs no number."""
    present = [label for label, count in counts.items() if count]
    if not present:
        return ""
    text = present[0] if len(present) == 1 else ", ".join(f"{counts[label]:,} {label}" for label in present)
    if remarks:
        text += "; " + ", ".join(remarks)
    return f" ({text})"


def _count(mask: NDArray[np.bool_]) -> int:
    return int(np.count_nonzero(mask))


def _row_tally(problem: Problem) -> str:
    has_lower = np.isfinite(problem.row_lower)
    has_upper = np.isfinite(problem.row_upper)
    equal = problem.row_lower == problem.row_upper
    counts = {
        "equality": _count(equal),
        "less-than": _count(has_upper & ~has_lower),
        "greater-than": _count(has_lower & ~has_upper),
        "ranged": _count(has_lower & has_upper & ~equal),
        "free": _count(~has_lower & ~has_upper),
    }
    remarks = []
    if lazy := _count(problem.row_kind == 1):
        remarks.append(f"{lazy:,} lazy")
    if cuts := _count(problem.row_kind == 2):
        remarks.append(counted(cuts, "user cut"))
    return _tally(counts, remarks)


def _column_tally(problem: Problem) -> str:
    types = problem.integrality
    binary = (types == 1) & (problem.col_lower == 0) & (problem.col_upper == 1)
    counts = {
        "continuous": _count(types == 0),
        "binary": _count(binary),
        "integer": _count((types == 1) & ~binary),
        "semi-continuous": _count(types == 2),
        "semi-integer": _count(types == 3),
    }
    return _tally(counts)


def _breakdowns(problem: Problem) -> dict[str, str]:
    """What follows a count of the summary, by its field."""
    blocks = problem.blocks
    return {
        "rows": _row_tally(problem),
        "columns": _column_tally(problem),
        "cones": _tally(Counter(problem.cones.kinds)),
        "blocks": f" (largest {blocks.sizes.max(initial=0):,}, {blocks.diagonal.sum():,} diagonal)",
    }


def summary_rows(summary: Summary, breakdowns: dict[str, str]) -> Rows:
    rows = []
    if summary.name:
        rows.append(("name", printable(summary.name)))
    if summary.format:
        compression = f", {summary.compression}" if summary.compression else ""
        rows.append(("format", f"{summary.format.upper()}, {summary.layout}{compression}"))
    rows.append(("objective", f"{summary.sense} {printable(summary.objective_name)}".strip()))

    is_linear = summary.rows > 0 or not summary.blocks
    fields = ["rows", "columns", "nonzeros"] if is_linear else ["columns"]
    # The breakdown of the columns has the integers already.
    if summary.integers and not breakdowns:
        fields.append("integers")
    fields += [field for field in _OPTIONAL_COUNTS if getattr(summary, field)]
    for field in fields:
        label = _OPTIONAL_COUNTS.get(field, field)
        rows.append((label, f"{getattr(summary, field):,}{breakdowns.get(field, '')}"))
    return rows


def problem_rows(problem: Problem) -> Rows:
    rows = [("kind", problem.kind), *summary_rows(problem.summary, _breakdowns(problem))]
    if problem.offset:
        rows.append(("offset", f"{problem.offset:.15g}"))
    beyond_summary = {
        "objectives": len(problem.objectives),
        "piecewise objectives": len(problem.piecewise_objectives),
        "general constraints": len(problem.general_constraints),
    }
    rows += [(label, f"{count:,}") for label, count in beyond_summary.items() if count]
    rows += [(f"{name} range", _range(low, high)) for name, (low, high) in magnitudes(problem).items()]
    return rows


def _range(low: float, high: float) -> str:
    start, end = _rounded(low), _rounded(high)
    return start if start == end else f"{start} to {end}"


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if 999 <= value < 1e6 else f"{value:.3g}"


def as_html(problem: Problem) -> str:
    rows = problem_rows(problem)
    shown = problem.warnings[:_WARNINGS_SHOWN]
    rows += [("warning", f"line {found.line}: {found.message}") for found in shown]
    if more := _warning_count(problem) - len(shown):
        rows.append(("", f"and {counted(more, 'more warning')}"))
    left = 'style="text-align: left"'
    cells = "".join(f"<tr><th {left}>{key}</th><td {left}>{html.escape(value)}</td></tr>" for key, value in rows)
    # Without these classes, notebooks would typeset whatever stands between two dollar signs.
    return f'<table class="tex2jax_ignore mathjax_ignore"><caption {left}>optread.Problem</caption>{cells}</table>'

"""Problems as text for people: reprs, the notebook table and the rows of `optread info`."""

import html
from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._core import CscMatrix, Names, Problem, SymmetricMatrix
from ._summary import Summary
from ._text import printable

Rows = list[tuple[str, str]]


def describe(thing: Any) -> str:
    kind = type(thing).__name__
    if isinstance(thing, Problem):
        return f"<Problem {repr(thing.name) + ' ' if thing.name else ''}{thing.kind}: {thing.sense}, {_sizes(thing)}>"
    if isinstance(thing, CscMatrix):
        return f"<{kind} {thing.shape[0]:,} x {thing.shape[1]:,}, {counted(thing.nnz, 'nonzero')}>"
    if isinstance(thing, SymmetricMatrix):
        return f"<{kind} {thing.shape[0]:,} x {thing.shape[1]:,}, {len(thing.entries()[2]):,} in the lower triangle>"
    if isinstance(thing, Names):
        return f"<Names {thing[:6]}{f' and {len(thing) - 6:,} more' if len(thing) > 6 else ''}>"
    return f"<{kind}: {counted(len(thing), 'item')}>"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _warning_count(problem: Problem) -> int:
    return sum(1 + found.omitted for found in problem.warnings)


def _sizes(problem: Problem) -> str:
    sizes = {"row": problem.A.shape[0], "column": len(problem.c), "nonzero": problem.A.nnz + len(problem.blocks.data)}
    if len(problem.blocks) and not sizes["row"]:
        del sizes["row"]
    extras = {"cone": len(problem.cones), "block": len(problem.blocks), "warning": _warning_count(problem)}
    return ", ".join(counted(count, noun) for noun, count in (sizes | {k: v for k, v in extras.items() if v}).items())


def magnitudes(problem: Problem) -> dict[str, tuple[float, float]]:
    """The smallest and largest magnitude in each part, leaving out zeros and infinities."""
    parts = {
        "matrix": [problem.A.data],
        "objective": [problem.c],
        "rhs": [problem.row_lower, problem.row_upper],
        "bounds": [problem.col_lower, problem.col_upper],
        "quadratic": [problem.quadratic_constraints.data, *([problem.Q.tril.data] if problem.Q else [])],
        "blocks": [problem.blocks.data],
    }
    return {name: (min(found), max(found)) for name, arrays in parts.items() if (found := _extremes(arrays))}


def _extremes(arrays: list[NDArray[np.float64]]) -> list[float]:
    # In slices, so that a matrix that only just fits in memory is not copied.
    slices = (np.abs(array[start : start + 2**16]) for array in arrays for start in range(0, len(array), 2**16))
    finite = (part[(part > 0) & (part < np.inf)] for part in slices)
    return [float(extreme) for part in finite if len(part) for extreme in (part.min(), part.max())]


def _tally(counts: dict[str, Any], *remarks: str) -> str:
    """`counts` divides a total into its kinds."""
    parts = {label: count for label, count in counts.items() if count}
    listed = ", ".join(f"{count:,} {label}" if len(parts) > 1 else label for label, count in parts.items())
    return f" ({listed}{'; ' * bool(remarks)}{', '.join(remarks)})" if listed else ""


def _breakdowns(problem: Problem) -> dict[str, str]:
    lower, upper, types, blocks = problem.row_lower, problem.row_upper, problem.integrality, problem.blocks
    below, above = np.isfinite(lower), np.isfinite(upper)
    rows = {"equality": lower == upper, "less-than": above & ~below, "greater-than": below & ~above}
    rows |= {"ranged": below & above & (lower != upper), "free": ~below & ~above}
    lazy, cuts = (int(np.count_nonzero(problem.row_kind == kind)) for kind in (1, 2))
    remarks = [f"{lazy:,} lazy"] * bool(lazy) + [counted(cuts, "user cut")] * bool(cuts)
    binary = (types == 1) & (problem.col_lower == 0) & (problem.col_upper == 1)
    columns = {"continuous": types == 0, "binary": binary, "integer": (types == 1) & ~binary}
    columns |= {"semi-continuous": types == 2, "semi-integer": types == 3}
    return {
        "rows": _tally({label: np.count_nonzero(mask) for label, mask in rows.items()}, *remarks),
        "columns": _tally({label: np.count_nonzero(mask) for label, mask in columns.items()}),
        "cones": _tally(Counter(problem.cones.kinds)),
        "blocks": f" (largest {blocks.sizes.max(initial=0):,}, {blocks.diagonal.sum():,} diagonal)",
    }


def summary_rows(summary: Summary, breakdowns: dict[str, str]) -> Rows:
    form = f"{summary.format.upper()}, {summary.layout}" if summary.format else ""
    linear = summary.rows > 0 or not summary.blocks
    counts = ["rows", "columns", "nonzeros"] if linear else ["columns"]
    optional = ["quadratic_nonzeros", "quadratic_constraints", "cones", "sos", "indicators", "blocks", "block_nonzeros"]
    counts += [key for key in ([] if breakdowns else ["integers"]) + optional if getattr(summary, key)]
    rows = [
        ("name", printable(summary.name)),
        ("format", form + (f", {summary.compression}" if summary.compression else "")),
        ("objective", f"{summary.sense} {printable(summary.objective_name)}".strip()),
        *(
            (
                "SOS sets" if key == "sos" else key.replace("_", " "),
                f"{getattr(summary, key):,}{breakdowns.get(key, '')}",
            )
            for key in counts
        ),
    ]
    return [row for row in rows if row[1]]


def problem_rows(problem: Problem) -> Rows:
    rows = [("kind", problem.kind), *summary_rows(problem.summary, _breakdowns(problem))]
    if problem.offset:
        rows.append(("offset", f"{problem.offset:.15g}"))
    for key in ("objectives", "piecewise_objectives", "general_constraints"):
        if count := len(getattr(problem, key)):
            rows.append((key.replace("_", " "), f"{count:,}"))
    return rows + [(f"{name} range", _range(*ends)) for name, ends in magnitudes(problem).items()]


def _range(low: float, high: float) -> str:
    ends = (f"{end:,.0f}" if 999 <= end < 1e6 else f"{end:.3g}" for end in (low, high))
    return " to ".join(dict.fromkeys(ends))


def as_html(problem: Problem) -> str:
    rows = problem_rows(problem)
    rows += [("warning", f"line {found.line}: {found.message}") for found in problem.warnings[:5]]
    if more := _warning_count(problem) - len(problem.warnings[:5]):
        rows.append(("", f"and {counted(more, 'more warning')}"))
    left = 'style="text-align: left"'
    # Notebooks would typeset whatever stands between two dollar signs.
    cells = "".join(f"<tr><th {left}>{key}</th><td {left}>{html.escape(value)}</td></tr>" for key, value in rows)
    return f'<table class="tex2jax_ignore mathjax_ignore"><caption {left}>optread.Problem</caption>{cells}</table>'

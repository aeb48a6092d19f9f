"""Problems as text for people: the repr, the notebook table and the rows of `optread info`."""

import html
from collections import Counter
from collections.abc import Mapping, Sequence

from .._problem.data import ProblemData
from .._problem.summary import Summary
from .._support.text import counted, printable
from .counts import column_counts, other_counts, row_counts
from .ranges import coefficient_ranges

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
_WARNINGS_SHOWN = 5


def as_line(problem: ProblemData) -> str:
    name = f"{problem.name!r} " if problem.name else ""
    return f"<Problem {name}{problem.kind}: {problem.sense}, {', '.join(_sizes(problem))}>"


def _sizes(problem: ProblemData) -> list[str]:
    rows, columns = problem.A.shape
    sizes = []
    if rows or not problem.blocks:
        sizes.append(counted(rows, "row"))
    sizes.append(counted(columns, "column"))
    sizes.append(counted(problem.A.nnz + len(problem.blocks.data), "nonzero"))
    extras = {"cone": len(problem.cones), "block": len(problem.blocks), "warning": _warning_count(problem)}
    return sizes + [counted(count, noun) for noun, count in extras.items() if count]


def _warning_count(problem: ProblemData) -> int:
    return sum(1 + found.omitted for found in problem.warnings)


def _tally(counts: Mapping[str, int], remarks: Sequence[str] = ()) -> str:
    """`counts` divides a total into its kinds. A single kind needs no number."""
    present = [label for label, count in counts.items() if count]
    if not present:
        return ""
    text = present[0] if len(present) == 1 else ", ".join(f"{counts[label]:,} {label}" for label in present)
    if remarks:
        text += "; " + ", ".join(remarks)
    return f" ({text})"


def _breakdowns(problem: ProblemData, counts: Mapping[str, int]) -> dict[str, str]:
    """What follows a count of the summary, by its field."""
    remarks = []
    if counts["lazy_rows"]:
        remarks.append(f"{counts['lazy_rows']:,} lazy")
    if counts["user_cuts"]:
        remarks.append(counted(counts["user_cuts"], "user cut"))
    return {
        "rows": _tally(row_counts(problem), remarks),
        "columns": _tally(column_counts(problem)),
        "cones": _tally(Counter(problem.cones.kinds)),
        "blocks": f" (largest {counts['largest_block']:,}, {counts['diagonal_blocks']:,} diagonal)",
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


def problem_rows(problem: ProblemData) -> Rows:
    counts = other_counts(problem)
    rows = [("kind", problem.kind), *summary_rows(problem.summary, _breakdowns(problem, counts))]
    if problem.offset:
        rows.append(("offset", f"{problem.offset:.15g}"))
    beyond_summary = ("objectives", "piecewise_objectives", "general_constraints")
    rows += [(key.replace("_", " "), f"{counts[key]:,}") for key in beyond_summary if counts[key]]
    for part, (smallest, largest) in coefficient_ranges(problem).items():
        rows.append((f"{part} range", _range(smallest.magnitude, largest.magnitude)))
        if smallest.magnitude < largest.magnitude:
            rows += [("  smallest", smallest.place), ("  largest", largest.place)]
    return rows


def _range(low: float, high: float) -> str:
    start, end = rounded(low), rounded(high)
    return start if start == end else f"{start} to {end}"


def rounded(value: float) -> str:
    return f"{value:,.0f}" if 999 <= value < 1e6 else f"{value:.3g}"


def as_html(problem: ProblemData) -> str:
    rows = problem_rows(problem)
    shown = problem.warnings[:_WARNINGS_SHOWN]
    rows += [("warning", f"line {found.line}: {found.message}") for found in shown]
    if more := _warning_count(problem) - len(shown):
        rows.append(("", f"and {counted(more, 'more warning')}"))
    left = 'style="text-align: left"'
    cells = "".join(f"<tr><th {left}>{key}</th><td {left}>{html.escape(value)}</td></tr>" for key, value in rows)
    # Without these classes, notebooks would typeset whatever stands between two dollar signs.
    return f'<table class="tex2jax_ignore mathjax_ignore"><caption {left}>optread.Problem</caption>{cells}</table>'

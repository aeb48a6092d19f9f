"""Problems as text for people: the repr, the notebook table and the rows of `optread info`."""

import html

from .._problem.data import ProblemData
from .._problem.parts import PARTS
from .._problem.summary import SIZES, Summary
from .._support.text import breakdown, counted, printable
from .counts import column_counts, row_counts, row_kind_counts
from .ranges import coefficient_ranges

TableRows = list[tuple[str, str]]

_LINEAR_SIZES = ("rows", "columns", "nonzeros", "integers")
"""The other sizes of a summary are shown only if they are not 0."""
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
    extras = {part._NOUN: len(problem._part(key)) for key, part in PARTS.items() if part._IN_REPR}
    extras["warning"] = _warning_count(problem)
    return sizes + [counted(count, noun) for noun, count in extras.items() if count]


def _warning_count(problem: ProblemData) -> int:
    return sum(1 + found.omitted for found in problem.warnings)


def _breakdowns(problem: ProblemData) -> dict[str, str]:
    """The text that follows the count of the rows, of the columns and of each part."""
    counts = row_kind_counts(problem)
    remarks = []
    if counts["lazy_rows"]:
        remarks.append(f"{counts['lazy_rows']:,} lazy")
    if counts["user_cuts"]:
        remarks.append(counted(counts["user_cuts"], "user cut"))
    if in_cones := len(problem.row_cones.indices):
        remarks.append(f"{in_cones:,} in cones")
    return {
        "rows": breakdown(row_counts(problem), remarks),
        "columns": breakdown(column_counts(problem)),
        **{part._ATTRIBUTE: part._breakdown() for part in problem._parts()},
    }


def summary_rows(summary: Summary, breakdowns: dict[str, str]) -> TableRows:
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
    fields += [field for field in SIZES if field not in _LINEAR_SIZES and getattr(summary, field)]
    return rows + [_count_row(field, getattr(summary, field), breakdowns) for field in fields]


def _count_row(key: str, count: int, breakdowns: dict[str, str]) -> tuple[str, str]:
    label = PARTS[key]._HEADING if key in PARTS else key.replace("_", " ")
    return label, f"{count:,}{breakdowns.get(key, '')}"


def problem_rows(problem: ProblemData) -> TableRows:
    breakdowns = _breakdowns(problem)
    rows = [("kind", problem.kind), *summary_rows(problem.summary, breakdowns)]
    if problem.offset:
        rows.append(("offset", f"{problem.offset:.15g}"))
    for part in problem._parts():
        if part and part._ATTRIBUTE not in SIZES:
            rows.append(_count_row(part._ATTRIBUTE, len(part), breakdowns))
    for key, (smallest, largest) in coefficient_ranges(problem).items():
        rows.append((f"{key} range", range_text(smallest.magnitude, largest.magnitude)))
        if smallest.magnitude < largest.magnitude:
            rows += [("  smallest", smallest.place), ("  largest", largest.place)]
    return rows


def range_text(low: float, high: float) -> str:
    start, end = rounded_text(low), rounded_text(high)
    return start if start == end else f"{start} to {end}"


def rounded_text(value: float) -> str:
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

"""`info`, `check`, `convert` and `plot`."""

import itertools
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .. import _read
from .._core import Problem
from .._display import Rows, counted, magnitudes, problem_rows, summary_rows
from .._summary import Summary
from .._text import printable
from . import console


def _for_each_file(arguments: Namespace, handle: Callable[[str], dict[str, Any]]) -> list[dict[str, Any]]:
    """Goes on after a file that fails. Returns a record for each, and prints them if JSON is asked for."""
    records = []
    for name in arguments.files:
        try:
            records.append({"path": name, **handle(name)})
        except BrokenPipeError:
            raise
        except console.MISTAKES as error:
            records.append({"path": name, "error": console.error_record(error)})
            console.complain(error)
    if arguments.json:
        console.print_json(records)
    return records


def _summary_record(summary: Summary) -> dict[str, Any]:
    return vars(summary) | {"sections": [section._asdict() for section in summary.sections]}


def _problem_record(problem: Problem) -> dict[str, Any]:
    found = {"kind": problem.kind, "offset": problem.offset, "coefficient_ranges": magnitudes(problem)}
    return _summary_record(problem.summary) | found | {"warnings": [*map(console.diagnostic_record, problem.warnings)]}


def _quick_rows(summary: Summary) -> Rows:
    listed = [f"{section} at line {line:,}" for section, line in summary.sections[:30]]
    if more := len(summary.sections) - len(listed):
        listed.append(f"and {more:,} more")
    return summary_rows(summary, {}) + [("" if k else "sections", text) for k, text in enumerate(listed)]


def info(arguments: Namespace) -> int:
    shown = itertools.count()

    def describe(name: str) -> dict[str, Any]:
        found = (
            _read.scan(console.source(name), **console.options(arguments))
            if arguments.quick
            else console.load(name, arguments)
        )
        if arguments.json:
            return _summary_record(found) if isinstance(found, Summary) else _problem_record(found)
        print("\n" * bool(next(shown)) + printable(name))
        console.print_rows(_quick_rows(found) if isinstance(found, Summary) else problem_rows(found), "  ")
        return {}

    return int(any("error" in record for record in _for_each_file(arguments, describe)))


def check(arguments: Namespace) -> int:
    def examine(name: str) -> dict[str, Any]:
        found, counts = _read.check(console.source(name), **console.options(arguments)), Counter[str]()
        for each in found:
            counts[each.severity] += 1 + each.omitted
        if not arguments.json:
            verdict = ", ".join(
                counted(counts[level], level) for level in ("error", "warning", "note") if counts[level]
            )
            shown = found if arguments.all else console.one_of_each(found)
            print(*map(console.labelled, shown), f"{printable(name)}: {verdict or 'ok'}", sep="\n")
        totals = {f"{level}s": counts[level] for level in ("error", "warning", "note")}
        return totals | {"diagnostics": [*map(console.diagnostic_record, found)]}

    return int(any("error" in record or record["errors"] for record in _for_each_file(arguments, examine)))


def convert(arguments: Namespace) -> int:
    console.require_folder(arguments.output)
    problem, piped = console.load(arguments.file, arguments), arguments.output == "-"
    layout = "fixed" if arguments.fixed else "auto"
    try:
        problem.write(
            sys.stdout.buffer if piped else arguments.output,
            format=arguments.to,
            layout=layout,
            names=arguments.names,
            threads=arguments.threads,
            progress=not piped,
        )
    except (ValueError, Warning) as error:
        raise ValueError(console.with_flags(error)) from error
    return 0


def plot(arguments: Namespace) -> int:
    from .._plot import encoded
    from .._plot import plot as draw

    if arguments.output == "-":
        sys.stdout.buffer.write(encoded(draw(console.load(arguments.file, arguments)), "png"))
        return 0
    stem = "plot" if arguments.file == "-" else Path(arguments.file).name.partition(".")[0] or "plot"
    output = Path(arguments.output or f"{stem}.png")
    output = output if output.suffix or output.exists() else output.with_suffix(".png")
    console.require_folder(str(output))
    draw(console.load(arguments.file, arguments), output)
    print(f"wrote {printable(str(output))}")
    return 0

"""`info`, `check`, `convert` and `plot`."""

import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .. import _read
from .._problem import Problem
from .._problem.display import Rows, magnitudes, problem_rows, summary_rows
from .._problem.summary import Summary
from .._support.text import counted, printable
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
    files_shown = 0

    def describe(name: str) -> dict[str, Any]:
        nonlocal files_shown
        if arguments.quick:
            summary = _read.scan(console.source(name), **console.options(arguments))
            if arguments.json:
                return _summary_record(summary)
            rows = _quick_rows(summary)
        else:
            problem = console.load(name, arguments)
            if arguments.json:
                return _problem_record(problem)
            rows = problem_rows(problem)
        if files_shown:
            print()
        files_shown += 1
        print(printable(name))
        console.print_rows(rows, "  ")
        return {}

    records = _for_each_file(arguments, describe)
    return int(any("error" in record for record in records))


def check(arguments: Namespace) -> int:
    def examine(name: str) -> dict[str, Any]:
        found = _read.check(console.source(name), **console.options(arguments))
        counts = {"error": 0, "warning": 0, "note": 0}
        for each in found:
            counts[each.severity] += 1 + each.omitted
        if not arguments.json:
            for each in found if arguments.all else console.one_of_each(found):
                print(console.labelled(each))
            verdict = ", ".join(counted(count, severity) for severity, count in counts.items() if count)
            print(f"{printable(name)}: {verdict or 'ok'}")
        totals = {f"{severity}s": count for severity, count in counts.items()}
        return totals | {"diagnostics": [console.diagnostic_record(each) for each in found]}

    records = _for_each_file(arguments, examine)
    return int(any("error" in record or record["errors"] for record in records))


def convert(arguments: Namespace) -> int:
    console.require_folder(arguments.output)
    problem = console.load(arguments.file, arguments)
    piped = arguments.output == "-"
    try:
        problem.write(
            sys.stdout.buffer if piped else arguments.output,
            format=arguments.to,
            layout="fixed" if arguments.fixed else "auto",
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

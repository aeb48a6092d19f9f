"""`info` and `check`, which take many files, and folders, zips and tars of them."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from itertools import chain
from textwrap import indent
from typing import Any

from .. import _read
from .._facade import Problem
from .._inspect.counts import all_counts
from .._inspect.display import TableRows, problem_rows, summary_rows
from .._problem.summary import Summary
from .._support.files import Source
from .._support.text import counted, printable
from . import console, csv_table, wildcards

JsonRecord = dict[str, Any]

_FAMILIES_IN_JSON = 1000


def _for_each_file(
    arguments: Namespace,
    handle: Callable[[str, Source], JsonRecord],
    emit: Callable[[JsonRecord], object] | None = None,
) -> int:
    """Goes on after a file that fails, and returns the exit status. Each file's record goes to `emit`, or into JSON."""
    records: list[JsonRecord] = []
    failed = False
    for record in _records(arguments, handle):
        failed |= "error" in record or bool(record.get("errors"))
        if arguments.json:
            records.append(record)
        elif emit is not None:
            emit(record)
    if arguments.json:
        console.print_json(records)
    return int(failed)


def _records(arguments: Namespace, handle: Callable[[str, Source], JsonRecord]) -> Iterator[JsonRecord]:
    from .._sources.collection import is_collection, members

    for path in chain.from_iterable(map(wildcards.expanded, arguments.files)):
        if path == "-" or not is_collection(path):
            yield _record(path, None, handle)
            continue
        is_empty = True
        for name, source in members(path, **console.options(arguments)):
            is_empty = False
            yield _record(name, source, handle)
        if is_empty:
            yield _failure(path, ValueError(f"{path}: there are no problem files in it"))


def _record(name: str, member: Source | None, handle: Callable[[str, Source], JsonRecord]) -> JsonRecord:
    try:
        return {"path": name, **handle(name, console.source(name) if member is None else member)}
    except console.USER_ERRORS as error:
        if console.is_broken_pipe(error):
            raise
        return _failure(name, error)


def _failure(name: str, error: Exception) -> JsonRecord:
    console.print_error(error)
    return {"path": name, "error": console.error_record(error)}


def _summary_record(summary: Summary) -> JsonRecord:
    return vars(summary) | {"sections": [section._asdict() for section in summary.sections]}


def _problem_record(problem: Problem) -> JsonRecord:
    ranges = problem.coefficient_ranges
    return {
        **_summary_record(problem.summary),
        "kind": problem.kind,
        "offset": problem.offset,
        **all_counts(problem),
        "coefficient_ranges": {part: [end.magnitude for end in ends] for part, ends in ranges.items()},
        "coefficient_extremes": {part: [end._asdict() for end in ends] for part, ends in ranges.items()},
        "warnings": [console.diagnostic_record(found) for found in problem.warnings],
    }


def _families_record(problem: Problem, limit: int | None) -> JsonRecord:
    found, record = problem.families(), JsonRecord()
    for axis, families in (("rows", found.rows), ("columns", found.columns)):
        record[axis] = families._record(limit)
        record[f"omitted_{axis[:-1]}_families"] = len(families) - len(record[axis])
    return record


def _quick_rows(summary: Summary) -> TableRows:
    listed = [f"{section} at line {line:,}" for section, line in summary.sections[:30]]
    if more := len(summary.sections) - len(listed):
        listed.append(f"and {more:,} more")
    return summary_rows(summary, {}) + [("" if k else "sections", text) for k, text in enumerate(listed)]


def info(arguments: Namespace) -> int:
    if arguments.json and arguments.csv:
        arguments.refuse("--json and --csv would share standard output")
    if arguments.families and (arguments.quick or arguments.csv):
        arguments.refuse("--families goes with neither --quick nor --csv")
    as_records = arguments.json or arguments.csv
    files_shown = 0

    def describe(name: str, source: Source) -> JsonRecord:
        nonlocal files_shown
        if arguments.quick:
            summary = _read.scan(source, **console.options(arguments))
            if as_records:
                return _summary_record(summary)
            rows = _quick_rows(summary)
        else:
            problem = console.read_and_warn(source, arguments)
            if as_records:
                record = _problem_record(problem)
                if arguments.families:
                    record["families"] = _families_record(problem, None if arguments.all else _FAMILIES_IN_JSON)
                return record
            rows = problem_rows(problem)
        if files_shown:
            print()
        files_shown += 1
        print(printable(name))
        console.print_rows(rows, "  ")
        if arguments.families:
            families = problem.families()
            print(indent(f"\n{families.text(None) if arguments.all else families}", "  "))
        return {}

    return _for_each_file(arguments, describe, csv_table.start(quick=arguments.quick) if arguments.csv else None)


def check(arguments: Namespace) -> int:
    def examine(name: str, source: Source) -> JsonRecord:
        found = _read.check(source, **console.options(arguments))
        counts = {"error": 0, "warning": 0, "note": 0}
        for each in found:
            counts[each.severity] += 1 + each.omitted
        if not arguments.json:
            for each in found if arguments.all else console.first_of_each_kind(found):
                print(console.with_severity(each))
            verdict = ", ".join(counted(count, severity) for severity, count in counts.items() if count)
            print(f"{printable(name)}: {verdict or 'ok'}")
        totals = {f"{severity}s": count for severity, count in counts.items()}
        return totals | {"diagnostics": [console.diagnostic_record(each) for each in found]}

    return _for_each_file(arguments, examine)

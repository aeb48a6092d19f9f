"""`show`, `diff` and `verify`."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from .._arrays import Floats
from .._diagnostics import ParseError
from .._facade import Problem
from .._inspect.algebra import ProblemPrinter
from .._inspect.families import hint_of_family
from .._inspect.rows_columns import named_parts, suggestion
from .._kinds import ErrorKind
from .._support.text import DEFAULT_LIMIT, DisplayLimit, number, printable
from . import console


def _limit(arguments: Namespace) -> DisplayLimit:
    return None if arguments.full else DEFAULT_LIMIT


def _require_one_input(arguments: Namespace, other: str) -> None:
    if arguments.file == other == "-":
        arguments.refuse("only one file can be standard input")


def _texts(problem: Problem, name: str, limit: DisplayLimit) -> Iterator[str]:
    """The text of everything that has this name. A row and a column may share a name, and so may several rows."""
    printer = ProblemPrinter(problem, limit)
    if name == problem._objective_display_name():
        yield printable(printer.objective_line())
    for attribute in ("rows", "columns", *(part._ATTRIBUTE for part in named_parts(problem))):
        found = problem._display_names(attribute).find(name)
        for k in found[:limit]:
            if attribute == "columns":
                yield problem.column(k).text(limit)
            else:
                yield printable(printer.named_line(attribute, k))
        if more := len(found) - len(found[:limit]):
            yield f"and {more:,} more of this name"


def show(arguments: Namespace) -> int:
    problem = console.load(arguments.file, arguments)
    families = cache(problem.families)
    status = 0
    for name in arguments.wanted:
        if texts := list(_texts(problem, name, _limit(arguments))):
            print("\n".join(texts))
        else:
            hint = hint_of_family(problem, families(), name) or suggestion(problem, name, "rows", "columns")
            console.print_error(ValueError(f"nothing in {arguments.file} is named {name!r}{hint}"))
            status = 1
    return status


def diff(arguments: Namespace) -> int:
    """Exits as diff(1) does: with 0 for no difference, 1 for some, and 2 for trouble."""
    from .._diff import diff as compare

    _require_one_input(arguments, arguments.other)
    old, new = (console.load(name, arguments) for name in (arguments.file, arguments.other))
    found = compare(old, new, arguments.rtol, arguments.atol)
    if arguments.json:
        changes = [console.json_safe(change._asdict()) for change in found]
        console.print_json({"agree": not found, "counts": found.counts, "changes": changes})
    elif found:
        print(found.text(_limit(arguments)))
    return int(bool(found))


def _complete_solution(problem: Problem, arguments: Namespace) -> Floats:
    from .._solutions.read import read_solution

    x, read_warnings = read_solution(problem, console.source(arguments.solution), **console.options(arguments))
    for found in read_warnings:
        # Part of a point is neither feasible nor infeasible.
        if found.kind is ErrorKind.PARTIAL_SOLUTION:
            raise ParseError(replace(found, severity="error"))
        print(console.with_severity(found), file=sys.stderr)
    return x


def verify(arguments: Namespace) -> int:
    _require_one_input(arguments, arguments.solution)
    problem = console.load(arguments.file, arguments)
    x = _complete_solution(problem, arguments)
    violations, objective = problem.violations(x), problem.objective_value(x)
    feasible = violations.max <= arguments.tolerance
    if arguments.json:
        worst = {
            each.family: console.json_safe({key: vars(each)[key] for key in ("amount", "index", "name")})
            for each in violations
        }
        facts = {"feasible": feasible, "tolerance": arguments.tolerance, "objective": objective, "max": violations.max}
        console.print_json(console.json_safe(facts) | {"violations": worst})
    else:
        status = f"{'feasible' if feasible else 'infeasible'}, at a tolerance of {number(arguments.tolerance)}"
        rows = [("status", status), ("objective", f"{objective:.11g}"), ("violation", f"{violations.max:.3g}")]
        console.print_rows(rows + [(f"  {each.family.replace('_', ' ')}", str(each)) for each in violations])
    return int(not feasible)

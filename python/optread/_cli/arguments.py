"""The commands and their flags."""

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from contextlib import suppress

from .. import _core
from .._support.arguments import Format, LayoutChoice, spellings
from . import batch, export, inspect
from .solve import solve
from .wildcards import one_file

_AddCommand = Callable[..., Callable[..., object]]
"""Adds a command, and returns what adds its arguments."""


def _positive(kind: Callable[[str], float]) -> Callable[[str], float]:
    def number(text: str) -> float:
        with suppress(ValueError):
            if (value := kind(text)) > 0:
                return value
        raise ArgumentTypeError(f"must be a {'whole ' * (kind is int)}number above 0, not {text!r}")

    return number


def _tolerance(text: str) -> float:
    with suppress(ValueError):
        if 0 <= (value := float(text)) < math.inf:
            return value
    raise ArgumentTypeError(f"must be a finite number of at least 0, not {text!r}")


def _add_read_options(command: ArgumentParser) -> None:
    add = command.add_argument_group("reading").add_argument
    add("--format", type=str.lower, choices=spellings(Format), help="default: told from the content")
    add("--layout", default="auto", choices=spellings(LayoutChoice), help="default: auto")
    add("--dialect", type=str.lower, choices=_core.PRESETS, metavar="SOLVER", help="read as one of: %(choices)s")
    add("--strict", action="store_true", help="refuse what the standard forbids")
    add("--objective", metavar="ROW", help="the free row to use as the objective")
    for section in ("rhs", "ranges", "bounds"):
        add(f"--{section}", metavar="SET", help=f"the {section.upper()} set to use")
    add("--relax-integers", action="store_true", help="make integer columns continuous")
    add("--threads", type=_positive(int), metavar="N", help="default: all cores")
    add("--no-mmap", dest="mmap", action="store_false", help="read the file instead of mapping it")
    add("--max-bytes", type=_positive(int), default=2**40, metavar="N", help="the most text to accept")
    add("--cache", metavar="FOLDER", help="keep a snapshot of each file here, and load that next time")
    add("--no-verify", dest="verify", action="store_false", help="trust a snapshot, and skip its checks")
    add("--all", action="store_true", help="list the warnings and notes, not one of each kind")


def parser() -> ArgumentParser:
    about = "Inspect, check, compare, convert and solve optimization problems."
    top = ArgumentParser(prog="optread", description=about, allow_abbrev=False)
    top.add_argument("--version", action="version", version=f"optread {_core.__version__}")
    subparsers = top.add_subparsers(required=True, metavar="COMMAND")

    def command(
        run: Callable[[Namespace], int], about: str, many: bool = False, more: str = "", failure: int = 1
    ) -> Callable[..., object]:
        usage = f"%(prog)s [options] FILE{'...' * many}{more}"
        sub = subparsers.add_parser(
            run.__name__, help=about, usage=usage, description=about.capitalize() + ".", allow_abbrev=False
        )
        if many:
            sub.add_argument("files", nargs="+", metavar="FILE", help="also a folder, zip or tar; - is standard input")
        else:
            sub.add_argument("file", type=one_file, metavar="FILE", help="- is standard input")
        sub.set_defaults(run=run, refuse=sub.error, failure=failure)
        _add_read_options(sub)
        return sub.add_argument

    _add_inspecting_commands(command)
    _add_producing_commands(command)
    return top


def _add_inspecting_commands(command: _AddCommand) -> None:
    add = command(batch.info, "show sizes and coefficient ranges", many=True)
    add(
        "--families", action="store_true", help="also show the ranges by the stems of the names; --all lists every stem"
    )
    add("--quick", action="store_true", help="only count, and show the line of each section")
    add("--json", action="store_true", help="print a list with an object for each file")
    add("--csv", action="store_true", help="print a table with a row for each file")

    add = command(batch.check, "list every fault, and what solvers read differently", many=True)
    add("--json", action="store_true", help="print a list with an object for each file")

    add = command(inspect.show, "print rows and columns as algebra", more=" NAME...")
    add("wanted", nargs="+", metavar="NAME", help="of a row, column, objective, cone, set or general constraint")
    add("--full", action="store_true", help="cut nothing short")

    add = command(inspect.diff, "list what was added, removed and changed", more=" OTHER", failure=2)
    add(
        "other",
        type=one_file,
        metavar="OTHER",
        help="the newer file; the exit status is 0 if they agree, 1 if not, 2 for trouble",
    )
    add("--rtol", type=_tolerance, default=0.0, metavar="X", help="the relative tolerance; default: 0")
    add("--atol", type=_tolerance, default=0.0, metavar="X", help="the absolute tolerance; default: 0")
    add("--full", action="store_true", help="cut nothing short")
    add("--json", action="store_true", help="print an object with every change")

    add = command(inspect.verify, "tell whether a solution is feasible", more=" SOLUTION")
    add("solution", type=one_file, metavar="SOLUTION", help="a solver's solution file, or names and values")
    add("--tolerance", type=_tolerance, default=1e-6, metavar="X", help="the largest violation allowed; default: 1e-6")
    add("--json", action="store_true", help="print the outcome as an object")


def _add_producing_commands(command: _AddCommand) -> None:
    add = command(export.convert, "write the problem to another file", more=" OUTPUT")
    add("output", metavar="OUTPUT", help="its suffix sets format and compression; - is standard output")
    written = [name for name in spellings(Format) if name not in ("net", "emps")]
    add("--to", choices=written, help="the format, whatever the suffix")
    add("--fixed", action="store_true", help="write fixed MPS")
    add("--no-names", dest="names", action="store_false", help="write numbered names")
    add("--repair-names", action="store_true", help="change only the names that the format or its solvers cannot take")
    add("--slacks", action="store_true", help="make the rows equations, and the row cones cones, with new columns")

    add = command(solve, "solve with an open-source solver")
    add("--solver", choices=["highs", "clarabel"], help="default: by the kind of problem")
    add("--time-limit", type=_positive(float), metavar="SECONDS", help="stop the solver after this long")
    add("--solution", metavar="FILE", help="write each column's name and value; - is standard output")
    add("--miplib", action="store_true", help="write the solution as MIPLIB does: the objective, then the nonzeros")
    add("--verbose", action="store_true", help="show the solver's log")
    add("--json", action="store_true", help="print the outcome as an object")

    add = command(export.plot, "draw where the nonzeros are")
    add(
        "-o",
        "--output",
        metavar="IMAGE",
        help="a .png, .svg or .pdf, or - for PNG on standard output; default: FILE's name with .png, here",
    )
    add("--color", choices=["magnitude", "count"], default="magnitude", help="of a cell's entries; default: magnitude")

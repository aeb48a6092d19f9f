"""The commands and their flags."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from contextlib import suppress

from .. import _core
from .._support.arguments import Format, LayoutChoice, spellings
from . import commands
from .solve import solve


def _positive(kind: Callable[[str], float]) -> Callable[[str], float]:
    def number(text: str) -> float:
        with suppress(ValueError):
            if (value := kind(text)) > 0:
                return value
        raise ArgumentTypeError(f"must be a {'whole ' * (kind is int)}number above 0, not {text!r}")

    return number


def _add_reading(command: ArgumentParser) -> None:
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
    add("--all", action="store_true", help="list the warnings and notes, not one of each kind")


def parser() -> ArgumentParser:
    top = ArgumentParser(
        prog="optread", description="Inspect, check, convert and solve MPS and SDPA files.", allow_abbrev=False
    )
    top.add_argument("--version", action="version", version=f"optread {_core.__version__}")
    subparsers = top.add_subparsers(required=True, metavar="COMMAND")

    def command(
        run: Callable[[Namespace], int], about: str, many: bool = False, more: str = ""
    ) -> Callable[..., object]:
        usage = f"%(prog)s [options] FILE{'...' * many}{more}"
        sub = subparsers.add_parser(
            run.__name__, help=about, usage=usage, description=about.capitalize() + ".", allow_abbrev=False
        )
        sub.add_argument(
            "files" if many else "file", nargs="+" if many else None, metavar="FILE", help="- is standard input"
        )
        sub.set_defaults(run=run, refuse=sub.error)
        _add_reading(sub)
        return sub.add_argument

    add = command(commands.info, "show sizes and coefficient ranges", many=True)
    add("--quick", action="store_true", help="only count, and show the line of each section")
    add("--json", action="store_true", help="print a list with an object for each file")

    add = command(commands.check, "list every fault, and what solvers read differently", many=True)
    add("--json", action="store_true", help="print a list with an object for each file")

    add = command(commands.convert, "write the problem to another file", more=" OUTPUT")
    add("output", metavar="OUTPUT", help="its suffix sets format and compression; - is standard output")
    add("--to", choices=spellings(Format), help="the format, whatever the suffix")
    add("--fixed", action="store_true", help="write fixed MPS")
    add("--no-names", dest="names", action="store_false", help="write numbered names")

    add = command(solve, "solve with an open-source solver")
    add("--solver", choices=["highs", "clarabel"], help="default: by the kind of problem")
    add("--time-limit", type=_positive(float), metavar="SECONDS", help="stop the solver after this long")
    add("--solution", metavar="FILE", help="write each column's name and value; - is standard output")
    add("--verbose", action="store_true", help="show the solver's log")
    add("--json", action="store_true", help="print the outcome as an object")

    add = command(commands.plot, "draw where the nonzeros are")
    add(
        "-o",
        "--output",
        metavar="IMAGE",
        help="a .png, .svg or .pdf, or - for PNG on standard output; default: FILE's name with .png, here",
    )
    return top

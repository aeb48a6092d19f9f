"""`solve`."""

import signal
import sys
import time
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from .._core import Problem
from .._errors import UnsupportedError
from .._handoff.features import Feature, features
from .._saving import save
from .._text import printable
from . import console


class Outcome(NamedTuple):
    status: str
    x: Sequence[float] | None
    """`None` unless the solver found a feasible point."""


def _highs(problem: Problem, arguments: Namespace) -> Outcome:
    if problem.Q is not None and problem.integrality.any():
        raise UnsupportedError("HiGHS cannot solve a quadratic objective with integer columns; try --relax-integers")
    highs = problem.to_highs()
    highs.setOptionValue("output_flag", arguments.verbose)
    if arguments.time_limit:
        highs.setOptionValue("time_limit", arguments.time_limit)
    highs.run()
    status = highs.modelStatusToString(highs.getModelStatus()).lower()
    feasible = highs.getInfo().primal_solution_status == 2 and "unbounded" not in status
    return Outcome(status, highs.getSolution().col_value if feasible else None)


_CLARABEL_STATUS = {
    "Solved": "optimal",
    "AlmostSolved": "almost optimal",
    "PrimalInfeasible": "infeasible",
    "DualInfeasible": "unbounded",
    "MaxTime": "time limit reached",
}


def _clarabel(problem: Problem, arguments: Namespace) -> Outcome:
    data = problem.to_clarabel()
    import clarabel

    settings = clarabel.DefaultSettings()
    settings.verbose = arguments.verbose
    settings.time_limit = arguments.time_limit or float("inf")
    # With it on, Clarabel calls a wrong optimum solved on SDPLIB's control1.
    settings.chordal_decomposition_enable = False
    solution = clarabel.DefaultSolver(*data, settings).solve()
    status = _CLARABEL_STATUS.get(str(solution.status), str(solution.status))
    return Outcome(status, solution.x if status.endswith("optimal") else None)


def _choose(problem: Problem) -> str:
    """Clarabel takes quadratic objectives too: an interior point method scales better on them."""
    discrete, conic = (
        (Feature.INTEGERS, Feature.SEMICONTINUOUS),
        (Feature.QUADRATIC_OBJECTIVE, Feature.CONES, Feature.BLOCKS),
    )
    present = features(problem)
    for other in (feature for feature in present if feature not in discrete + conic):
        raise UnsupportedError(f"neither HiGHS nor Clarabel solves problems with {other.value}")
    if set(present) <= set(discrete):
        return "highs"
    if set(present) <= set(conic):
        return "clarabel"
    raise UnsupportedError(f"neither HiGHS nor Clarabel solves a problem of kind {problem.kind}; try --relax-integers")


@contextmanager
def _interruptible() -> Iterator[None]:
    """Python's own handler of Ctrl-C would wait until the solver returns."""
    before = signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _write_solution(target: str, problem: Problem, x: Sequence[float]) -> None:
    names = problem.col_names or (f"x{j}" for j in range(len(x)))
    text = "".join(f"{printable(name)} {value + 0.0!r}\n" for name, value in zip(names, x, strict=True))
    if target == "-":
        sys.stdout.write(text)
    else:
        save(target, text.encode())


def solve(arguments: Namespace) -> int:
    if arguments.json and arguments.solution == "-":
        arguments.refuse("--json and --solution - would share standard output; give --solution a file")
    if arguments.json and arguments.verbose:
        arguments.refuse("--json and --verbose would share standard output")
    console.require_folder(arguments.solution or "-")
    problem = console.load(arguments.file, arguments)
    solver, start = arguments.solver or _choose(problem), time.perf_counter()
    with _interruptible():
        status, x = (_highs if solver == "highs" else _clarabel)(problem, arguments)
    seconds, objective = time.perf_counter() - start, None if x is None else problem.objective_value(x)
    if arguments.json:
        console.print_json(
            {"kind": problem.kind, "solver": solver, "status": status, "objective": objective, "seconds": seconds}
        )
    else:
        value = [] if objective is None else [("objective", f"{objective:.11g}")]
        console.print_rows(
            [("kind", problem.kind), ("solver", solver), ("status", status), *value, ("time", f"{seconds:.2f} s")]
        )
    if arguments.solution and x is not None:
        _write_solution(arguments.solution, problem, x)
    return int(not status.endswith("optimal"))

"""`solve`."""

import math
import sys
import time
from argparse import Namespace
from contextlib import suppress
from importlib.util import find_spec

from .._arrays import Floats
from .._errors import UnsupportedError
from .._facade import Problem
from .._items.blocks import Blocks
from .._items.cones import Cones
from .._items.row_cones import RowCones
from .._problem.features import Feature, feature_set, features
from .._saving import save
from .._solutions.write import miplib_text
from .._support.extras import optional_import
from .._support.text import printable
from . import console
from .memory import require_memory
from .solvers import SOLVER_NAMES, Job, Outcome
from .supervisor import supervise


def _choose(problem: Problem) -> str:
    """Clarabel takes quadratic objectives too: an interior point method scales better on them."""
    discrete = {Feature.INTEGERS, Feature.SEMICONTINUOUS}
    conic = feature_set(Feature.QUADRATIC_OBJECTIVE, Cones, RowCones, Blocks)
    present = features(problem)
    for feature in present:
        if feature not in discrete | conic:
            raise UnsupportedError(f"neither HiGHS nor Clarabel solves problems with {feature.value}")
    if discrete.issuperset(present):
        return "highs"
    if conic.issuperset(present):
        return "clarabel"
    raise UnsupportedError(f"neither HiGHS nor Clarabel solves a problem of kind {problem.kind}; try --relax-integers")


def _require_installed(solver: str) -> None:
    package = "highspy" if solver == "highs" else solver
    with optional_import(f"solving with {SOLVER_NAMES[solver]}"):
        if find_spec(package) is None:
            raise ModuleNotFoundError(name=package)


def _plain_text(problem: Problem, x: Floats) -> str:
    names = problem._display_names("columns").tolist()
    return "".join(f"{printable(name)} {value + 0.0!r}\n" for name, value in zip(names, x.tolist(), strict=True))


def _write_solution(target: str, text: str) -> None:
    if target == "-":
        console.use_stdout_as_file()
        sys.stdout.write(text)
    else:
        save(target, text.encode())


def _report(job: Job, outcome: Outcome, seconds: float, as_json: bool) -> None:
    objective = None if outcome.x is None else job.problem.objective_value(outcome.x)
    facts = {"kind": job.problem.kind, "solver": job.solver, "status": outcome.status}
    if as_json:
        console.print_json(facts | {"objective": objective, "seconds": seconds})
    else:
        value = [] if objective is None else [("objective", f"{objective:.11g}")]
        console.print_rows([*facts.items(), *value, ("time", f"{seconds:.2f} s")])


def solve(arguments: Namespace) -> int:
    if arguments.json and arguments.solution == "-":
        arguments.refuse("--json and --solution - would share standard output; give --solution a file")
    if arguments.json and arguments.verbose:
        arguments.refuse("--json and --verbose would share standard output")
    if arguments.miplib and not arguments.solution:
        arguments.refuse("--miplib is the form of the solution's file; name that with --solution")
    console.require_folder(arguments.solution or "-")
    problem = console.load(arguments.file, arguments)
    job = Job(problem, arguments.solver or _choose(problem), arguments.time_limit or math.inf, arguments.verbose)
    _require_installed(job.solver)
    require_memory(problem, SOLVER_NAMES[job.solver])
    start = time.perf_counter()
    outcome, interrupted = supervise(job)
    try:
        _report(job, outcome, time.perf_counter() - start, arguments.json)
    finally:
        # Ctrl-C also ends a program that reads our output, which must not cost the solution.
        if arguments.solution and outcome.x is not None:
            as_text = miplib_text if arguments.miplib else _plain_text
            _write_solution(arguments.solution, as_text(problem, outcome.x))
    if interrupted:
        with suppress(OSError):
            sys.stdout.flush()
        raise KeyboardInterrupt
    return int(not outcome.status.endswith("optimal"))

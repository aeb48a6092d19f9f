"""How `solve` drives HiGHS and Clarabel, and its words for their statuses."""

import math
import time
import warnings
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from .._errors import UnsupportedError
from .._facade import Problem

SOLVER_NAMES = {"highs": "HiGHS", "clarabel": "Clarabel"}
INTERRUPTED = "interrupted"
FAILED = "solver failed"
NUMERICAL_TROUBLE = "stopped by numerical trouble"
_INFEASIBLE = ("infeasible", "probably infeasible")
INFEASIBLE_OR_UNBOUNDED = "primal infeasible or unbounded"

HIGHS_STATUS = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kUnboundedOrInfeasible": INFEASIBLE_OR_UNBOUNDED,
    "kModelEmpty": "empty",
    "kTimeLimit": "time limit reached",
    "kIterationLimit": "iteration limit reached",
    "kMemoryLimit": "memory limit reached",
    "kSolutionLimit": "solution limit reached",
    "kUnknown": "stopped without a conclusion",
    "kInterrupt": INTERRUPTED,
}
CLARABEL_STATUS = {
    "Solved": "optimal",
    "AlmostSolved": "almost optimal",
    "PrimalInfeasible": "infeasible",
    "AlmostPrimalInfeasible": "probably infeasible",
    "DualInfeasible": "unbounded",
    "AlmostDualInfeasible": "probably unbounded",
    "MaxTime": "time limit reached",
    "MaxIterations": "iteration limit reached",
    "InsufficientProgress": "stopped making progress",
    "NumericalError": NUMERICAL_TROUBLE,
    "CallbackTerminated": INTERRUPTED,
}


class Job(NamedTuple):
    problem: Problem
    solver: str
    time_limit: float
    verbose: bool


class Outcome(NamedTuple):
    status: str
    x: NDArray[np.float64] | None
    """`None` unless the solver found a feasible point."""


class ProgressListener(Protocol):
    def progress(self, text: str, holding: bool) -> bool:
        """Returns whether to stop. `holding` means that the solver may have a point that it gives only if stopped."""

    def improved(self, x: NDArray[np.float64]) -> None:
        """Takes the best point so far."""


def run(job: Job, listener: ProgressListener) -> Outcome:
    solve = _highs if job.solver == "highs" else _clarabel
    start = time.monotonic()
    outcome = solve(job, listener)
    # A ray along which the objective improves makes a problem unbounded only if it has a point.
    # And a large objective can make Clarabel call a feasible problem infeasible.
    is_unbounded = outcome.status in ("unbounded", "probably unbounded")
    if not is_unbounded and not (outcome.status in _INFEASIBLE and job.solver == "clarabel"):
        return outcome
    time_left = max(job.time_limit - (time.monotonic() - start), 0.0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = solve(job._replace(problem=job.problem.replace(c=0, Q=None), time_limit=time_left), listener)
    if found.x is not None:
        return outcome if is_unbounded else Outcome(NUMERICAL_TROUBLE, None)
    if is_unbounded:
        return Outcome(found.status if found.status in _INFEASIBLE else INFEASIBLE_OR_UNBOUNDED, None)
    return outcome


def _highs(job: Job, listener: ProgressListener) -> Outcome:
    if job.problem.Q is not None and job.problem.integrality.any():
        raise UnsupportedError("HiGHS cannot solve a quadratic objective with integer columns; try --relax-integers")
    highs = job.problem.to_highs()
    highs.setOptionValue("output_flag", job.verbose)
    highs.setOptionValue("time_limit", job.time_limit)
    _watch_highs(highs, len(job.problem.c), listener)
    try:
        highs.run()
    except RuntimeError:
        # HiGHS raises this if it cannot start a thread.
        highs.resetGlobalScheduler(True)
        highs.setOptionValue("threads", 1)
        highs.run()
    status = HIGHS_STATUS.get(highs.getModelStatus().name, FAILED)
    feasible = highs.getInfo().primal_solution_status == 2 and "unbounded" not in status
    return Outcome(status, np.array(highs.getSolution().col_value) if feasible else None)


def _watch_highs(highs: Any, columns: int, listener: ProgressListener) -> None:
    def iterated(event: Any) -> None:
        count = max(event.data_out.simplex_iteration_count, event.data_out.ipm_iteration_count, 0)
        event.data_in.user_interrupt = listener.progress(f"iteration {count:,}", holding=True)

    def searched(event: Any) -> None:
        listener.progress(_search_state(event.data_out), holding=False)

    def improved(event: Any) -> None:
        # HiGHS may have added columns of its own. Old versions give a bare pointer, whose `to_array` is broken.
        x = event.data_out.mip_solution
        listener.improved(np.array(x[:columns] if isinstance(x, np.ndarray) else [x[j] for j in range(columns)]))
        searched(event)

    highs.cbSimplexInterrupt.subscribe(iterated)
    highs.cbIpmInterrupt.subscribe(iterated)
    highs.cbMipInterrupt.subscribe(searched)
    highs.cbMipImprovingSolution.subscribe(improved)


def _search_state(data: Any) -> str:
    parts = [f"best {data.mip_primal_bound:.8g}" if math.isfinite(data.mip_primal_bound) else "no solution yet"]
    if math.isfinite(data.mip_dual_bound):
        parts.append(f"bound {data.mip_dual_bound:.8g}")
    if math.isfinite(data.mip_gap):
        parts.append(f"gap {data.mip_gap:.2%}")
    return ", ".join([*parts, f"node {data.mip_node_count:,}"])


def _clarabel(job: Job, listener: ProgressListener) -> Outcome:
    data = job.problem.to_clarabel()
    import clarabel

    settings = clarabel.DefaultSettings()
    settings.verbose = job.verbose
    settings.time_limit = job.time_limit
    # With it on, Clarabel calls a wrong optimum solved on SDPLIB's control1.
    settings.chordal_decomposition_enable = False

    def iterated(info: Any) -> bool:
        text = f"iteration {info.iterations}, gap {info.gap_rel:.1e}, infeasibility {info.res_primal:.1e}"
        return listener.progress(text, holding=info.res_primal <= settings.tol_feas)

    solver = clarabel.DefaultSolver(*data, settings)
    if hasattr(solver, "set_termination_callback"):  # From Clarabel 0.11.
        solver.set_termination_callback(iterated)
    solution = solver.solve()
    status = CLARABEL_STATUS.get(str(solution.status), FAILED)
    cut_short = status == INTERRUPTED or status.endswith("limit reached")
    feasible = status.endswith("optimal") or (cut_short and solution.r_prim <= settings.tol_feas)
    return Outcome(status, np.array(solution.x) if feasible else None)

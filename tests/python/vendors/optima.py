"""Each solver reads a file with its own reader and solves it. Without an optimum the result is None."""

import re
import shutil
import subprocess

import pytest
from live_solvers import RefusedError, licensed, refusing

from .with_gurobi import started


def gurobi(path):
    with started() as (gp, env), refusing(gp.GurobiError), gp.read(path, env) as m:
        m.Params.Threads = 1
        m.optimize()
        return m.ObjVal if m.Status == gp.GRB.OPTIMAL else None


def cplex(path):
    module = pytest.importorskip("cplex")
    with licensed(module.exceptions.CplexError):
        m = module.Cplex()
    with m, refusing(module.exceptions.CplexError):
        for silence in (m.set_log_stream, m.set_results_stream, m.set_warning_stream, m.set_error_stream):
            silence(None)
        m.parameters.threads.set(1)
        m.read(path)
        m.solve()
        return m.solution.get_objective_value() if "optimal" in m.solution.get_status_string() else None


def highs(path):
    highspy = pytest.importorskip("highspy")
    m = highspy.Highs()
    m.setOptionValue("output_flag", False)
    if highspy.HighsStatus.kError in (m.readModel(path), m.run()):
        raise RefusedError
    return m.getObjectiveValue() if m.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def scip(path):
    m = pytest.importorskip("pyscipopt").Model()
    m.hideOutput()
    with refusing(OSError):
        m.readProblem(path)
    m.optimize()
    return m.getObjVal() if m.getStatus() == "optimal" else None


def cbc(path):
    if not shutil.which("cbc"):
        pytest.skip("needs cbc")
    command = ["cbc", path, "solve", "solution", "stdout"]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=20)
    if done.returncode or re.search(rb"ERROR|errors on input|model not valid", done.stdout):
        raise RefusedError
    found = re.search(rb"^Optimal - objective value (\S+)", done.stdout, re.M)
    return float(found[1]) if found else None


SOLVERS = {solver.__name__: solver for solver in (gurobi, cplex, highs, scip, cbc)}

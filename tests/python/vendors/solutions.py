"""Each solver reads a model, solves it, and writes its solution to `out` in one of its usual forms."""

import shutil
import subprocess
from functools import partial

import pytest
from live_solvers import RefusedError, licensed, refusing

from .with_gurobi import started


def gurobi(model, out, suffix):
    with started() as (gp, env), refusing(gp.GurobiError), gp.read(model, env) as m:
        m.optimize()
        m.write(out + suffix)
    return out + suffix


def cplex(model, out, level=1):
    module = pytest.importorskip("cplex")
    with licensed(module.exceptions.CplexError):
        m = module.Cplex()
    with m, refusing(module.exceptions.CplexError):
        for silence in (m.set_log_stream, m.set_results_stream, m.set_warning_stream, m.set_error_stream):
            silence(None)
        m.parameters.output.writelevel.set(level)
        m.read(model)
        m.solve()
        m.solution.write(out)
    return out


def xpress(model, out):
    xp = pytest.importorskip("xpress")
    with licensed(Exception):
        m = xp.problem()
    m.controls.outputlog = 0
    with refusing(xp.SolverError):
        m.readProb(model)
        m.optimize()
        m.writeSlxSol(out + ".slx")
    return out + ".slx"


def copt(model, out):
    cp = pytest.importorskip("coptpy")
    with licensed(cp.CoptError):
        m = cp.Envr().createModel()
    m.setParam("Logging", 0)
    with refusing(cp.CoptError):
        m.read(model)
        m.solve()
        m.write(out + ".sol")
    return out + ".sol"


def scip(model, out, zeros=False):
    m = pytest.importorskip("pyscipopt").Model()
    m.hideOutput()
    with refusing(OSError):
        m.readProblem(model)
    m.optimize()
    m.writeBestSol(out, write_zeros=zeros)
    return out


def highs(model, out, style):
    highspy = pytest.importorskip("highspy")
    m = highspy.Highs()
    m.setOptionValue("output_flag", False)
    if highspy.HighsStatus.kError in (m.readModel(model), m.run()):
        raise RefusedError
    m.writeSolution(out, style)
    return out


def glpk(model, out):
    g = pytest.importorskip("swiglpk")
    g.glp_term_out(g.GLP_OFF)
    lp = g.glp_create_prob()
    if g.glp_read_lp(lp, None, model) if model.endswith(".lp") else g.glp_read_mps(lp, g.GLP_MPS_FILE, None, model):
        raise RefusedError
    g.glp_simplex(lp, None)
    if g.glp_get_num_int(lp):
        g.glp_intopt(lp, None)
    (g.glp_write_mip if g.glp_get_num_int(lp) else g.glp_write_sol)(lp, out)
    return out


def cbc(model, out, printing):
    if not shutil.which("cbc"):
        pytest.skip("needs cbc")
    command = ["cbc", model, "printingOptions", printing, "solve", "solution", out]
    subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=20, check=True)
    return out


def mosek(model, out, x):
    """MOSEK does not solve without a licence, so it is given the point, by name."""
    module = pytest.importorskip("mosek")
    with licensed(module.Error):
        task = module.Task()
    with task, refusing(module.Error):
        task.readdata(model)
        task.putxx(module.soltype.itr, [x.get(task.getvarname(j), 1) for j in range(task.getnumvar())])
        task.writesolution(module.soltype.itr, out)
    return out


WRITERS = {
    "gurobi sol": partial(gurobi, suffix=".sol"),
    "gurobi json": partial(gurobi, suffix=".json"),
    "cplex": cplex,
    "cplex nonzero": partial(cplex, level=3),
    "xpress": xpress,
    "copt": copt,
    "scip": scip,
    "scip zeros": partial(scip, zeros=True),
    **{f"highs {style}": partial(highs, style=style) for style in (0, 2, 4)},
    "glpk": glpk,
    **{f"cbc {printing}": partial(cbc, printing=printing) for printing in ("normal", "rows", "all")},
}

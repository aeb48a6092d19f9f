"""Reads an MPS file with another solver's own reader, into one form that can be compared."""

import math
from contextlib import contextmanager
from typing import NamedTuple

import pytest


class RefusedError(Exception):
    """The solver does not take the file."""


class Model(NamedTuple):
    sense: str
    offset: float
    columns: dict
    """By name: cost, lower bound, upper bound."""
    rows: dict
    """By name: lower bound, upper bound."""
    entries: dict
    """By the names of the row and the column."""


def model(maximize, offset, columns, rows, entries):
    def table(items):
        return {name: tuple(v if abs(v) < 1e20 else math.copysign(math.inf, v) for v in rest) for name, *rest in items}

    summed = {}
    for row, column, value in entries:
        summed[row, column] = summed.get((row, column), 0) + value
    return Model("max" if maximize else "min", offset, table(columns), table(rows), summed)


def from_csc(rows, columns, indptr, indices, data):
    return [(rows[indices[k]], name, data[k]) for j, name in enumerate(columns) for k in range(*indptr[j : j + 2])]


def ours(p):
    rows, columns = p.row_names.tolist(), p.col_names.tolist()
    return model(
        p.sense == "max",
        p.offset,
        zip(columns, p.c.tolist(), p.col_lower.tolist(), p.col_upper.tolist(), strict=True),
        zip(rows, p.row_lower.tolist(), p.row_upper.tolist(), strict=True),
        from_csc(rows, columns, p.A.indptr, p.A.indices, p.A.data.tolist()),
    )


@contextmanager
def refusing(*errors):
    try:
        yield
    except errors as error:
        raise RefusedError(str(error)) from error


@contextmanager
def licensed(*errors):
    """For starting a solver, where the likely failure is a licence that is missing or has run out."""
    try:
        yield
    except errors as error:
        pytest.skip(f"the solver does not start: {error}")


def highs(path):
    highspy = pytest.importorskip("highspy")
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    if solver.readModel(path) == highspy.HighsStatus.kError:
        raise RefusedError
    lp = solver.getLp()
    return model(
        lp.sense_ == highspy.ObjSense.kMaximize,
        lp.offset_,
        zip(lp.col_names_, map(float, lp.col_cost_), lp.col_lower_, lp.col_upper_, strict=True),
        zip(lp.row_names_, lp.row_lower_, lp.row_upper_, strict=True),
        from_csc(lp.row_names_, lp.col_names_, lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_),
    )


def gurobi(path):
    gp = pytest.importorskip("gurobipy")
    with licensed(gp.GurobiError):
        env = gp.Env(params={"OutputFlag": 0})
    with refusing(gp.GurobiError):
        m = gp.read(path, env)
    with env, m:
        columns = {v.VarName: (v.Obj, v.LB, v.UB) for v in m.getVars()}
        rows = {r.ConstrName: sides({"<": "L", ">": "G", "=": "E"}[r.Sense], r.RHS) for r in m.getConstrs()}
        entries = [
            (r.ConstrName, row.getVar(k).VarName, row.getCoeff(k))
            for r in m.getConstrs()
            for row in [m.getRow(r)]
            for k in range(row.size())
        ]
        # Gurobi turns a range into an equation with a slack column.
        for row, slack, value in [entry for entry in entries if entry[1].startswith("MPS_Rg")]:
            entries.remove((row, slack, value))
            rows[row] = sorted(rows[row][0] - value * bound for bound in columns.pop(slack)[1:])
        return model(m.ModelSense < 0, m.ObjCon, flat(columns), flat(rows), entries)


def flat(table):
    return [(name, *values) for name, values in table.items()]


def sides(kind, rhs, other=None):
    plain = {"L": (-math.inf, rhs), "G": (rhs, math.inf), "E": (rhs, rhs), "N": (-math.inf, math.inf)}
    return plain[kind] if kind in plain else sorted([rhs, other])


def cplex(path):
    module = pytest.importorskip("cplex")
    with licensed(module.exceptions.CplexError):
        m = module.Cplex()
    with m:
        for silence in (m.set_log_stream, m.set_results_stream, m.set_warning_stream, m.set_error_stream):
            silence(None)
        with refusing(module.exceptions.CplexError):
            m.read(path)
        v, r = m.variables, m.linear_constraints
        rows = list(zip(r.get_names(), r.get_senses(), r.get_rhs(), r.get_range_values(), r.get_rows(), strict=True))
        return model(
            m.objective.get_sense() == m.objective.sense.maximize,
            m.objective.get_offset(),
            zip(v.get_names(), m.objective.get_linear(), v.get_lower_bounds(), v.get_upper_bounds(), strict=True),
            [(name, *sides(kind, rhs, rhs + width)) for name, kind, rhs, width, _ in rows],
            [(name, v.get_names(j), a) for name, *_, row in rows for j, a in zip(row.ind, row.val, strict=True)],
        )


def xpress(path):
    xp = pytest.importorskip("xpress")
    with licensed(Exception):
        m = xp.problem()
    m.controls.outputlog = 0
    with refusing(xp.SolverError):
        m.readProb(path)
    columns, rows = m.getNameList(2), m.getNameList(1)
    bounds = [
        sides(kind, rhs, rhs - width)
        for kind, rhs, width in zip(m.getRowType(), m.getRHS(), m.getRHSRange(), strict=True)
    ]
    return model(
        m.attributes.objsense < 0,
        m.attributes.objrhs,
        zip(columns, m.getObj(), m.getLB(), m.getUB(), strict=True),
        flat(dict(zip(rows, bounds, strict=True))),
        [(r, c, a) for i, r in enumerate(rows) for j, c in enumerate(columns) if (a := m.getCoef(i, j))],
    )


def mosek(path):
    module = pytest.importorskip("mosek")
    with licensed(module.Error):
        task = module.Task()
    with task:
        with refusing(module.Error):
            task.readdata(path)
        columns = [task.getvarname(j) for j in range(task.getnumvar())]
        rows = [task.getconname(i) for i in range(task.getnumcon())]
        return model(
            task.getobjsense() == module.objsense.maximize,
            task.getcfix(),
            [(name, task.getcj(j), *task.getvarbound(j)[1:]) for j, name in enumerate(columns)],
            [(name, *task.getconbound(i)[1:]) for i, name in enumerate(rows)],
            [(rows[i], columns[j], a) for i, j, a in zip(*task.getatrip(), strict=True)],
        )


def scip(path):
    m = pytest.importorskip("pyscipopt").Model()
    m.hideOutput()
    with refusing(OSError):
        m.readProblem(path)
    rows = [row for row in m.getConss() if row.isLinear()]
    # The dictionary of `getValsLinear` would hide a repeated entry.
    entries = [(r.name, v.name, a) for r in rows for v, a in zip(m.getConsVars(r), m.getConsVals(r), strict=True)]
    return model(
        m.getObjectiveSense() == "maximize",
        m.getObjoffset(),
        [(v.name, v.getObj(), v.getLbOriginal(), v.getUbOriginal()) for v in m.getVars()],
        [(row.name, m.getLhs(row), m.getRhs(row)) for row in rows],
        entries,
    )


def glpk(path):
    g = pytest.importorskip("swiglpk")
    g.glp_term_out(g.GLP_OFF)
    lp = g.glp_create_prob()
    if g.glp_read_mps(lp, g.GLP_MPS_FILE, None, path):
        raise RefusedError
    rows, columns = range(1, g.glp_get_num_rows(lp) + 1), range(1, g.glp_get_num_cols(lp) + 1)
    indices, data = g.intArray(len(rows) + 1), g.doubleArray(len(rows) + 1)
    of_column = g.glp_get_col_name, g.glp_get_obj_coef, g.glp_get_col_lb, g.glp_get_col_ub
    return model(
        g.glp_get_obj_dir(lp) == g.GLP_MAX,
        g.glp_get_obj_coef(lp, 0),
        [[get(lp, j) for get in of_column] for j in columns],
        [[get(lp, i) for get in (g.glp_get_row_name, g.glp_get_row_lb, g.glp_get_row_ub)] for i in rows],
        [
            (g.glp_get_row_name(lp, indices[k]), g.glp_get_col_name(lp, j), data[k])
            for j in columns
            for k in range(1, g.glp_get_mat_col(lp, j, indices, data) + 1)
        ],
    )


def copt(path):
    cp = pytest.importorskip("coptpy")
    with licensed(cp.CoptError):
        m = cp.Envr().createModel()
    m.setParam("Logging", 0)
    with refusing(cp.CoptError):
        m.readMps(path)
    columns, rows = list(m.getVars()), [(row, m.getRow(row)) for row in m.getConstrs()]
    return model(
        m.ObjSense == cp.COPT.MAXIMIZE,
        m.ObjConst,
        [(x.name, x.obj, x.lb, x.ub) for x in columns],
        [(row.name, row.lb, row.ub) for row, _ in rows],
        [(row.name, terms.getVar(k).name, terms.getCoeff(k)) for row, terms in rows for k in range(terms.getSize())],
    )


READERS = {reader.__name__: reader for reader in (highs, gurobi, cplex, xpress, mosek, copt, scip, glpk)}

from math import inf

import pytest


def finite(value):
    return value if abs(value) < inf else None


def scip(model, path):
    module = pytest.importorskip("pyscipopt")
    m = module.Model()
    m.hideOutput()
    x = {
        name: m.addVar(name, "B" if c.binary else "CI"[c.type], finite(c.lower), finite(c.upper), c.cost)
        for name, c in model.columns.items()
    }
    if model.sense == "max":
        m.setMaximize()
    m.addObjoffset(model.offset)
    for name, row in model.rows.items():
        body = module.quicksum(v * x[column] for column, v in row.terms.items())
        body += module.quicksum(v * x[a] * x[b] for (a, b), v in row.products.items())
        constraint = module.ExprCons(body, max(row.lower, -1e20), min(row.upper, 1e20))
        if row.indicator:
            m.addConsIndicator(body <= row.upper, x[row.indicator[0]], bool(row.indicator[1]), name)
        else:
            m.addCons(constraint, name)
    for k, (kind, members) in enumerate(model.sos):
        add = m.addConsSOS1 if kind == 1 else m.addConsSOS2
        add([x[name] for name in members], list(members.values()), f"set{k}")
    m.writeProblem(path, verbose=False)


def highs(model, path):
    highspy = pytest.importorskip("highspy")
    m = highspy.Highs()
    m.setOptionValue("output_flag", False)
    for j, (name, c) in enumerate(model.columns.items()):
        m.addCol(c.cost, c.lower, c.upper, 0, [], [])
        m.passColName(j, name)
        m.changeColIntegrality(j, highspy.HighsVarType(c.type))
    for i, (name, row) in enumerate(model.rows.items()):
        m.addRow(row.lower, row.upper, len(row.terms), model.positions(row.terms), list(row.terms.values()))
        m.passRowName(i, name)
    m.changeObjectiveSense(highspy.ObjSense.kMinimize if model.sense == "min" else highspy.ObjSense.kMaximize)
    m.changeObjectiveOffset(model.offset)
    if model.products:
        entries = sorted((*model.positions((a, b)), 2 * v if a == b else v) for (a, b), v in model.products.items())
        starts = [sum(entry[0] < j for entry in entries) for j in range(len(model.columns) + 1)]
        _, rows, values = zip(*entries, strict=True)
        m.passHessian(len(model.columns), len(entries), highspy.HessianFormat.kTriangular, starts, rows, values)
    m.writeModel(path)


def glpk(model, path, fixed=False):
    g = pytest.importorskip("swiglpk")
    g.glp_term_out(g.GLP_OFF)
    lp = g.glp_create_prob()

    def bounds(lower, upper):
        key = [[g.GLP_FR, g.GLP_UP], [g.GLP_LO, g.GLP_DB]][lower > -inf][upper < inf]
        return g.GLP_FX if lower == upper else key, finite(lower) or 0, finite(upper) or 0

    for name, c in model.columns.items():
        j = g.glp_add_cols(lp, 1)
        g.glp_set_col_name(lp, j, name)
        g.glp_set_obj_coef(lp, j, c.cost)
        g.glp_set_col_kind(lp, j, g.GLP_IV if c.type else g.GLP_CV)
        g.glp_set_col_bnds(lp, j, *bounds(c.lower, c.upper))
    for name, row in model.rows.items():
        i = g.glp_add_rows(lp, 1)
        g.glp_set_row_name(lp, i, name)
        g.glp_set_row_bnds(lp, i, *bounds(row.lower, row.upper))
        indices, data = g.intArray(len(row.terms) + 1), g.doubleArray(len(row.terms) + 1)
        for k, (j, value) in enumerate(zip(model.positions(row.terms), row.terms.values(), strict=True), 1):
            indices[k], data[k] = j + 1, value
        g.glp_set_mat_row(lp, i, len(row.terms), indices, data)
    g.glp_set_obj_dir(lp, g.GLP_MIN if model.sense == "min" else g.GLP_MAX)
    g.glp_set_obj_coef(lp, 0, model.offset)
    g.glp_write_mps(lp, g.GLP_MPS_DECK if fixed else g.GLP_MPS_FILE, None, path)
    g.glp_delete_prob(lp)


def pulp(model, path, **flags):
    pulp_problem(model).writeMPS(path, **flags)


def pulp_problem(model):
    module = pytest.importorskip("pulp")
    m = module.LpProblem("model", module.LpMinimize if model.sense == "min" else module.LpMaximize)
    add = getattr(m, "add_variable", module.LpVariable)
    x = {
        name: add(name, finite(c.lower), finite(c.upper), "Integer" if c.type else "Continuous")
        for name, c in model.columns.items()
    }
    m += module.lpSum(c.cost * x[name] for name, c in model.columns.items()) + model.offset
    for name, row in model.rows.items():
        body = module.lpSum(v * x[column] for column, v in row.terms.items())
        m += {"L": body <= row.rhs, "G": body >= row.rhs, "E": body == row.rhs}[row.sense], name
    return m

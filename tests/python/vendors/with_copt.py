import pytest
from live_solvers import licensed

from .model import CUT, LAZY


def write(model, path, extra=None):
    cp = pytest.importorskip("coptpy")
    with licensed(cp.CoptError):
        m = cp.Envr().createModel()
    m.setParam("Logging", 0)
    x = {
        name: m.addVar(max(c.lower, -1e30), min(c.upper, 1e30), 0, "B" if c.binary else "CI"[c.type], name)
        for name, c in model.columns.items()
    }

    def expression(terms, products=None):
        linear = cp.quicksum(v * x[name] for name, v in terms.items())
        return linear + sum(v * x[a] * x[b] for (a, b), v in (products or {}).items())

    sense = cp.COPT.MINIMIZE if model.sense == "min" else cp.COPT.MAXIMIZE
    m.setObjective(
        expression({name: c.cost for name, c in model.columns.items()}, model.products) + model.offset, sense
    )
    for k, o in enumerate(model.objectives):
        # A negative weight is given as the other sense.
        own = sense if o.weight > 0 else -sense
        m.setObjectiveN(k, expression(o.terms) + o.offset, own, o.priority, abs(o.weight), o.abs_tol, o.rel_tol)
    for name, row in model.rows.items():
        add_row(m, x, name, row, expression(row.terms, row.products))
    for kind, members in model.sos:
        m.addSOS(kind, [x[name] for name in members], list(members.values()))
    if extra:
        extra(cp, m, x)
    m.write(path)


def add_row(m, x, name, row, body):
    if row.indicator:
        m.addGenConstrIndicator(x[row.indicator[0]], row.indicator[1], body, row.sense, row.rhs, name=name)
    elif row.products:
        m.addQConstr(body, row.sense, row.rhs, name)
    elif row.kind == LAZY:
        m.addLazyConstr(body, row.sense, row.rhs, name)
    elif row.kind == CUT:
        m.addUserCut(body, row.sense, row.rhs, name)
    else:
        m.addBoundConstr(body, max(row.lower, -1e30), min(row.upper, 1e30), name)

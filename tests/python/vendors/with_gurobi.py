from contextlib import contextmanager

import pytest
from live_solvers import licensed

from .model import CUT, LAZY


@contextmanager
def started():
    gp = pytest.importorskip("gurobipy")
    with licensed(gp.GurobiError):
        env = gp.Env(params={"OutputFlag": 0})
    with env:
        yield gp, env


def write(model, path, extra=None):
    with started() as (gp, env), gp.Model(env=env) as m:
        x = {
            name: m.addVar(c.lower, c.upper, 0, "B" if c.binary else "CISN"[c.type], name)
            for name, c in model.columns.items()
        }

        def expression(terms, products=None):
            linear = gp.LinExpr(list(terms.values()), [x[name] for name in terms])
            return linear + sum(v * x[a] * x[b] for (a, b), v in (products or {}).items())

        m.ModelSense = 1 if model.sense == "min" else -1
        m.setObjective(expression({name: c.cost for name, c in model.columns.items()}, model.products) + model.offset)
        for k, o in enumerate(model.objectives):
            m.setObjectiveN(expression(o.terms) + o.offset, k, o.priority, o.weight, o.abs_tol, o.rel_tol)
        for name, row in model.rows.items():
            add_row(m, x, name, row, expression(row.terms, row.products))
        for kind, members in model.sos:
            m.addSOS(kind, [x[name] for name in members], list(members.values()))
        for name, points in model.pieces.items():
            m.setPWLObj(x[name], *points)
        for kind, columns, values in model.general:
            add_general(gp, m, x, kind, [x[name] for name in columns], values)
        if extra:
            extra(gp, m, x)
        m.write(path)


def add_row(m, x, name, row, body):
    sense = {"L": "<", "G": ">", "E": "="}[row.sense]
    if row.indicator:
        m.addGenConstrIndicator(x[row.indicator[0]], row.indicator[1], body, sense, row.rhs, name)
    elif row.products:
        m.addQConstr(body, sense, row.rhs, name)
    else:
        m.addLConstr(body, sense, row.rhs, name).Lazy = {LAZY: row.level or 1, CUT: -1}.get(row.kind, 0)


def add_general(gp, m, x, kind, columns, values):
    def tree(nodes):
        codes = [getattr(gp.GRB, f"OPCODE_{operation}") for operation, _, _ in nodes]
        return codes, [x.get(data, data) for _, data, _ in nodes], [parent for _, _, parent in nodes]

    add = next((getattr(m, name) for name in dir(m) if name.upper() == f"ADDGENCONSTR{kind}"), None)
    if kind in ("NL", "NLCONS") and not hasattr(m, "addNLConstrAdv"):
        pytest.skip("this needs Gurobi 14")
    if kind == "NLCONS":
        lower, upper, *nodes = values
        sense, rhs = ("=", lower) if lower == upper else ("<", upper) if lower < -1e20 else (">", lower)
        m.addNLConstrAdv(*tree(nodes), sense, rhs)
    elif kind == "NL":
        m.addGenConstrNLAdv(*columns, *tree(values))
    elif kind in ("MAX", "MIN", "AND", "OR", "NORM"):
        add(columns[0], columns[1:], *values)
    elif kind == "PWL":
        add(*columns, values[::2], values[1::2])
    elif kind == "POLY":
        terms = dict(zip(values[::2], values[1::2], strict=True))
        add(*columns, [terms.get(power, 0) for power in range(max(terms), -1, -1)])
    else:
        add(*columns, *values)

import pytest
from live_solvers import licensed

from .model import CUT, LAZY


def write(model, path, extra=None, flags=""):
    xp = pytest.importorskip("xpress")
    with licensed(Exception):
        m = xp.problem()
    m.controls.outputlog = 0
    x = {name: add_column(xp, m, name, column) for name, column in model.columns.items()}

    def expression(terms, products=None):
        quadratic = [v * x[a] * x[b] for (a, b), v in (products or {}).items()]
        return xp.Sum([v * x[name] for name, v in terms.items()] + quadratic)

    costs = expression({name: c.cost for name, c in model.columns.items()}, model.products)
    m.setObjective(costs + model.offset, sense=xp.minimize if model.sense == "min" else xp.maximize)
    for k, o in enumerate(model.objectives):
        attributes = {"priority": o.priority, "weight": o.weight, "abstol": o.abs_tol, "reltol": o.rel_tol}
        m.setObjective(expression(o.terms) + o.offset, objidx=k, **attributes)
    for i, (name, row) in enumerate(model.rows.items()):
        body = expression(row.terms, row.products)
        m.addConstraint(xp.constraint(body=body, lb=max(row.lower, -1e20), ub=min(row.upper, 1e20), name=name))
        if row.indicator:
            m.setIndicators([i], [x[row.indicator[0]]], [1 if row.indicator[1] else -1])
        elif row.kind == LAZY:
            m.loadDelayedRows([i])
        elif row.kind == CUT:
            m.loadModelCuts([i])
    for kind, members in model.sos:
        m.addSOS([x[name] for name in members], list(members.values()), kind)
    for kind, columns, values in model.general:
        first, *others = model.positions(columns)
        if kind == "PWL":
            m.addPwlCons([first], others, [0], values[::2], values[1::2])
        else:
            m.addGenCons([getattr(xp.GenConsType, kind)], [first], [0], others, [0], values)
    if extra:
        extra(xp, m, x)
    m.writeProb(path, flags)


def add_column(xp, m, name, c):
    lower, upper = max(c.lower, -1e20), min(c.upper, 1e20)
    kind = xp.binary if c.binary else [xp.continuous, xp.integer, xp.semicontinuous, xp.semiinteger][c.type]
    if kind in (xp.semicontinuous, xp.semiinteger):
        return m.addVariable(name=name, ub=upper, threshold=lower, vartype=kind)
    return m.addVariable(name=name, lb=lower, ub=upper, vartype=kind)

import pytest
from live_solvers import licensed

from .model import CUT, LAZY


def write(model, path, extra=None):
    cplex = pytest.importorskip("cplex")
    with licensed(cplex.exceptions.CplexError):
        m = cplex.Cplex()
    with m:
        for silence in (m.set_log_stream, m.set_results_stream, m.set_warning_stream):
            silence(None)
        for name, c in model.columns.items():
            types = "B" if c.binary else ["", "I", "S", "N"][c.type]
            m.variables.add([c.cost], [max(c.lower, -1e20)], [min(c.upper, 1e20)], types, [name])
        set_objectives(m, model)
        for name, row in model.rows.items():
            add_row(m, name, row)
        for kind, members in model.sos:
            m.SOS.add(str(kind), pair(members))
        for _, (x, y), values in model.general:
            # The outer points are one unit out, so their distance in y is the slope.
            before, after = values[3] - values[1], values[-1] - values[-3]
            m.pwl_constraints.add(y, x, before, after, values[2:-2:2], values[3:-2:2])
        if extra:
            extra(m)
        m.write(path)


def pair(terms):
    return [list(terms), list(terms.values())]


def set_objectives(m, model):
    m.objective.set_sense(1 if model.sense == "min" else -1)
    m.objective.set_offset(model.offset)
    for (a, b), value in model.products.items():
        m.objective.set_quadratic_coefficients(a, b, 2 * value if a == b else value)
    if model.objectives:
        m.multiobj.set_num(len(model.objectives))
    for k, o in enumerate(model.objectives):
        m.multiobj.set_definition(k, pair(o.terms), o.offset, o.weight, o.priority, o.abs_tol, o.rel_tol)


def add_row(m, name, row):
    terms, linear = pair(row.terms), m.linear_constraints
    if row.indicator:
        m.indicator_constraints.add(terms, row.sense, row.rhs, row.indicator[0], 1 - row.indicator[1], name)
    elif row.products:
        products = [*map(list, zip(*row.products, strict=True)), list(row.products.values())]
        m.quadratic_constraints.add(terms, products, row.sense, row.rhs, name)
    elif row.kind == LAZY:
        linear.advanced.add_lazy_constraints([terms], row.sense, [row.rhs], [name])
    elif row.kind == CUT:
        linear.advanced.add_user_cuts([terms], row.sense, [row.rhs], [name])
    else:
        linear.add([terms], row.sense, [min(row.rhs, 1e20)], [row.upper - row.lower if row.sense == "R" else 0], [name])

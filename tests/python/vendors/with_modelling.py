"""Each modelling package builds a model once and writes it as LP and as MPS."""

import pytest

from .with_open_source import finite, pulp_problem


def pulp(model, lp, mps):
    m = pulp_problem(model)
    m.writeLP(lp)
    m.writeMPS(mps, with_objsense=True)


def pyomo(model, lp, mps):
    pe = pytest.importorskip("pyomo.environ")
    m = pe.ConcreteModel()
    m.x = pe.Var(
        list(model.columns),
        bounds=lambda _, name: (finite(model.columns[name].lower), finite(model.columns[name].upper)),
        within=lambda _, name: pe.Integers if model.columns[name].type else pe.Reals,
    )

    def expression(terms, products):
        quadratic = sum(v * m.x[a] * m.x[b] for (a, b), v in products.items())
        return sum(v * m.x[name] for name, v in terms.items()) + quadratic

    costs = expression({name: c.cost for name, c in model.columns.items()}, model.products)
    m.cost = pe.Objective(expr=costs + model.offset, sense=pe.minimize if model.sense == "min" else pe.maximize)
    for name, row in model.rows.items():
        body = expression(row.terms, row.products)
        bounded = body == row.rhs if row.sense == "E" else (finite(row.lower), body, finite(row.upper))
        m.add_component(name, pe.Constraint(expr=bounded))
    for k, (kind, members) in enumerate(model.sos):
        m.add_component(f"set{k}", pe.SOSConstraint(var=m.x, index=list(members), weights=members, sos=kind))
    for path in (lp, mps):
        m.write(path, io_options={"symbolic_solver_labels": True})


def linopy(model, lp, mps):
    pytest.importorskip("highspy")  # linopy writes MPS through it.
    m = pytest.importorskip("linopy").Model()
    x = {name: m.add_variables(c.lower, c.upper, name=name, integer=bool(c.type)) for name, c in model.columns.items()}

    def expression(terms, products):
        first, *others = [v * x[a] * x[b] for (a, b), v in products.items()] + [v * x[a] for a, v in terms.items()]
        return sum(others, first)

    m.add_objective(expression({name: c.cost for name, c in model.columns.items()}, model.products), sense=model.sense)
    for name, row in model.rows.items():
        m.add_constraints(expression(row.terms, {}), {"L": "<=", "G": ">=", "E": "="}[row.sense], row.rhs, name=name)
    for path in (lp, mps):
        m.to_file(path, progress=False)

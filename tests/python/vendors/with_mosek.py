from math import inf

import pytest
from live_solvers import licensed


def write(model, path, flavour="free"):
    mosek = pytest.importorskip("mosek")
    with licensed(mosek.Error):
        task = mosek.Task()

    def bounds(lower, upper):
        key = "fx" if lower == upper else [["fr", "up"], ["lo", "ra"]][lower > -inf][upper < inf]
        return getattr(mosek.boundkey, key), lower, upper

    with task:
        task.appendvars(len(model.columns))
        for j, (name, c) in enumerate(model.columns.items()):
            task.putvarname(j, name)
            task.putcj(j, c.cost)
            task.putvarbound(j, *bounds(c.lower, c.upper))
            task.putvartype(j, mosek.variabletype.type_int if c.type else mosek.variabletype.type_cont)
        task.putobjsense(mosek.objsense.minimize if model.sense == "min" else mosek.objsense.maximize)
        task.putobjname("cost")
        task.putcfix(model.offset)
        task.putqobj(*triangle(model, model.products))
        task.appendcons(len(model.rows))
        for i, (name, row) in enumerate(model.rows.items()):
            task.putconname(i, name)
            task.putconbound(i, *bounds(row.lower, row.upper))
            task.putarow(i, model.positions(row.terms), list(row.terms.values()))
            task.putqconk(i, *triangle(model, row.products))
        for k, (kind, parameter, members) in enumerate(model.cones):
            task.appendcone(getattr(mosek.conetype, kind.lower()), parameter, model.positions(members))
            task.putconename(k, f"cone{k}")
        task.putintparam(mosek.iparam.write_mps_format, getattr(mosek.mpsformat, flavour))
        task.writedata(path)


def triangle(model, products):
    """The rows, columns and values of the lower triangle of Q in ½x'Qx."""
    pairs = [model.positions(pair) for pair in products]
    values = [2 * value if a == b else value for (a, b), value in products.items()]
    return [max(pair) for pair in pairs], [min(pair) for pair in pairs], values

"""A small model for each construct that some solver can write."""

from math import inf

from .model import CUT, INTEGER, LAZY, SEMICONTINUOUS, SEMIINTEGER, Column, Model, Objective, Row

BINARY = Column(1, 0, 1, INTEGER)
XYZ = {"x": Column(1), "y": Column(-2.5), "z": Column(0.125)}
SWITCHED = XYZ | {"a": BINARY, "b": BINARY, "c": BINARY}
ROWS = {"cap": Row({"x": 2, "y": 0.1}, upper=9), "need": Row({"z": -1}, lower=-3), "mix": Row({"x": 1, "z": 1}, 4, 4)}
COSTS = {name: column.cost for name, column in XYZ.items()}
OBJECTIVES = [Objective(COSTS, 7, 1, 2, 0.5, 0.25), Objective({"y": 3}, -4, 2, -3, 0.125, 0)]
SINE = [("SIN", -1, -1), ("VARIABLE", "x", 0)]


def columns(**given):
    return Model({name: Column(1, *rest) for name, rest in given.items()}, {"all": Row(dict.fromkeys(given, 1), 1)})


def named(*names):
    return Model(dict.fromkeys(names, Column(1, 0, 4)), {name + "_": Row({name: 2}, 1) for name in names})


def rows(**given):
    return Model(XYZ, ROWS | given)


def general(*constraints):
    return Model(SWITCHED, ROWS, general=list(constraints))


def indicators(**given):
    return Model(SWITCHED, ROWS | given)


def every_operation():
    nodes = [("PLUS", -1, -1)]
    for operation in [
        "UMINUS",
        "SQUARE",
        "SQRT",
        "SIN",
        "COS",
        "TAN",
        "EXP",
        "LOG",
        "LOG2",
        "LOG10",
        "LOGISTIC",
        "TANH",
    ]:
        nodes += [(operation, -1, 0), ("VARIABLE", "y", len(nodes))]
    for operation in ["MINUS", "MULTIPLY", "DIVIDE", "POW", "SIGNPOW"]:
        nodes += [(operation, -1, 0), ("VARIABLE", "z", len(nodes)), ("CONSTANT", 2.5, len(nodes))]
    return nodes


CONSTRUCTS = {
    "linear": rows(),
    "maximize": Model(XYZ, ROWS, sense="max"),
    "offset": Model(XYZ, ROWS, offset=-7.5),
    "no_rows": Model(XYZ),
    "no_columns": Model({}),
    "empty_row": rows(empty=Row({}, upper=1)),
    "empty_column": Model(XYZ | {"idle": Column(0, 1, 2), "whole": Column(0, 0, 5, INTEGER)}, ROWS),
    "free_row": rows(free=Row({"x": 1})),
    "ranges": rows(wide=Row({"x": 1}, 1, 3), low=Row({"y": 1}, -4, -2), both=Row({"z": 1}, -1, 1)),
    "bounds": columns(
        free=(-inf, inf), low=(-2, inf), up=(0, 3), neg=(-inf, -1), nil=(-inf, 0), box=(-3, -1), fix=(2, 2)
    ),
    "integers": columns(
        a=(0, inf, INTEGER),
        b=(0, 1, INTEGER),
        c=(-inf, inf, INTEGER),
        d=(2, inf, INTEGER),
        e=(-inf, -1, INTEGER),
        f=(0, 7, INTEGER),
        g=(3, 3, INTEGER),
        h=(-inf, 1, INTEGER),
        i=(-1, 1, INTEGER),
    ),
    "fixed_binaries": columns(shut=(0, 0, INTEGER), open=(1, 1, INTEGER)),
    "semicontinuous": columns(a=(2, 5, SEMICONTINUOUS), b=(2, inf, SEMICONTINUOUS), c=(0.5, 4, SEMICONTINUOUS)),
    "semiinteger": columns(a=(2, 5, SEMIINTEGER), b=(2, inf, SEMIINTEGER)),
    "semi_from_one": columns(a=(1, 4, SEMICONTINUOUS), b=(1, 4, SEMIINTEGER)),
    "keywords": named("RHS", "BOUNDS", "MARKER", "ENDATA", "NLOBJ", "S1", "MAX", "E"),
    "odd_names": named("1e5", "x[1,2]", "a:b", "ünï", "n" * 100),
    "quadratic_objective": Model(XYZ, ROWS, products={("x", "x"): 3, ("x", "y"): 1, ("y", "y"): 2}),
    "quadratic_rows": rows(
        ball=Row({"z": 1}, upper=4, products={("x", "x"): 3, ("x", "y"): 1}),
        bowl=Row({}, lower=-1, products={("y", "z"): -5}),
    ),
    "lazy_rows": rows(late=Row({"x": 1}, upper=5, kind=LAZY)),
    "lazy_levels": rows(**{f"late{k}": Row({"x": k}, upper=5, kind=LAZY, level=k) for k in (2, 3)}),
    "cuts": rows(cut=Row({"y": 1}, lower=1, kind=CUT)),
    "sos": Model(XYZ, ROWS, sos=[(1, {"x": 1, "y": 2.5}), (2, {"z": 1, "x": 2, "y": 3})]),
    "indicators": indicators(
        on=Row({"x": 1}, upper=2, indicator=("a", 1)), off=Row({"y": 2}, upper=1, indicator=("b", 0))
    ),
    "indicator_senses": indicators(
        above=Row({"x": 1}, lower=2, indicator=("a", 1)), equal=Row({"y": 2}, 1, 1, indicator=("b", 0))
    ),
    "cones": Model(
        {f"x{j}": Column() for j in range(21)},
        cones=[
            (kind, 0.25 if "POW" in kind else 0, [f"x{3 * k + j}" for j in (2, 0, 1)])
            for k, kind in enumerate(["ZERO", "QUAD", "RQUAD", "PEXP", "DEXP", "PPOW", "DPOW"])
        ],
    ),
    "objectives": Model(XYZ, ROWS, offset=7, objectives=OBJECTIVES),
    "maximized_objectives": Model(XYZ, ROWS, sense="max", offset=7, objectives=OBJECTIVES),
    "piecewise_objective": Model(XYZ | {"w": Column(0)}, ROWS, pieces={"w": ([0, 1, 1, 2], [0, 1, 3, 2])}),
    "piecewise": general(
        ("PWL", ["x", "y"], [-1, -0.5, 0, 0, 2, 3, 2, 4, 3, 7, 4, 6]),
        ("PWL", ["z", "x"], [0, 3, 1, 2, 2, 4]),
        ("PWL", ["y", "z"], [0, 0, 1, 0, 1, 5, 2, 5]),
    ),
    "logic": general(
        ("MAX", ["x", "y", "z"], [1.5]),
        ("MIN", ["y", "z"], [-2]),
        ("MAX", ["z", "y"], []),
        ("AND", ["a", "b", "c"], []),
        ("OR", ["c", "a", "b"], []),
        ("ABS", ["x", "z"], []),
    ),
    "norms": general(*[("NORM", ["x", "y", "z"], [which]) for which in (0, 1, 2, inf)]),
    "functions": general(
        *[(kind, ["x", "y"], []) for kind in ("EXP", "LOG", "LOGISTIC", "SIN", "COS", "TAN")],
        *[(kind, ["z", "y"], [2.5]) for kind in ("POW", "EXPA", "LOGA")],
        ("POLY", ["x", "z"], [3, 2, 1, -1, 0, 4]),
    ),
    "expression": general(("NL", ["x"], every_operation())),
    "nonlinear": general(
        ("NLCONS", [], [0, 0, *every_operation()]),
        ("NLCONS", [], [-inf, 0.5, *SINE]),
        ("NLCONS", [], [-3, inf, *SINE]),
        ("NLCONS", [], [-inf, inf, *SINE]),
        ("NLCONS", [], [2, 2, ("CONSTANT", 2, -1)]),
        ("ABS", ["x", "z"], []),
    ),
}

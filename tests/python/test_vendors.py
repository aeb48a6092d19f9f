"""Each installed solver writes every construct that it can put into MPS, and we must read the model it was given."""

from dataclasses import replace
from functools import partial

import optread
import pytest
from vendors import with_copt, with_cplex, with_gurobi, with_mosek, with_open_source, with_xpress
from vendors.constructs import CONSTRUCTS, ROWS, SWITCHED, XYZ
from vendors.model import Column, Model, Row, describe

# Solvers warn of their licences and of deprecated constructs.
pytestmark = pytest.mark.filterwarnings("ignore")

LINEAR = "linear maximize offset no_rows no_columns empty_row empty_column bounds integers fixed_binaries keywords"
RANGED = f"{LINEAR} odd_names ranges free_row"
QUADRATIC = "quadratic_objective quadratic_rows"
SEMI = "semicontinuous semiinteger semi_from_one"
COMMERCIAL = f"{QUADRATIC} cuts sos indicators indicator_senses objectives maximized_objectives"
GUROBI = "lazy_rows lazy_levels piecewise_objective piecewise logic norms functions expression nonlinear"
XPRESS = f"{RANGED} {SEMI} {COMMERCIAL} lazy_rows piecewise logic"

WRITERS = {
    "gurobi": (with_gurobi.write, f"{LINEAR} odd_names free_row {SEMI} {COMMERCIAL} {GUROBI}"),
    "cplex": (with_cplex.write, f"{RANGED} {SEMI} {COMMERCIAL} lazy_rows piecewise"),
    "xpress": (with_xpress.write, XPRESS),
    "xpress-one_entry_a_line": (partial(with_xpress.write, flags="ot"), XPRESS),
    "xpress-scrambled": (partial(with_xpress.write, flags="s"), f"{RANGED} {QUADRATIC} sos piecewise logic"),
    "copt": (with_copt.write, f"{RANGED} {COMMERCIAL} lazy_rows"),
    **{
        f"mosek-{flavour}": (partial(with_mosek.write, flavour=flavour), f"{RANGED} {QUADRATIC} cones")
        for flavour in ("free", "strict", "relaxed")
    },
    # In this flavour MOSEK 11.2 aborts the process on some integer columns.
    "mosek-cplex": (
        partial(with_mosek.write, flavour="cplex"),
        f"linear maximize offset no_rows empty_row bounds keywords ranges free_row {QUADRATIC}",
    ),
    "scip": (with_open_source.scip, f"{RANGED} quadratic_rows sos indicators"),
    "highs": (with_open_source.highs, f"{RANGED} {SEMI} quadratic_objective"),
    "glpk": (with_open_source.glpk, RANGED),
    "glpk-fixed": (partial(with_open_source.glpk, fixed=True), RANGED),
    "pulp": (with_open_source.pulp, LINEAR),
    "pulp-objsense": (partial(with_open_source.pulp, with_objsense=True), LINEAR),
}
PAIRS = [(writer, construct) for writer, (_, offered) in WRITERS.items() for construct in offered.split()]


def negated(model):
    columns = {name: column._replace(cost=-column.cost) for name, column in model.columns.items()}
    objectives = list(model.objectives)
    if objectives:
        objectives[0] = objectives[0]._replace(terms={name: column.cost for name, column in columns.items()})
    return replace(model, sense="min", columns=columns, objectives=objectives)


def doubled(model):
    rows = {
        name: replace(row, products={pair: 2 * value for pair, value in row.products.items()})
        for name, row in model.rows.items()
    }
    return replace(model, rows=rows)


def renamed(model):
    return replace(model, rows={f"indlin_{name}" if row.indicator else name: row for name, row in model.rows.items()})


# What a writer makes of a model that it does not write as it is.
CHANGES = {
    ("cplex", "maximize"): negated,
    ("cplex", "maximized_objectives"): negated,
    ("glpk", "maximize"): lambda model: replace(model, sense="min"),
    ("glpk", "offset"): lambda model: replace(model, offset=-model.offset),
    ("glpk", "free_row"): lambda _: Model({"x": Column(1), "y": Column(0), "z": Column(0)}, ROWS),
    ("mosek-cplex", "quadratic_rows"): doubled,
    ("scip", "indicators"): renamed,
    ("scip", "free_row"): lambda model: replace(model, rows=ROWS),
    ("pulp", "offset"): lambda model: replace(model, offset=0),
    ("pulp", "no_columns"): lambda _: Model({"__dummy": Column(1, 0, 0)}),
    ("pulp", "empty_column"): lambda model: replace(model, columns=XYZ),
}


@pytest.fixture
def path(tmp_path):
    return str(tmp_path / "model.mps")


@pytest.mark.parametrize(("writer", "construct"), PAIRS)
def test_we_read_what_the_solver_was_given(writer, construct, path):
    model, solver = CONSTRUCTS[construct], writer.split("-")[0]
    WRITERS[writer][0](model, path)
    # Xpress leaves out a semi-continuous lower bound of 1.
    dialect = optread.Dialect(keep_free_rows=True, semicontinuous_lower_one=solver == "xpress")
    problem, summary = optread.read(path, dialect=dialect), optread.scan(path, dialect=dialect)
    if construct == "odd_names" or writer == "xpress-scrambled":
        problem = problem.replace(col_names=list(model.columns), row_names=list(model.rows))
    change = CHANGES.get((writer, construct)) or CHANGES.get((solver, construct))
    assert describe(problem) == (change(model) if change else model)
    assert (summary.sense, summary.rows) == (problem.sense, len(problem.row_lower))


def test_a_bound_that_xpress_leaves_out_is_not_guessed_in_silence(path):
    with_xpress.write(CONSTRUCTS["semi_from_one"], path)
    assert {warning.kind for warning in optread.read(path).warnings} == {"SEMICONTINUOUS_WITHOUT_LOWER"}


def test_gurobi_writes_a_range_with_a_slack(path):
    with_gurobi.write(Model(XYZ), path, lambda gp, m, x: m.addRange(x["x"], 1, 3, "wide"))
    expected = Model(XYZ | {"Rgwide": Column(0, 0, 2)}, {"wide": Row({"x": 1, "Rgwide": 1}, 3, 3)})
    assert describe(optread.read(path)) == expected


@pytest.mark.parametrize(
    ("kind", "products"),
    [("CONE_QUAD", {("x", "x"): -1, ("y", "y"): 1, ("z", "z"): 1}), ("CONE_RQUAD", {("x", "y"): -2, ("z", "z"): 1})],
)
def test_copt_writes_a_cone_as_a_quadratic_row(kind, products, path):
    with_copt.write(Model(XYZ), path, lambda cp, m, x: m.addCone(list(x.values()), getattr(cp.COPT, kind)))
    assert list(describe(optread.read(path)).rows.values()) == [Row({}, upper=0, products=products)]


def scenarios(gp, m, x):
    m.NumScenarios = 2
    m.update()
    x["x"].ScenNObj = 3


def nonlinear_objective(gp, m, x):
    if not hasattr(m, "setNLObj"):
        pytest.skip("this needs Gurobi 14")
    m.setObjective(gp.nlfunc.exp(x["x"]))


def cplex_indicator(indtype):
    return lambda m: m.indicator_constraints.add([["x"], [1]], "L", 2, "b", indtype=indtype)


def copt_indicator(kind):
    return lambda cp, m, x: m.addGenConstrIndicator(x["b"], 1, x["x"] <= 2, type=getattr(cp.COPT, kind))


def partial_integer(xp, m, x):
    m.addVariable(name="p", vartype=xp.partiallyinteger, threshold=2, ub=5)


REFUSED = {
    "gurobi-scenarios": (with_gurobi, scenarios, "scenarios"),
    "gurobi-nonlinear_objective": (with_gurobi, nonlinear_objective, "NLOBJ"),
    "cplex-only_if": (with_cplex, cplex_indicator(2), "OI"),
    "cplex-both_ways": (with_cplex, cplex_indicator(3), "FF"),
    "copt-only_if": (with_copt, copt_indicator("INDICATOR_ONLYIF"), "OI"),
    "copt-both_ways": (with_copt, copt_indicator("INDICATOR_IFANDONLYIF"), "FF"),
    "xpress-partial_integer": (with_xpress, partial_integer, "PI"),
    "xpress-formula": (with_xpress, lambda xp, m, x: m.addConstraint(xp.exp(x["x"]) <= 2), "formula"),
    "xpress-short_formula": (with_xpress, lambda xp, m, x: m.addConstraint(x["x"] / x["y"] <= 2), "formula"),
    "xpress-nonlinear_objective": (with_xpress, lambda xp, m, x: m.setObjective(xp.sin(x["x"])), "formula"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_a_problem_cannot_hold_is_refused_by_name(name, path):
    solver, extra, word = REFUSED[name]
    solver.write(Model(SWITCHED, ROWS), path, extra)
    with pytest.raises(optread.ParseError, match=f"cannot hold .*{word}") as caught:
        optread.read(path)
    assert caught.value.kind == "UNSUPPORTED_FEATURE"

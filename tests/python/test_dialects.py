"""The constructs that solvers disagree on: our default, each preset, and the solvers themselves."""

import math
from typing import NamedTuple

import live_solvers
import optread
import pytest
from optread import Dialect

INF = math.inf
PRESETS = ["nag", "cplex", "gurobi", "highs", "scip", "mosek", "xpress", "glpk", "copt"]
REFUSED = "refused"
pytestmark = pytest.mark.filterwarnings("ignore:Using the Community license")


def cards(lines, coded=False):
    """Lines with `;` between them, laid out so that free and fixed readers see the same."""
    rows = ([*([] if coded else [""]), *line.split(), "", ""] for line in lines.split(";") if line)
    return "".join(f" {f[0]:2} {f[1]:8}  {f[2]:8}  {f[3]:>12}".rstrip() + "\n" for f in rows)


def mps(head="", rows="", columns="", rhs="", ranges="", bounds="", marked=False):
    """Minimize y + 2x subject to y + 3x ≤ 10 (`cap`) and y ≥ 0 (`low`), with these lines added."""
    start, end = (f"    M         'MARKER'                 '{word}'\n" * marked for word in ("INTORG", "INTEND"))
    parts = [
        head + "NAME          T\n",
        "ROWS\n" + cards("N cost; L cap; G low;" + rows, coded=True),
        "COLUMNS\n" + cards("y cost 1; y cap 1; y low 1") + start + cards("x cost 2; x cap 3;" + columns) + end,
        "RHS\n" + cards("R cap 10;" + rhs),
        ranges and "RANGES\n" + cards(ranges),
        bounds and "BOUNDS\n" + cards(bounds, coded=True),
    ]
    return "".join([*parts, "ENDATA\n"]).encode()


def facts(model):
    costs = {("cost", name): column[0] for name, column in model.columns.items()}
    bounds = {name: column[1:] for name, column in model.columns.items()}
    return {"sense": model.sense, "offset": model.offset, **costs, **bounds, **model.rows, **model.entries}


BASE = {"sense": "min", "offset": 0, "x": (0, INF), "y": (0, INF), "cap": (-INF, 10), "low": (0, INF)}
BASE |= {("cost", "y"): 1, ("cost", "x"): 2, ("cap", "y"): 1, ("cap", "x"): 3, ("low", "y"): 1}


class Case(NamedTuple):
    text: bytes
    kind: str
    """What `check` calls it."""
    default: object
    """How the reading differs from `BASE`, or `REFUSED`."""
    others: dict
    """The same, for the solvers that differ from the default."""

    def expected(self, solver):
        found = next((value for names, value in self.others.items() if solver in names.split()), self.default)
        return found if found == REFUSED else BASE | found


def x(lower, upper):
    return {"x": (lower, upper)}


NEGATIVE = {"highs scip mosek glpk nag": x(0, -2), "xpress": REFUSED}
TABLE = {
    "objective rhs": Case(mps(rhs="R cost 5"), "OBJECTIVE_RHS", {"offset": -5}, {"glpk": {"offset": 5}, "nag": {}}),
    "marker": Case(mps(marked=True), "MARKER_WITHOUT_BOUNDS", x(0, 1), {"nag": {}}),
    "marker LO": Case(mps(marked=True, bounds="LO B x -2"), "MARKER_WITHOUT_UPPER", x(-2, INF), {"glpk": x(-2, 1)}),
    "marker MI": Case(mps(marked=True, bounds="MI B x"), "MARKER_WITHOUT_UPPER", x(-INF, INF), {"glpk": x(-INF, 1)}),
    "negative UP": Case(mps(bounds="UP B x -2"), "NEGATIVE_UPPER_BOUND", x(-INF, -2), NEGATIVE),
    "negative UI": Case(mps(bounds="UI B x -2"), "NEGATIVE_UPPER_BOUND", x(-INF, -2), NEGATIVE),
    "SC": Case(mps(bounds="SC B x 5"), "SEMICONTINUOUS_WITHOUT_LOWER", x(0, 5), {"cplex": x(1, 5)}),
    "free row": Case(
        mps(rows="N more", columns="x more 7"), "EXTRA_FREE_ROW", {}, {"nag": {"more": (-INF, INF), ("more", "x"): 7}}
    ),
    "entry twice": Case(
        mps(columns="x cap 4"),
        "REPEATED_ENTRY",
        REFUSED,
        {"xpress mosek scip copt": {("cap", "x"): 7}, "gurobi highs": {}},
    ),
    "UP twice": Case(
        mps(bounds="UP B x 4; UP B x 6"),
        "REPEATED_BOUND",
        x(0, 6),
        {"gurobi highs copt": x(0, 4), "cplex glpk": REFUSED},
    ),
    "FR, then UP": Case(
        mps(bounds="FR B x; UP B x 6"),
        "OVERRIDDEN_BOUND",
        x(-INF, 6),
        {"gurobi highs copt": x(-INF, INF), "cplex glpk": REFUSED},
    ),
    "RHS twice": Case(
        mps(rhs="R cap 12"), "REPEATED_RHS", {"cap": (-INF, 12)}, {"gurobi xpress highs": {}, "glpk": REFUSED}
    ),
    "second BOUNDS set": Case(
        mps(bounds="UP B x 4; UP C y 6"),
        "EXTRA_SET",
        x(0, 4),
        {"gurobi highs": x(0, 4) | {"y": (0, 6)}, "glpk": REFUSED},
    ),
    "sense comment": Case(mps(head="*SENSE:Maximize\n"), "SENSE_IN_COMMENT", {"sense": "max"}, {" ".join(PRESETS): {}}),
}
"""The documented disagreements."""
QUIET = ["objective rhs", "marker", "marker LO", "marker MI"]
"""So common, and so nearly unanimous, that `read` does not warn."""


def overlap(bounds, first, both, **exceptions):
    return Case(
        mps(bounds=bounds), "REPEATED_BOUND", both, exceptions | {"gurobi highs copt": first, "cplex glpk": REFUSED}
    )


CASES = TABLE | {
    "negative UP, then LO": Case(mps(bounds="UP B x -2; LO B x -5"), "", x(-5, -2), {}),
    "marker LI": Case(mps(marked=True, bounds="LI B x -2"), "", x(-2, INF), {}),
    "LO twice": overlap("LO B x 6; LO B x 4", x(6, INF), x(4, INF)),
    "FX twice": overlap("FX B x 4; FX B x 6", x(4, 4), x(6, 6)),
    "UP, then FX": overlap("UP B x 4; FX B x 6", x(0, 4), x(6, 6), copt=x(6, 4)),
    "LO, then FR": overlap("LO B x 2; FR B x", x(2, INF), x(-INF, INF)),
    "BV, then FX": overlap("BV B x; FX B x 1", x(0, 1), x(1, 1)),
    "MI, then LO": overlap("MI B x; LO B x 6", x(-INF, INF), x(6, INF)),
    "UP, then PL": overlap("UP B x 6; PL B x", x(0, 6), x(0, INF)),
    "cost twice": Case(
        mps(columns="x cost 4"),
        "REPEATED_ENTRY",
        REFUSED,
        {"xpress mosek": {("cost", "x"): 6}, "cplex scip copt": {("cost", "x"): 4}, "gurobi highs": {}},
    ),
    "objective rhs twice": Case(
        mps(rhs="R cost 5; R cost 6"),
        "REPEATED_RHS",
        {"offset": -6},
        {"gurobi xpress highs": {"offset": -5}, "scip": {"offset": -11}, "glpk": REFUSED, "nag": {}},
    ),
    "range twice": Case(
        mps(ranges="G cap 2; G cap 3"),
        "REPEATED_RHS",
        {"cap": (7, 10)},
        {"gurobi xpress highs": {"cap": (8, 10)}, "scip": {"cap": (8, 13)}, "cplex glpk": REFUSED},
    ),
    "UP again in a second set": Case(mps(bounds="UP B x 4; UP C x 6"), "EXTRA_SET", x(0, 4), {"glpk": REFUSED}),
    "second RHS set": Case(
        mps(rhs="S low 1"), "EXTRA_SET", {}, {"gurobi highs copt": {"low": (1, INF)}, "glpk": REFUSED}
    ),
    "second RANGES set": Case(
        mps(ranges="G cap 2; H low 3"),
        "EXTRA_SET",
        {"cap": (8, 10)},
        {"gurobi highs copt": {"cap": (8, 10), "low": (0, 3)}, "glpk": REFUSED},
    ),
}
"""With their close relatives, as measured with the solvers."""

UNSETTLED = {
    "UP, then FX": "copt",
    "cost twice": "cplex scip copt",
    "objective rhs twice": "scip",
    "range twice": "cplex scip",
    "second RHS set": "gurobi highs glpk copt",
    "second RANGES set": "gurobi highs glpk copt",
}
"""A preset settles the rows of the documented table and nothing else, so these differ from their solver."""
UNASKED = {
    ("SC", "mosek"): "has no semi-continuous columns",
    ("SC", "copt"): "has no semi-continuous columns",
    ("SC", "glpk"): "has no semi-continuous columns",
    ("FX twice", "glpk"): "aborts the process",
    ("BV, then FX", "glpk"): "aborts the process",
    ("range twice", "mosek"): "aborts the process",
}


def reading(read, *arguments):
    try:
        return facts(read(*arguments))
    except (optread.ParseError, live_solvers.RefusedError):
        return REFUSED


def ours(text, dialect=None):
    return live_solvers.ours(optread.read(text, dialect=dialect))


@pytest.mark.parametrize("name", CASES)
def test_default(name):
    assert reading(ours, CASES[name].text) == CASES[name].expected("default")


@pytest.mark.parametrize("name", TABLE)
def test_check_lists_each_and_read_warns_of_the_rare(name):
    case = TABLE[name]
    assert [found.kind.name for found in optread.check(case.text)] == [case.kind]
    if case.default != REFUSED:
        assert [found.kind.name for found in optread.read(case.text).warnings] == [case.kind] * (name not in QUIET)


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("name", CASES)
def test_preset(name, preset):
    follows_its_solver = reading(ours, CASES[name].text, preset) == CASES[name].expected(preset)
    assert follows_its_solver == (preset not in UNSETTLED.get(name, "").split())


@pytest.mark.parametrize(
    ("name", "solver"),
    [(name, solver) for solver in live_solvers.READERS for name in CASES if (name, solver) not in UNASKED],
)
def test_live_solver(name, solver, tmp_path):
    path = tmp_path / "case.mps"
    path.write_bytes(CASES[name].text)
    assert reading(live_solvers.READERS[solver], str(path)) == CASES[name].expected(solver)


@pytest.mark.parametrize("preset", [None, *PRESETS])
@pytest.mark.parametrize("value", [0, 1])
def test_a_fixed_binary_stays_fixed(preset, value):
    problem = optread.read(mps(marked=True, bounds=f"FX B x {value}; BV B x"), dialect=preset)
    assert (problem.col_lower[1], problem.col_upper[1], problem.warnings) == (value, value, ())


FIELDS = [
    ("objective rhs", "glpk", {"objective_rhs": "add"}),
    ("objective rhs", "nag", {"objective_rhs": "ignore"}),
    ("marker", "nag", {"marker_without_bounds": "infinite"}),
    ("marker LO", "glpk", {"marker_keeps_upper": True}),
    ("negative UP", "highs", {"negative_upper": "keep_lower"}),
    ("negative UP", "xpress", {"negative_upper": "error"}),
    ("SC", "cplex", {"semicontinuous_lower_one": True}),
    ("free row", "nag", {"keep_free_rows": True}),
    ("entry twice", "scip", {"repeated_entry": "sum"}),
    ("entry twice", "highs", {"repeated_entry": "first"}),
    ("UP twice", "highs", {"repeated_bound": "first"}),
    ("UP twice", "glpk", {"repeated_bound": "error"}),
    ("FR, then UP", "highs", {"overridden_bound": "first"}),
    ("FR, then UP", "glpk", {"overridden_bound": "error"}),
    ("RHS twice", "highs", {"repeated_rhs": "first"}),
    ("RHS twice", "glpk", {"repeated_rhs": "error"}),
    ("second BOUNDS set", "highs", {"extra_bounds": "merge"}),
    ("second BOUNDS set", "glpk", {"extra_bounds": "error"}),
    ("sense comment", "highs", {"ignore_sense_comment": True}),
]


@pytest.mark.parametrize(("name", "like", "field"), FIELDS)
def test_field_settles_its_own_construct_and_no_other(name, like, field):
    for other, case in TABLE.items():
        expected = case.expected(like if case.kind == TABLE[name].kind else "default")
        assert reading(ours, case.text, Dialect(**field)) == expected, other


@pytest.mark.parametrize("solver", live_solvers.READERS)
def test_solvers_agree_on_what_we_write(solver, tmp_path):
    # GLPK has no OBJSENSE, and no way to state an offset that the others read alike.
    lacking = {"glpk": ["SC", "objective rhs", "sense comment"], "mosek": ["SC"], "copt": ["SC"]}.get(solver, [])
    for name in [name for name in TABLE if name not in lacking]:
        problem = optread.read(TABLE[name].text, dialect=Dialect(repeated_entry="sum"))
        problem.write(tmp_path / "ours.mps")
        assert live_solvers.READERS[solver](str(tmp_path / "ours.mps")) == live_solvers.ours(problem), name

"""Writing LP: what reads back, what is refused, what is folded, and what the solvers make of it."""

import io
import math
import re
import subprocess
import sys
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
import optread
import pytest
from live_solvers import RefusedError
from optread import (
    Cone,
    GeneralConstraint,
    Objective,
    PiecewiseObjective,
    Problem,
    QuadraticConstraint,
    SosSet,
    UnsupportedError,
)
from round_trip import assert_same_numbers, assert_survives, text_of
from samples import DATA
from test_write import LP, SDP, Maker, seeds
from vendors import optima, solutions, with_gurobi
from vendors.constructs import CONSTRUCTS
from vendors.model import describe

INF = math.inf
pytestmark = pytest.mark.filterwarnings("ignore::optread.WriteWarning")

KEYWORDS = "subject to such that free lazy user cuts constraints model problem scenario S1 S2 MAX_ ABS NL Priority"
PUNCTUATED = """$a &a 'q' "q" x[1,2] x[-1] x[a[1]] y(a+b) a) a, a; a/2 .a größe 变量 # e1 E nan info"""
COLUMNS = f"{KEYWORDS} {PUNCTUATED} offset offset1 range_0 range__1 Constant VARIABLE".split()
LABELS = [*COLUMNS, "", "", "", "end", "st", "bounds", "min", "inf", "1", "2.5", "1e5", "a-b", "-a", "a:b", "<=", "[a"]
DEFAULT_OPTIONS = [0, 0.01, 0.001, -1, -1]


class LpMaker(Maker):
    """Random problems that LP can hold."""

    def __init__(self, seed):
        super().__init__(seed, names=COLUMNS)

    def row_matrix(self):
        q = self.symmetric(self.n)
        return np.where(np.eye(self.n) * (q / 2 * 2 != q), 0, q)

    def general(self, name):
        if not self.upto(4):
            rhs = float(self.numbers(1, largest=18)[0])
            bounds = self.pick([[rhs, rhs], [-INF, rhs], [rhs, INF], [-INF, INF]])
            tree = [2, -1, -1, 1, self.upto(self.n - 1), 0, 0, self.number(), 0]
            return GeneralConstraint(name=name, kind="NLCONS", columns=[], values=bounds + tree)
        made = super().general(name)
        function = made.kind in ("POLY", "POW", "EXP", "EXPA", "LOG", "LOGA", "LOGISTIC", "SIN", "COS", "TAN")
        options = np.where(self.rng.random(5) < 0.3, self.numbers(5), DEFAULT_OPTIONS) if function else []
        values = abs(made.values) if made.kind == "LOGA" else made.values
        return GeneralConstraint(name=name, kind=made.kind, columns=made.columns, values=values, options=options)

    def everything(self):
        m, n, parts = self.m, self.n, self.linear()
        kinds, pieces = self.rng.choice([0, 0, 0, 1, 2], m), self.some(n)
        parts["c"][pieces] = 0
        if self.upto(2):
            parts |= {"Q": self.pick([None, self.symmetric(n)]), "objective_name": self.pick(["", "min", "1", "a"])}
        else:
            first = self.objective(parts["objective_name"], parts["c"], parts["offset"])
            others = [self.objective(f"o{k}", self.sparse(n), self.sparse(1)[0]) for k in range(1 + self.upto(2))]
            parts["objectives"] = [first, *others]
        return Problem(
            **parts | {"row_names": [self.pick(LABELS) for _ in range(m)]},
            row_kind=kinds,
            lazy_level=self.rng.integers(4, size=m) * (kinds == 1),
            quadratic_constraints=[QuadraticConstraint(row=i, Q=self.row_matrix()) for i in self.some(m)],
            sos=[self.sos(self.pick(["", name])) for name in self.names(self.upto(3))],
            indicators=[(i, self.upto(n - 1), self.upto(1)) for i in sorted(self.some(m))],
            piecewise_objectives=[
                PiecewiseObjective(column=j, x=np.sort(self.numbers(3)), y=self.numbers(3)) for j in pieces
            ],
            general_constraints=[self.general(self.pick(LABELS)) for _ in range(self.upto(4))],
        )


@seeds(1000)
def test_random_problem_survives(batch):
    for seed in batch:
        problem = LpMaker(seed).everything()
        assert assert_survives(problem, format="lp").row_names.tolist() == problem.row_names.tolist()


@seeds(50)
def test_numbered_names(batch):
    for seed in batch:
        maker = LpMaker(seed)
        problem = maker.everything().replace(name="a\nb", col_names=["1 bad"] * maker.n)
        again = optread.read(text_of(problem, format="lp", names=False))
        assert_same_numbers(again, problem)
        assert again.col_names.tolist() == [f"x{j}" for j in range(maker.n)]
        assert again.row_names.tolist() == [f"r{i}" for i in range(maker.m)]


@seeds(3000)
def test_any_name_is_refused_or_survives(batch):
    pieces = [*"ab1e.,;:()[]+-*^<>=/\\ _", "inf", "end", "S1", "::", "->", "free", "st", "__pwl(", "func"]
    for seed in batch:
        rng = np.random.default_rng(seed)
        names = ["x", "r", "o", "s", "g"]
        names[max(0, seed // 10 % 8 - 3)] = "".join(rng.choice(pieces, rng.integers(1, 5)))
        column, row, objective, group, constraint = names
        problem = Problem(
            c=[1, 1],
            A=[[1, 0], [1, 1], [-1, 0]],
            row_upper=1,
            col_upper=[1, 2],
            integrality=[seed % 2, 0],
            col_names=[column, "y"],
            row_names=[row, "", row],
            objective_name="first",
            objectives=[Objective(name="first", c=[1, 1]), Objective(name=objective, c=[1, 0])],
            indicators=[(1, 0, 1)],
            sos=[SosSet(name=group, type=1, columns=[0, 1], weights=[1, 2])] * 2,
            general_constraints=[GeneralConstraint(name=constraint, kind="PWL", columns=[0, 0], values=[1, 2])] * 2,
        )
        try:
            assert_survives(problem, format="lp")
        except UnsupportedError as refusal:
            assert "names=False" in str(refusal)


HALF = 1.7976931348623157e308 / 2
EDGES = {
    "nothing": Problem(c=[]),
    "just_a_name": Problem(c=[], objective_name="cost"),
    "just_an_offset": Problem(c=[], offset=-1),
    "no_columns": Problem(A=np.zeros((3, 0)), row_lower=[-INF, 1, 1], row_upper=[INF, 2, 1]),
    "crossing": Problem(A=[[1, 1, 1]], col_lower=[0, 3, -0.0], col_upper=[-1, 2, INF], row_lower=2, row_upper=1),
    "infinite_columns": Problem(c=[1, 1], col_lower=[INF, -INF], col_upper=[INF, -INF]),
    "infinite_rows": Problem(A=[[1]] * 4, row_lower=[INF, -INF, INF, -0.0], row_upper=[INF, -INF, 1, INF]),
    "extremes": Problem(c=[2 * HALF], A=[[5e-324]], offset=1e25, row_lower=-9e19, row_upper=9e19),
    "extreme_objective": Problem(c=[0, 0, 0], Q=[[HALF, HALF, 5e-324], [HALF, 5e-324, 0], [5e-324, 0, 0]]),
    "extreme_row": Problem(
        A=[[0, 0, 0]],
        quadratic_constraints=[
            QuadraticConstraint(row=0, Q=[[2 * HALF, 5e-324, 2 * HALF], [5e-324, 1e-323, 0], [2 * HALF, 0, 0]])
        ],
    ),
    "long_names": Problem(A=[[1]], row_names=["r" * 5000], col_names=["x" * 5000]),
    "keywords": Problem(A=np.ones((2, 3)), row_names=["", ""], col_names=["end", "st", "bin"], col_lower=-INF),
    "lazy_only": Problem(A=[[1]], row_kind=[1], row_upper=1),
    "no_operands": LP.replace(general_constraints=[GeneralConstraint(kind="OR", columns=[0])]),
    "infinite_operands": LP.replace(
        general_constraints=[GeneralConstraint(kind="MIN", columns=[0], values=[INF, -INF])]
    ),
}


@pytest.mark.parametrize("name", EDGES)
def test_edge_case_survives(name):
    assert_survives(EDGES[name], format="lp")


def test_large_problem_has_short_lines_whatever_the_threads():
    sparse, rng, n = pytest.importorskip("scipy.sparse"), np.random.default_rng(0), 40_000
    a = sparse.coo_array((rng.normal(size=8 * n), rng.integers(n, size=(2, 8 * n))), shape=(n, n))
    q = sparse.diags_array([rng.random(n - 1)], offsets=[1])
    bounds = {"row_lower": -rng.integers(9, size=n), "row_upper": rng.integers(9, size=n), "col_upper": rng.random(n)}
    problem = Problem(c=rng.random(n), offset=1, A=a, Q=q + q.T, integrality=rng.integers(4, size=n), **bounds)
    text = text_of(problem, format="lp", threads=1)
    assert text == text_of(problem, format="lp", threads=2) == text_of(problem, format="lp", threads=5)
    assert max(map(len, text.splitlines())) < 160
    assert optread.read(text) == problem


@pytest.mark.parametrize(("name", "start"), [("a.lp", b"\\Problem"), ("a.LP", b"\\Problem"), ("a.lp.gz", b"\x1f\x8b")])
def test_suffix_chooses_the_format(tmp_path, name, start):
    LP.write(tmp_path / name)
    again = optread.read(tmp_path / name)
    assert (again, again.summary.format, (tmp_path / name).read_bytes()[: len(start)]) == (LP, "lp", start)


def test_convert_names_its_flag_as_the_remedy(tmp_path):
    column("1x").write(tmp_path / "a.mps")
    command = [sys.executable, "-m", "optread", "convert", tmp_path / "a.mps", tmp_path / "b.lp"]
    refused = subprocess.run(command, capture_output=True, text=True)
    assert (refused.returncode != 0, "--no-names" in refused.stderr, (tmp_path / "b.lp").exists()) == (
        True,
        True,
        False,
    )
    subprocess.run([*command, "--no-names"], check=True)
    assert_same_numbers(optread.read(tmp_path / "b.lp"), LP)


def test_text_file_gets_utf8():
    problem = optread.read("Minimize\n größe: ä\nSubject To\n ä >= 1\n ö: ä <= 2\nEnd\n".encode("cp1252"))
    problem.write(text := io.StringIO(), format="lp")
    assert text.getvalue() == "Minimize\n größe: ä\nSubject To\n + ä >= 1\n ö: ä <= 2\nEnd\n"


def general(kind, columns, **given):
    return LP.replace(general_constraints=[GeneralConstraint(kind=kind, columns=columns, **given)])


def column(name, **changes):
    return LP.replace(col_names=[name, "y"], **changes)


def objectives(*names, **changes):
    return LP.replace(objective_name="a", objectives=[Objective(name=name, c=LP.c) for name in names], **changes)


PIECE = PiecewiseObjective(column=0, x=[0, 1], y=[0, 2])
VARIABLE = [1, 0, -1]
REFUSALS = {
    "semidefinite blocks; write SDPA": SDP,
    "cones; write MPS": LP.replace(cones=[Cone(kind="QUAD", columns=[0, 1])]),
    "the bound 1e20 as infinite": LP.replace(col_upper=1e20),
    "the bound -1e25 as infinite": LP.replace(row_lower=-1e25),
    "the bound 1e21 as infinite": general("NLCONS", [], values=[-INF, 1e21, *VARIABLE]),
    "whose double is infinite": LP.replace(Q=[[0, 1e308], [1e308, 0]]),
    "has no exact half": LP.replace(quadratic_constraints=[QuadraticConstraint(row=0, Q=[[5e-324, 0], [0, 0]])]),
    "has the column 'x' twice": LP.replace(sos=[SosSet(type=1, columns=[0, 0], weights=[1, 2])]),
    "sort them by row": Problem(A=[[1], [1]], indicators=[(1, 0, 1), (0, 0, 1)]),
    "an indicator and a lower bound above": LP.replace(row_lower=6, indicators=[(0, 0, 1)]),
    "put that objective first": objectives("b", "a"),
    "just one objective": objectives("a"),
    "of which one is quadratic": objectives("a", "b", Q=np.eye(2)),
    "objective name '' is empty": objectives("a", ""),
    "objective name 'a' is used twice": objectives("a", "a"),
    "objective name '-b' starts with an operator": objectives("a", "-b"),
    "both a cost and a piecewise objective for column 'x'": LP.replace(piecewise_objectives=[PIECE]),
    "options=[0.0, 0.01, 0.001, -1.0, -1.0]": general("EXP", [0, 1]),
    "has options": general("ABS", [0, 1], options=DEFAULT_OPTIONS),
    "has an infinite number": general("PWL", [0, 1], values=[0, INF]),
    "has two different bounds": general("NLCONS", [], values=[0, 1, *VARIABLE]),
    "has no values": general("PWL", [0, 1]),
    "has a negative base": general("LOGA", [0, 1], values=[-2], options=DEFAULT_OPTIONS),
    "'y' is used twice; pass names=": column("y"),
    "'1x' starts like a number": column("1x"),
    "'Inf' is a number": column("Inf"),
    "'a b' has white space": column("a b"),
    "'a\\u{1b}' has white space or a control character": column("a\x1b"),
    "'a\\b' has a backslash": column("a\\b"),
    "'a-b' has one of": column("a-b"),
    "';a' starts with punctuation": column(";a"),
    "'(a' starts with a parenthesis": column("(a"),
    "'__pwl(a)' starts like a keyword": column("__pwl(a)"),
    "'bin' would be taken for a header": column("bin", integrality=1),
    "'a[:]' has a colon": column("a[:]", c=[0, 1], piecewise_objectives=[PIECE]),
    "'(a)' starts with a parenthesis, which": column("(a)", c=[0, 1], piecewise_objectives=[PIECE]),
    "'(g)' starts with a parenthesis, which": general("ABS", [0, 1], name="(g)"),
    "is too long": column("x" * 100_000),
    "row name 'r:' has a colon": LP.replace(row_names=["r:"]),
    "problem name 'a\\nb' has a control character": LP.replace(name="a\nb"),
    "problem name ' a' starts or ends with a blank": LP.replace(name=" a"),
    "another program's comment": LP.replace(name="Generated by Cardinal Operations"),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusal_writes_nothing(message, tmp_path):
    stream = io.BytesIO()
    for target in (tmp_path / "new", stream):
        with pytest.raises(UnsupportedError, match=re.escape(message)):
            REFUSALS[message].write(target, format="lp")
    assert (list(tmp_path.iterdir()), stream.getvalue()) == ([], b"")


# Folding

STORED = DATA / "marks1.lp"
"""Written by the first release with marks. Never change it: every later release must read it so."""
MARKED = Problem(
    name="marks",
    sense="max",
    objective_name="profit",
    c=[3, -2],
    offset=-7.5,
    objectives=[Objective(name="profit", c=[3, -2], offset=-7.5), Objective(name="waste", c=[0, 1], offset=2)],
    A=[[1, 2], [1, -1], [0, 0.5]],
    row_lower=[0.1, -INF, -4],
    row_upper=[0.3, 5, -1],
    row_names=["band", "cap", ""],
    col_names=["x", "offset"],
    col_lower=[0, -INF],
)


def test_stored_file_reads_equal():
    assert optread.read(STORED) == MARKED
    assert optread.read(STORED.read_bytes().replace(b"\r", b"").replace(b"\n", b"\r\n")) == MARKED
    assert_same_numbers(optread.read(STORED, names=False), MARKED)


RANGED = LP.replace(offset=7, row_lower=1)
RANGED_TEXT = r"""\Problem name: lp
Minimize
 + x - 2 y + 7 offset
Subject To
 r: 3 x + 4 y - range_0 = 0
Bounds
 0 <= x <= 6
\ optread: offset offset
 1 <= offset <= 1
\ optread: range range_0
 1 <= range_0 <= 5
End
"""


def test_text():
    assert text_of(RANGED, format="lp").decode() == RANGED_TEXT


def edited(old, new):
    assert old in RANGED_TEXT
    return RANGED_TEXT.replace(old, new).encode()


USES = [
    "Generals\n {}",
    "Semi-Continuous\n {}",
    "Subject To\n {} >= 0",
    "Subject To\n [ {} * x ] <= 1",
    "Subject To\n {} = 1 -> x <= 1",
    "SOS\n S1:: {}:1",
    "General Constraints\n x = ABS ( {} )",
    "General Constraints\n x = NL : ( VARIABLE , {} , -1 )",
    "Nonlinear Constraints\n ( VARIABLE , {} , -1 ) <= 1",
    "PWLObj\n {}: (0, 0) (1, 1)",
]
EDITS = [(name, "End", use.format(name) + "\nEnd") for name in ("offset", "range_0") for use in USES] + [
    ("offset", "offset <= 1", "offset <= 2"),
    ("offset", "7 offset", "7 offset + [ offset^2 ] / 2"),
    ("offset", "offset offset", "range offset"),
    ("offset", "offset offset", "later offset"),
    ("offset", "offset offset", "offset gone"),
    ("range_0", "7 offset", "7 offset + range_0"),
    ("range_0", "7 offset", "7 offset + [ x * range_0 ] / 2"),
    ("range_0", "- range_0", "- 2 range_0"),
    ("range_0", "range_0 = 0", "range_0 = 1"),
    ("range_0", "range_0 = 0", "range_0 <= 0"),
    ("range_0", "range range_0", "offset range_0"),
]


@pytest.mark.parametrize(("name", "old", "new"), EDITS)
def test_column_that_lost_its_shape_stays(name, old, new):
    text = edited(old, new)
    unmarked = re.sub(rb"\\ optread: \w+ " + name.encode(), b"", text)
    assert optread.read(text).col_names.tolist() == ["x", "y", name]
    assert optread.read(text) == optread.read(unmarked)


def test_new_bounds_of_a_slack_are_the_new_range():
    assert optread.read(edited("1 <= range_0 <= 5", "range_0 >= 2")) == RANGED.replace(row_lower=2, row_upper=INF)


def test_a_row_takes_one_slack():
    text = edited("- range_0 = 0\nBounds", "- range_0 - s = 0\nBounds\n\\ optread: range s")
    assert optread.read(text).col_names.tolist() == ["x", "y", "s"]


def test_impossible_slack_under_an_indicator_stays():
    text = edited("r: ", "r: x = 1 -> ").replace(b"range_0 <= 5", b"range_0 <= 0")
    assert optread.read(text).col_names.tolist() == ["x", "y", "range_0"]


def test_offsets_add_up_unless_they_overflow():
    assert optread.read(edited("7 offset", "7 offset + 2")).offset == 9
    problem = optread.read(edited("7 offset", "1e308 offset + 1e308"))
    assert (problem.offset, problem.c.tolist()) == (1e308, [1, -2, 1e308])


@pytest.mark.parametrize("use", USES)
def test_columns_after_the_marked_ones_move_up(use):
    square, tail = " + [ z^2 + 2 x * z ] / 2", use.format("z")
    text = edited("End", f"{tail}\nEnd").replace(b"7 offset", f"7 offset{square}".encode())
    plain = f"\\Problem name: lp\nMin\n x - 2 y + 7{square}\nst\n r: 1 <= 3 x + 4 y <= 5\nBounds\n x <= 6\n{tail}\nEnd"
    assert optread.read(text) == optread.read(plain.encode())


# Solvers

SOLVERS = {"gurobi": "Gurobi", "cplex": "CPLEX", "highs": "HiGHS", "scip": "SCIP", "cbc": "CBC"}


def write_and_listen(problem, path):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        problem.write(path)
    return [str(warning.message).split("; ")[0] for warning in caught]


def feasible(seed):
    """A bounded problem with an offset, ranges and a free row. It has integers if `seed` is odd."""
    rng, m, n = np.random.default_rng(seed), 8, 30
    a, x = rng.integers(-9, 10, (m, n)) * (rng.random((m, n)) < 0.6) / 4, rng.integers(-3, 4, n)
    lower, upper = a @ x - rng.integers(3, size=m), a @ x + rng.integers(1, 4, m)
    lower[:2], upper[1:3] = -INF, INF
    return Problem(
        sense=["min", "max"][seed // 2 % 2],
        c=rng.integers(-9, 10, n),
        offset=rng.integers(1, 99) * (-1) ** (seed // 4) / 8,
        A=a,
        row_lower=lower,
        row_upper=upper,
        row_names=[f"c{i}" if i % 3 else "" for i in range(m)],
        col_lower=x - rng.integers(3, size=n),
        col_upper=x + rng.integers(3, size=n),
        integrality=(rng.random(n) < 0.3) * (seed % 2),
    )


@pytest.mark.parametrize("solver", SOLVERS)
def test_solver_finds_the_optimum_with_ranges_and_offsets(solver, tmp_path):
    pytest.importorskip("highspy")
    for problem in map(feasible, range(8)):
        # This optimum comes from the arrays, without any file.
        direct = problem.to_highs()
        direct.run()
        assert write_and_listen(problem, tmp_path / "a.lp") == []
        assert optima.SOLVERS[solver](str(tmp_path / "a.lp")) == pytest.approx(direct.getObjectiveValue(), rel=2e-4)


def small(names="xyb", rows="cd", **changes):
    """Minimize x + 2y - b + 11 where 3 <= x + y <= 9, x <= 2 and b is binary. The optimum is 14."""
    parts = {"c": [1, 2, -1], "offset": 11, "A": [[1, 1, 0], [1, 0, 0]], "row_lower": [3, -INF], "row_upper": [9, 2]}
    parts |= {"col_upper": [9, 9, 1], "integrality": [0, 0, 1], "col_names": list(names), "row_names": list(rows)}
    return Problem(**parts | changes)


def named(name):
    return small([name, "y", "b"], A=[[1, 1, 0], [2, 0, 0]], row_upper=[9, 4]), 14


def sets(*names, weights=(1, 2)):
    return small(sos=[SosSet(name=name, type=1, columns=[0, 1], weights=weights) for name in names]), 16


SQUARE = [QuadraticConstraint(row=1, Q=np.diag([2, 0, 0]))]
ABS = GeneralConstraint(kind="ABS", columns=[1, 0])
AT_MOST_TWO = GeneralConstraint(kind="NLCONS", columns=[], values=[-INF, 2, *VARIABLE])
FIRST = Objective(name="a", c=[1, 2, -1], offset=11, priority=2)
QUIET = {
    "plain": (small(), 14),
    "general_integer": (small(integrality=[1, 1, 1], row_upper=[9, 2.5], col_upper=[INF, INF, 1]), 14),
    "free_column": (small(col_lower=[-INF, -INF, 0], col_upper=[INF, INF, 1], row_upper=[9, 5]), 11),
    "semicontinuous": (small(integrality=[0, 2, 1], col_lower=[0, 2.5, 0]), 15.5),
    "semiinteger": (small(integrality=[0, 3, 1], col_lower=[0, 2.5, 0]), 16),
    "empty_row": (small(A=[[1, 1, 0], [0, 0, 0]]), 13),
    "nameless_rows": (small(rows=["", ""]), 14),
    **{f"column {name[:9]}": named(name) for name in ["offset", "range_0", "Constant", "a(1,2)", "n" * 100]},
    **{f"column {name}": named(name) for name in ["info", "ex", "e_1", "a#$%&!?@'{~}"]},
    "quadratic_objective": (small(Q=np.diag([2, 0, 0]), integrality=0), 15.75),
    "quadratic_row": (small(quadratic_constraints=SQUARE), 15),
    "indicator": (small(indicators=[(1, 2, 1)], c=[1, 2, -0.5]), 14),
    "ranged_indicator": (small(indicators=[(0, 2, 1)], c=[1, 2, -9]), 6),
    "lazy": (small(row_kind=[0, 1]), 14),
    "lazy_range": (small(row_kind=[1, 1]), 14),
    "cut": (small(row_kind=[0, 2], row_upper=[9, 9]), 13),
    "set": sets("s"),
    "objectives": (small(objective_name="a", objectives=[FIRST, Objective(name="z", c=[1, 0, 0], offset=5)]), 14),
    "piecewise": (small(c=[0, 3, -1], piecewise_objectives=[PIECE]), 17),
    "general": (small(general_constraints=[ABS]), 14.5),
    "nonlinear": (small(general_constraints=[AT_MOST_TWO, ABS]), 14.5),
}
WARNED = {
    "continuous_indicator": (small(indicators=[(1, 2, 1)], c=[1, 2, -9], integrality=0), 6),
    "quadratic_indicator": (small(indicators=[(1, 2, 1)], c=[1, 2, -9], quadratic_constraints=SQUARE), 7),
    "lazy_indicator": (small(indicators=[(1, 2, 1)], c=[1, 2, -9], row_kind=[0, 1]), 6),
    "lazy_level": (small(row_kind=[0, 1], lazy_level=[0, 2]), 14),
    "lazy_first": (small(row_kind=[1, 0]), 14),
    "unbounded_semicontinuous": (small(integrality=[0, 2, 1], col_lower=[0, 4, 0], col_upper=[9, INF, 1]), 18),
    "negative_semicontinuous": (small(integrality=[2, 0, 1], col_lower=[-7, 0, 0], col_upper=[-2, 9, 1]), 16),
    "repeated_rows": (small(rows="cc"), 14),
    "keyword_rows": (small(rows=["end", "bounds"]), 14),
    **{f"column {name[:9]}": named(name) for name in ["ünï", "m" * 254, "free"]},
    "header_of_two_columns": (small(["user", "cuts", "b"], integrality=1, row_upper=[9, 2.5]), 14),
    "huge_offset": (small(offset=1e25), 1e25),
    "repeated_sets": sets("s", "s"),
    "equal_weights": sets("s", weights=[1, 1]),
    "late_nonlinear": (small(general_constraints=[ABS, AT_MOST_TWO]), 14.5),
    "long_title": (small(name="a" * 3000), 14),
    **{
        f"column {name[:9]}": named(name)
        for name in ["x[1]", "x(-1)", "x(:)", "a/b", ".a", "e1", "E.1", "ee", "end", "n" * 1100]
    },
    **{f"row {name}": (small(rows=["c", name]), 14) for name in ["1", "1a", "/a", "a-b", "a:b", "a[1]"]},
}


def lacking(problem):
    """The solvers that lack a feature of the problem, as the docs list them."""
    features = [
        (problem.Q is not None, "CBC"),
        (problem.quadratic_constraints or problem.indicators or 1 in problem.row_kind, "HiGHS CBC"),
        (problem.objectives or 2 in problem.row_kind, "HiGHS SCIP CBC"),
        (problem.sos, "HiGHS"),
        (problem.piecewise_objectives or problem.general_constraints, "CPLEX HiGHS SCIP CBC"),
    ]
    return [solvers for is_there, solvers in features if is_there]


def solves(solver, path, optimum):
    try:
        return optima.SOLVERS[solver](str(path)) == pytest.approx(optimum, rel=2e-4)
    except RefusedError:
        return False


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", QUIET | WARNED)
def test_solver_finds_the_optimum_unless_a_warning_names_it(name, solver, tmp_path):
    problem, optimum = (QUIET | WARNED)[name]
    told = write_and_listen(problem, tmp_path / "a.lp")
    assert (bool(told), optread.read(tmp_path / "a.lp")) == (name in WARNED, problem)
    is_excused = any(SOLVERS[solver] in text for text in told + lacking(problem))
    assert is_excused or solves(solver, tmp_path / "a.lp", optimum)


ODD_NAMES = ["n" * 100, "n" * 101, "é", "Free", "INf", "sos", "min", "obj", ".ETHSD", "1a", "x[1]", "a|b", "a-b", "a:b"]


def names_in_cbc(path):
    found = Path(solutions.cbc(path, f"{path}.sol", "all")).read_text(encoding="utf-8")
    return {line.split()[1] for line in found.splitlines()[1:]}


def names_in_scip(path):
    m = pytest.importorskip("pyscipopt").Model()
    m.hideOutput()
    with suppress(OSError):
        m.readProblem(path)
    return {each.name for each in m.getVars() + m.getConss()}


@pytest.mark.parametrize(("solver", "names_in"), [("CBC", names_in_cbc), ("SCIP", names_in_scip)])
@pytest.mark.parametrize("name", ODD_NAMES, ids=lambda name: f"{name[:9]} {len(name)}")
def test_a_solver_keeps_the_names_unless_a_warning_names_it(name, solver, names_in, tmp_path):
    for problem in (small([name, "y", "b"]), small(rows=["c", name]), small(objective_name=name)):
        with suppress(UnsupportedError):
            is_excused = any(solver in text for text in write_and_listen(problem, tmp_path / "a.lp"))
            assert is_excused or names_in(str(tmp_path / "a.lp")) >= {*problem.col_names, *problem.row_names}


def test_warning_counts_the_items_and_gives_the_remedy():
    message = r"the column 'x\[1\]' has a square bracket .* \(2 of this kind\); pass names=.repair. .* names=False"
    with pytest.warns(optread.WriteWarning, match=message):
        text_of(LP.replace(col_names=["x[1]", "x[2]"]), format="lp")


COMMON = "quadratic_objective quadratic_rows cuts sos indicators semicontinuous semiinteger integers"
GUROBI = "lazy_levels piecewise_objective piecewise logic norms functions expression nonlinear"


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", f"{COMMON} {GUROBI}".split())
def test_gurobi_reads_the_model_that_it_wrote(name, tmp_path):
    first, middle, last = (str(tmp_path / file) for file in ("a.mps", "b.lp", "c.mps"))
    with_gurobi.write(CONSTRUCTS[name], first)
    optread.read(first).write(middle)
    with with_gurobi.started() as (gp, env), gp.read(middle, env) as model:
        model.write(last)
    assert describe(optread.read(last)) == CONSTRUCTS[name]

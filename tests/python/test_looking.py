"""`row`, `column` and `coefficient_ranges`."""

import numpy as np
import optread
import pytest
from optread import GeneralConstraint, Problem
from samples import LARGE


def test_rows_print_as_algebra(everything):
    assert [str(everything.row(i)) for i in range(5)] == [
        "cap: 5 <= 2 x + 4 y <= 9",
        "ball: 6 s + 3 y^2 + y * s >= 0",
        "link: b = 1 -> y - b = 2",
        "late: x <= 3, lazy",
        "cut: 5 y >= 0, user cut",
    ]


def test_a_row_holds_its_numbers(plan, everything):
    row = plan.row("hours")
    assert (row.index, row.name, row.lower, row.upper, row.Q, row.indicator) == (1, "hours", -np.inf, 450, None, None)
    assert (row.indices.tolist(), row.values.tolist()) == ([0, 1, 2], [10, 15, -90])
    assert (everything.row("ball").Q, everything.row(-3).indicator) == (
        everything.quadratic_constraints[0].Q,
        (2, 2, 1),
    )


def test_a_column_holds_its_numbers(plan):
    column = plan.column("tables")
    assert (column.index, column.lower, column.upper, column.cost, column.integrality) == (1, 0, 25, 80, 1)
    assert (column.indices.tolist(), column.values.tolist()) == ([0, 1], [20, 15])


def test_a_column_prints_all_that_it_is_in(everything, eigenvalue):
    assert str(everything.column("y")).splitlines() == [
        "y: continuous, y >= 0",
        "  gain: max 3 y + x * y + x + ... (2 more) + piecewise terms",
        "  gain: PWL(y) through (0, 1), (6, 4)",
        "  gain: max 3 y + x + 7, priority 2, weight 1.5",
        "  cap: 5 <= 4 y + 2 x <= 9",
        "  ball: 3 y^2 + y * s + 6 s >= 0",
        "  link: b = 1 -> y - b = 2",
        "  cut: 5 y >= 0, user cut",
        "  power: (x, y, s) in PPOW(0.25)",
        "  pair: SOS2(x:1.5, y:2.5)",
        "  top: x = MAX(y, 1.5)",
    ]
    assert str(eigenvalue.column(0)).splitlines()[2:] == ["  block 0: (0, 0) 1, (1, 1) 1", "  block 1: (0, 0) -1"]


def test_a_loop_over_rows_gives_the_matrix():
    a = np.random.default_rng(0).integers(-1, 2, (100, 7))
    p, rebuilt = Problem(A=a), np.zeros(a.shape)
    for row in map(p.row, range(100)):
        rebuilt[row.index, row.indices] = row.values
        assert row.indices.tolist() == sorted(row.indices)
    assert rebuilt.tolist() == a.tolist()


def test_what_is_long_is_cut_short():
    p = Problem(A=-np.ones((12, 1002)), row_lower=0.1)
    assert p.row(0).text(2) == "r0: -x0 - x1 + ... (1,000 more) >= 0.1"
    assert (str(p.row(0)).count("x"), p.row(0).text(None).count("x")) == (10, 1002)
    assert p.column(9).text(1).splitlines()[1:] == ["  r0: -x9 - x0 - x1 + ... (999 more) >= 0.1", "  and 11 more rows"]


def test_an_empty_free_row_with_an_odd_name():
    assert str(Problem(A=[[0]], row_names=["a\x1b[2J\n"]).row(0)) == "a\\x1b[2J\\n: 0 free"


@pytest.mark.parametrize(
    ("kind", "columns", "values", "text"),
    [
        ("MIN", [0, 1], [2], "x0 = MIN(x1, 2)"),
        ("NORM", [0, 1], [np.inf], "x0 = NORM_inf(x1)"),
        ("POW", [1, 0], [3], "x0 = POW(x1, 3)"),
        ("POLY", [1, 0], [2, -3, 0, 1], "x0 = -3 x1^2 + 1"),
        ("PWL", [1, 0], [0, 1, 2, 3], "x0 = PWL(x1) through (0, 1), (2, 3)"),
        ("NL", [0], [3, -1, -1, 9, -1, 0, 1, 1, 1, 0, 2, 0], "x0 = (sin(x1) - 2)"),
        ("NLCONS", [], [-np.inf, 4, 7, -1, -1, 1, 1, 0], "square(x1) <= 4"),
    ],
)
def test_general_constraints(kind, columns, values, text):
    p = Problem(c=[0, 0, 0], general_constraints=[GeneralConstraint(kind=kind, columns=columns, values=values)])
    assert (str(p.column(1)).splitlines()[1:], str(p.column(2)).splitlines()[1:]) == ([f"  g0: {text}"], [])


def test_nameless_and_repeated_rows():
    p = Problem(A=[[1], [2], [3], [4]], row_upper=1, row_names=["cap", "", "cap", "r0"])
    assert [str(p.row(key)) for key in ("r1", 2, "r0")] == ["r1: 2 x0 <= 1", "cap (#2): 3 x0 <= 1", "r0: 4 x0 <= 1"]
    with pytest.raises(KeyError, match="2 rows are named 'cap'; give one of their indices: 0, 2"):
        p.row("cap")
    for absent in ("", "r2", "r01", "r9"):
        with pytest.raises(KeyError, match="no row is named"):
            p.row(absent)


@pytest.mark.parametrize(
    ("key", "error", "message"),
    [
        ("hour", KeyError, "no row is named 'hour'; did you mean 'hours'"),
        ("saw", KeyError, "but a column is"),
        ("profit", KeyError, "that is the objective"),
        (3, IndexError, "there is no row 3: the problem has 3 rows"),
        (1.0, TypeError, "by its name or index"),
    ],
)
def test_a_row_that_is_not_there(plan, key, error, message):
    with pytest.raises(error, match=message):
        plan.row(key)


def test_coefficient_ranges(plan, everything, eigenvalue):
    assert list(plan.coefficient_ranges) == ["matrix", "objective", "rhs", "bounds"]
    assert plan.coefficient_ranges["matrix"] == (
        (1, 2, 0, "row orders, column chairs"),
        (90, 1, 2, "row hours, column saw"),
    )
    assert plan.coefficient_ranges["rhs"][1] == (450, 1, None, "row hours")
    assert plan.coefficient_ranges["bounds"][0] == (1, None, 2, "column saw")
    quadratic = everything.coefficient_ranges["quadratic"]
    assert quadratic == ((1, None, 0, "columns x and y"), (6, 1, 1, "row ball, columns y and y"))
    assert eigenvalue.coefficient_ranges["blocks"][0].place == "constant, block 0, entry (0, 1)"
    assert Problem(c=[0]).coefficient_ranges == {}


def test_extremes_far_into_a_large_problem(large):
    smallest, largest = optread.read(large).coefficient_ranges["objective"]
    assert (smallest.column, largest.column, largest.magnitude) == (0, LARGE - 1, LARGE)

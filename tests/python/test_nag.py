"""`optread.nag`: the arrays that NAG's readers return, worked out on paper for small models."""

import numpy as np
import optread
import pytest
from optread import Cone, Problem, QuadraticConstraint, UnsupportedError, nag

# The objective is the second row, and the Hessian's columns are the second and the fourth.
MPS = b"""NAME demo
OBJSENSE
    MAX
ROWS
 L cap
 N gain
 E mix
 N spare
COLUMNS
 a cap 1 gain 2
 b mix 3 spare 4
 M 'MARKER' 'INTORG'
 c gain 5 mix 6
 M 'MARKER' 'INTEND'
 d cap 7
RHS
 right cap 8 mix 9
 right gain 100
RANGES
 span cap 3
BOUNDS
 MI box b
 UP box b 10
 BV box d
QUADOBJ
 b b -11
 b d 12
 d d -13
ENDATA
"""

SDPA = b"""3
3
2 -2 1
1 0 -3
3 3 1 1 7
0 2 2 2 3
1 1 2 2 5
1 1 1 2 4
0 1 1 1 2
3 2 1 1 6
"""


def plain(arrays):
    return {key: value.tolist() if isinstance(value, np.ndarray) else value for key, value in vars(arrays).items()}


def nonzero_pinfo(problem):
    """By Fortran's positions."""
    info = nag.pinfo(problem)
    assert info.shape == (100,)
    return {k: value for k, value in enumerate(info.tolist(), 1) if value}


def test_mps_arrays():
    assert plain(nag.mps_arrays(optread.read(MPS, dialect="nag"))) == {
        "n": 4,
        "m": 4,
        "nnz": 7,
        "ncolh": 2,
        "nnzh": 3,
        "lintvar": 2,
        "iobj": 2,
        "a": [3, 4, 7, 1, 2, 5, 6],
        "irowa": [3, 4, 1, 1, 2, 2, 3],
        "iccola": [1, 3, 4, 6, 8],
        "bl": [-1e20, 0, 0, 0, 5, -1e20, 9, -1e20],
        "bu": [10, 1, 1e20, 1e20, 8, 1e20, 9, 1e20],
        "pnames": ["demo", "gain", "right", "span", "box"],
        "nname": 8,
        "crname": ["b", "d", "a", "c", "cap", "gain", "mix", "spare"],
        "h": [-11, 12, -13],
        "irowh": [1, 2, 2],
        "iccolh": [1, 3, 4],
        "minmax": 1,
        "intvar": [2, 4],
        "objadd": 0,
        "columns": [2, 4, 1, 3],
    }


def test_default_dialect_keeps_the_offset_and_drops_the_free_row():
    arrays = nag.mps_arrays(optread.read(MPS))
    assert (arrays.objadd, arrays.m, arrays.bu[3]) == (-100, 3, 1)


def test_built_problem_has_its_objective_last():
    arrays = plain(nag.mps_arrays(Problem(c=[1, 2], A=[[3, 0]], row_upper=4)))
    expected = {"m": 2, "iobj": 2, "a": [3, 1, 2], "irowa": [1, 2, 2], "iccola": [1, 3, 4], "minmax": -1}
    expected |= {"crname": [""] * 4, "pnames": [""] * 5, "ncolh": 0, "iccolh": [1], "h": [], "intvar": []}
    assert {key: arrays[key] for key in expected} == expected


def test_no_objective_row():
    arrays = nag.mps_arrays(optread.read(b"ROWS\n G r\nCOLUMNS\n x r 2\nRHS\n b r 3\nENDATA\n"))
    assert (arrays.m, arrays.iobj, arrays.minmax, arrays.crname) == (1, 0, 0, ["x", "r"])
    assert (arrays.irowa.tolist(), arrays.bl.tolist()) == ([1], [0, 3])


@pytest.mark.parametrize("names", [True, False])
def test_empty_objective_row_keeps_its_place(names):
    arrays = nag.mps_arrays(optread.read(b"ROWS\n N o\n G r\nCOLUMNS\n x r 2\nENDATA\n", names=names))
    assert (arrays.m, arrays.iobj, arrays.irowa.tolist(), arrays.minmax) == (2, 1, [2], 0)


def test_sdpa_arrays():
    assert plain(nag.sdpa_arrays(optread.read(SDPA))) == {
        "nvar": 3,
        "nblk": 4,
        "nnz": 6,
        "cvec": [1, 0, -3],
        "nnza": [2, 2, 0, 2],
        "irowa": [1, 4, 1, 2, 3, 5],
        "icola": [1, 4, 2, 2, 3, 5],
        "a": [2, 3, 4, 5, 6, 7],
        "blksizea": [2, 1, 1, 1],
    }


def test_pinfo_of_mps():
    assert nonzero_pinfo(optread.read(MPS, dialect="nag")) == {1: 4, 2: 2, 3: 1, 11: 14, 21: 3, 31: 1, 32: 3}


def test_pinfo_of_sdpa():
    assert nonzero_pinfo(optread.read(SDPA)) == {1: 3, 13: 6, 21: 1, 42: 4}


def test_pinfo_counts_cones_and_quadratic_rows_apart():
    problem = Problem(
        A=np.ones((2, 5)),
        Q=np.eye(5),
        cones=[Cone(kind="QUAD", columns=[0, 1]), Cone(kind="RQUAD", columns=[2, 3, 4])],
        quadratic_constraints=[QuadraticConstraint(row=1, Q=np.eye(5))],
    )
    assert nonzero_pinfo(problem) == {1: 5, 11: 12, 12: 5, 21: 2, 31: 1, 32: 1, 41: 2, 43: 1}


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"integrality": 2}, "semi-continuous"),
        ({"cones": [Cone(kind="QUAD", columns=[0, 1])]}, "cone constraints"),
        ({"indicators": [(0, 3, 1)]}, "indicator constraints"),
    ],
)
def test_mps_arrays_refuses(changes, named):
    with pytest.raises(UnsupportedError, match=f"e04mx cannot carry {named}"):
        nag.mps_arrays(optread.read(MPS).replace(**changes))


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"integrality": 1}, "integer columns"),
        ({"blocks": None}, "a problem without semidefinite blocks"),
        ({"A": [[1, 1, 1]], "row_lower": 0, "row_upper": 1}, "linear rows"),
        ({"col_lower": 0}, "column bounds"),
        ({"sense": "max"}, "maximization"),
        ({"offset": 1}, "an objective offset"),
    ],
)
def test_sdpa_arrays_refuses(changes, named):
    with pytest.raises(UnsupportedError, match=f"e04rd cannot carry {named}"):
        nag.sdpa_arrays(optread.read(SDPA).replace(**changes))

"""`Names`, the collections and their items, from each layout of their sections."""

from collections.abc import Sequence
from math import inf

import numpy as np
import optread
import pytest
from optread import Cone, GeneralConstraint, Objective, PiecewiseObjective, SosSet
from samples import dense, full, mps


def test_names_are_a_sequence(plan):
    names = plan.col_names
    assert isinstance(names, Sequence)
    assert (len(names), names[0], names[-1], names[np.int32(1)]) == (3, "chairs", "saw", "tables")
    assert (names[1:], names[::-2], names[5:]) == (["tables", "saw"], ["saw", "chairs"], [])
    assert list(names) == names.tolist() == list(reversed(names))[::-1] == ["chairs", "tables", "saw"]
    assert names == ("chairs", "tables", "saw")
    assert names != plan.row_names
    assert (names.index("saw"), names.count("saw"), "saw" in names, "Saw" in names, 3 in names) == (2, 1, 1, 0, 0)
    for outside in (3, -4):
        with pytest.raises(IndexError):
            names[outside]
    with pytest.raises(ValueError, match="'wood' is not among the names"):
        names.index("wood")


def test_many_names(large):
    names = optread.read(large).col_names
    assert all(names.index(name) == j and name == f"column_{j}" for j, name in enumerate(names))


def test_index_finds_the_first_of_equal_names():
    names = optread.Problem(c=[1, 2, 3, 4], col_names=["a", "é", "é", ""]).col_names
    assert (names.index("é"), names.count("é"), names.index("")) == (1, 2, 3)


def test_a_name_in_windows_1252_is_found():
    assert optread.read(mps(columns=" débit cap 1\n").decode().encode("cp1252")).col_names.index("débit") == 3


def test_the_linear_part(everything):
    p = everything
    assert (p.name, p.objective_name, p.sense, p.offset) == ("everything", "gain", "max", 7)
    assert p.row_names == ["cap", "ball", "link", "late", "cut"]
    assert dense(p.A).tolist() == [[2, 4, 0, 0], [0, 0, 0, 6], [0, 1, -1, 0], [1, 0, 0, 0], [0, 5, 0, 0]]
    assert (p.row_lower.tolist(), p.row_upper.tolist()) == ([5, 0, 2, -inf, 0], [9, inf, 2, 3, inf])
    assert (p.row_kind.tolist(), p.lazy_level.tolist()) == ([0, 0, 0, 1, 2], [0, 0, 0, 2, 0])
    assert p.integrality.tolist() == [0, 0, 1, 2]


def test_collections_are_sequences():
    cones = optread.read(mps("CSECTION a 0 QUAD\n x\nCSECTION b 0 RQUAD\n z\n y\n")).cones
    first, second = Cone(name="a", kind="QUAD", columns=[0]), Cone(name="b", kind="RQUAD", columns=[2, 1])
    assert (list(cones), cones[-1], cones[::-1], cones[2:]) == ([first, second], second, [second, first], [])
    assert list(reversed(cones)) == [second, first]
    assert second in cones
    assert (cones.names, cones.kinds) == (["a", "b"], ["QUAD", "RQUAD"])
    assert (cones.indptr.tolist(), cones.indices.tolist()) == ([0, 1, 3], [0, 2, 1])
    with pytest.raises(IndexError, match="Cones index out of range"):
        cones[2]
    with pytest.raises(TypeError, match="Cones indices must be integers or slices, not str"):
        cones["a"]


def test_absent_parts_are_empty(plan):
    parts = "quadratic_constraints cones sos indicators blocks objectives piecewise_objectives general_constraints"
    assert [list(getattr(plan, part)) for part in parts.split()] == [[]] * 8
    assert plan.Q is None
    with pytest.raises(IndexError, match="no matrix 0"):
        plan.blocks.matrix(0)


@pytest.mark.parametrize(
    ("header", "parameter", "kind"),
    [
        ("ZERO", 0, "SOCP"),
        ("0 QUAD", 0, "SOCP"),
        ("RQUAD", 0, "SOCP"),
        ("0.0 PEXP", 0, "CP"),
        ("DEXP", 0, "CP"),
        ("0.25 PPOW", 0.25, "CP"),
        ("0.75 DPOW", 0.75, "CP"),
    ],
)
def test_cones(header, parameter, kind):
    p = optread.read(mps(f"CSECTION k {header}\n z\n x\n y\n"))
    assert list(p.cones) == [Cone(name="k", kind=header.split()[-1], parameter=parameter, columns=[2, 0, 1])]
    assert (p.kind, p.cones.parameters.tolist()) == (kind, [parameter])


@pytest.mark.parametrize(
    "section",
    [
        "SOS\n S1 a\n  x 5\n  y 7\n S2 b\n  z 1\n  y 2\n",
        "SOS\n S1 a 10\n  x:5\n  y:7\n S2 b 20\n  z\n  y\n",
        "SOS\n S1 SOS a 1\n  SOS x 5\n  SOS y 7\n S2 SOS b 2\n  SOS z 1\n  SOS y 2\n",
        "SETS\n S1 a\n S2 b\n  b z 1 y 2\n  a x 5\n  a y 7\n",
    ],
    ids=["plain", "colons and default weights", "lp_solve", "xpress"],
)
def test_sos(section):
    sos = optread.read(mps(section)).sos
    assert sos[0] == SosSet(name="a", type=1, columns=[0, 1], weights=[5, 7])
    assert sos[1] == SosSet(name="b", type=2, columns=[2, 1], weights=[1, 2])
    assert (sos.names, sos.types.tolist(), sos.indptr.tolist()) == (["a", "b"], [1, 2], [0, 2, 4])
    assert (sos.indices.tolist(), sos.weights.tolist()) == ([0, 1, 2, 1], [5, 7, 1, 2])


@pytest.mark.parametrize(("reference", "weights"), [("", [1, 2]), ("REFROW\n cap\n", [7, 9])])
def test_sos_between_markers(reference, weights):
    text = mps(columns=" S2 set 'MARKER' 'SOSORG'\n u cap 7\n v cap 9\n end 'MARKER' 'SOSEND'\n")
    p = optread.read(text.replace(b"ROWS\n", f"{reference}ROWS\n".encode()))
    assert list(p.sos) == [SosSet(name="set", type=2, columns=[3, 4], weights=weights)]


@pytest.mark.parametrize(
    "section",
    [
        "QUADOBJ\n x x 2\n x z 3\n",
        "QUADOBJ\n z x 3\n x x 2\n",
        "QSECTION cost\n x x 2\n z x 3\n",
        "QMATRIX\n x x 2\n x z 3\n z x 3\n",
    ],
)
def test_quadratic_objective(section):
    q = optread.read(mps(section)).Q
    assert (q.shape, full(q)) == ((3, 3), [[2, 0, 3], [0, 0, 0], [3, 0, 0]])
    assert dense(q.tril).tolist() == [[2, 0, 0], [0, 0, 0], [3, 0, 0]]
    assert [part.tolist() for part in q.entries()] == [[0, 2], [0, 0], [2, 3]]


@pytest.mark.parametrize("section", ["QCMATRIX cap\n y y 1\n y z 2\n z y 2\n", "QSECTION cap\n y y 2\n y z 4\n"])
def test_quadratic_constraints(section):
    rows = optread.read(mps(section)).quadratic_constraints
    assert (rows[0].row, full(rows[0].Q)) == (0, [[0, 0, 0], [0, 2, 4], [0, 4, 0]])
    assert dense(rows[0].Q.tril).tolist() == [[0, 0, 0], [0, 2, 0], [0, 4, 0]]
    assert [a.tolist() for a in (rows.rows, rows.indptr, rows.i, rows.j)] == [[0], [0, 2], [1, 2], [1, 1]]


def test_indicators(everything):
    found = everything.indicators
    assert list(found) == [optread.Indicator(row=2, column=2, value=1)]
    assert (found.row.tolist(), found.column.tolist(), found.value.tolist()) == ([2], [2], [1])


def test_objectives(everything):
    assert list(everything.objectives) == [
        Objective(name="gain", c=[1, 3, 0, 0], offset=7, priority=2, weight=1.5, abs_tol=0.25, rel_tol=0.125),
        Objective(name="waste", c=[4, 0, 0, 0], priority=1, weight=-1),
    ]


def test_piecewise_objectives():
    p = optread.read(mps("PWLOBJ\n z -1 4\n z 2 0\n x 0 1\n x 1 1\n x 2 5\n"))
    assert list(p.piecewise_objectives) == [
        PiecewiseObjective(column=2, x=[-1, 2], y=[4, 0]),
        PiecewiseObjective(column=0, x=[0, 1, 2], y=[1, 1, 5]),
    ]


@pytest.mark.parametrize(
    ("header", "body", "columns", "values", "options"),
    [
        ("MIN", "z;x;y;2.5", [2, 0, 1], [2.5], []),
        ("OR", "x;y;z", [0, 1, 2], [], []),
        ("ABS", "y;x", [1, 0], [], []),
        ("NORM 2", "z;x;y", [2, 0, 1], [2], []),
        ("PWL", "x z;0 1;4 3", [0, 2], [0, 1, 4, 3], []),
        ("POW", "x y;1.5", [0, 1], [1.5], []),
        ("EXP", "Options 0 0.01 0.001 -1;x y", [0, 1], [], [0, 0.01, 0.001, -1]),
        ("NL", "z;SIN -1 -1;VARIABLE y 0", [2], [9, -1, -1, 1, 1, 0], []),
    ],
)
def test_general_constraints(header, body, columns, values, options):
    lines = "".join(f"    {line}\n" for line in body.split(";"))
    [found] = optread.read(mps(f"GENCONS\n {header} g\n{lines}")).general_constraints
    assert found == GeneralConstraint(name="g", kind=header.split()[0], columns=columns, values=values, options=options)


def test_blocks(eigenvalue):
    blocks = eigenvalue.blocks
    assert [(block.size, block.diagonal) for block in blocks] == [(2, False), (1, True)]
    assert [full(block.matrix(0)) for block in blocks] == [[[2, 1], [1, 2]], [[-10]]]
    assert full(blocks.matrix(1)) == [[1, 0, 0], [0, 1, 0], [0, 0, -1]]
    assert (blocks.indptr.tolist(), blocks.block.tolist()) == ([0, 4, 7], [0, 0, 0, 1, 0, 0, 1])
    assert (blocks.row.tolist(), blocks.col.tolist()) == ([0, 0, 1, 0, 0, 1, 0], [0, 1, 1, 0, 0, 1, 0])
    assert (eigenvalue.A.shape, eigenvalue.col_lower.tolist()) == ((0, 1), [-inf])
    for owner in (blocks, blocks[0]):
        for outside in (-1, 2):
            with pytest.raises(IndexError, match=f"no matrix {outside}"):
                owner.matrix(outside)


def test_entries_of_a_block_are_sorted_by_column():
    matrix = optread.read(b"1\n1\n3\n1\n1 1 2 2 5\n1 1 3 1 4\n").blocks[0].matrix(1)
    assert dense(matrix.tril).tolist() == [[0, 0, 0], [0, 5, 0], [4, 0, 0]]


@pytest.mark.parametrize("layout", ["auto", "dense"])
def test_dense_sdpa(eigenvalue, layout):
    p = optread.read(b"1\n2\n(2, -1)\n{1}\n{ { {2, 1}, {1, 2} } {-10} }\n{ { {1, 0}, {0, 1} } {-1} }\n", layout=layout)
    assert (p, p.summary.layout) == (eigenvalue, "dense")


def test_integer_and_rank_one_marks():
    p = optread.read(b"2\n2\n2 2\n1 1\n1 1 1 1 1\n2 2 1 2 1\n*INTEGER\n*2\n*RANK1\n*1\n")
    assert (p.kind, p.integrality.tolist(), p.blocks.rank_one.tolist()) == ("MISDP", [0, 1], [True, False])
    assert [block.rank_one for block in p.blocks] == [True, False]

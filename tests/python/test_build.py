"""`Problem(...)`, `replace` and equality."""

from math import inf, nan

import numpy as np
import optread
import pytest
from optread import Cone, GeneralConstraint, Objective, PiecewiseObjective, Problem, QuadraticConstraint, SosSet
from samples import EIGENVALUE, EVERYTHING, PLAN, dense, full
from scipy import sparse

VALUES = ["name", "objective_name", "sense", "offset", "A", "Q"]
VECTORS = ["c", "col_lower", "col_upper", "row_lower", "row_upper", "integrality", "row_kind", "lazy_level"]
LISTS = ["row_names", "col_names", "quadratic_constraints", "cones", "sos", "indicators", "blocks", "objectives"]
LISTS += ["piecewise_objectives", "general_constraints"]
MATRIX = np.array([[1, 0, 2], [0, 3, 0]])


def test_defaults():
    p = Problem(A=MATRIX)
    assert (p.kind, p.name, p.sense, p.offset, p.warnings, p.summary.format) == ("LP", "", "min", 0, (), None)
    assert (p.c.tolist(), p.col_lower.tolist(), p.col_upper.tolist()) == ([0] * 3, [0] * 3, [inf] * 3)
    assert (p.row_lower.tolist(), p.row_upper.tolist()) == ([-inf] * 2, [inf] * 2)
    assert Problem(c=[1, 2]).A.shape == (0, 2)


@pytest.mark.parametrize(
    "form",
    [np.ndarray.tolist, np.asfortranarray, np.float32, sparse.csr_array, sparse.csc_matrix, sparse.dok_array],
)
def test_forms_of_a_matrix(form):
    a = Problem(A=form(MATRIX)).A
    assert (a.indptr.tolist(), a.indices.tolist(), a.data.tolist()) == ([0, 1, 2, 3], [0, 1, 0], [1, 3, 2])
    assert a.indptr.dtype == a.indices.dtype == np.int32


def test_repeats_are_summed_and_zeros_dropped_in_a_copy():
    given = sparse.csc_array(([1.0, 5, 2, 0, 4, -4], [1, 0, 1, 0, 1, 1], [0, 3, 6]), shape=(2, 2))
    a = Problem(A=given).A
    assert (a.nnz, dense(a).tolist()) == (2, [[5, 0], [3, 0]])
    assert given.data.tolist() == [1, 5, 2, 0, 4, -4]


def test_given_arrays_are_copied():
    c = np.arange(6.0)
    p = Problem(c=c[::2], col_upper=c[:3], integrality=True, offset=np.float32(0.5))
    c[:] = -1
    assert (p.c.tolist(), p.col_upper.tolist(), p.integrality.tolist(), p.offset) == (
        [0, 2, 4],
        [0, 1, 2],
        [1] * 3,
        0.5,
    )


@pytest.mark.parametrize("path", [EVERYTHING, EIGENVALUE], ids=lambda path: path.name)
@pytest.mark.parametrize("form", [lambda part: part, list, iter], ids=["collections", "items", "iterators"])
def test_a_problem_is_rebuilt_from_its_attributes(path, form):
    p = optread.read(path)
    parts = {key: getattr(p, key) for key in VALUES + VECTORS} | {key: form(getattr(p, key)) for key in LISTS}
    assert Problem(**parts) == p


def test_blocks_from_matrices_and_vectors(eigenvalue):
    assert Problem(c=[1], blocks=[[[[2, 1], [1, 2]], sparse.identity(2)], [[-10], [-1]]]) == eigenvalue


def test_q_is_given_in_full():
    assert full(Problem(c=[0, 0], Q=[[2, 1], [1 + 1e-15, 4]]).Q) == [[2, 1 + 1e-15], [1 + 1e-15, 4]]
    assert Problem(c=[0, 0], Q=np.zeros((2, 2))).Q is None


def test_replace_shares_the_rest(everything):
    changed = everything.replace(col_upper=[1, 2, 1, 4], name="other")
    assert (changed.name, changed.col_upper.tolist(), everything.col_upper[0]) == ("other", [1, 2, 1, 4], 8)
    for part in (
        lambda p: p.c,
        lambda p: p.A.data,
        lambda p: p.A.indptr,
        lambda p: p.Q.tril.data,
        lambda p: p.sos.weights,
    ):
        assert np.shares_memory(part(changed), part(everything))
    assert np.shares_memory(Problem(A=everything.A).A.indices, everything.A.indices)


def test_replace_removes_parts(everything):
    p = everything.replace(Q=None, integrality=None, **dict.fromkeys(LISTS))
    assert (p.kind, len(p.col_names), p.A) == ("LP", 0, everything.A)


def test_replace_changes_the_rows(plan):
    p = plan.replace(A=plan.A.to_scipy()[:1], row_lower=None, row_upper=400, row_names=["wood"])
    assert (dense(p.A).tolist(), p.row_upper.tolist(), p.row_kind.tolist()) == ([[5, 20, 0]], [400], [0])


def test_replace_makes_lazy_rows_ordinary(everything):
    assert not everything.replace(row_kind=0).lazy_level.any()
    assert everything.replace(row_kind=[1, 0, 0, 0, 2]).lazy_level.tolist() == [0] * 5
    assert everything.replace(row_kind=1).lazy_level.tolist() == [0, 0, 0, 2, 0]


def test_equality_is_of_the_model_and_not_the_file(plan):
    assert plan == optread.read(b"* a comment\n" + PLAN.read_bytes()) == plan.replace()
    assert plan != "plan"
    with pytest.raises(TypeError, match="unhashable"):
        hash(plan)


@pytest.mark.parametrize(
    "key", ["Q", "col_lower", "col_upper", "row_lower", "row_upper", "integrality", *LISTS[:6], *LISTS[7:]]
)
def test_each_part_counts_for_equality(everything, key):
    assert everything.replace(**{key: None}) != everything


def test_equality_of_parts(everything, eigenvalue):
    again = optread.read(EVERYTHING)
    assert (again.Q, again.quadratic_constraints[0]) == (everything.Q, everything.quadratic_constraints[0])
    assert everything.Q != everything.quadratic_constraints[0].Q
    assert everything.Q != "Q"
    assert everything.cones[0] != everything.sos[0]
    assert eigenvalue.blocks[0] == optread.read(EIGENVALUE).blocks[0] != eigenvalue.blocks[1]


@pytest.mark.parametrize(
    ("parts", "error", "message"),
    [
        ({"c": [1, 2]}, ValueError, "c has length 2, expected 3"),
        ({"c": [1, nan, 2]}, ValueError, r"c\[1\] must be finite"),
        ({"c": [[1, 2, 3]]}, ValueError, "c must have one dimension"),
        ({"c": ["1", "2", "3"]}, TypeError, "c must hold real numbers"),
        ({"c": [1j, 0, 0]}, TypeError, "c must hold real numbers"),
        ({"A": [1, 2, 3]}, ValueError, "A must have two dimensions"),
        ({"A": [[1, 2, 3], [1]]}, TypeError, "rows of equal length"),
        ({"A": [[1, inf, 3]] * 3}, ValueError, "finite"),
        ({"row_upper": [1]}, ValueError, "row_upper has length 1, expected 3"),
        ({"col_lower": nan}, ValueError, "not NaN"),
        ({"integrality": 0.5}, ValueError, "whole numbers"),
        ({"integrality": 257}, ValueError, "whole numbers"),
        ({"integrality": 4}, ValueError, "below 4"),
        ({"sense": "up"}, ValueError, "sense must be one of 'min', 'max'"),
        ({"offset": inf}, ValueError, "offset must be finite"),
        ({"offset": "1"}, TypeError, "offset must be a number, not str"),
        ({"name": 1}, TypeError, "name must be a str, not int"),
        ({"col_names": "xyz"}, TypeError, "col_names must be a sequence of str"),
        ({"col_names": ["x"]}, ValueError, "col_names has length 1, expected 3"),
        ({"Q": np.eye(2)}, ValueError, r"Q has shape \(2, 2\), expected \(3, 3\)"),
        ({"Q": np.tri(3)}, ValueError, r"not symmetric at \(1, 0\); give both triangles"),
        ({"cones": [Cone(kind="ROUND", columns=[0])]}, ValueError, "kind must be one of"),
        ({"cones": [Cone(kind="QUAD", columns=[3])]}, ValueError, "below 3"),
        ({"cones": [[0, 1]]}, TypeError, "sequence of optread.Cone"),
        ({"sos": [SosSet(type=3, columns=[0], weights=[1])]}, ValueError, "1 or 2"),
        ({"sos": [SosSet(type=1, columns=[0], weights=[1, 2])]}, ValueError, "same length"),
        ({"indicators": [(0, 1)]}, ValueError, r"\(row, column, value\)"),
        ({"indicators": [(0, 2, 1), (0, 2, 0)]}, ValueError, "has a repeat"),
        ({"quadratic_constraints": [QuadraticConstraint(row=3, Q=np.eye(3))]}, ValueError, "below 3"),
        ({"blocks": [[np.eye(2)]]}, ValueError, "block 0 has 1 matrices, expected 4"),
        ({"objectives": [Objective(name="o", c=[1])]}, ValueError, "must have length 3"),
        ({"piecewise_objectives": [PiecewiseObjective(column=0, x=[], y=[])]}, ValueError, "needs a breakpoint"),
        ({"general_constraints": [GeneralConstraint(kind="ABS", columns=[0])]}, ValueError, "no valid ABS"),
        ({"b": [1]}, TypeError, "no part named 'b'"),
    ],
)
def test_wrong_parts(plan, parts, error, message):
    with pytest.raises(error, match=message):
        plan.replace(**parts)
    with pytest.raises(error, match=message):
        Problem(**{"A": plan.A} | parts)


def test_a_problem_needs_a_size():
    with pytest.raises(TypeError, match="needs c or A"):
        Problem(name="nothing")

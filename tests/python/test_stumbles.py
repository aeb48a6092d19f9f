"""What people try first on matrices, names and blocks."""

import traceback

import numpy as np
import optread
import pytest
import scipy.sparse
from samples import PLAN, dense, python


def test_a_matrix_multiplies_from_both_sides(everything):
    a, q = dense(everything.A), everything.Q.to_scipy().toarray()
    x, y = np.arange(1.0, 5), np.arange(1, 6)
    assert (everything.A @ x).tolist() == (everything.A @ x.tolist()).tolist() == (a @ x).tolist()
    assert (y @ everything.A).tolist() == (y.tolist() @ everything.A).tolist() == (y @ a).tolist()
    assert x @ everything.Q @ x == x @ q @ x
    assert (everything.A @ np.eye(4)).tolist() == (np.eye(5) @ everything.A).tolist() == a.tolist()
    assert (everything.A @ everything.Q).toarray().tolist() == (a @ q).tolist()


def test_a_product_without_entries_is_real():
    product = optread.Problem(A=[[0, 0]]).A @ [1, 2]
    assert (product.tolist(), product.dtype) == ([0], np.float64)


def test_a_vector_needs_no_scipy():
    code = "import optread, sys; print(optread.read(sys.argv[1]).A @ [1, 1, 1], 'scipy' in sys.modules)"
    assert python(code, PLAN) == "[ 25. -65.   1.] False"


def test_a_vector_of_the_wrong_length_is_refused(everything):
    with pytest.raises(ValueError, match="length 5 does not fit this side of a 5 x 4 matrix"):
        everything.A @ np.ones(5)


@pytest.mark.parametrize("part", ["A", "Q"])
@pytest.mark.parametrize("use", [np.asarray, np.abs, scipy.sparse.csr_array, lambda a: a.T, lambda a: a.toarray()])
def test_other_uses_point_to_scipy(everything, part, use):
    with pytest.raises((TypeError, ValueError, AttributeError)) as caught:
        use(getattr(everything, part))
    assert "use to_scipy()" in "".join(traceback.format_exception(caught.value, limit=0))


def test_names_take_positions_and_masks(plan):
    names = plan.col_names
    assert names[[2, 0, -1]] == names[np.array([2, 0, 2], np.uint8)] == ["saw", "chairs", "saw"]
    assert names[plan.c > 0] == names[[True, True, False]] == names[range(2)] == ["chairs", "tables"]
    assert (names[[]], names[np.array([1])], names[np.array(1)]) == ([], ["tables"], "tables")


@pytest.mark.parametrize(
    ("key", "error", "message"),
    [
        ([3], IndexError, "out of range"),
        ([True], IndexError, "the mask has length 1, but there are 3 names"),
        ([0.5], TypeError, "not float64"),
        ([[0]], TypeError, r"shape \(1, 1\)"),
        ("saw", TypeError, r"index\(name\)"),
    ],
)
def test_names_refuse_other_keys(plan, key, error, message):
    with pytest.raises(error, match=message):
        plan.col_names[key]


def test_the_operator_of_a_block_holds_all_its_matrices():
    random = np.random.default_rng(0)
    halves = random.integers(-1, 2, (4, 3, 3))
    full, diagonals = halves + halves.transpose(0, 2, 1), random.integers(0, 3, (4, 2))
    full[2] = 0
    first, second = optread.Problem(c=[1, 2, 3], blocks=[full, diagonals]).blocks
    assert first.operator().toarray().T.tolist() == full.reshape(4, 9).tolist()
    assert second.operator().toarray().T.tolist() == [np.diag(each).ravel().tolist() for each in diagonals]


def test_an_operator_may_have_more_rows_than_32_bits_count():
    operator = optread.read(b"1\n1\n100000\n1\n1 1 99999 100000 5\n").blocks[0].operator()
    assert (operator.shape, operator.indices.tolist()) == ((10**10, 2), [10**10 - 100_001, 10**10 - 2])

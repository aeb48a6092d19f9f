"""`to_cvxpy` on quadratic forms that are singular, badly scaled, or indefinite by rounding."""

import math

import numpy as np
import pytest
from optread import Problem, QuadraticConstraint

pytest.importorskip("cvxpy")
sparse = pytest.importorskip("scipy.sparse")


def optimum(problem, **options):
    model = problem.to_cvxpy()
    model.solve(solver="CLARABEL", **options)
    assert model.status == "optimal"
    return model.value


def with_row(q, c, bound=1, box=10, side=1, linear=0):
    """Minimizes `c'x` subject to `½ x'qx + linear'x <= bound`, which for a `side` of -1 is negated."""
    rows = [QuadraticConstraint(row=0, Q=side * sparse.csc_array(q, dtype=float))]
    limit = {"row_upper" if side > 0 else "row_lower": side * bound}
    a = np.full((1, len(c)), linear) * side
    return Problem(c=c, A=a, col_lower=-box, col_upper=box, quadratic_constraints=rows, **limit)


def chain(size):
    """The sum of the squares of the differences of neighbours."""
    steps = sparse.diags([1.0, -1.0], [0, 1], shape=(size - 1, size))
    return sparse.csc_array(steps.T @ steps)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("q", "c", "box", "best"),
    [
        ([[2, 1.3333334], [1.3333334, 0.8888889]], [-1, -2 / 3], 10, -1),
        ([[2, 1.33333], [1.33333, 0.888884]], [-1, -2 / 3], 10, -1),
        ([[2e8, 2e8, 0], [2e8, 2e8, 0], [0, 0, 2e-4]], [0, 0, -1], 1e4, -100),
        (2 * np.outer([1e4, 1e-2], [1e4, 1e-2]) + np.diag([2e8, 0]), [0, -1], 1e4, -100 * math.sqrt(2)),
        ([[2e10, -2e10], [-2e10, 2e10]], [-1, 0], 100, -100),
        (np.zeros((2, 2)), [-1, 1], 10, -20),
    ],
)
def test_row(q, c, box, best, side):
    assert optimum(with_row(q, c, box=box, side=side)) == pytest.approx(best, rel=1e-4)


@pytest.mark.parametrize("factor", [1e-12, 1e-6, 1, 1e6, 1e12])
@pytest.mark.parametrize(("linear", "bound", "best"), [(0, 25, -25), ([-2, 0], 24, -28), ([-10, 0], 0, -40), (0, 0, 0)])
def test_a_row_means_the_same_at_any_scale(factor, linear, bound, best):
    problem = with_row(2 * factor * np.eye(2), [-3, -4], factor * bound, 100, linear=factor * np.array(linear))
    assert optimum(problem) == pytest.approx(best, abs=1e-4)


@pytest.mark.parametrize("radius", [1e-4, 1e-2, 1e3, 1e5])
def test_a_ball_of_any_size(radius):
    problem = with_row(2 * np.eye(2), [-3 / radius, -4 / radius], radius**2, math.inf)
    assert optimum(problem) == pytest.approx(-5, rel=1e-5)


@pytest.mark.parametrize("bound", [-1, -1e-12])
def test_a_square_below_zero_is_infeasible(bound):
    model = with_row([[2]], [1], bound).to_cvxpy()
    model.solve(solver="CLARABEL")
    assert model.status == "infeasible"


@pytest.mark.parametrize("as_matrix", [True, False], ids=["qp", "conic"])
@pytest.mark.parametrize(("sense", "sign"), [("min", 1), ("max", -1)])
@pytest.mark.parametrize(
    ("q", "c", "box", "best"),
    [
        ([[2, 1.3333334], [1.3333334, 0.8888889]], [-2, -4 / 3], 10, -1),
        ([[2e8, 2e8, 0], [2e8, 2e8, 0], [0, 0, 2e-4]], [0, 0, -0.02], 1e3, -1),
        (np.diag([2e8, 2e-4]), [0, -0.02], 1e3, -1),
        ([[2, 1], [1, 2]], [-3, -3], 10, -3),
    ],
)
def test_objective(q, c, box, best, sense, sign, as_matrix):
    problem = Problem(sense=sense, c=sign * np.array(c), Q=sign * np.array(q), col_lower=-box, col_upper=box)
    assert optimum(problem, use_quad_obj=as_matrix) == pytest.approx(sign * best, rel=1e-4)


def test_a_large_singular_row_stays_sparse_and_flat():
    # The ends can be √(size − 1) apart, and the whole chain can move for free.
    size = 5000
    c = np.zeros(size)
    c[[0, -1]] = 1, -2
    problem = with_row(2 * chain(size), c, box=1000)
    assert problem.to_cvxpy().get_problem_data("CLARABEL")[0]["A"].nnz < 10 * size
    assert optimum(problem) == pytest.approx(-1000 - math.sqrt(size - 1), rel=1e-5)


@pytest.mark.parametrize(("noise", "tolerance"), [(0, 1e-9), (1e-10, 1e-6), (1e-7, 1e-5)])
def test_the_factor_gives_back_each_entry(noise, tolerance):
    from optread._solvers.factor import square_root

    random = np.random.default_rng(1)
    wide = sparse.diags(list(random.uniform(1, 2, (3, 300))), [0, 1, 7], shape=(300, 400)).tocsc()[:, :307]
    dense = [random.normal(size=(rank, size)) for rank, size in [(1, 1), (1, 2), (2, 2), (1, 2), (3, 9), (20, 90)]]
    unscaled = sparse.block_diag([chain(200), wide.T @ wide, *(part.T @ part for part in dense)]).toarray()
    size = len(unscaled)
    unscaled -= noise * np.diag(unscaled.diagonal())
    scale, order = 10 ** random.uniform(-8, 8, size), random.permutation(size)
    q = (unscaled * np.outer(scale, scale))[order][:, order]
    root = square_root(sparse.csc_array(q))
    error = ((root.T @ root).toarray() - q) / np.sqrt(np.outer(q.diagonal(), q.diagonal()))
    assert np.abs(error).max() < tolerance


def test_the_factor_has_no_row_for_a_flat_direction():
    from optread._solvers.factor import square_root

    q = sparse.block_diag([chain(3000), chain(5), np.full((40, 40), 0.1)])
    assert square_root(sparse.csc_array(q)).shape == (2999 + 4 + 1, 3045)

"""`Problem.take`."""

import pickle

import numpy as np
import optread
import pytest
from every_part import EveryPart, amounts
from optread import Cone, GeneralConstraint, PiecewiseObjective, Problem, ReadWarning, SosSet
from round_trip import assert_same_numbers, assert_survives, text_of
from samples import dense
from test_diff import changed, renumbered_general
from test_write import seeds


def plain_take(p, rows, columns):
    """Item by item, with dense matrices. Its indicators are sorted by row."""
    new_row, new_of = np.full(p.A.shape[0], -1), np.full(p.A.shape[1], -1)
    new_row[rows], new_of[columns] = range(len(rows)), range(len(columns))

    def square(q):
        return q.to_scipy().toarray()[np.ix_(columns, columns)]

    def matrices(block):
        full = [block.matrix(i).to_scipy().toarray() for i in [0, *(columns + 1)]]
        return [each.diagonal() for each in full] if block.diagonal else full

    squares = [changed(q, row=new_row[q.row], Q=square(q.Q)) for q in p.quadratic_constraints if q.row in rows]
    return p.replace(
        A=dense(p.A)[np.ix_(rows, columns)],
        Q=p.Q and square(p.Q),
        **{key: getattr(p, key)[rows] for key in ("row_lower", "row_upper", "row_kind", "lazy_level")},
        **{key: getattr(p, key)[columns] for key in ("c", "col_lower", "col_upper", "integrality")},
        row_names=p.row_names and p.row_names[rows],
        col_names=p.col_names and p.col_names[columns],
        quadratic_constraints=[q for q in squares if q.Q.any()],
        cones=[changed(cone, columns=new_of[cone.columns]) for cone in p.cones],
        row_cones=[changed(cone, rows=new_row[cone.rows]) for cone in p.row_cones if cone.rows[0] in rows],
        sos=[changed(sos, columns=new_of[sos.columns]) for sos in p.sos],
        indicators=sorted((new_row[row], new_of[column], value) for row, column, value in p.indicators if row in rows),
        blocks=[matrices(block) for block in p.blocks],
        objectives=[changed(each, c=each.c[columns]) for each in p.objectives],
        piecewise_objectives=[changed(each, column=new_of[each.column]) for each in p.piecewise_objectives],
        general_constraints=[renumbered_general(each, new_of) for each in p.general_constraints],
    )


def allowed_selection(maker, p):
    """Some rows and columns, in their order or in another."""
    row_mask, column_mask = (maker.rng.random(size) < maker.rng.choice([0.2, 0.7, 1]) for size in p.A.shape)
    column_mask[maker.needed] = True
    for cone in p.row_cones:
        row_mask[cone.rows] = row_mask[cone.rows[0]]
    found = np.flatnonzero(row_mask), np.flatnonzero(column_mask)
    return [maker.rng.permutation(each) if maker.rng.integers(3) else each for each in found]


def test_the_random_problems_have_every_part():
    assert all(EveryPart(1).problem()._parts())


@seeds(300)
def test_a_selection_is_that_of_a_plain_reference(batch):
    for seed in batch:
        p = (maker := EveryPart(seed)).problem()
        rows, columns = allowed_selection(maker, p)
        taken, expected = p.take(rows, columns), plain_take(p, rows, columns)
        # `replace` also validates it.
        assert_same_numbers(taken.replace(indicators=sorted(taken.indicators)), expected)
        assert (taken.row_names, taken.col_names) == (expected.row_names, expected.col_names)
        assert p.take(rows).take(columns=columns) == taken == p.take(columns=columns).take(rows)


@seeds(300)
def test_a_point_keeps_its_objective_and_its_violations(batch):
    for seed in batch:
        p = (maker := EveryPart(seed)).problem()
        rows, columns = allowed_selection(maker, p)
        x = np.zeros(maker.n)
        x[columns] = maker.numbers(len(columns))
        # In the whole problem, nothing is asked of what is dropped.
        has_row, has_column = np.isin(range(maker.m), rows), np.isin(range(maker.n), columns)
        relaxed = p.replace(
            row_lower=np.where(has_row, p.row_lower, -np.inf),
            row_upper=np.where(has_row, p.row_upper, np.inf),
            row_cones=[cone for cone in p.row_cones if has_row[cone.rows].all()],
            col_lower=np.where(has_column, p.col_lower, 0),
            col_upper=np.where(has_column, p.col_upper, 0),
        )
        taken = p.take(rows, columns)
        assert taken.objective_value(x[columns]) == p.objective_value(x)
        assert amounts(taken, x[columns]) == pytest.approx(amounts(relaxed, x))


@seeds(150)
def test_a_permutation_differs_in_nothing_and_can_be_undone(batch):
    for seed in batch:
        p = (maker := EveryPart(seed)).problem()
        rows, columns = map(maker.rng.permutation, p.A.shape)
        shuffled = p.take(rows, columns)
        assert not optread.diff(p, shuffled)
        assert shuffled.take(np.argsort(rows), np.argsort(columns)) == p


@pytest.mark.parametrize("share", [1, 0.6])
@pytest.mark.parametrize("is_shuffled", [True, False])
def test_a_problem_for_several_threads_agrees_with_scipy(share, is_shuffled):
    sparse, rng, size = pytest.importorskip("scipy.sparse"), np.random.default_rng(1), 150_000

    def matrix(entries):
        # Columns of all lengths, from empty to very long.
        places = rng.integers(size, size=entries), (size * rng.random(entries) ** 4).astype(int)
        return sparse.csc_matrix((rng.random(entries) + 1, places), shape=(size, size))

    a, half = matrix(500_000), matrix(200_000)
    q, names = half + half.T, [f"{'n' * (j % 80)}{j}" for j in range(size)]
    p = Problem(A=a, Q=q, c=rng.random(size), row_upper=rng.random(size), col_names=names)
    rows, columns = (rng.permutation(size)[: int(share * size)] for _ in range(2))
    if not is_shuffled:
        rows, columns = np.sort(rows), np.sort(columns)
    expected = Problem(
        A=a[:, columns][rows],
        Q=q[:, columns][columns],
        c=p.c[columns],
        row_upper=p.row_upper[rows],
        col_names=p.col_names[columns],
    )
    assert p.take(rows, columns) == expected
    with pytest.raises(ValueError, match=f"the column .* at position {columns[0]}, is taken twice"):
        p.take(rows, np.append(columns, columns[0]))
    with pytest.raises(ValueError, match="the set 's0' needs it"):
        p.replace(sos=[SosSet(type=1, columns=columns[:1], weights=[1])]).take(rows, columns[1:])


def test_wide_indices_are_taken(plan):
    state = plan._record.state()
    wide = state["a"] | {key: state["a"][key].astype(np.int64) for key in ("indptr", "indices")}
    p = Problem._from_state(state | {"a": wide})
    for rows, columns in [([2, 1, 0], None), (None, [2, 0]), ([1], [1, 0])]:
        taken = p.take(rows, columns)
        assert (taken, taken.A.indices.dtype) == (plan.take(rows, columns), taken.A.indptr.dtype)
    assert p.with_slacks() == plan.with_slacks()


SELECTORS = {
    "list": [0, 2],
    "negative": (-3, -1),
    "bytes": np.array([0, 2], np.uint8),
    "strided": np.arange(3)[::2],
    "range": range(0, 3, 2),
    "slice": slice(None, None, 2),
    "mask": np.array([True, False, True]),
    "booleans": [True, False, True],
    "names": ["chairs", "saw"],
    "array of names": np.array(["chairs", "saw"]),
    "objects": np.array(["chairs", "saw"], object),
    "keys": {"chairs": 1, "saw": 2}.keys(),
    "Names": Problem(c=[1, 2], col_names=["chairs", "saw"]).col_names,
}


@pytest.mark.parametrize("selector", SELECTORS.values(), ids=SELECTORS)
def test_ways_to_select(plan, selector):
    taken = plan.take(columns=selector)
    assert (taken.col_names, taken.c.tolist(), taken.row_names) == (["chairs", "saw"], [45, -150], plan.row_names)


def test_a_generator_selects(plan):
    assert plan.take(name for name in plan.row_names if "d" in name).row_names == ["wood", "orders"]


def test_nothing_and_everything(plan):
    assert plan.take([], []).A.shape == plan.take(np.zeros(3, bool), slice(0)).A.shape == (0, 0)
    assert plan.take([], []).take([], []).kind == "LP"
    for same in (plan.take(), plan.take(range(3), plan.col_names)):
        assert same == plan
        assert np.shares_memory(same.A.data, plan.A.data)


@pytest.mark.parametrize(
    ("selector", "error", "message"),
    [
        ([0, 1, -3], ValueError, "the row 'wood', at position 0, is taken twice"),
        (["hours", "hours"], ValueError, "the row 'hours', at position 1, is taken twice"),
        ([3], IndexError, "there is no row 3: the problem has 3 rows"),
        ([-4], IndexError, "there is no row -4"),
        (np.array([2**63], np.uint64), IndexError, "there is no row 9223372036854775808"),
        ([True, False], IndexError, "the mask has length 2, but the problem has 3 rows"),
        (["wood", "hour"], KeyError, "no row is named 'hour'; did you mean 'hours'"),
        (["saw"], KeyError, "but a column is"),
        ([""], KeyError, "no row is named ''"),
        ("wood", TypeError, "not str"),
        (1, TypeError, "not int"),
        ({0, 1}, TypeError, "not set"),
        ([0.0], TypeError, r"not float64 of shape \(1,\)"),
        ([[0]], TypeError, r"of shape \(1, 1\)"),
        ([0, "wood"], TypeError, "rows must be"),
        (["wood", 0], TypeError, "rows must be"),
    ],
)
def test_a_wrong_selection_is_refused(plan, selector, error, message):
    with pytest.raises(error, match=message):
        plan.take(selector)


def test_a_name_of_several_rows_is_refused(plan):
    p = plan.replace(row_names=["a", "b", "a"])
    assert p.take(["b"]).row_upper.tolist() == [450]
    with pytest.raises(ValueError, match="several rows are named 'a'"):
        p.take(["b", "a"])


def test_names_in_windows_1252_and_numbered_names_are_found():
    p = optread.read(b"Minimize\n gr\xf6\xdfe + 2 y\nSubject To\n y >= 1\n cap: y <= 2\n y <= 3\nEnd\n")
    taken = p.take(["r2", "cap"], ["y", "größe"])
    assert (taken.row_names, taken.row_upper.tolist(), taken.c.tolist()) == (["", "cap"], [3, 2], [2, 1])
    assert p.take(columns=p.col_names) == p
    assert p.take(columns=taken.col_names).c.tolist() == [2, 1]
    with pytest.raises(KeyError, match="''"):
        p.take(taken.row_names)


@pytest.mark.parametrize("names", [None, ["x1", "", ""], ["a", "a", "b"]])
def test_diff_follows_items_that_their_names_cannot_tell_apart(names):
    p = Problem(c=[1, 2, 3], A=np.arange(9).reshape(3, 3), row_names=names, col_names=names)
    once = p.take([1, 0, 2], [1, 2, 0])
    twice = once.take(columns=[2, 1, 0])
    for a, b in [(p, once), (twice, p), (once, twice), (once, pickle.loads(pickle.dumps(once)))]:
        assert not optread.diff(a, b)
    assert optread.diff(p.replace(c=[1, 2, 4]), twice).counts == {"c": {"changed": 1}}
    assert optread.diff(p, p.take(columns=[2, 1])).counts == {"columns": {"removed": 1}}


VARIABLE_1 = [1, 1, -1]
NEEDS = {
    r"the cone 'k\\u{1b}'": {"cones": [Cone(name="k\x1b", kind="QUAD", columns=[0, 1])]},
    "the set 's1'": {"sos": [SosSet(type=1, columns=[j], weights=[1]) for j in (0, 1)]},
    "the indicator of the row 'hours'": {"indicators": [(1, 1, 1)]},
    "its piecewise objective": {"piecewise_objectives": [PiecewiseObjective(column=1, x=[0], y=[0])]},
    "the general constraint 'a'": {"general_constraints": [GeneralConstraint(name="a", kind="ABS", columns=[0, 1])]},
    "the general constraint 'g0'": {
        "general_constraints": [GeneralConstraint(kind="NL", columns=[0], values=VARIABLE_1)]
    },
}


@pytest.mark.parametrize("item", NEEDS)
def test_a_needed_column_cannot_be_dropped(plan, item):
    with pytest.raises(ValueError, match=f"cannot drop the column 'tables', because {item} needs it"):
        plan.replace(**NEEDS[item]).take([2, 1], [2, 0])


def test_a_column_goes_with_the_row_of_its_indicator(plan):
    assert not plan.replace(indicators=[(1, 1, 1)]).take([0, 2], [0, 2]).indicators


def test_a_row_cone_cannot_be_split(circle):
    with pytest.raises(ValueError, match="cannot drop the row 'r2' without the other rows of the row cone 'a0'"):
        circle.take([3, 1, 0])
    assert circle.take([0]).kind == "LP"


def test_shuffled_indicators_can_be_written_as_lp(plan):
    assert_survives(plan.replace(indicators=[(0, 2, 1), (1, 2, 0)]).take([2, 1, 0]), format="lp")


@pytest.mark.parametrize("format", ["sdpa", "cbf"])
def test_nameless_columns_go_by_their_new_positions(format):
    shuffled = Problem(c=[1, 2, 3], blocks=[[[1], [2], [3], [4]]]).take(columns=[2, 0, 1])
    assert optread.read(text_of(shuffled, format=format)).c.tolist() == [3, 1, 2]
    assert shuffled.read_solution(b"x0 7\nx1 8\nx2 9\n").tolist() == [7, 8, 9]


def test_lost_names_still_warn_after_a_shuffle():
    p = optread.read(b"Minimize\n x1 + x2 + x3\nEnd\n", names=False)
    for derived in (p.take(columns=[2, 0, 1]), pickle.loads(pickle.dumps(p.take(columns=[1, 0]))), p.with_slacks()):
        with pytest.warns(ReadWarning, match="read with names=False"):
            derived.read_solution(b"x1 5\n")

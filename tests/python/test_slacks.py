"""`Problem.with_slacks`, `Problem.row_senses` and `Problem.binary`."""

import numpy as np
import pytest
from every_part import EveryPart, amounts
from optread import Cone, Problem, UnsupportedError
from round_trip import assert_survives, text_of
from samples import dense
from test_write import seeds

INF = np.inf


def lifted(p, slacked, x):
    """`x`, and the value of each slack that satisfies its equation."""
    activity, slacks = dense(p.A) @ x, dense(slacked.A)[:, len(x) :]
    for terms in p.quadratic_constraints:
        if terms.row not in p.row_cones.indices:
            activity[terms.row] += x @ (terms.Q @ x) / 2
    rows = np.abs(slacks).argmax(axis=0)
    assert np.array_equal(np.abs(slacks), np.eye(len(activity))[:, rows])
    return np.append(x, (slacked.row_upper - activity)[rows] * slacks.sum(axis=0)), rows


def merged(found, *families):
    """One amount for several families."""
    return {key: amount for key, amount in found.items() if key not in families} | {
        families: max(found.get(key, 0) for key in families)
    }


@seeds(300)
def test_a_point_keeps_its_objective_and_its_violations(batch):
    for seed in batch:
        p = (maker := EveryPart(seed)).problem()
        # With free columns, a bound that is missed is a slack's.
        p, x = p.replace(col_lower=-INF, col_upper=INF), maker.numbers(maker.n)
        x[maker.needed] = maker.rng.integers(2, size=4)
        slacked = p.with_slacks().replace()
        point, rows = lifted(p, slacked, x)
        # The slack of a row that is switched off can take any value within its bounds.
        off = [row for row, column, value in slacked.indicators if x[column] != value]
        at = maker.n + np.flatnonzero(np.isin(rows, off))
        point[at] = np.clip(0, slacked.col_lower[at], slacked.col_upper[at])
        assert slacked.objective_value(point) == p.objective_value(x)
        found, expected = (
            merged(merged(each, "rows", "indicators", "bounds"), "cones", "row_cones")
            for each in (amounts(slacked, point), amounts(p, x))
        )
        assert found == pytest.approx(expected)


@seeds(100)
def test_rows_become_equations_and_the_rest_stays(batch):
    for seed in batch:
        p = (maker := EveryPart(seed)).problem()
        slacked, in_cone = p.with_slacks(), np.isin(range(maker.m), p.row_cones.indices)
        stays = ~in_cone & ((p.row_kind != 0) | (p.row_lower == p.row_upper))
        assert (slacked.row_lower == slacked.row_upper)[~stays].all()
        assert slacked.A.shape == (maker.m, maker.n + (~stays).sum())
        assert not (slacked.row_cones or slacked.row_kind[in_cone].any() or slacked.integrality[maker.n :].any())
        assert [cone.kind for cone in slacked.cones] == ["QUAD", "PPOW", "QUAD"]
        assert slacked.replace(cones=list(slacked.cones)[:1]).take(stays, range(maker.n)) == p.take(stays)
        assert slacked.with_slacks() == slacked


def test_each_kind_of_row():
    p = Problem(
        A=np.ones((5, 1)), row_lower=[-INF, 2, 3, -1e19, -INF], row_upper=[1, INF, 3, 0.1, INF], col_names=["x"]
    )
    slacked = p.with_slacks()
    assert [str(slacked.row(i)) for i in range(5)] == [
        "r0: x + s_0 = 1",
        "r1: x - s_1 = 2",
        "r2: x = 3",
        "r3: x - s_3 = 0",
        "r4: x - s_4 = 0",
    ]
    assert slacked.col_lower.tolist() == [0, 0, 0, -1e19, -INF]
    assert slacked.col_upper.tolist() == [INF, INF, INF, 0.1, INF]


@pytest.mark.parametrize("taken", ["col_names", "row_names", "objective_name"])
def test_the_name_of_a_slack_clashes_with_none(plan, taken):
    names = "s__1" if taken == "objective_name" else ["s_0", "s__1", "s___x"]
    assert plan.replace(**{taken: names}).with_slacks().col_names[3:] == ["s___0", "s___1", "s___2"]


def test_the_name_of_a_moved_cone_clashes_with_none(circle):
    p = circle.replace(cones=[Cone(name=name, kind="QUAD", columns=[0]) for name in ("a0", "a0_2")])
    assert p.with_slacks().cones.names == ["a0", "a0_2", "a0_3"]


def test_an_impossible_row_with_an_indicator_is_refused(plan):
    p = plan.replace(row_lower=[500, 0, 0])
    assert p.with_slacks().col_lower[3] > p.with_slacks().col_upper[3]
    with pytest.raises(ValueError, match="the row 'wood' has an indicator and a lower bound above"):
        p.replace(indicators=[(0, 2, 1)]).with_slacks()


@pytest.mark.parametrize("format", ["mps", "lp", "sdpa"])
def test_a_refusal_of_row_cones_shows_the_way_to_mps(circle, format):
    with pytest.raises(UnsupportedError, match=r"row cones; .*with_slacks\(\)"):
        text_of(circle, format=format)
    assert_survives(circle.with_slacks(), format="mps")


def test_row_senses():
    lower, upper = [-INF, 2, 3, 4, -INF, 5, INF, INF, -INF, 1], [1, INF, 3, 6.5, INF, 4, INF, 1, -INF, -INF]
    sense, rhs, width = Problem(A=np.ones((10, 1)), row_lower=lower, row_upper=upper).row_senses()
    assert sense.tolist() == list("LGERNRGGLR")
    assert rhs.tolist() == [1, 2, 3, 4, 0, 5, INF, INF, -INF, 1]
    assert width.tolist() == [0, 0, 0, 2.5, 0, -1, 0, 0, 0, -INF]
    assert [len(each) for each in Problem(c=[1]).row_senses()] == [0, 0, 0]


@seeds(50)
def test_the_bounds_follow_from_the_senses(batch):
    for seed in batch:
        p = EveryPart(seed).problem()
        sense, rhs, width = p.row_senses()
        assert np.array_equal(np.where(np.isin(sense, ["L", "N"]), -INF, rhs), p.row_lower)
        assert np.array_equal(np.where(np.isin(sense, ["G", "N"]), INF, rhs + width), p.row_upper)


def test_binary():
    kinds, lower, upper = [1, 1, 1, 1, 1, 0, 2, 3], [0, 1, 0, -1, 0, 0, 0, 0], [1, 1, 0.5, 1, 2, 1, 1, 1]
    binary = Problem(c=np.zeros(8), integrality=kinds, col_lower=lower, col_upper=upper).binary
    assert (binary.dtype, binary.tolist()) == (np.bool_, [True] * 3 + [False] * 5)


def test_lp_offers_slacks_where_mps_alone_would_not_help(circle):
    with pytest.raises(UnsupportedError, match=r"row cones; .*with_slacks\(\) and write MPS"):
        text_of(circle.replace(cones=[Cone(kind="QUAD", columns=[0, 1])]), format="lp")


@pytest.mark.parametrize("format", ["mps", "lp", "sdpa"])
def test_slacks_are_not_offered_where_blocks_rule_out_mps(circle, format):
    with pytest.raises(UnsupportedError, match=r"CBF instead$"):
        text_of(circle.replace(blocks=[[[1], [2], [3]]], cones=[Cone(kind="QUAD", columns=[0, 1])]), format=format)

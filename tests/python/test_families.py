"""`Problem.families`."""

import pickle
import re

import numpy as np
import optread
import pytest
from every_part import EveryPart
from optread import Problem
from samples import dense
from test_write import seeds

STEMS = {
    "flow": "flow flow[3,7] flow(3_7) flow_12 flow12 flow_3_north flow_(1,_2) flow#1#2 flow$a flow.3 flow_-1 flow{a}",
    "x": "x(1)(2) x(a,b)(1) x(a) x[a][b] x( x(a",
    "variables(flow_cap)": "variables(flow_cap)(north) variables(flow_cap)(a__gas)",
    "co2_limit": "co2_limit_2030 co2_limit(de) co2_limit",
    "co2": "co2[1]",
    "c_e_balance": "c_e_balance(region_0,t0)_ c_e_balance12_",
    "größe": "größe_1 größe2",
    "$a": "$a1",
    "": "12 _1 (1)",
}


@pytest.mark.parametrize("stem", STEMS)
def test_stems(stem):
    names = STEMS[stem].split()
    found = Problem(c=np.ones(len(names)), col_names=names).families().columns
    assert {key: family.count for key, family in found.items()} == {stem: len(names)}


def plain_range(*arrays):
    magnitudes = [abs(value) for array in arrays for value in np.ravel(array) if 0 < abs(value) < np.inf]
    return (min(magnitudes), max(magnitudes)) if magnitudes else None


@seeds(100)
def test_members_and_ranges_are_those_of_a_plain_reference(batch):
    for seed in batch:
        p = (maker := EveryPart(seed)).problem()
        row_stems, column_stems = (maker.rng.choice(list("abcd"), size) for size in p.A.shape)
        names = [[f"{stem}[{k}]" for k, stem in enumerate(stems)] for stems in (row_stems, column_stems)]
        found, offsets = p.replace(row_names=names[0], col_names=names[1]).families(), np.zeros(maker.m)
        offsets[p.row_cones.indices] = p.row_cones.offsets
        assert (list(found.rows), list(found.columns)) == ([*dict.fromkeys(row_stems)], [*dict.fromkeys(column_stems)])
        for stem, family in found.rows.items():
            own = np.flatnonzero(row_stems == stem)
            assert (family.stem, family.members.tolist(), family.count) == (stem, own.tolist(), len(own))
            assert family.coefficients == plain_range(dense(p.A)[own])
            assert family.rhs == plain_range(p.row_lower[own], p.row_upper[own], offsets[own])
        for stem, family in found.columns.items():
            own = np.flatnonzero(column_stems == stem)
            assert family.members.tolist() == own.tolist()
            assert (family.coefficients, family.objective) == (plain_range(dense(p.A)[:, own]), plain_range(p.c[own]))
            assert family.bounds == plain_range(p.col_lower[own], p.col_upper[own])


def test_nameless_items_go_by_their_numbered_names():
    found = Problem(A=np.eye(3), row_names=["", "cap1", "r7"]).families()
    assert {stem: family.members.tolist() for stem, family in found.rows.items()} == {"r": [0, 2], "cap": [1]}
    assert (list(found.columns), "y" in found.columns, found.columns.get(0)) == (["x"], False, None)


def test_a_stem_is_the_same_in_both_encodings():
    found = optread.read(b"Minimize\n \xe9_1 + \xc3\xa9_2\nEnd\n").families()
    assert (len(found.rows), found.columns["é"].count) == (0, 2)


def test_the_table_has_the_worst_first_and_is_safe_to_print():
    p = Problem(
        c=[0, 3, 3],
        A=[[1, 2, 0], [1e-7, 0, 5], [0, 0, 0]],
        row_upper=[4, 1000, 0],
        col_upper=[np.inf, 2, 20],
        row_names=["cap_1", "c\x1bo_1", "7"],
        col_names=["n" * 70, "y(1)", "y(2)"],
    )
    assert repr(p.families()).splitlines()[:4] == [
        "rows       count  coefficients  rhs",
        r"c\x1bo         1  1e-07 to 5    1,000",
        "cap            1  1 to 2        4",
        "(no stem)      1  -             -",
    ]
    assert [re.split("  +", line) for line in str(p.families()).splitlines()[5:]] == [
        ["columns", "count", "coefficients", "objective", "bounds"],
        ["n" * 60 + "...", "1", "1e-07 to 1", "-", "-"],
        ["y", "2", "2 to 5", "3", "2 to 20"],
    ]
    assert repr(Problem(c=[]).families()) == "no rows or columns"


def test_very_many_stems_give_a_short_table():
    count, letters = 150_000, str.maketrans("0123456789", "abcdefghij")
    stems = [str(k).translate(letters) for k in range(count)]
    c = np.full(2 * count, 2.0)
    c[[777, count + 777, 5]] = 1e9, 0.5, 3
    found = Problem(c=c, col_names=[f"{stem}_{copy}" for copy in (0, 1) for stem in stems]).families()
    lines = [re.split("  +", line) for line in found.text(1).splitlines()]
    assert lines[1:] == [["hhh", "2", "-", "0.5 to 1e+09", "-"], ["(149,999 more)", "299,998", "-", "2 to 3", "-"]]
    assert len(str(found).splitlines()) == 22
    assert (list(found.columns), found.columns[stems[-1]].members.tolist()) == (stems, [count - 1, 2 * count - 1])


def test_families_can_come_back_from_a_worker(plan):
    assert str(pickle.loads(pickle.dumps(plan.families()))) == str(plan.families())

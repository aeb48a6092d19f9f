"""`diff`."""

import io

import numpy as np
import optread
import pytest
from optread import Change, Cone, GeneralConstraint, Problem, RowCone, SosSet, diff
from optread._problem.parts import PARTS
from samples import add_free_rows, mps

pytestmark = pytest.mark.filterwarnings("ignore::optread.WriteWarning")

EXPRESSION = [4, -1, -1, 1, 0, 0, 0, 2.5, 0]
"""2.5 times column 0."""


@pytest.fixture
def rich(everything):
    """Every part at once."""
    nonlinear = [
        GeneralConstraint(name="nl", kind="NL", columns=[1], values=EXPRESSION),
        GeneralConstraint(name="side", kind="NLCONS", columns=[], values=[-np.inf, 3, *EXPRESSION]),
        GeneralConstraint(name="power", kind="POW", columns=[0, 1], values=[3], options=[1, 2, 3, 4]),
    ]
    blocks = [[np.fliplr(np.diag([i, 0, i])) for i in (1, 2, 0, 3, 0)], [[0, i] for i in (4, 0, 5, 0, 6)]]
    p = everything.replace(general_constraints=[*everything.general_constraints, *nonlinear], blocks=blocks)
    rows = add_free_rows(p, np.arange(1, 17).reshape(4, 4), ["u", "v", "w", "spare"])
    cone = RowCone(name="power", kind="PPOW", parameter=0.5, rows=len(p.row_names) + np.arange(3), offsets=[1, 0, 2])
    return rows.replace(row_cones=[cone])


def renumbered_general(item, new_of):
    values = item.values.copy()
    if item.kind in ("NL", "NLCONS"):
        nodes = values[2 * (item.kind == "NLCONS") :].reshape(-1, 3)
        nodes[nodes[:, 0] == 1, 1] = new_of[nodes[nodes[:, 0] == 1, 1].astype(int)]
    return GeneralConstraint(**vars(item) | {"columns": new_of[item.columns], "values": values})


def changed(item, **changes):
    return type(item)(**vars(item) | changes)


def reordered(p, rows, columns):
    """The same problem, built anew in another order."""
    new_row, new_of = np.argsort(rows), np.argsort(columns)

    def square(q):
        return q.to_scipy().toarray()[np.ix_(columns, columns)]

    def matrices(block):
        full = [block.matrix(i).to_scipy().toarray() for i in [0, *(columns + 1)]]
        return [each.diagonal() for each in full] if block.diagonal else full

    return p.replace(
        A=p.A.to_scipy().toarray()[np.ix_(rows, columns)],
        Q=p.Q and square(p.Q),
        **{key: getattr(p, key)[rows] for key in ("row_lower", "row_upper", "row_kind", "lazy_level", "row_names")},
        **{key: getattr(p, key)[columns] for key in ("c", "col_lower", "col_upper", "integrality", "col_names")},
        quadratic_constraints=[changed(q, row=new_row[q.row], Q=square(q.Q)) for q in p.quadratic_constraints],
        cones=[changed(cone, columns=new_of[cone.columns]) for cone in p.cones],
        row_cones=[changed(cone, rows=new_row[cone.rows]) for cone in p.row_cones],
        sos=[changed(sos, columns=new_of[sos.columns][::-1], weights=sos.weights[::-1]) for sos in p.sos],
        indicators=[(new_row[row], new_of[column], value) for row, column, value in p.indicators],
        blocks=[matrices(block) for block in p.blocks],
        objectives=[changed(each, c=each.c[columns]) for each in p.objectives][::-1],
        piecewise_objectives=[changed(each, column=new_of[each.column]) for each in p.piecewise_objectives],
        general_constraints=[renumbered_general(each, new_of) for each in p.general_constraints][::-1],
    )


def shuffled(p, seed):
    random = np.random.default_rng(seed)
    return reordered(p, *(random.permutation(size) for size in p.A.shape))


def leaves(state, path=()):
    for key, value in state.items():
        yield from leaves(value, (*path, key)) if isinstance(value, dict) else [((*path, key), value)]


def with_leaf(state, path, value):
    return state | {path[0]: with_leaf(state[path[0]], path[1:], value) if path[1:] else value}


def neighbours(number):
    """A small integer may be an index, which only some changes leave valid."""
    if isinstance(number, int) and number < 10:
        return number + 1, number - 1
    return (number + 1 if np.isfinite(number) else 77,)


def variants(value):
    if isinstance(value, str):
        yield {"max": "min"}.get(value, f"{value}2")
    elif isinstance(value, np.ndarray):
        for k, element in enumerate(value.tolist()):
            for other in neighbours(element):
                if other >= 0 or value.dtype.kind != "u":
                    yield np.concatenate([value[:k], np.array([other], value.dtype), value[k + 1 :]])
    else:
        yield value + 1


def test_no_stored_number_can_change_unnoticed(rich):
    """This walks Rust's list of fields, so it also covers any that is added."""
    p = rich.replace(objective_name="own")
    state, other_order, tried = p._record.state(), shuffled(p, 0), set()
    for path, value in leaves(state):
        for variant in variants(value):
            try:
                mutant = Problem._from_state(with_leaf(state, path, variant))
            except ValueError:
                continue
            tried.add(path)
            found = diff(mutant, other_order)
            assert len(list(found)) == len(found) > 0, (path, variant)
    # Every change to these makes the problem invalid.
    assert {path[-1] for path, _ in leaves(state) if path not in tried} <= {
        "rows",
        "indptr",
        "option_indptr",
        "value_indptr",
    }


@pytest.mark.parametrize("seed", range(8))
def test_order_does_not_count(rich, seed):
    found = diff(rich, shuffled(rich, seed))
    assert (bool(found), list(found), str(found)) == (False, [], "no differences")


@pytest.mark.parametrize("part", ["Q", *PARTS])
def test_a_whole_part_comes_or_goes(rich, part):
    without = rich.replace(**{part: None})
    assert {(change.part, change.kind) for change in diff(rich, without)} == {(part, "removed")}
    assert {(change.part, change.kind) for change in diff(without, rich)} == {(part, "added")}


def test_the_report(plan):
    new = Problem(
        name="plan",
        objective_name="profit",
        c=[80, 50, 1],
        A=[[15, 10, 0], [2, 0, 1], [20, 0, 0]],
        row_upper=[460, 7, 400],
        col_upper=[25, 40, np.inf],
        integrality=[1, 0, 0],
        row_names=["hours", "paint", "wood"],
        col_names=["tables", "chairs", "sto\x1bols"],
    )
    assert str(diff(plan, new)).splitlines() == [
        "sense: 1 changed",
        "  ~ max => min",
        "rows: 1 removed, 1 added",
        "  - orders: chairs >= 10",
        "  + paint: 2 tables + sto\\x1bols <= 7",
        "columns: 1 removed, 1 added",
        "  - saw: integer, 0 <= saw <= 1",
        "  + sto\\x1bols: continuous, sto\\x1bols >= 0",
        "c: 1 changed",
        "  ~ chairs: 45 => 50",
        "integrality: 1 changed",
        "  ~ chairs: integer => continuous",
        "row_upper: 1 changed",
        "  ~ hours: 450 => 460",
        "A: 1 removed",
        "  - wood, chairs: 5",
    ]
    assert list(diff(plan, new))[-1] == Change("A", "removed", ("wood", "chairs"), 5, None)
    assert diff(plan, new).counts["rows"] == {"removed": 1, "added": 1}


def test_a_long_report_is_cut_short():
    found = diff(Problem(c=np.zeros(25)), Problem(c=np.ones(25)))
    assert (len(found), str(found).splitlines()[-1]) == (25, "  ~ and 15 more")
    assert found.text(None).splitlines()[-1] == "  ~ x24: 0 => 1"


def test_tolerances():
    old = Problem(c=[100, 0], A=[[1e-9, 1]], row_upper=np.inf)
    new = old.replace(c=[101, 1e-9], A=[[0, 1]])
    assert [len(diff(old, new, *given)) for given in [(0, 0), (0.01, 0), (0, 1e-8), (0.01, 1e-8)]] == [3, 2, 1, 0]
    assert not diff(new, old, rtol=0.01, atol=1e-8)
    assert diff(old, old.replace(row_upper=1e19), rtol=10, atol=1e300)
    assert diff(old, old.replace(integrality=1), atol=5)


@pytest.mark.parametrize(("position", "value"), [(0, 2), (4, 1), (8, 1)])
def test_no_tolerance_blurs_an_expression(position, value):
    def of(values):
        return Problem(c=[0, 0], general_constraints=[GeneralConstraint(kind="NL", columns=[1], values=values)])

    other = [value if k == position else each for k, each in enumerate(EXPRESSION)]
    assert list(diff(of(EXPRESSION), of(other), atol=10).counts) == ["general_constraints.expression"]


@pytest.mark.parametrize(
    ("options", "error"), [({"rtol": -1}, ValueError), ({"atol": np.nan}, ValueError), ({"atol": "1"}, TypeError)]
)
def test_bad_tolerances(plan, options, error):
    with pytest.raises(error, match="tol must be"):
        diff(plan, plan, **options)


def test_a_path_is_no_problem(plan):
    with pytest.raises(TypeError, match=r"read\(\) a file first"):
        diff(plan, "plan.mps")


def rows_of(names, bounds):
    return Problem(A=np.ones((len(bounds), 1)), row_upper=bounds, row_names=names)


@pytest.mark.parametrize("name", ["", "twice"])
def test_rows_without_a_name_of_their_own_are_matched_by_content(name):
    old = rows_of([name] * 3, [1, 2, 3])
    assert not diff(old, rows_of([name] * 3, [3, 1, 2]))
    assert [(each.kind, each.new) for each in diff(old, rows_of([name] * 4, [9, 1, 2, 3]))] == [("added", "x0 <= 9")]
    [change] = diff(old, rows_of([name] * 3, [1, 5, 3]))
    assert change == ("row_upper", "changed", ("twice (#1)" if name else "r1",), 2, 5)
    assert diff(old, rows_of([name] * 4, [1, 2, 3, 3])).counts == {"rows": {"added": 1}}


def test_nameless_sets_and_cones_are_matched_by_content():
    sos = [SosSet(type=1, columns=[0, k], weights=[1, 2]) for k in (1, 2)]
    cones = [Cone(kind="QUAD", columns=[0, k]) for k in (1, 2)]
    assert not diff(Problem(c=[1, 2, 3], sos=sos, cones=cones), Problem(c=[1, 2, 3], sos=sos[::-1], cones=cones[::-1]))


@pytest.mark.parametrize(("old", "new"), [(["", ""], ["r0", ""]), (["", "r0"], ["r0", "r0"]), (None, ["r0", "r1"])])
@pytest.mark.parametrize("bounds", [[1, 1], [1, 2]])
def test_equal_problems_agree(old, new, bounds):
    assert rows_of(old, bounds) == rows_of(new, bounds)
    assert not diff(rows_of(old, bounds), rows_of(new, bounds))


def test_a_problem_without_names_agrees_with_its_file():
    p, file = Problem(c=[1, 2], A=[[1, 0], [3, 4]], row_upper=[5, 6]), io.BytesIO()
    p.write(file)
    assert not diff(p, shuffled(optread.read(file.getvalue()), 3))


def test_names_on_one_side_only_are_all_that_differs(plan):
    found = diff(plan.replace(row_names=None, col_names=None), plan)
    assert found.counts == {"row_names": {"changed": 3}, "col_names": {"changed": 3}}
    assert "  ~ x2 => saw" in str(found)


def test_the_encoding_of_a_name_does_not_count():
    text = mps(columns=" débit cap 1\n")
    assert not diff(optread.read(text), optread.read(text.decode().encode("cp1252")))


@pytest.mark.parametrize("length", [1, 7, 8, 31, 32, 33, 64, 100])
def test_names_that_differ_in_one_letter(length, monkeypatch):
    def of(name):
        return Problem(c=[1, 1, 1], col_names=["b", name, "c" * length])

    others = [of("a" * k + "z" + "a" * (length - k - 1)) for k in range(length)] + [of("a" * length + "\0")]
    assert all(diff(of("a" * length), other).counts == {"columns": {"removed": 1, "added": 1}} for other in others)
    # Even if all keys were equal, so that the columns are paired in order.
    monkeypatch.setattr(
        "optread._diff.matching.NameMatching._passes",
        lambda self: [[np.ones(side.count, np.uint64) for side in self.names]],
    )
    assert all(diff(of("a" * length), other).counts == {"col_names": {"changed": 1}} for other in others)


def test_empty_problems(plan):
    assert not diff(Problem(c=[]), Problem(c=[]))
    assert diff(Problem(c=[]), plan).counts["columns"] == diff(Problem(c=[]), plan).counts["rows"] == {"added": 3}


def test_blocks_too_large_for_one_key():
    def of(*entries):
        return optread.read(("3\n1\n2000000000\n1 1 1\n" + "".join(f"{entry}\n" for entry in entries)).encode())

    corner = "3 1 2000000000 2000000000 1"
    [change] = diff(of("0 1 1 1 1", corner), of("0 1 1 1 1", "2 1 5 2000000000 7", corner))
    assert change == ("blocks.data", "added", ("x1", "block 0", "(4, 1999999999)"), None, 7)


@pytest.mark.parametrize("seed", range(5))
def test_entries_against_a_dictionary(seed, monkeypatch):
    monkeypatch.setattr("optread._diff.arrays._BATCH", 50)
    random = np.random.default_rng(seed)

    def some():
        rows, columns = ([f"{'n' * k}{k}" for k in random.permutation(40)[:35]] for _ in range(2))
        a = random.integers(0, 3, (35, 35))
        cells = {(row, column): a[i, j] for i, row in enumerate(rows) for j, column in enumerate(columns)}
        return Problem(A=a, row_names=rows, col_names=columns), cells

    (old, before), (new, after) = some(), some()
    expected = {key: (before[key], after[key]) for key in before.keys() & after.keys() if before[key] != after[key]}
    assert {each.place: (each.old or 0, each.new or 0) for each in diff(old, new) if each.part == "A"} == expected


def test_keys_that_differ_only_in_their_low_bits_are_put_in_order():
    from optread._diff.matching import in_order

    keys = np.array([2**63 + 1, 2**63, 5, 2**63 + 1, 4], np.uint64)
    assert in_order(keys)[0].tolist() == [4, 2, 1, 0, 3]

"""Cones of affine rows, in every place that a part goes. `test_handoff.py` and `test_forms.py` solve them."""

import csv
import io
import json
import pickle
import pickletools
from math import inf

import numpy as np
import optread
import pytest
from optread import Problem, RowCone, UnsupportedError
from optread._cli import main
from round_trip import assert_snapshot_survives, text_of
from samples import CIRCLE, PLAN
from standard_forms import by_clarabel, by_scs, each


def built(**changes):
    """The problem of `circle.cbf`."""
    cone = RowCone(**{"kind": "QUAD", "rows": [1, 2, 3], "offsets": [5, -1, -2]} | changes)
    a = [[1, 0], [0, 0], [1, 0], [0, 1]]
    return Problem(sense="max", c=[3, 4], A=a, row_upper=[10, inf, inf, inf], col_lower=-inf, row_cones=[cone])


def test_the_arrays_and_the_items(circle):
    cones = circle.row_cones
    assert (circle, circle.kind, circle.summary.row_cones, len(circle.cones)) == (built(), "SOCP", 1, 0)
    assert [each.tolist() for each in (cones.indptr, cones.indices, cones.offsets)] == [[0, 3], [1, 2, 3], [5, -1, -2]]
    assert list(cones) == [RowCone(kind="QUAD", rows=[1, 2, 3], offsets=[5, -1, -2])]
    assert not cones.offsets.flags.writeable


@pytest.mark.parametrize("change", [{"kind": "RQUAD"}, {"rows": [2, 1, 3]}, {"offsets": [5, -1, 2]}])
def test_equality_and_diff_see_a_change(circle, change):
    assert built(**change) != circle
    assert {found.part for found in optread.diff(circle, built(**change))} == {f"row_cones.{key}" for key in change}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rows": [1, 2, 4]}, "row_cones.indices"),
        ({"rows": [1, 2, 2]}, "has a repeat"),
        ({"rows": [1, 2, 0]}, "row 0"),
        ({"offsets": [1, 2]}, "offsets"),
        ({"offsets": [1, 2, inf]}, "offsets"),
        ({"kind": "CUBE"}, "kind"),
    ],
)
def test_an_unsound_cone_is_refused(change, message):
    with pytest.raises(ValueError, match=message):
        built(**change)


def test_replace_keeps_and_removes_them(circle):
    assert circle.replace(c=[1, 1]).row_cones == circle.row_cones
    assert circle.replace(row_cones=[]).kind == "LP"
    with pytest.raises(ValueError, match="row 1"):
        circle.replace(row_lower=0)


def test_pickles_and_snapshots(tmp_path):
    problem = built(name="disc", kind="PPOW", parameter=0.25)
    assert pickle.loads(pickle.dumps(problem)).row_cones[0] == problem.row_cones[0]
    assert_snapshot_survives(problem, tmp_path / "circle.safetensors")


def test_a_pickle_names_the_class_only_if_the_problem_has_such_cones(circle, plan):
    """A release without the part then refuses the one, and opens the other."""
    names = [
        {argument for _, argument, _ in pickletools.genops(pickle.dumps(p, 4)) if isinstance(argument, str)}
        for p in (circle, plan)
    ]
    assert ["RowCones" in each for each in names] == [True, False]


def test_a_snapshot_mentions_the_part_only_if_the_problem_has_it(circle, plan):
    assert [b"row_cones" in text_of(p, format="snapshot") for p in (circle, plan)] == [True, False]


def test_show(capsys, tmp_path):
    built(name="disc").write(tmp_path / "named.safetensors")
    assert main(["show", str(tmp_path / "named.safetensors"), "disc", "r2"]) == 0
    shown = capsys.readouterr().out
    assert "(r1 + 5, r2 - 1, r3 - 2) in QUAD" in shown
    assert "x0 - 1, member 1 of the QUAD cone disc" in shown


def test_info(capsys):
    outputs = []
    for flags in [[], ["--json"], ["--csv"]]:
        assert main(["info", *flags, str(CIRCLE)]) == 0
        outputs.append(capsys.readouterr().out)
    text, record, table = outputs
    assert "3 in cones" in text
    assert json.loads(record)[0]["row_cones"] == 1
    (row,) = csv.DictReader(io.StringIO(table))
    assert (row["row_cones"], row["quad_row_cones"], row["quad_cones"]) == ("1", "1", "0")


def test_the_columns_of_info_keep_their_released_positions(capsys):
    main(["info", "--csv", str(PLAN)])
    header = capsys.readouterr().out.splitlines()[0].split(",")
    assert (header.index("sos"), header.index("error"), header.index("row_cones")) == (15, 57, 58)


@pytest.mark.parametrize(("x", "amount"), [([4, 6], 0), ([1, 2], 0), ([7, 10], 5)])
def test_violations(circle, x, amount):
    found = circle.violations(np.array(x, float))
    assert (found.row_cones.amount, found.rows.amount, found.max) == pytest.approx((amount, 0, amount))
    assert found.cones is None


def test_solve(capsys):
    pytest.importorskip("clarabel")
    assert main(["solve", "--json", str(CIRCLE)]) == 0
    assert json.loads(capsys.readouterr().out)["objective"] == pytest.approx(36)


@each(by_clarabel, by_scs)
def test_the_duals_are_the_derivatives_by_the_offsets(solve):
    def optimum(offsets):
        problem = built(offsets=offsets).replace(sense="min")
        return problem.objective_value(solve(problem).x)

    slopes = [optimum(np.add([5, -1, -2], step)) - optimum([5, -1, -2]) for step in np.eye(3)]
    assert -solve(built().replace(sense="min")).conic == pytest.approx(slopes, abs=1e-4)


def test_no_slack_columns(circle):
    pytest.importorskip("clarabel")
    assert circle.to_clarabel()[2].shape == (4, 2)


@pytest.mark.parametrize("format", ["mps", "lp", "sdpa"])
def test_other_formats_refuse_them_by_name(circle, format):
    with pytest.raises(UnsupportedError, match="row cones"):
        text_of(circle.replace(sense="min"), format=format)


@pytest.mark.parametrize("function", ["pinfo", "mps_arrays", "sdpa_arrays"])
def test_nag_refuses_them_by_name(circle, function):
    with pytest.raises(UnsupportedError, match="row cones"):
        getattr(optread.nag, function)(circle)


def test_a_stream_gets_cbf_by_default(circle):
    assert optread.read(text_of(circle)).summary.format == "cbf"

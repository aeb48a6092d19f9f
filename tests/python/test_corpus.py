"""Real files, from the folder that `OPTREAD_CORPUS` names. Its `expected.json` lists them."""

import json
import os
import re
import warnings
from pathlib import Path

import optread
import pytest
from round_trip import assert_same_numbers, assert_snapshot_survives, assert_survives, text_of

if not os.environ.get("OPTREAD_CORPUS"):
    pytest.skip("OPTREAD_CORPUS is not set", allow_module_level=True)

CORPUS = Path(os.environ["OPTREAD_CORPUS"])
EXPECTED = json.loads((CORPUS / "expected.json").read_text(encoding="utf-8"))
READABLE = [name for name, facts in EXPECTED.items() if not facts.get("refused")]
SOUND_NAME = re.compile(r"(?![eE])[a-zA-Z_][a-zA-Z0-9_#(),.]{0,90}[0-9)]")
"""Some of the names that every solver takes."""
NOT_IN_HIGHS = [
    *("quadratic_constraints", "sos", "indicators", "objectives", "piecewise_objectives", "general_constraints"),
    *("row_kind", "lazy_level"),
]
EXACT = ["name", "objective_name", "sense", "rows", "blocks", "cones", "sections", "format", "compression"]
AT_LEAST = ["nonzeros", "integers", "quadratic_nonzeros", "block_nonzeros"]


@pytest.mark.parametrize("name", READABLE)
def test_file_survives_and_scan_agrees(name):
    problem, quick = optread.read(CORPUS / name), optread.scan(CORPUS / name)
    assert_survives(problem)
    full = problem.summary
    assert {key: getattr(quick, key) for key in EXACT} == {key: getattr(full, key) for key in EXACT}
    assert [key for key in AT_LEAST if getattr(quick, key) < getattr(full, key)] == []
    # `scan` misses the columns that are first named outside COLUMNS.
    undeclared = sum(1 + found.omitted for found in problem.warnings if found.kind.name == "UNDECLARED_COLUMN")
    assert quick.columns == full.columns - undeclared


@pytest.mark.filterwarnings("ignore::optread.WriteWarning")
@pytest.mark.parametrize("name", READABLE)
def test_file_survives_lp(name):
    problem = optread.read(CORPUS / name)
    if problem.blocks or problem.cones:
        with pytest.raises(optread.UnsupportedError, match=r"LP cannot hold (cones|semidefinite blocks)"):
            text_of(problem, format="lp")
        return
    try:
        through_lp = assert_survives(problem, format="lp")
    except optread.UnsupportedError as refusal:
        if "names=False" not in str(refusal):
            raise
        through_lp = optread.read(text_of(problem, format="lp", names=False))
    assert_same_numbers(assert_survives(through_lp, format="mps"), problem)


@pytest.mark.parametrize("name", READABLE)
def test_file_survives_a_snapshot(name, tmp_path):
    assert_snapshot_survives(optread.read(CORPUS / name), tmp_path / "model.safetensors")
    (tmp_path / "model.safetensors").unlink()


@pytest.mark.filterwarnings("ignore::optread.WriteWarning")
@pytest.mark.parametrize("name", READABLE)
def test_file_with_repaired_names_loads_in_highs(name, tmp_path):
    highspy, problem, path = pytest.importorskip("highspy"), optread.read(CORPUS / name), tmp_path / "model.lp"
    if problem.blocks or problem.cones:
        pytest.skip("LP format cannot hold it")
    with warnings.catch_warnings(record=True, action="always") as told:
        problem.write(path, names="repair")
    again = optread.read(path)
    assert_same_numbers(again, problem)
    assert [each for each in told if "names=" in str(each.message)] == []
    for old, new in zip([*problem.row_names, *problem.col_names], [*again.row_names, *again.col_names], strict=True):
        assert new == old or not SOUND_NAME.fullmatch(old)
    # HiGHS refuses these whatever the names. Without them, it must take the same names.
    if (plain := problem.replace(**dict.fromkeys(NOT_IN_HIGHS))) != problem:
        plain.write(path, names="repair")
        assert optread.read(path).row_names == again.row_names
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    assert highs.getLp().col_names_[: len(again.c)] == again.col_names
    assert highs.getNumRow() == again.A.shape[0]
    path.unlink()


@pytest.mark.parametrize("name", [name for name in READABLE if name.startswith("netlib/")])
def test_slacks_keep_the_optimum(name):
    pytest.importorskip("highspy")
    problem = optread.read(CORPUS / name)
    if problem.A.nnz > 20_000:
        pytest.skip("takes too long to solve")
    plain, slacked = problem.to_highs(), problem.with_slacks().to_highs()
    for highs in (plain, slacked):
        highs.run()
    assert slacked.getModelStatus() == plain.getModelStatus()
    if plain.modelStatusToString(plain.getModelStatus()) == "Optimal":
        x = slacked.getSolution().col_value[: len(problem.c)]
        assert problem.objective_value(x) == pytest.approx(plain.getObjectiveValue(), rel=1e-7)
        assert problem.violations(x).max < 1e-4


def test_nag_cone_example():
    clarabel, problem = pytest.importorskip("clarabel"), optread.read(CORPUS / "nag/e04saje.opt")
    solution = clarabel.DefaultSolver(*problem.to_clarabel(), clarabel.DefaultSettings()).solve()
    assert problem.objective_value(solution.x) == pytest.approx(-19.518, abs=5e-4)
    assert solution.x == pytest.approx([-1.2682, -0.40843, 1.3323], abs=1e-4)


def test_nag_quadratic_example():
    pytest.importorskip("highspy")
    problem = optread.read(CORPUS / "nag/e04mxje.d", dialect="nag")
    highs = problem.to_highs()
    highs.run()
    assert highs.getInfo().objective_function_value == pytest.approx(-8.0677777778, abs=1e-8)
    arrays = optread.nag.mps_arrays(problem)
    assert (arrays.n, arrays.m, arrays.nnz, arrays.ncolh, arrays.nnzh, arrays.iobj) == (9, 4, 36, 5, 15, 4)

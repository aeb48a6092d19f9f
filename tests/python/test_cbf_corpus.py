"""Real CBF files, from the folder that `OPTREAD_CBF_CORPUS` names. Its `expected.json` lists them."""

import json
import os
from pathlib import Path

import optread
import pytest
from round_trip import assert_survives
from standard_forms import by_clarabel

if not os.environ.get("OPTREAD_CBF_CORPUS"):
    pytest.skip("OPTREAD_CBF_CORPUS is not set", allow_module_level=True)

CORPUS = Path(os.environ["OPTREAD_CBF_CORPUS"])
EXPECTED = json.loads((CORPUS / "expected.json").read_text(encoding="utf-8"))
EXACT = ["sense", "rows", "columns", "blocks", "cones", "row_cones", "sections", "format", "compression"]
AT_LEAST = ["nonzeros", "integers", "block_nonzeros"]


@pytest.mark.parametrize("name", [name for name, facts in EXPECTED.items() if not facts.get("refused")])
def test_file_survives_and_scan_agrees(name):
    problem, quick = optread.read(CORPUS / name), optread.scan(CORPUS / name)
    assert_survives(problem, format="cbf")
    full = problem.summary
    assert {key: getattr(quick, key) for key in EXACT} == {key: getattr(full, key) for key in EXACT}
    assert [key for key in AT_LEAST if getattr(quick, key) < getattr(full, key)] == []


@pytest.mark.parametrize("name", [name for name, facts in EXPECTED.items() if "optimum" in facts])
def test_clarabel_reaches_the_published_optimum(name):
    problem = optread.read(CORPUS / name)
    x = by_clarabel(problem).x
    assert problem.objective_value(x) == pytest.approx(EXPECTED[name]["optimum"], rel=1e-5)
    assert problem.violations(x).max < 1e-6


@pytest.mark.parametrize("name", [name for name, facts in EXPECTED.items() if "optimum" in facts])
def test_slacks_keep_the_optimum(name):
    problem = optread.read(CORPUS / name)
    slacked = problem.with_slacks()
    if not problem.blocks:
        slacked = assert_survives(slacked, format="mps")
    # With its defaults, Clarabel stalls or stops early on such equations beside exponential or power cones.
    careful = {"max_step_fraction": 0.9, "tol_feas": 1e-10, "tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10}
    x = by_clarabel(slacked, **(careful if problem.kind == "CP" else {})).x[: len(problem.c)]
    assert problem.objective_value(x) == pytest.approx(EXPECTED[name]["optimum"], rel=1e-5)
    assert problem.violations(x).max < 1e-6

"""Modelling packages write one model as LP and as MPS, and both files must give the same model."""

import optread
import pytest
from vendors import with_modelling
from vendors.constructs import CONSTRUCTS
from vendors.model import describe

# The packages warn of deprecated constructs.
pytestmark = pytest.mark.filterwarnings("ignore")

LINEAR = "linear maximize bounds integers fixed_binaries"
# The twins themselves differ for PuLP's empty row and Pyomo's offset, which get helper columns or rows.
OFFERED = {
    "pulp": LINEAR,
    "pyomo": f"{LINEAR} ranges quadratic_objective quadratic_rows sos",
    "linopy": f"{LINEAR} quadratic_objective",
}


@pytest.mark.parametrize(("package", "name"), [(p, name) for p, offered in OFFERED.items() for name in offered.split()])
def test_twins_are_the_same_model(package, name, tmp_path):
    model, paths = CONSTRUCTS[name], [str(tmp_path / file) for file in ("model.lp", "model.mps")]
    getattr(with_modelling, package)(model, *paths)
    lp, mps = map(optread.read, paths)
    assert (lp.summary.format, mps.summary.format) == ("lp", "mps")
    assert len(lp.c) >= len(model.columns)
    assert describe(lp) == describe(mps)

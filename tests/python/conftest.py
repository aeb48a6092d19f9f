import numpy as np
import optread
import pytest
from samples import CIRCLE, EIGENVALUE, EVERYTHING, LARGE, PLAN


@pytest.fixture(scope="session")
def large(tmp_path_factory):
    """A file of 20 MB, which is mapped and cut into many chunks. Column `j` has the cost `j + 1`."""
    rows = "".join(f" L limit_{i}\n" for i in range(1000))
    columns = "".join(
        f"    column_{j}    cost    {j + 1}    limit_{j % 999}    1.5\n    column_{j}    limit_999    -2.25\n"
        for j in range(LARGE)
    )
    path = tmp_path_factory.mktemp("large") / "large.mps"
    path.write_bytes(f"NAME large\nROWS\n N cost\n{rows}COLUMNS\n{columns}ENDATA\n".encode())
    return path


@pytest.fixture
def plan():
    return optread.read(PLAN)


@pytest.fixture
def everything():
    return optread.read(EVERYTHING)


@pytest.fixture
def eigenvalue():
    return optread.read(EIGENVALUE)


@pytest.fixture
def circle():
    return optread.read(CIRCLE)


@pytest.fixture
def market_split(tmp_path):
    """Points are easy to find, and the proof of the best would take years."""
    a = np.random.default_rng(0).integers(0, 100, (7, 60))
    rhs, binary = a.sum(axis=1) // 2, np.arange(67) < 60
    problem = optread.Problem(
        c=~binary,
        A=np.hstack([a, np.eye(7)]),
        row_lower=rhs,
        row_upper=rhs,
        col_upper=np.where(binary, 1, np.inf),
        integrality=binary,
    )
    problem.write(tmp_path / "split.mps")
    return tmp_path / "split.mps"

"""Small problems and helpers that several test files use."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

DATA = Path(__file__).parent / "data"
EXAMPLES = Path(__file__).parents[2] / "examples"
EVERYTHING = DATA / "everything.mps"
PLAN = EXAMPLES / "plan.mps"
EIGENVALUE = EXAMPLES / "eigenvalue.dat-s"
CIRCLE = EXAMPLES / "circle.cbf"
FAULTY = EXAMPLES / "faulty.mps"
LARGE = 200_000
"""The columns of the fixture `large`."""

windows_only = pytest.mark.skipif(sys.platform != "win32", reason="only Windows behaves so")


def linux_only(feature):
    return pytest.mark.skipif(sys.platform != "linux", reason=f"needs Linux, for {feature}")


def posix_only(feature):
    return pytest.mark.skipif(os.name != "posix", reason=f"Windows has no {feature}")


def _can_limit_memory():
    """QEMU accepts the limit, and ignores it."""
    if sys.platform != "linux":
        return False
    import resource

    before = resource.getrlimit(resource.RLIMIT_AS)
    wanted = (2**60 if before[0] == resource.RLIM_INFINITY else before[0], before[1])
    resource.setrlimit(resource.RLIMIT_AS, wanted)
    holds = resource.getrlimit(resource.RLIMIT_AS) == wanted
    resource.setrlimit(resource.RLIMIT_AS, before)
    return holds


native_linux = pytest.mark.skipif(not _can_limit_memory(), reason="needs native Linux, to limit or measure memory")


def mps(tail="", rows="", columns="", name="demo"):
    """An LP in `x`, `y` and `z` with the row `cap`. Without more `rows` or `columns`, `tail` starts on line 9."""
    body = f"COLUMNS\n x cost 1 cap 2\n y cost 3 cap 4\n z cost 5 cap 6\n{columns}"
    return f"NAME {name}\nROWS\n N cost\n L cap\n{rows}{body}{tail}ENDATA\n".encode()


def dense(matrix):
    out = np.zeros(matrix.shape)
    out[matrix.indices, np.repeat(np.arange(matrix.shape[1]), np.diff(matrix.indptr))] = matrix.data
    return out


def full(symmetric):
    return symmetric.to_scipy().toarray().tolist()


def python(code, *arguments):
    """What `code` prints in a fresh interpreter, which must exit cleanly."""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", code, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, env=environment, timeout=120)
    assert done.returncode == 0, f"status {done.returncode}: {done.stderr}"
    return done.stdout.strip()


def add_free_rows(problem, matrix, names):
    added = {"row_lower": -np.inf, "row_upper": np.inf, "row_kind": 0, "lazy_level": 0}
    return problem.replace(
        A=np.vstack([dense(problem.A), matrix]),
        row_names=[*problem.row_names, *names],
        **{key: np.append(getattr(problem, key), [value] * len(names)) for key, value in added.items()},
    )

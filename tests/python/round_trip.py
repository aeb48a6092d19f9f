"""Writing a problem and reading it again, and a comparison that does not rest on `Problem.__eq__`."""

import io

import numpy as np
import optread
import pytest


def text_of(problem, **options):
    stream = io.BytesIO()
    problem.write(stream, **options)
    return stream.getvalue()


def bits(state, path=""):
    """Every number of a state, by its path. Names are left out: the writer makes up missing ones."""
    if isinstance(state, dict):
        for key, value in state.items():
            if not key.endswith(("name", "names")):
                yield from bits(value, f"{path}.{key}")
    elif isinstance(state, np.ndarray | float):
        array = np.asarray(state)
        yield path, array.astype(np.float64 if array.dtype.kind == "f" else np.int64).tobytes()
    else:
        yield path, state


def assert_same_numbers(found, expected):
    left, right = dict(bits(found._record.state())), dict(bits(expected._record.state()))
    assert [path for path in left | right if left.get(path) != right.get(path)] == []


def assert_survives(problem, **options):
    again = optread.read(text_of(problem, **options), threads=options.get("threads"))
    assert_same_numbers(again, problem)
    assert again == problem
    return again


def assert_snapshot_survives(problem, path):
    problem.write(path)
    again = optread.read(path)
    assert_same_numbers(again, problem)
    assert (again, again.col_names, again.row_names) == (problem, problem.col_names, problem.row_names)
    assert [vars(found) | {"path": None} for found in again.warnings] == [
        vars(found) | {"path": None} for found in problem.warnings
    ]
    arrays = pytest.importorskip("safetensors.numpy").load_file(path)
    assert {"c", "A.indptr", "A.indices", "A.data"} <= set(arrays)
    for name, array in arrays.items():
        expected = problem._record.state()
        for key in name.lower().split("."):
            expected = expected[key]
        assert (array.dtype, array.tobytes()) == (expected.dtype, expected.tobytes()), name

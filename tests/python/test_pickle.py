"""Pickles and copies."""

import copy
import pickle
import pickletools

import numpy as np
import optread
import pytest
from optread import _pickling
from samples import DATA, EIGENVALUE, EVERYTHING, FAULTY, mps

COLLECTIONS = "quadratic_constraints cones sos indicators objectives piecewise_objectives general_constraints"


def things():
    """One of each class that can be pickled."""
    p, sdp = optread.read(EVERYTHING.read_bytes()), optread.read(EIGENVALUE.read_bytes())
    found = {"mps": p, "sdpa": sdp, "A": p.A, "Q": p.Q, "names": p.col_names, "summary": p.summary}
    for key, collection in {**{key: getattr(p, key) for key in COLLECTIONS.split()}, "blocks": sdp.blocks}.items():
        found |= {key: collection, f"{key}[0]": collection[0]}
    found |= {"dialect": optread.Dialect(repeated_entry="sum"), "kind": optread.ErrorKind.SPLIT_COLUMN}
    return found | {
        "diagnostic": optread.check(FAULTY.read_bytes())[0],
        "result": optread.ReadResult(path="a", value=p),
    }


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_round_trip(protocol):
    assert pickle.loads(pickle.dumps(things(), protocol)) == things()


@pytest.mark.parametrize("copier", [copy.copy, copy.deepcopy])
def test_copies(copier):
    assert {key: copier(thing) for key, thing in things().items()} == things()


def test_warnings_and_origin_travel():
    p = optread.read(mps("BOUNDS\n UP b x -1\n"))
    again = pickle.loads(pickle.dumps(p))
    assert (again.warnings, again.summary) == (p.warnings, p.summary)
    assert (len(again.warnings), again.summary.bounds) == (1, "b")


def test_arrays_go_out_of_band_without_a_copy(large):
    p, buffers = optread.read(large), []
    stream = pickle.dumps(p, 5, buffer_callback=buffers.append)
    assert len(stream) < 4000
    assert any(np.shares_memory(np.asarray(buffer), p.A.data) for buffer in buffers)
    # What arrives may be unaligned, and may be reused by whoever received it.
    received = [memoryview(bytearray(b"?" + buffer.raw()))[1:] for buffer in buffers]
    again = pickle.loads(stream, buffers=received)
    for buffer in received:
        buffer[:] = bytes(len(buffer))
    assert again == p


def test_errors():
    with pytest.raises(optread.ParseError) as caught:
        optread.read(FAULTY)
    caught.value.add_note("on a worker")
    again = pickle.loads(pickle.dumps(caught.value))
    assert (type(again), str(again), vars(again)) == (optread.ParseError, str(caught.value), vars(caught.value))
    assert again.kind is optread.ErrorKind.UNKNOWN_ROW
    assert pickle.loads(pickle.dumps(optread.UnsupportedError("cones"))).args == ("cones",)


def test_format_1_stays_readable():
    """The file is `things()` as the first release pickled it. Never write it again."""
    stored, now = pickle.loads((DATA / "format1.pickle").read_bytes()), things()
    diagnostic = stored.pop("diagnostic")  # Its wording may change.
    assert (diagnostic.kind, diagnostic.line, diagnostic.names) == ("UNKNOWN_ROW", 7, ("cpa",))
    assert stored == {key: now[key] for key in stored}
    assert (len(stored), stored["mps"].c.tolist()) == (25, [1, 3, 0, 0])


def test_a_pickle_names_no_module_that_may_move():
    words = {word for _, word, _ in pickletools.genops(pickle.dumps(things(), 5)) if isinstance(word, str)}
    assert {word for word in words if word.startswith(("numpy", "optread"))} == {"optread", "optread._pickling"}


def test_the_other_byte_order_is_converted():
    array = _pickling.restore_array(">i4", b"\0\0\1\0")
    assert (array.tolist(), array.dtype) == ([256], np.int32)


def test_a_newer_format_is_refused(plan, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(_pickling, "VERSION", 99)
        stream = pickle.dumps(plan)
    with pytest.raises(ValueError, match="pickled in format 99; upgrade optread"):
        pickle.loads(stream)


def test_a_damaged_problem_is_refused():
    stream = pickle.dumps(optread.Problem(c=[1.25]))
    with pytest.raises(ValueError, match="must be finite"):
        pickle.loads(stream.replace(np.float64(1.25).tobytes(), np.float64("nan").tobytes()))

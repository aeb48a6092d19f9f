"""`Problem.write`."""

import bz2
import contextlib
import gzip
import io
import lzma
import math
import os
import re
import shutil
import stat
import subprocess
import sys

import live_solvers
import numpy as np
import optread
import pytest
from optread import (
    Cone,
    GeneralConstraint,
    Objective,
    PiecewiseObjective,
    Problem,
    QuadraticConstraint,
    SosSet,
    UnsupportedError,
)
from round_trip import assert_same_numbers, assert_survives, text_of
from samples import posix_only

INF = math.inf
LP = Problem(name="lp", c=[1, -2], A=[[3, 4]], row_upper=5, col_upper=[6, INF], row_names=["r"], col_names=["x", "y"])
SDP = Problem(c=[1], blocks=[[[[2, 1], [1, 2]], np.eye(2)]])
pytestmark = pytest.mark.filterwarnings("ignore::optread.WriteWarning")

KEYWORDS = "RHS RNG BND RHS1 ROWS COLUMNS BOUNDS ENDATA MARKER N E UP FR S1 S2 IF MAX NORM Options obj"
PUNCTUATED = """*a $a a$ &a 'q' "q" a:b a:1 x[1,2] größe 变量 a\\b # 'INTORG'"""
ODD_NAMES = f"{KEYWORDS} 1 -1 2.5 1e5 inf nan {PUNCTUATED}".split()
GENERAL_SHAPES = {"MAX": (3, 1), "MIN": (2, 0), "AND": (3, 0), "OR": (2, 0), "PWL": (2, 6), "POLY": (2, 4)}
GENERAL_SHAPES |= dict.fromkeys(["POW", "EXPA", "LOGA"], (2, 1))
GENERAL_SHAPES |= dict.fromkeys(["ABS", "EXP", "LOG", "LOGISTIC", "SIN", "COS", "TAN"], (2, 0))


class Maker:
    """Random problems. `tame` numbers have few digits, so they fit fixed layout and other readers' limits."""

    def __init__(self, seed, tame=False, names=ODD_NAMES):
        self.rng, self.tame, self.pool = np.random.default_rng(seed), tame, names
        self.m, self.n = self.upto(8), 4 + self.upto(6)

    def upto(self, most):
        return int(self.rng.integers(most + 1))

    def pick(self, choices):
        return choices[self.upto(len(choices) - 1)]

    def some(self, among, count=None):
        return self.rng.permutation(among)[: self.upto(3) if count is None else count]

    def numbers(self, *shape, largest=300):
        short = self.rng.integers(-999, 1000, shape) / 8
        if self.tame:
            return short
        long = self.rng.normal(size=shape)
        wide = long * 10.0 ** self.rng.integers(-300, largest, shape)
        edges = self.rng.choice([5e-324, -2.2250738585072014e-308, 0.1, 1, 2.0**31, -(2.0**53)], shape)
        return np.choose(self.rng.integers(4, size=shape), [short, long, wide, edges])

    def number(self):
        return float(self.numbers(1)[0])

    def sparse(self, *shape):
        return np.where(self.rng.random(shape) < 0.35, self.numbers(*shape), 0)

    def symmetric(self, size):
        lower = np.tril(self.sparse(size, size))
        return lower + np.tril(lower, -1).T

    def bounds(self, count):
        def one(low, high):
            shapes = [(-INF, INF), (-INF, high), (low, INF), (low, low), (0, INF), (0, 1), (0, 0), (0, abs(high))]
            return self.pick(shapes + [(low, high)] * 4)

        return np.array([one(*pair) for pair in np.sort(self.numbers(count, 2, largest=18))]).reshape(-1, 2).T

    def names(self, count):
        return self.some(self.pool, count).tolist()

    def linear(self):
        m, n, rows = self.m, self.n, self.names(self.m + 1)
        parts = {"name": self.pick(["", "two words"]), "sense": self.pick(["min", "max"]), "c": self.sparse(n)}
        parts |= {
            "offset": float(self.sparse(1)[0]),
            "A": self.sparse(m, n),
            "integrality": self.rng.integers(4, size=n),
        }
        parts["row_lower"], parts["row_upper"] = self.bounds(m)
        parts["col_lower"], parts["col_upper"] = self.bounds(n)
        return parts | {"objective_name": rows[0], "row_names": rows[1:], "col_names": self.names(n)}

    def extensions(self):
        m, n = self.m, self.n
        kinds = np.sort(self.rng.choice([0, 0, 0, 1, 2], m))
        return {
            "Q": self.pick([None, self.symmetric(n)]),
            "row_kind": kinds,
            "lazy_level": self.rng.integers(4, size=m) * (kinds == 1),
            "quadratic_constraints": [QuadraticConstraint(row=i, Q=self.symmetric(n)) for i in self.some(m)],
            "cones": [self.cone(name) for name in self.plain_names()],
            "sos": [self.sos(name) for name in self.plain_names()],
            "indicators": [(i, self.upto(n - 1), self.upto(1)) for i in self.some(m)],
        }

    def plain_names(self):
        """For cones, sets and constraints. `test_awkward_problem_is_refused_or_survives` has the other names."""
        return [name for name in self.names(self.upto(3)) if re.fullmatch(r"(?!inf)[^-$\d ][^ ]*", name)]

    def cone(self, name):
        kind = self.pick(["ZERO", "QUAD", "RQUAD", "PEXP", "DEXP", "PPOW", "DPOW"])
        columns = self.some(self.n, 3 if "EXP" in kind else 2 + self.upto(2))
        return Cone(name=name, kind=kind, parameter=self.rng.random() * ("POW" in kind), columns=columns)

    def sos(self, name):
        columns = self.some(self.n)
        return SosSet(name=name, type=1 + self.upto(1), columns=columns, weights=self.numbers(len(columns)))

    def general(self, name):
        kind = self.pick([*GENERAL_SHAPES, "NORM", "NL"])
        if kind == "NL":
            tree = [2, -1, -1, 1, self.upto(self.n - 1), 0, 0, self.number(), 0]
            return GeneralConstraint(name=name, kind=kind, columns=self.some(self.n, 1), values=tree)
        if kind == "NORM":
            return GeneralConstraint(name=name, kind=kind, columns=self.some(self.n, 3), values=[self.pick([1, INF])])
        columns, values = GENERAL_SHAPES[kind]
        options = self.numbers(self.pick([0, 4]) if kind in ("POW", "EXP", "SIN") else 0)
        columns, values = self.some(self.n, columns), self.numbers(values)
        return GeneralConstraint(name=name, kind=kind, columns=columns, values=values, options=options)

    def objective(self, name, c, offset):
        attributes = {key: self.number() for key in ("priority", "weight", "abs_tol", "rel_tol")}
        return Objective(name=name, c=c, offset=offset, **attributes)

    def everything(self):
        parts = self.linear() | self.extensions()
        objectives = [self.objective(parts["objective_name"], parts["c"], parts["offset"])]
        objectives.insert(self.upto(1), self.objective("second", self.sparse(self.n), self.number()))
        pieces = [
            PiecewiseObjective(column=j, x=np.sort(self.numbers(3)), y=self.numbers(3)) for j in self.some(self.n)
        ]
        return Problem(
            **parts,
            objectives=self.pick([None, objectives, [self.objective("other", self.sparse(self.n), 0)]]),
            piecewise_objectives=pieces,
            general_constraints=[self.general(name) for name in self.plain_names()],
        )

    def semidefinite(self):
        def block(size):
            return self.pick([self.sparse(self.n + 1, size), [self.symmetric(size) for _ in range(self.n + 1)]])

        blocks = [block(1 + self.upto(3)) for _ in range(1 + self.upto(3))]
        return Problem(c=self.sparse(self.n), blocks=blocks, integrality=self.rng.integers(2, size=self.n))


def seeds(count):
    """In ten tests, so that the report stays short. A failure shows its `seed` with `--showlocals`."""
    return pytest.mark.parametrize("batch", [range(k, count, 10) for k in range(10)], ids=range(10))


@seeds(500)
def test_random_mps_survives(batch):
    for seed in batch:
        assert_survives(Maker(seed).everything())


@seeds(100)
def test_random_sdpa_survives(batch):
    for seed in batch:
        assert_survives(Maker(seed).semidefinite())


@seeds(200)
def test_random_fixed_layout_survives(batch):
    for seed in batch:
        maker = Maker(seed, tame=True, names=[*ODD_NAMES, "a b", "a  b", "1 2 3", "N a", "UP x 1"])
        problem = Problem(**maker.linear(), **maker.extensions())
        assert_survives(problem)
        assert optread.read(text_of(problem, layout="fixed"), layout="fixed") == problem


@seeds(100)
def test_numbered_names(batch):
    for seed in batch:
        problem = Maker(seed, names=[f"no\tgood {k}" for k in range(12)]).everything()
        again = optread.read(text_of(problem, names=False))
        assert_same_numbers(again, problem)
        assert again.col_names.tolist() == [f"x{j}" for j in range(len(problem.c))]
        assert again.row_names.tolist() == [f"r{i}" for i in range(problem.A.shape[0])]


@seeds(100)
def test_no_dialect_changes_what_we_write(batch):
    for seed in batch:
        problem = Problem(**Maker(seed).linear() | {"offset": 0})
        text = text_of(problem)
        # The maker picks awkward names on purpose, and no dialect is about names.
        assert [found for found in optread.check(text) if found.kind != "MISREAD_NAME"] == []
        for dialect in ("nag", "cplex", "gurobi", "highs", "scip", "mosek", "xpress", "glpk"):
            assert optread.read(text, dialect=dialect) == problem


def test_ranged_rows_with_any_floats():
    lower, upper = np.sort(Maker(0).numbers(5000, 2, largest=18)).T
    assert_survives(Problem(A=np.zeros((5000, 1)), row_lower=lower, row_upper=upper))


@pytest.mark.parametrize(
    "problem",
    [
        Problem(c=[]),
        Problem(A=np.zeros((2, 0))),
        Problem(c=[0, 0]),
        Problem(c=[1, 1, 1], col_lower=[0, 3, -0.0], col_upper=[-1, 2, 0]),
        Problem(c=[1, 1], col_lower=[INF, -INF], col_upper=[INF, -INF]),
        Problem(A=[[1], [1], [1]], row_lower=[INF, -INF, -0.0], row_upper=[INF, -INF, INF]),
        Problem(c=[1.7976931348623157e308], A=[[5e-324]], offset=1e25),
        Problem(A=[[1]], row_names=["obj"], col_names=["x" * 5000]),
        Problem(c=[1], blocks=[np.zeros((2, 2, 2))]),
        optread.read(b"1\n2\n2 1\n1\n1 1 1 2 1\n*INTEGER\n*1\n*RANK1\n*1\n"),
    ],
    ids=range(10),
)
def test_edge_case_survives(problem):
    assert_survives(problem)


def test_mps_text():
    assert text_of(LP, layout="fixed").decode().splitlines() == [
        "NAME          lp",
        "ROWS",
        " N  obj",
        " L  r",
        "COLUMNS",
        "    x         obj       1              r         3",
        "    y         obj       -2             r         4",
        "RHS",
        "    RHS       r         5",
        "BOUNDS",
        " UP BND       x         6",
        "ENDATA",
    ]
    assert text_of(LP).split() == text_of(LP, layout="fixed").split()


def test_only_nameless_rows_are_numbered():
    problem = Problem(A=np.ones((3, 1)), row_names=["", "cap", ""])
    assert assert_survives(problem).row_names.tolist() == ["r0", "cap", "r2"]


def test_numbered_row_avoids_the_names_that_are_given():
    problem = Problem(A=np.ones((4, 1)), row_names=["r1", "", "r1_", ""], objective_name="r3")
    with pytest.warns(optread.WriteWarning, match=r"the row 'r1__' had no name.*\(2 of this kind\)"):
        again = optread.read(text_of(problem))
    assert again == problem.replace(row_names=["r1", "r1__", "r1_", "r3_"])


def test_sdpa_text():
    assert text_of(SDP) == b"1\n1\n2\n1\n0 1 1 1 2\n0 1 1 2 1\n0 1 2 2 2\n1 1 1 1 1\n1 1 2 2 1\n"


def test_fixed_layout_squeezes_numbers():
    problem = LP.replace(c=[0.12345678901, -1.234567e-10])
    assert optread.read(text_of(problem, layout="fixed"), layout="fixed", strict=True) == problem


@pytest.mark.parametrize(
    ("problem", "stem"), [(LP, "a.mps"), (SDP, "a.dat-s"), (SDP, "a")], ids=["mps", "sdpa", "bare"]
)
@pytest.mark.parametrize(
    ("suffix", "magic", "decompress"),
    [
        (".gz", b"\x1f\x8b", gzip.decompress),
        (".GZ", b"\x1f\x8b", gzip.decompress),
        (".bz2", b"BZh", bz2.decompress),
        (".xz", b"\xfd7zXZ", lzma.decompress),
        (".zst", b"\x28\xb5\x2f\xfd", None),
        (".zstd", b"\x28\xb5\x2f\xfd", None),
        (".lz4", b"\x04\x22\x4d\x18", None),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_compression_follows_the_suffix(tmp_path, problem, stem, suffix, magic, decompress):
    path = tmp_path / (stem + suffix)
    problem.write(path)
    assert path.read_bytes().startswith(magic)
    assert optread.read(path) == problem
    if decompress:
        assert decompress(path.read_bytes()) == text_of(problem)


def on_sdp(**changes):
    return SDP.replace(**changes), {}


def on_lp(options=None, **changes):
    return LP.replace(**changes), options or {}


FIXED = {"layout": "fixed"}
PIECE = PiecewiseObjective(column=0, x=[0, 1], y=[0, 1])
REFUSALS = {
    "MPS cannot hold semidefinite blocks": (SDP, {"format": "mps"}),
    "an ordinary row after a lazy row": (Problem(A=[[1], [1]], row_kind=[1, 0]), {}),
    "row 'r', whose lower bound is above": on_lp(row_lower=6),
    "several objectives in fixed layout": on_lp(FIXED, objectives=[Objective(name="a", c=[1, 1])]),
    "needs more than the 12 characters": on_lp(FIXED, c=[1, 1 / 3]),
    "1e20 as infinite": on_lp(col_upper=1e20),
    "1e25 as infinite": on_lp(row_upper=1e25),
    "1.8e20 as infinite": on_lp(row_lower=-9e19, row_upper=9e19),
    "column name 'x' is used twice": on_lp(col_names=["x", "x"]),
    "column name 'x1' is used twice": on_lp(col_names=["x1", ""]),
    "row name 'r' is used twice": (Problem(A=[[1], [1]], row_names=["r", "r"]), {}),
    "objective name 'r' is also a row's": on_lp(objective_name="r"),
    "is empty": on_lp(objective_name="a", objectives=[Objective(name="", c=[1, 1])]),
    "is too long": on_lp(row_names=["r" * 300_000]),
    "has a blank, which needs fixed layout": on_lp(row_names=["a long name"]),
    "'ninechars' has more than the 8 characters": on_lp(FIXED, row_names=["ninechars"]),
    "starts or ends with a blank": on_lp(row_names=["r "]),
    "'a b' has white space": on_lp({"layout": "free"}, row_names=["a b"]),
    "has white space that this layout cannot hold": on_lp(row_names=["a\nb"]),
    "would start a comment": on_lp(row_names=["$"]),
    "would be taken for a marker": on_lp(row_names=["'MARKER'"]),
    "is not words with single spaces": on_lp(name="a\nb"),
    "blank, which NLCONS, PWLOBJ and GENCONS cannot hold": on_lp(col_names=["a b", "y"], piecewise_objectives=[PIECE]),
    "sparse layout only": (SDP, {"layout": "dense"}),
    "SDPA cannot hold a problem without semidefinite blocks": (LP, {"format": "sdpa"}),
    "SDPA cannot hold a problem without variables": (Problem(c=[], blocks=[[np.eye(2)]]), {}),
    "SDPA cannot hold linear rows": on_sdp(A=[[1]], row_lower=0, row_upper=1),
    "SDPA cannot hold column bounds": on_sdp(col_lower=0),
    "SDPA cannot hold maximization": on_sdp(sense="max"),
    "SDPA cannot hold an objective offset": on_sdp(offset=1),
    "SDPA cannot hold a quadratic objective": on_sdp(Q=[[1]]),
    "SDPA cannot hold semi-continuous columns": on_sdp(integrality=2),
    "SDPA cannot hold cones": on_sdp(cones=[Cone(kind="QUAD", columns=[0])]),
    "SDPA cannot hold special ordered sets": on_sdp(sos=[SosSet(type=1, columns=[0], weights=[1])]),
    "SDPA cannot hold several objectives": on_sdp(objectives=[Objective(name="a", c=[1])]),
    "SDPA cannot hold piecewise linear objectives": on_sdp(piecewise_objectives=[PIECE]),
    "SDPA cannot hold general constraints": on_sdp(general_constraints=[GeneralConstraint(kind="OR", columns=[0])]),
    'SDPA cannot hold column names; pass names="repair" or names=False': on_sdp(col_names=["t"]),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusal_leaves_the_target_as_it_was(message, tmp_path):
    (problem, options), old, stream = REFUSALS[message], tmp_path / "old", io.BytesIO()
    old.write_bytes(b"before")
    for target in (old, tmp_path / "new", stream):
        with pytest.raises(UnsupportedError, match=re.escape(message)):
            problem.write(target, **options)
    assert (list(tmp_path.iterdir()), old.read_bytes(), stream.getvalue()) == ([old], b"before", b"")


@pytest.mark.parametrize("name", ["a.nl", "a.json", "a.nl.gz"])
def test_suffix_of_another_format_is_refused(tmp_path, name):
    with pytest.raises(UnsupportedError, match="only MPS, LP, SDPA and CBF can be written"):
        LP.write(tmp_path / name)
    LP.write(tmp_path / name, format="mps")
    assert optread.read(tmp_path / name) == LP


@pytest.mark.parametrize(
    "options", [{"format": "nl"}, {"layout": "wide"}, {"compression": "zip"}, {"threads": 0}], ids=str
)
def test_bad_option(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        text_of(LP, **options)


@pytest.mark.parametrize(
    "changes",
    [
        {"cones": [Cone(name="k", kind="QUAD", columns=[0]), Cone(name="k", kind="QUAD", columns=[1])]},
        {"cones": [Cone(kind="QUAD", columns=[0, 0])]},
        {"cones": [Cone(kind="QUAD", columns=[])]},
        {"cones": [Cone(kind="PEXP", columns=[0, 1])]},
        {"cones": [Cone(kind="PPOW", parameter=2, columns=[0, 1])]},
        {"sos": [SosSet(name="s", type=1, columns=[0], weights=[1])] * 2},
        {"sos": [SosSet(type=1, columns=[0, 0], weights=[1, 2])]},
        {"piecewise_objectives": [PiecewiseObjective(column=0, x=[1, 0], y=[0, 1])]},
        {"general_constraints": [GeneralConstraint(kind="EXP", columns=[0, 1], options=[1])]},
        {"general_constraints": [GeneralConstraint(kind="NL", columns=[0], values=[0, INF, -1])]},
        {"row_names": ["a\0b"]},
        {"row_names": ["a\x1a"]},
        {"name": "FREE"},
        {"name": "a $b"},
        {"sos": [SosSet(name="a b", type=1, columns=[0], weights=[1])]},
        {"cones": [Cone(name="a 1", kind="QUAD", columns=[0])]},
        {"col_names": ["S2", "y"], "sos": [SosSet(name=name, type=2, columns=[], weights=[]) for name in "a7"]},
        {
            "col_names": ["NORM", "y"],
            "general_constraints": [GeneralConstraint(kind="NORM", columns=[1], values=[1])] * 2,
        },
    ],
    ids=lambda changes: next(iter(changes)),
)
def test_awkward_problem_is_refused_or_survives(changes):
    try:
        problem = LP.replace(**changes)
        text = text_of(problem)
    except ValueError:
        return
    assert optread.read(text) == problem


@pytest.fixture(scope="module")
def bulky():
    """Some megabytes of text: many chunks, and large enough to be mapped."""
    sparse, rng, n = pytest.importorskip("scipy.sparse"), np.random.default_rng(0), 40_000
    a = sparse.coo_array((rng.normal(size=4 * n), rng.integers(n, size=(2, 4 * n))), shape=(n, n))
    bounds = {"row_lower": -rng.integers(9, size=n), "row_upper": rng.integers(9, size=n), "col_upper": rng.random(n)}
    return Problem(c=rng.random(n), A=a, Q=a + a.T, integrality=rng.integers(4, size=n), **bounds)


def test_text_does_not_depend_on_threads(bulky):
    rng = np.random.default_rng(0)
    for problem in (bulky, Problem(c=rng.random(500), blocks=[rng.random((501, 400))])):
        assert text_of(problem, threads=1) == text_of(problem, threads=2) == text_of(problem, threads=5)
        assert_survives(problem)


def test_overwriting_the_file_that_was_read(bulky, tmp_path):
    path = tmp_path / "a.mps"
    bulky.write(path)
    problem = optread.read(path)
    problem.replace(sense="max").write(path)
    assert (problem, optread.read(path), list(tmp_path.iterdir())) == (bulky, bulky.replace(sense="max"), [path])


def test_interruption_leaves_the_old_file(bulky, tmp_path):
    def interrupt(done, total):
        raise KeyboardInterrupt

    path = tmp_path / "a.mps"
    LP.write(path)
    with pytest.raises(KeyboardInterrupt):
        bulky.write(path, progress=interrupt)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], text_of(LP))


@posix_only("resource limits")
def test_full_disk_leaves_the_old_file(tmp_path):
    script = """
import errno, resource, sys, optread
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
try:
    optread.Problem(c=range(1000)).write(sys.argv[1])
except OSError as error:
    print(errno.errorcode[error.errno])
"""
    path = tmp_path / "a.mps"
    LP.write(path)
    assert subprocess.check_output([sys.executable, "-Bc", script, path], text=True) == "EFBIG\n"
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], text_of(LP))


def test_missing_folder(tmp_path):
    with pytest.raises(FileNotFoundError) as caught:
        LP.write(tmp_path / "no" / "a.mps")
    assert caught.value.filename == str(tmp_path / "no" / "a.mps")


def test_folder_as_target(tmp_path):
    with pytest.raises(PermissionError if os.name == "nt" else IsADirectoryError):
        LP.write(tmp_path)


def test_bare_file_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    LP.write("größe.mps")
    assert (tmp_path / "größe.mps").read_bytes() == text_of(LP)


@pytest.mark.skipif(os.name == "nt", reason="symbolic links need a privilege on Windows, and Wine has none")
@pytest.mark.parametrize("exists", [True, False])
def test_link_is_followed_and_kept(tmp_path, exists):
    link, real = tmp_path / "link.mps", tmp_path / "folder" / "real.mps"
    real.parent.mkdir()
    if exists:
        real.write_bytes(b"before")
    link.symlink_to("folder/real.mps")
    LP.write(link)
    assert (link.is_symlink(), real.read_bytes(), list(real.parent.iterdir())) == (True, text_of(LP), [real])


@posix_only("permission bits")
def test_permissions(tmp_path):
    path, plain = tmp_path / "a.mps", tmp_path / "plain"
    plain.touch()
    LP.write(path)
    assert path.stat().st_mode == plain.stat().st_mode
    path.chmod(0o640)
    LP.write(path)
    assert stat.S_IMODE(path.stat().st_mode) == 0o640


def test_read_only_file_is_not_replaced(tmp_path):
    path = tmp_path / "a.mps"
    path.write_bytes(b"before")
    path.chmod(0o444)
    with contextlib.suppress(PermissionError), path.open("ab"):
        pytest.skip("this user may write to any file")
    with pytest.raises(PermissionError):
        LP.write(path)
    assert path.read_bytes() == b"before"


@posix_only("FIFOs")
def test_named_pipe_is_written_to_not_replaced(tmp_path):
    path = tmp_path / "pipe"
    os.mkfifo(path)
    with os.fdopen(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        LP.write(path)
        assert (reader.read(), path.is_fifo()) == (text_of(LP), True)


def test_file_objects(tmp_path):
    problem, text, path = LP.replace(row_names=["größe"]), io.StringIO(), tmp_path / "a.gz"
    problem.write(text)
    assert text.getvalue().encode() == text_of(problem)
    with gzip.open(path, "wb") as file:
        problem.write(file)
        assert not file.closed
    assert gzip.decompress(path.read_bytes()) == text_of(problem)
    assert gzip.decompress(text_of(problem, compression="gzip")) == text_of(problem)
    with pytest.raises(ValueError, match="binary mode"):
        problem.write(text, compression="gzip")


def test_raw_stream_that_takes_little_at_a_time():
    class Slow(io.RawIOBase):
        taken = b""

        def write(self, data):
            self.taken += data[:7]
            return len(data[:7])

    LP.write(stream := Slow())
    assert stream.taken == text_of(LP)


def test_error_of_a_file_object_comes_through():
    class Broken:
        def write(self, data):
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        LP.write(Broken())


@pytest.mark.parametrize("layout", ["free", "fixed"])
@seeds(100)
def test_highs_reads_the_same_problem(batch, layout, tmp_path):
    highspy, path = pytest.importorskip("highspy"), str(tmp_path / "a.mps")
    for seed in batch:
        maker = Maker(seed, tame=True, names=[f"n{k}" for k in range(20)])
        problem = Problem(**maker.linear(), Q=maker.symmetric(maker.n))
        problem.write(path, layout=layout)
        assert live_solvers.highs(path) == live_solvers.ours(problem)
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.readModel(path)
        model, names = highs.getModel(), problem.col_names.tolist()
        assert [int(kind) for kind in model.lp_.integrality_] == problem.integrality.tolist()
        q = model.hessian_
        found = live_solvers.from_csc(names, names[: q.dim_], q.start_, q.index_, q.value_)
        expected = [(names[i], names[j], value) for i, j, value in zip(*problem.Q.entries(), strict=True)]
        assert {entry for entry in found if entry[2]} == set(expected)


@pytest.mark.skipif(not shutil.which("csdp"), reason="needs csdp")
@pytest.mark.parametrize("floor", [0, 9])
def test_csdp_finds_the_same_optimum(tmp_path, floor):
    half = np.random.default_rng(0).normal(size=(4, 4))
    Problem(c=[2], blocks=[[[floor, -1], [1, 1]], [half + half.T, np.eye(4)]]).write(tmp_path / "a.dat-s")
    log = subprocess.check_output(["csdp", "a.dat-s"], cwd=tmp_path, text=True)
    found = float(re.search(r"Dual objective value: (\S+)", log)[1])
    assert found == pytest.approx(2 * max(floor, np.linalg.eigvalsh(half + half.T)[-1]), rel=1e-6)

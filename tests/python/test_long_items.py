"""A column, row, set or matrix with many entries is written in parts."""

import numpy as np
import optread
import pytest
from optread import Problem
from round_trip import assert_survives, text_of
from samples import native_linux, python

PART = 1 << 14
LONG = 3 * PART + 5


def values(count):
    return np.arange(1.0, count + 1)


def lp(text):
    return optread.read(text.encode())


def terms(count, spelling="+ 2 x{}"):
    return "\n".join(spelling.format(j) for j in range(count))


def with_row(row, rest=""):
    return lp(f"min\n{terms(LONG)}\nst\nfirst: x0 >= 1\nlong: {row}\nlast: x1 >= 1\n{rest}\nend")


LONG_ITEMS = {
    "column": lambda: Problem(c=[1, 2, 3], A=np.outer(values(LONG), [1, 2, 3]), integrality=[0, 1, 0], row_upper=1),
    "row": lambda: with_row(f"{terms(LONG)} <= 5"),
    "range": lambda: with_row(f"-1 <= {terms(LONG)} <= 5"),
    "indicator": lambda: with_row(f"x2 = 1 -> {terms(LONG)} <= 5", "binary\nx2"),
    "set": lambda: with_row("x0 <= 5", f"sos\ns: S1:: {terms(LONG, 'x{0}:{0}')}"),
    "Q": lambda: lp(f"min\n{terms(LONG)} + [ {terms(LONG, '+ 2 x0 * x{}')} ] / 2\nst\nx0 >= 1\nend"),
    "objectives": lambda: lp(f"min multi-objectives\na:\n{terms(LONG)}\nb:\n{terms(LONG)} + 3\nst\nx0 >= 1\nend"),
}
for linear in (0, 1, PART - 1, PART, PART + 1, LONG):
    LONG_ITEMS[f"bracket after {linear}"] = lambda linear=linear: with_row(
        f"{terms(linear)} + [ {terms(LONG, '+ 2 x0 * x{}')} ] <= 5"
    ).replace(row_lower=[1, -1, 1])


@pytest.mark.filterwarnings("ignore::optread.WriteWarning")
@pytest.mark.parametrize("format", ["mps", "lp"])
@pytest.mark.parametrize("make", LONG_ITEMS.values(), ids=LONG_ITEMS)
def test_it_reads_back_equal(make, format):
    problem = make()
    assert_survives(problem, format=format)
    assert text_of(problem, format=format, threads=1) == text_of(problem, format=format, threads=3)


def test_a_cone_and_a_piecewise_objective():
    columns, members, points = (terms(LONG, line) for line in (" x{} c 0", " x{}", " x0 {0} {0}"))
    text = f"ROWS\n N c\nCOLUMNS\n{columns}\nCSECTION k 0 QUAD\n{members}\nPWLOBJ\n{points}\nENDATA"
    assert_survives(optread.read(text.encode()))


def test_a_matrix_of_sdpa():
    assert_survives(Problem(c=[1, 2], blocks=[np.outer([1, 2, 3], values(LONG))]))


@native_linux
@pytest.mark.parametrize("target", ["a.mps", "a.mps.lz4"])
def test_memory_does_not_follow_the_longest_item_or_the_names(tmp_path, target):
    code = """
import sys, numpy as np, optread
rows = 1_000_000
names = [f"balance_in_region_{i % 89}_and_hour_{i}" for i in range(rows)]
problem = optread.Problem(c=[1], A=np.full((rows, 1), 1 / 3), row_upper=1, row_names=names)
def mebibytes(key):
    return next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith(key)) >> 10
open("/proc/self/clear_refs", "w").write("5")
before = mebibytes("VmRSS")
problem.write(sys.argv[1], threads=2)
print(mebibytes("VmHWM") - before)
"""
    # The column's text alone has 55 MB, and so would an index of the names.
    assert int(python(code, tmp_path / target)) < 30

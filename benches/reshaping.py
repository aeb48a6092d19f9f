"""Time `take` and the other reshaping beside `read` and scipy's indexing, and print Markdown tables.

All calls on a file take turns in one process. Medians are reported.
"""

import argparse
import os
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from statistics import median

import numpy as np
import optread
from compare import generate, print_table
from solutions import seconds

Calls = dict[str, Callable[[], object]]

SELECTIONS = ["shuffle both", "shuffle rows", "shuffle columns", "half of both", "half the rows", "half the columns"]
OTHERS = ["with_slacks", "row_senses", "binary", "families", "repair none", "repair all"]


def selections(problem: optread.Problem) -> Calls:
    """Each selection that the problem allows, by `take` and on `A` alone by scipy."""
    random, matrix = np.random.default_rng(1), problem.A.to_scipy()
    rows, columns = map(random.permutation, matrix.shape)
    some_rows, some_columns = np.sort(rows[::2]), np.sort(columns[::2])
    pairs: list[tuple[Callable[[], object], Callable[[], object]]] = [
        (lambda: problem.take(rows, columns), lambda: matrix[:, columns][rows]),
        (lambda: problem.take(rows), lambda: matrix[rows]),
        (lambda: problem.take(columns=columns), lambda: matrix[:, columns]),
        (lambda: problem.take(some_rows, some_columns), lambda: matrix[:, some_columns][some_rows]),
        (lambda: problem.take(some_rows), lambda: matrix[some_rows]),
        (lambda: problem.take(columns=some_columns), lambda: matrix[:, some_columns]),
    ]
    calls: Calls = {}
    for label, (own, other) in zip(SELECTIONS, pairs, strict=True):
        # A part may need the rows or columns that are dropped.
        with suppress(ValueError):
            own()
            calls |= {label: own, f"scipy: {label}": other}
    return calls


def repair(problem: optread.Problem) -> None:
    """`write` repairs and checks the names before it opens its target, so without a target it does only that."""
    with suppress(NotADirectoryError, FileNotFoundError):
        problem.write(Path(os.devnull, "model.mps"), names="repair")


def repairs(problem: optread.Problem) -> Calls:
    """With the names as they are, and with a blank in that of every column."""
    if problem.blocks or problem.row_cones:
        return {}
    spaced = problem.replace(col_names=[f"a {name}" for name in problem.col_names])
    return {"repair none": lambda: repair(problem), "repair all": lambda: repair(spaced)}


def measure(path: Path, runs: int) -> tuple[dict[str, float], bool]:
    """The seconds of each call, and whether `A` is most of the problem."""
    problem = optread.read(path)
    calls: Calls = {
        "read": lambda: optread.read(path),
        **selections(problem),
        "with_slacks": problem.with_slacks,
        "row_senses": problem.row_senses,
        "binary": lambda: problem.binary,
        "families": lambda: str(problem.families()),
        **repairs(problem),
    }
    samples = [[seconds(call) for call in calls.values()] for _ in range(runs)]
    is_linear = problem.A.nnz > problem.summary.quadratic_nonzeros + problem.summary.block_nonzeros
    return dict(zip(calls, map(median, zip(*samples, strict=True)), strict=True)), is_linear


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="default: the generated ones")
    parser.add_argument("--runs", type=int, default=7)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", optread.ReadWarning)
    of_read, of_scipy = [], []
    for path in arguments.files or filter(Path.is_file, generate(1)):
        times, is_linear = measure(path, arguments.runs)
        ratios = [f"{times[key] / times['read']:.2f}×" if key in times else "" for key in [SELECTIONS[0], *OTHERS]]
        of_read.append([path.name, f"{times['read'] * 1e3:.0f} ms", *ratios])
        if is_linear:
            ratios = [f"{times[key] / times[f'scipy: {key}']:.2f}×" if key in times else "" for key in SELECTIONS]
            of_scipy.append([path.name, *ratios])
    print("As multiples of the time of `read`:\n")
    print_table(["file", "read", SELECTIONS[0], *OTHERS], of_read)
    print("`take`, as multiples of the time that scipy takes to index `A` alone:\n")
    print_table(["file", *SELECTIONS], of_scipy)


if __name__ == "__main__":
    main()

"""Time `read_solution` on a million columns in each form, beside `read` on the model, and print a Markdown table."""

import json
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
import optread
import scipy.sparse

COLUMNS = 1_000_000
RUNS = 7


def model(names: list[str]) -> optread.Problem:
    """Each column has a cost and one entry, so that the model is about as small as one of so many columns can be."""
    entries = (np.ones(COLUMNS), np.arange(COLUMNS) % 1000, np.arange(COLUMNS + 1))
    matrix = scipy.sparse.csc_array(entries, shape=(1000, COLUMNS))
    return optread.Problem(c=np.random.default_rng(1).random(COLUMNS), A=matrix, row_upper=1, col_names=names)


def forms(names: list[str], x: list[float]) -> Iterator[tuple[str, str]]:
    def lines(template: str, order: list[int] | None = None) -> str:
        return "".join(template.format(j=j, k=j + 1, name=names[j], x=x[j]) for j in order or range(COLUMNS))

    shuffled = np.random.default_rng(2).permutation(COLUMNS).tolist()
    yield "Gurobi's .sol", "# Objective value = 0\n" + lines("{name} {x}\n")
    yield "SCIP's, in random order", "objective value: 0\n" + lines("{name:<32} {x:>20} \t(obj:1)\n", shuffled)
    yield "CBC's", "Optimal - objective value 0\n" + lines("{j:>7} {name:<22} {x:>15} {j:>23}\n")
    yield "GLPK's", f"s mip 1000 {COLUMNS} o 0\n" + lines("j {k} {x}\n") + "e o f\n"
    variables = lines('<variable name="{name}" index="{j}" value="{x}"/>\n')
    yield "CPLEX's XML", f"<CPLEXSolution><variables>\n{variables}</variables></CPLEXSolution>"
    listed = [{"VarName": name, "X": value} for name, value in zip(names, x, strict=True)]
    yield "Gurobi's JSON", json.dumps({"SolutionInfo": {"Status": 2}, "Vars": listed})


def seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def main() -> None:
    names = [f"flow({j // 1000},{j % 1000})" for j in range(COLUMNS)]
    problem, x = model(names), np.random.default_rng(3).random(COLUMNS)
    print("| solution | MB | time | time of the model | multiple |\n| --- | --: | --: | --: | --: |")
    with tempfile.TemporaryDirectory() as folder:
        mps, solution = Path(folder, "model.mps"), Path(folder, "solution")
        problem.write(mps)
        for form, text in forms(names, x.tolist()):
            solution.write_text(text, encoding="utf-8")
            if not np.array_equal(problem.read_solution(solution), x):
                raise SystemExit(f"{form} is misread")
            calls = (partial(problem.read_solution, solution), partial(optread.read, mps))
            own, other = map(median, zip(*([seconds(call) for call in calls] for _ in range(RUNS)), strict=True))
            print(
                f"| {form} | {len(text) / 1e6:.0f} | {own * 1e3:.0f} ms | {other * 1e3:.0f} ms | {own / other:.1f}× |"
            )
        print(f"\nThe model has {mps.stat().st_size / 1e6:.0f} MB.")


if __name__ == "__main__":
    main()

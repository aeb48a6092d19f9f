"""Random problems with every part, whose numbers are so short that sums of them are exact."""

import numpy as np
from optread import (
    Cone,
    GeneralConstraint,
    Objective,
    PiecewiseObjective,
    Problem,
    QuadraticConstraint,
    RowCone,
    SosSet,
)

INF = np.inf


class EveryPart:
    """The parts that need their columns use only some, so that others can be dropped."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self.m, self.n = self.rng.integers(7, 12), self.rng.integers(6, 10)
        self.needed = self.rng.permutation(self.n)[:4]
        self.is_named = seed % 3 > 0

    def numbers(self, *shape):
        return self.rng.integers(-8, 9, shape) / 2

    def sparse(self, *shape):
        return self.numbers(*shape) * (self.rng.random(shape) < 0.4)

    def symmetric(self, size):
        lower = np.tril(self.sparse(size, size) * (self.rng.random((size, size)) < self.rng.random()))
        return lower + np.tril(lower, -1).T

    def members(self, count):
        return self.rng.permutation(self.needed)[:count]

    def name(self, text):
        return text if self.is_named else ""

    def bounds(self, count):
        lower = self.numbers(count)
        upper = lower + self.rng.integers(0, 3, count)
        return np.where(self.rng.random(count) < 0.3, -INF, lower), np.where(self.rng.random(count) < 0.3, INF, upper)

    def of_rows(self):
        lower, upper = self.bounds(self.m)
        kinds = self.rng.choice([0, 0, 0, 1, 2], self.m)
        first, second = np.split(self.rng.permutation(self.m)[:5], [3])
        lower[[*first, *second]], upper[[*first, *second]] = -INF, INF
        squares = [(i, self.symmetric(self.n)) for i in self.rng.permutation(self.m)[:4]]
        return {
            "row_lower": lower,
            "row_upper": upper,
            "row_kind": kinds,
            "lazy_level": self.rng.integers(4, size=self.m) * (kinds == 1),
            "row_names": [f"row{i}" for i in range(self.m) if self.is_named],
            "quadratic_constraints": [QuadraticConstraint(row=i, Q=q) for i, q in squares if q.any()],
            "indicators": [(i, *self.members(1), self.rng.integers(2)) for i in self.rng.permutation(self.m)[:3]],
            "row_cones": [
                RowCone(name=self.name("power"), kind="PPOW", parameter=0.5, rows=first, offsets=self.numbers(3)),
                RowCone(name=self.name("norm"), kind="QUAD", rows=second, offsets=self.numbers(2)),
            ],
        }

    def general_constraints(self):
        a, b, c = self.members(3)
        product = [4, -1, -1, 1, a, 0, 1, b, 0]
        return [
            GeneralConstraint(name=self.name("top"), kind="MAX", columns=self.members(3), values=[1]),
            GeneralConstraint(name=self.name("nl"), kind="NL", columns=[c], values=product),
            GeneralConstraint(name=self.name("side"), kind="NLCONS", columns=[], values=[-INF, 3, *product]),
        ]

    def problem(self):
        n, c, offset = self.n, self.sparse(self.n), self.numbers(1)[0]
        lower, upper = self.bounds(n)
        return Problem(
            c=c,
            offset=offset,
            objective_name="first",
            A=self.sparse(self.m, n),
            Q=self.symmetric(n),
            col_lower=lower,
            col_upper=upper,
            integrality=self.rng.integers(4, size=n),
            col_names=[f"column{j}" for j in range(n) if self.is_named],
            cones=[Cone(name=self.name("norm"), kind="QUAD", columns=self.members(3))],
            sos=[SosSet(name=self.name("pair"), type=2, columns=self.members(3), weights=[1, 2, 3])],
            blocks=[[self.symmetric(3) for _ in range(n + 1)], list(self.sparse(n + 1, 2))],
            objectives=[Objective(name="first", c=c, offset=offset), Objective(name="second", c=self.sparse(n))],
            piecewise_objectives=[PiecewiseObjective(column=j, x=[0, 1], y=self.numbers(2)) for j in self.members(2)],
            general_constraints=self.general_constraints(),
            **self.of_rows(),
        )


def amounts(problem, x):
    """The violation of each family that misses at all."""
    return {found.family: found.amount for found in problem.violations(x) if found.amount}

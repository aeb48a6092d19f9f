"""A plain description of a model, by names, which is given to a solver and compared with what we read."""

from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

OPERATIONS = "CONSTANT VARIABLE PLUS MINUS MULTIPLY DIVIDE UMINUS SQUARE SQRT SIN COS TAN POW EXP LOG LOG2 LOG10"
OPERATIONS += " LOGISTIC TANH SIGNPOW"
CONTINUOUS, INTEGER, SEMICONTINUOUS, SEMIINTEGER = range(4)
ORDINARY, LAZY, CUT = range(3)


class Column(NamedTuple):
    cost: float = 1
    lower: float = 0
    upper: float = inf
    type: int = CONTINUOUS

    @property
    def binary(self):
        """A fixed binary counts too: it is built as a binary whose bounds are then changed."""
        return self.type == INTEGER and self.lower >= 0 and self.upper <= 1


@dataclass
class Row:
    terms: dict
    lower: float = -inf
    upper: float = inf
    kind: int = ORDINARY
    level: int = 0
    products: dict = field(default_factory=dict)
    """The coefficient of each product of two columns."""
    indicator: tuple | None = None
    """The column and its value."""

    @property
    def sense(self):
        """E, L, G, or R for a range."""
        if self.lower == self.upper:
            return "E"
        if self.lower == -inf:
            return "L"
        return "G" if self.upper == inf else "R"

    @property
    def rhs(self):
        return self.upper if self.sense == "L" else self.lower


class Objective(NamedTuple):
    terms: dict
    offset: float
    priority: int
    weight: float
    abs_tol: float
    rel_tol: float


@dataclass
class Model:
    columns: dict
    rows: dict = field(default_factory=dict)
    sense: str = "min"
    offset: float = 0
    products: dict = field(default_factory=dict)
    sos: list = field(default_factory=list)
    """The type, and the weight of each column."""
    cones: list = field(default_factory=list)
    """The kind, the parameter and the columns."""
    objectives: list = field(default_factory=list)
    pieces: dict = field(default_factory=dict)
    """The x and the y of each column's breakpoints."""
    general: list = field(default_factory=list)
    """The kind, the columns and the values. Each node of an expression is a tuple with names in it."""

    def positions(self, names):
        return [list(self.columns).index(name) for name in names]


def describe(p):
    """The `Model` of a problem that optread has read."""
    names = p.col_names.tolist()
    columns = zip(p.c.tolist(), p.col_lower.tolist(), p.col_upper.tolist(), p.integrality.tolist(), strict=True)
    return Model(
        columns={name: Column(*column) for name, column in zip(names, columns, strict=True)},
        rows=_rows(p, names),
        sense=p.sense,
        offset=p.offset,
        products={} if p.Q is None else _products(p.Q, names),
        sos=[(s.type, {names[j]: w for j, w in zip(s.columns, s.weights.tolist(), strict=True)}) for s in p.sos],
        cones=[(cone.kind, cone.parameter, [names[j] for j in cone.columns]) for cone in p.cones],
        objectives=[_objective(each, names) for each in p.objectives],
        pieces={names[f.column]: (f.x.tolist(), f.y.tolist()) for f in p.piecewise_objectives},
        general=[(g.kind, [names[j] for j in g.columns], _values(g, names)) for g in p.general_constraints],
    )


def _rows(p, names):
    parts = zip(p.row_lower.tolist(), p.row_upper.tolist(), p.row_kind.tolist(), p.lazy_level.tolist(), strict=True)
    rows = [Row({}, *part) for part in parts]
    for j, name in enumerate(names):
        for k in range(*p.A.indptr[j : j + 2]):
            rows[p.A.indices[k]].terms[name] = float(p.A.data[k])
    for each in p.quadratic_constraints:
        rows[each.row].products = _products(each.Q, names)
    for row, column, value in p.indicators:
        rows[row].indicator = (names[column], value)
    return dict(zip(p.row_names, rows, strict=True))


def _products(matrix, names):
    entries = zip(*(part.tolist() for part in matrix.entries()), strict=True)
    return {tuple(sorted([names[i], names[j]])): value / 2 if i == j else value for i, j, value in entries}


def _objective(each, names):
    terms = {name: cost for name, cost in zip(names, each.c.tolist(), strict=True) if cost}
    return Objective(terms, each.offset, each.priority, each.weight, each.abs_tol, each.rel_tol)


def _values(constraint, names):
    values = constraint.values.tolist()
    start = {"NL": 0, "NLCONS": 2}.get(constraint.kind, len(values))
    nodes = []
    for k in range(start, len(values), 3):
        operation, data = OPERATIONS.split()[int(values[k])], values[k + 1]
        nodes.append((operation, names[int(data)] if operation == "VARIABLE" else data, int(values[k + 2])))
    return values[:start] + nodes

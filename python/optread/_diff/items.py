"""The collections: cones, sets, blocks and the like."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._arrays import State
from .._arrays.entries import owners, pointers
from .._arrays.hashing import Hashes, mixed
from .._inspect.algebra import OPERATIONS, nodes_start
from .._inspect.terms import Limit
from .._items import COLLECTIONS
from .comparison import Comparison, Namer
from .matching import Matching, Positions, by_key
from .numbers import Sparse, entries, runs, triangle, vector
from .report import Facts, Group


class Field(NamedTuple):
    """An attribute of all items. Item `k` has `values[indptr[k]:indptr[k + 1]]`, or without `indptr` one value."""

    values: NDArray[Any]
    indptr: NDArray[Any] | None = None


Fields = dict[str, Field]
Renumber = Callable[[NDArray[Any]], NDArray[Any]]
FieldsOf = Callable[[State, Renumber], Fields]
"""From a collection's arrays, and the way to renumber its columns, to what is compared."""


def item_groups(comparison: Comparison) -> Iterator[Group]:
    """A collection that has no entry here is a `KeyError`, so none can be overlooked."""
    compare = {
        "quadratic_constraints": _quadratic_rows,
        "indicators": _indicators,
        "cones": lambda comparison: _named(comparison, "cones", _cone_fields),
        "sos": lambda comparison: _named(comparison, "sos", _sos_fields),
        "general_constraints": lambda comparison: _named(comparison, "general_constraints", _general_fields),
        "blocks": _blocks,
        "objectives": _objectives,
        "piecewise_objectives": _piecewise,
    }
    for part in COLLECTIONS:
        if any(getattr(problem, part) for problem in comparison.problems):
            yield from compare[part](comparison)


def _states(comparison: Comparison, part: str) -> list[State]:
    return [getattr(problem, part)._record.state() for problem in comparison.problems]


def _fields(comparison: Comparison, part: str, fields_of: FieldsOf) -> list[Fields]:
    old, new = _states(comparison, part)
    return [fields_of(old, lambda columns: columns), fields_of(new, lambda columns: comparison.old_columns(1, columns))]


def _named(comparison: Comparison, part: str, fields_of: FieldsOf) -> Iterator[Group]:
    old, new = fields = _fields(comparison, part, fields_of)
    matching = comparison.by_name(part, lambda: (_content(old), _content(new)))
    yield from comparison.members(part, matching)
    yield from _changed(comparison, part, matching, matching.name, fields)


def _cone_fields(state: State, renumbered: Renumber) -> Fields:
    columns = Field(renumbered(state["indices"]), state["indptr"])
    return {"kind": Field(state["kind"]), "parameter": Field(state["parameter"]), "columns": columns}


def _sos_fields(state: State, renumbered: Renumber) -> Fields:
    # The weights order a set, however its members are listed.
    order = np.lexsort((state["weights"], owners(state["indptr"])))
    return {
        "type": Field(state["sos_type"]),
        "columns": Field(renumbered(state["indices"][order]), state["indptr"]),
        "weights": Field(state["weights"][order], state["indptr"]),
    }


def _general_fields(state: State, renumbered: Renumber) -> Fields:
    """The nodes of an expression hold codes, columns and parents as numbers, which no tolerance may blur."""
    values, indptr = state["values"].copy(), state["value_indptr"]
    starts = np.array([-1 if (start := nodes_start(kind)) is None else start for kind in _core.GENERAL_KINDS])
    owner = owners(indptr)
    start = starts[state["kind"]][owner]
    within = np.arange(len(values)) - indptr[owner] - start
    nodes = np.flatnonzero((start >= 0) & (within >= 0) & (within % 3 == 0))
    variables = nodes[values[nodes] == OPERATIONS.index("variable")] + 1
    values[variables] = renumbered(values[variables].astype(np.intp))
    exact = np.concatenate([nodes, nodes + 2, variables])
    structure = np.zeros(len(values))
    structure[exact] = values[exact] + 0.0
    values[exact] = 0
    is_node = start >= 0
    node_indptr = pointers(np.bincount(owner[is_node], minlength=len(indptr) - 1))
    return {
        "kind": Field(state["kind"]),
        "columns": Field(renumbered(state["indices"]), state["indptr"]),
        "expression": Field(structure[is_node].view(np.int64), node_indptr),
        "values": Field(values, indptr),
        "options": Field(state["options"], state["option_indptr"]),
    }


def _indicators(comparison: Comparison) -> Iterator[Group]:
    rows = [problem.indicators.row for problem in comparison.problems]
    matching = by_key(rows[0], comparison.rows.as_old[rows[1]])

    def name(side: int, k: int) -> str:
        return comparison.rows.name(side, int(rows[side][k]))

    def fields_of(state: State, renumbered: Renumber) -> Fields:
        return {"column": Field(renumbered(state["column"])), "value": Field(state["value"])}

    yield from comparison.unpaired("indicators", matching, name)
    yield from _changed(comparison, "indicators", matching, name, _fields(comparison, "indicators", fields_of))


def _piecewise(comparison: Comparison) -> Iterator[Group]:
    part = "piecewise_objectives"
    states = _states(comparison, part)
    matching = by_key(states[0]["column"], comparison.old_columns(1, states[1]["column"]))

    def name(side: int, k: int) -> str:
        return comparison.columns.name(side, int(states[side]["column"][k]))

    yield from comparison.unpaired(part, matching, name)
    fields = [{key: Field(state[key], state["indptr"]) for key in ("x", "y")} for state in states]
    yield from _changed(comparison, part, matching, name, fields)


def _quadratic_rows(comparison: Comparison) -> Iterator[Group]:
    rows, columns = comparison.rows, comparison.columns

    def of(side: int) -> Sparse:
        terms = comparison.problems[side].quadratic_constraints
        row = np.repeat(rows.shared[side][terms.rows], np.diff(terms.indptr))
        return Sparse([row, *triangle(columns.shared[side], terms.i, terms.j)], terms.data)

    def place(row: int, j: int, i: int) -> tuple[str, ...]:
        return rows.name(0, row), columns.name(0, j), columns.name(0, i)

    return entries("quadratic_constraints", [(of(0), of(1))], comparison.tolerance, place)


def _objectives(comparison: Comparison) -> Iterator[Group]:
    matching, columns = comparison.by_name("objectives"), comparison.columns
    old, new = states = _states(comparison, "objectives")

    def of(side: int) -> Sparse:
        state = states[side]
        objective = np.repeat(matching.shared[side], np.diff(state["indptr"]))
        return Sparse([objective, columns.shared[side][state["indices"]]], state["data"])

    def place(k: int, j: int) -> tuple[str, ...]:
        return matching.name(0, k), columns.name(0, j)

    yield from comparison.members("objectives", matching)
    for key in ("priority", "weight", "abs_tol", "rel_tol", "offset"):
        yield vector(f"objectives.{key}", matching, old[key], new[key], comparison.tolerance)
    yield from entries("objectives.c", [(of(0), of(1))], comparison.tolerance, place)


def _blocks(comparison: Comparison) -> Iterator[Group]:
    """Blocks have no names, so they go by position."""
    states, columns = _states(comparison, "blocks"), comparison.columns
    matching = by_key(*(np.arange(len(state["sizes"])) for state in states))

    def name(_: int, k: int) -> str:
        return f"block {k}"

    def of(side: int) -> Sparse:
        state, shared = states[side], columns.shared[side]
        # The constant comes before the columns' matrices.
        matrix = np.concatenate([[0], np.where(shared < 0, -1, shared + 1)])[owners(state["indptr"])]
        return Sparse([matrix, matching.shared[side][state["block"]], state["row"], state["col"]], state["data"])

    def place(matrix: int, block: int, row: int, col: int) -> tuple[str, ...]:
        return columns.name(0, matrix - 1) if matrix else "constant", name(0, block), f"({row}, {col})"

    yield from comparison.unpaired("blocks", matching, name)
    fields = [{key: Field(state[key]) for key in ("sizes", "diagonal", "rank_one")} for state in states]
    yield from _changed(comparison, "blocks", matching, name, fields)
    yield from entries("blocks.data", [(of(0), of(1))], comparison.tolerance, place)


def _changed(
    comparison: Comparison, part: str, matching: Matching, name: Namer, fields: list[Fields]
) -> Iterator[Group]:
    def group(key: str) -> Group:
        changed = _differing(comparison, matching, fields[0][key], fields[1][key])

        def facts(k: int, limit: Limit) -> Facts:
            i, j = int(matching.old[changed[k]]), int(matching.new[changed[k]])
            return (name(0, i),), comparison.line(0, part, i, limit), comparison.line(1, part, j, limit)

        return Group(f"{part}.{key}", "changed", len(changed), facts)

    return map(group, fields[0])


def _differing(comparison: Comparison, matching: Matching, old: Field, new: Field) -> Positions:
    """The pairs that differ in this field."""
    if old.indptr is None or new.indptr is None:
        return comparison.tolerance.exceeded(*matching.paired(old.values, new.values))
    lengths = np.diff(old.indptr)[matching.old]
    differs = lengths != np.diff(new.indptr)[matching.new]
    lengths[differs] = 0
    pair = np.repeat(np.arange(len(lengths)), lengths)
    mine, theirs = runs(old.indptr[matching.old], lengths), runs(new.indptr[matching.new], lengths)
    differs[pair[comparison.tolerance.exceeded(old.values[mine], new.values[theirs])]] = True
    return np.flatnonzero(differs)


def _content(fields: Fields) -> Hashes:
    """A hash of each item."""
    content = np.zeros(1, np.uint64)
    for values, indptr in fields.values():
        if indptr is not None:
            owner = owners(indptr)
            each = mixed(np.arange(1, len(owner) + 1) - indptr[owner], values)
            values = np.zeros(len(indptr) - 1, np.uint64)
            np.add.at(values, owner, each)
        content = mixed(np.broadcast_to(content, values.shape), values)
    return content

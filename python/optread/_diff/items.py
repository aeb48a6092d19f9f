"""The parts that are lists of items: cones, sets and the like.

Items are paired, and then compared by what their part lists in `_compared`. Three parts also hold sparse matrices,
whose changes are reported entry by entry.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from .._arrays.entries import owners
from .._items.objectives import SCALARS
from .._items.part import ItemValues, Part
from .._problem.data import PARTS
from .._support.text import Limit
from .comparison import Comparison, Namer
from .hashing import Hashes, mixed
from .matching import Matching, Positions, by_key
from .numbers import Sparse, entries, runs, triangle, vector
from .report import Facts, Group


def item_groups(comparison: Comparison) -> Iterator[Group]:
    with_matrices = {"quadratic_constraints": _quadratic_rows, "objectives": _objectives, "blocks": _blocks}
    for attribute in sorted(PARTS):
        if not any(comparison.parts(attribute)):
            continue
        if attribute in with_matrices:
            yield from with_matrices[attribute](comparison)
        else:
            yield from _item_by_item(comparison, attribute)


def _item_by_item(comparison: Comparison, attribute: str) -> Iterator[Group]:
    """Pairs items by name if the part has names, else by their row or column if they have one, else by position."""
    parts = comparison.parts(attribute)
    old, new = (part._compared(partial(comparison.renumbered, side)) for side, part in enumerate(parts))
    matching: Matching
    name: Namer
    if parts[0]._is_named():
        matching = comparison.by_name(attribute, lambda: (_content(old), _content(new)))
        name = matching.name
        yield from comparison.members(attribute, matching)
    else:
        anchor = parts[0]._anchor()
        matching, name = _by_anchor(comparison, parts, *anchor) if anchor else _by_position(parts)
        yield from comparison.unpaired(attribute, matching, name)

    def changes(key: str) -> Group:
        changed = _differing(comparison, matching, old[key], new[key])

        def facts(k: int, limit: Limit) -> Facts:
            i, j = int(matching.old[changed[k]]), int(matching.new[changed[k]])
            return (name(0, i),), comparison.line(0, attribute, i, limit), comparison.line(1, attribute, j, limit)

        return Group(f"{attribute}.{key}", "changed", len(changed), facts)

    yield from map(changes, old)


def _by_anchor(comparison: Comparison, parts: list[Part[Any]], field: str, holds: str) -> tuple[Matching, Namer]:
    anchors = [part._record.integers(field) for part in parts]
    matching = by_key(anchors[0], comparison.renumbered(1, holds, anchors[1]))
    return matching, lambda side, k: comparison.matching_of(holds).name(side, int(anchors[side][k]))


def _by_position(parts: list[Part[Any]]) -> tuple[Matching, Namer]:
    return by_key(np.arange(len(parts[0])), np.arange(len(parts[1]))), lambda _, k: f"{parts[0]._NOUN} {k}"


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
    old, new = states = [part._record.state() for part in comparison.parts("objectives")]

    def of(side: int) -> Sparse:
        state = states[side]
        objective = np.repeat(matching.shared[side], np.diff(state["indptr"]))
        return Sparse([objective, columns.shared[side][state["indices"]]], state["data"])

    def place(k: int, j: int) -> tuple[str, ...]:
        return matching.name(0, k), columns.name(0, j)

    yield from comparison.members("objectives", matching)
    for key in SCALARS:
        yield vector(f"objectives.{key}", matching, old[key], new[key], comparison.tolerance)
    yield from entries("objectives.c", [(of(0), of(1))], comparison.tolerance, place)


def _blocks(comparison: Comparison) -> Iterator[Group]:
    columns = comparison.columns
    matching, name = _by_position(comparison.parts("blocks"))

    def of(side: int) -> Sparse:
        blocks, shared = comparison.problems[side].blocks, columns.shared[side]
        # Matrix 0 is the constant, and matrix j + 1 belongs to column j.
        matrix = np.concatenate([[0], np.where(shared < 0, -1, shared + 1)])[owners(blocks.indptr)]
        return Sparse([matrix, matching.shared[side][blocks.block], blocks.row, blocks.col], blocks.data)

    def place(matrix: int, block: int, row: int, col: int) -> tuple[str, ...]:
        return columns.name(0, matrix - 1) if matrix else "constant", name(0, block), f"({row}, {col})"

    yield from _item_by_item(comparison, "blocks")
    yield from entries("blocks.data", [(of(0), of(1))], comparison.tolerance, place)


def _differing(comparison: Comparison, matching: Matching, old: ItemValues, new: ItemValues) -> Positions:
    """The pairs of items whose values differ."""
    (old_values, old_indptr), (new_values, new_indptr) = old, new
    if old_indptr is None or new_indptr is None:
        return comparison.tolerance.exceeded(*matching.paired(old_values, new_values))
    lengths = np.diff(old_indptr)[matching.old]
    differs = lengths != np.diff(new_indptr)[matching.new]
    lengths[differs] = 0
    pair = np.repeat(np.arange(len(lengths)), lengths)
    old_entries, new_entries = runs(old_indptr[matching.old], lengths), runs(new_indptr[matching.new], lengths)
    differs[pair[comparison.tolerance.exceeded(old_values[old_entries], new_values[new_entries])]] = True
    return np.flatnonzero(differs)


def _content(fields: dict[str, ItemValues]) -> Hashes:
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

"""The parts that are lists of items: cones, sets and the like.

Items are paired, and then compared by the `_fields_to_compare` of their part. Three parts also hold sparse matrices,
whose changes are reported entry by entry.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from .._arrays.sparse import entry_owners
from .._items.objectives import SCALAR_FIELDS
from .._items.part import Part, ValuesPerItem
from .._problem.parts import PARTS
from .._support.text import DisplayLimit
from .arrays import SparseEntries, concatenated_ranges, entry_changes, lower_coordinates, vector_changes
from .comparison import Comparison, NameLookup
from .hashing import Hashes, combine_hashes
from .matching import Matching, Positions, match_by_key
from .report import ChangeDetails, ChangeGroup


def part_changes(comparison: Comparison) -> Iterator[ChangeGroup]:
    with_matrices = {"quadratic_constraints": _quadratic_rows, "objectives": _objectives, "blocks": _blocks}
    for attribute in sorted(PARTS):
        if not any(comparison.parts(attribute)):
            continue
        if attribute in with_matrices:
            yield from with_matrices[attribute](comparison)
        else:
            yield from _item_by_item(comparison, attribute)


def _item_by_item(comparison: Comparison, attribute: str) -> Iterator[ChangeGroup]:
    """Pairs items by name if the part has names, else by their row or column if they have one, else by position."""
    parts = comparison.parts(attribute)
    old, new = (part._fields_to_compare(partial(comparison.renumbered, side)) for side, part in enumerate(parts))
    matching: Matching
    name: NameLookup
    if parts[0]._is_named():
        matching = comparison.match_by_name(attribute, lambda: (_content_hashes(old), _content_hashes(new)))
        name = matching.name
        yield from comparison.membership_changes(attribute, matching)
    else:
        key_field = parts[0]._key_field()
        matching, name = _by_key_field(comparison, parts, *key_field) if key_field else _by_position(parts)
        yield from comparison.added_and_removed(attribute, matching, name)

    def changes(key: str) -> ChangeGroup:
        changed = _differing(comparison, matching, old[key], new[key])

        def details(k: int, limit: DisplayLimit) -> ChangeDetails:
            i, j = int(matching.old[changed[k]]), int(matching.new[changed[k]])
            return (name(0, i),), comparison.line(0, attribute, i, limit), comparison.line(1, attribute, j, limit)

        return ChangeGroup(f"{attribute}.{key}", "changed", len(changed), details)

    yield from map(changes, old)


def _by_key_field(
    comparison: Comparison, parts: list[Part[Any]], field: str, holds: str
) -> tuple[Matching, NameLookup]:
    keys = [part._record.integers(field) for part in parts]
    matching = match_by_key(keys[0], comparison.renumbered(1, holds, keys[1]))
    return matching, lambda side, k: comparison.matching_of(holds).name(side, int(keys[side][k]))


def _by_position(parts: list[Part[Any]]) -> tuple[Matching, NameLookup]:
    return match_by_key(np.arange(len(parts[0])), np.arange(len(parts[1]))), lambda _, k: f"{parts[0]._NOUN} {k}"


def _quadratic_rows(comparison: Comparison) -> Iterator[ChangeGroup]:
    rows, columns = comparison.rows, comparison.columns

    def entries_of(side: int) -> SparseEntries:
        terms = comparison.problems[side].quadratic_constraints
        row = np.repeat(rows.common_index[side][terms.rows], np.diff(terms.indptr))
        return SparseEntries([row, *lower_coordinates(columns.common_index[side], terms.i, terms.j)], terms.data)

    def place(row: int, j: int, i: int) -> tuple[str, ...]:
        return rows.name(0, row), columns.name(0, j), columns.name(0, i)

    return entry_changes("quadratic_constraints", [(entries_of(0), entries_of(1))], comparison.tolerance, place)


def _objectives(comparison: Comparison) -> Iterator[ChangeGroup]:
    matching, columns = comparison.match_by_name("objectives"), comparison.columns
    old, new = states = [part._record.state() for part in comparison.parts("objectives")]

    def entries_of(side: int) -> SparseEntries:
        state = states[side]
        objective = np.repeat(matching.common_index[side], np.diff(state["indptr"]))
        return SparseEntries([objective, columns.common_index[side][state["indices"]]], state["data"])

    def place(k: int, j: int) -> tuple[str, ...]:
        return matching.name(0, k), columns.name(0, j)

    yield from comparison.membership_changes("objectives", matching)
    for key in SCALAR_FIELDS:
        yield vector_changes(f"objectives.{key}", matching, old[key], new[key], comparison.tolerance)
    yield from entry_changes("objectives.c", [(entries_of(0), entries_of(1))], comparison.tolerance, place)


def _blocks(comparison: Comparison) -> Iterator[ChangeGroup]:
    columns = comparison.columns
    matching, name = _by_position(comparison.parts("blocks"))

    def entries_of(side: int) -> SparseEntries:
        blocks, column = comparison.problems[side].blocks, columns.common_index[side]
        # Matrix 0 is the constant, and matrix j + 1 belongs to column j.
        matrix = np.concatenate([[0], np.where(column < 0, -1, column + 1)])[entry_owners(blocks.indptr)]
        return SparseEntries([matrix, matching.common_index[side][blocks.block], blocks.row, blocks.col], blocks.data)

    def place(matrix: int, block: int, row: int, col: int) -> tuple[str, ...]:
        return columns.name(0, matrix - 1) if matrix else "constant", name(0, block), f"({row}, {col})"

    yield from _item_by_item(comparison, "blocks")
    yield from entry_changes("blocks.data", [(entries_of(0), entries_of(1))], comparison.tolerance, place)


def _differing(comparison: Comparison, matching: Matching, old: ValuesPerItem, new: ValuesPerItem) -> Positions:
    """The pairs of items whose values differ."""
    (old_values, old_indptr), (new_values, new_indptr) = old, new
    if old_indptr is None or new_indptr is None:
        return comparison.tolerance.mismatches(*matching.paired(old_values, new_values))
    lengths = np.diff(old_indptr)[matching.old]
    differs = lengths != np.diff(new_indptr)[matching.new]
    lengths[differs] = 0
    pair = np.repeat(np.arange(len(lengths)), lengths)
    old_entries = concatenated_ranges(old_indptr[matching.old], lengths)
    new_entries = concatenated_ranges(new_indptr[matching.new], lengths)
    differs[pair[comparison.tolerance.mismatches(old_values[old_entries], new_values[new_entries])]] = True
    return np.flatnonzero(differs)


def _content_hashes(fields: dict[str, ValuesPerItem]) -> Hashes:
    """A hash of each item."""
    content = np.zeros(1, np.uint64)
    for values, indptr in fields.values():
        if indptr is not None:
            owner = entry_owners(indptr)
            each = combine_hashes(np.arange(1, len(owner) + 1) - indptr[owner], values)
            values = np.zeros(len(indptr) - 1, np.uint64)
            np.add.at(values, owner, each)
        content = combine_hashes(np.broadcast_to(content, values.shape), values)
    return content

"""How far each block of `x₁A₁ + … + xₙAₙ − A₀` is from semidefinite."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats
from .._errors import UnsupportedError
from .._items.blocks import Blocks
from . import grouped

_MAX_BLOCK_SIZE = 10_000
"""Eigenvalues need a block as a dense matrix, which at this size takes 800 MB."""
_BATCH = 1 << 22
"""How many numbers the blocks that are decomposed together may hold."""


def block_amounts(blocks: Blocks, x: Floats) -> Floats:
    too_large = ~blocks.diagonal & (blocks.sizes > _MAX_BLOCK_SIZE)
    if too_large.any():
        k = int(too_large.argmax())
        raise UnsupportedError(
            f"violations() cannot find the eigenvalues of block {k}: it has {blocks.sizes[k]:,} rows, "
            f"and the limit is {_MAX_BLOCK_SIZE:,}"
        )
    terms = blocks.data * np.repeat(np.concatenate([[-1.0], x]), np.diff(blocks.indptr))
    spectra = [_diagonals(blocks, terms), *_eigenvalues(blocks, terms)]
    owner, values = (np.concatenate(arrays) for arrays in zip(*spectra, strict=True))
    amounts = grouped.largest(owner, -values, len(blocks))
    return np.where(blocks.rank_one, np.maximum(amounts, grouped.second_largest(owner, values, len(blocks))), amounts)


def _diagonals(blocks: Blocks, terms: Floats) -> tuple[NDArray[Any], Floats]:
    """The eigenvalues of the diagonal blocks, which are their nonempty places, as `(block, value)` arrays."""
    own = blocks.diagonal[blocks.block]
    places, place = np.unique(blocks.block[own].astype(np.int64) << 32 | blocks.row[own], return_inverse=True)
    return places >> 32, grouped.total(place, terms[own], len(places))


def _eigenvalues(blocks: Blocks, terms: Floats) -> Iterator[tuple[NDArray[Any], Floats]]:
    """The eigenvalues of the full blocks, as `(block, value)` arrays for each batch of blocks of one size."""
    sizes = np.where(blocks.diagonal, 0, blocks.sizes)
    by_size = np.argsort(sizes, kind="stable")
    sizes = sizes[by_size]
    slot = np.argsort(by_size)[blocks.block]
    order = np.argsort(slot, kind="stable")
    starts = np.searchsorted(slot[order], np.arange(len(blocks) + 1))
    for size, first, stop in _batches(sizes):
        own = order[starts[first] : starts[stop]]
        places = ((slot[own] - first) * size + blocks.col[own]) * size + blocks.row[own]
        lower = grouped.total(places, terms[own], (stop - first) * size * size).reshape(-1, size, size)
        broken = ~np.isfinite(lower).all(axis=(1, 2))
        lower[broken] = 0
        values: NDArray[Any] = np.linalg.eigvalsh(lower)
        values[broken] = np.nan
        yield np.repeat(by_size[first:stop], size), values.ravel()


def _batches(sizes: NDArray[Any]) -> Iterator[tuple[int, int, int]]:
    """Splits the sorted `sizes` into batches `(size, start, stop)` of one size each. Size 0 is skipped."""
    for size in np.unique(sizes[sizes > 0]).tolist():
        start, stop = np.searchsorted(sizes, [size, size + 1]).tolist()
        step = max(_BATCH // size**2, 1)
        for first in range(start, stop, step):
            yield size, first, min(first + step, stop)

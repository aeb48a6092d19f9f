"""`Problem.plot`: where the nonzeros are.

Entries are counted into a grid of cells, so the cost of drawing does not grow with the matrix and
a lone entry stays visible.
"""

import io
import os
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._core import Blocks, CscMatrix, Problem
from ._display import counted
from ._extras import needed_for
from ._files import Path
from ._text import printable

with needed_for("plot()"):
    from matplotlib import colormaps
    from matplotlib.axes import Axes
    from matplotlib.colors import ListedColormap, LogNorm
    from matplotlib.figure import Figure
    from matplotlib.ticker import EngFormatter, MaxNLocator, NullFormatter

CELLS = 400
"""Along each side. Fewer than the panel has pixels, so that no cell is lost in the picture."""
BATCH = 1 << 20

Positions = Iterable[tuple[NDArray[Any], NDArray[Any]]]


class Panel(NamedTuple):
    title: str
    shape: tuple[int, int]
    positions: Positions
    symmetric: bool


class Picture(Figure):
    """A figure that a notebook shows without pyplot."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


def plot(problem: Problem, path: Path | None = None) -> Figure:
    panels = list(_panels(problem))
    figure = Picture(figsize=(6.2 * len(panels), 5.6), dpi=130, layout="constrained")
    figure.suptitle(
        f"{printable(problem.name)[:60]} ({problem.kind})" if problem.name else problem.kind, parse_math=False
    )
    for k, panel in enumerate(panels):
        _draw(figure, figure.add_subplot(1, len(panels), k + 1), panel)
    if path is not None:
        figure.savefig(os.fsdecode(path))
    return figure


def _panels(problem: Problem) -> Iterator[Panel]:
    a, q, rows, blocks, n = problem.A, problem.Q, problem.quadratic_constraints, problem.blocks, len(problem.c)
    if a.nnz or not (q or len(rows) or len(blocks)):
        yield Panel(f"A: {a.shape[0]:,} × {n:,}, {counted(a.nnz, 'nonzero')}", a.shape, _by_columns(a), False)
    if q is not None:
        yield Panel(f"Q: {q.tril.nnz:,} in the lower triangle", q.shape, _by_columns(q.tril), True)
    if len(rows):
        yield Panel(f"{counted(len(rows), 'quadratic row')}, overlaid", (n, n), [(rows.i, rows.j)], True)
    if len(blocks):
        size = int(blocks.sizes.sum(dtype=np.int64))
        yield Panel(
            f"{counted(len(blocks), 'block')}, {n + 1:,} matrices overlaid", (size, size), _in_blocks(blocks), True
        )


def _by_columns(matrix: CscMatrix) -> Positions:
    for start in range(0, matrix.nnz, BATCH):
        lengths = np.diff(matrix.indptr.clip(start, min(start + BATCH, matrix.nnz)))
        yield matrix.indices[start : start + BATCH], np.repeat(np.arange(len(lengths)), lengths)


def _in_blocks(blocks: Blocks) -> Positions:
    corners = np.cumsum(blocks.sizes, dtype=np.int64) - blocks.sizes
    for start in range(0, len(blocks.data), BATCH):
        part = slice(start, start + BATCH)
        yield corners[blocks.block[part]] + blocks.col[part], corners[blocks.block[part]] + blocks.row[part]


def density(panel: Panel) -> NDArray[np.int64]:
    """The number of entries in each cell."""
    height, width = (min(max(side, 1), CELLS) for side in panel.shape)
    counts = np.zeros(height * width, np.int64)
    for row, col in panel.positions:
        down, across = row.astype(np.int64) * height // panel.shape[0], col.astype(np.int64) * width // panel.shape[1]
        counts += np.bincount(down * width + across, minlength=len(counts))
        if panel.symmetric:
            counts += np.bincount((across * width + down)[row != col], minlength=len(counts))
    return counts.reshape(height, width)


def _draw(figure: Figure, axes: Axes, panel: Panel) -> None:
    counts, (m, n) = density(panel), (max(side, 1) for side in panel.shape)
    # Even one entry in a cell gets a colour that stands out from white.
    shades = ListedColormap(colormaps["Blues"](np.linspace(0.4 if counts.max() > 1 else 0.9, 1, 64)))
    image = axes.imshow(
        np.ma.masked_equal(counts, 0),
        cmap=shades,
        norm=LogNorm(1, max(counts.max(), 2)),
        interpolation="nearest",
        extent=(-0.5, n - 0.5, m - 0.5, -0.5),
        aspect="equal" if max(m, n) <= 3 * min(m, n) else "auto",
    )
    axes.set(title=panel.title, xlabel="column", ylabel="row")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
        axis.set_major_formatter(EngFormatter(sep=""))
    axes.spines[:].set_position(("outward", 3))
    if counts.max() > 1:
        bar = figure.colorbar(image, ax=axes, shrink=0.7, label="nonzeros in a cell", format=EngFormatter(sep=""))
        if counts.max() < 10:
            bar.set_ticks(range(1, counts.max() + 1))
        bar.ax.yaxis.set_minor_formatter(NullFormatter())

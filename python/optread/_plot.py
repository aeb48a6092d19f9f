"""`Problem.plot`: where the nonzeros are.

Entries are counted into a grid of cells, so the cost of drawing does not grow with the matrix and
a lone entry stays visible.
"""

import io
import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays.matrices import CscMatrix
from ._items import Blocks
from ._problem import Problem
from ._saving import save
from ._support.extras import needed_for
from ._support.files import Path
from ._support.text import counted, printable

with needed_for("plot()"):
    from matplotlib import colormaps
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis, XAxis
    from matplotlib.colors import ListedColormap, LogNorm
    from matplotlib.figure import Figure
    from matplotlib.image import AxesImage
    from matplotlib.patches import Rectangle
    from matplotlib.ticker import EngFormatter, LogLocator, MaxNLocator

CELLS = 400
"""Along each side. Fewer than the panel has pixels, so that no cell is lost in the picture."""
SPARSE = 20_000
"""With fewer entries than this, cells are twice as wide, or a lone entry would be a faint dot."""
FEW = 30
"""Up to so many rows, columns or blocks are marked one by one."""
BATCH = 1 << 20

Positions = Iterable[tuple[NDArray[Any], NDArray[Any]]]


class Panel(NamedTuple):
    title: str
    shape: tuple[int, int]
    entries: int
    positions: Positions
    symmetric: bool
    names: tuple[Sequence[str], Sequence[str]] = ((), ())
    block_sizes: Sequence[int] = ()


def encoded(figure: Figure, format: str) -> bytes:
    image = io.BytesIO()
    with warnings.catch_warnings():
        # A box stands in for a letter of a name that the font lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(image, format=format)
    return image.getvalue()


def plot(problem: Problem, path: Path | None = None) -> Figure:
    panels = list(_panels(problem))
    figure = Figure(figsize=(6.2 * len(panels), 5.6), dpi=130, layout="constrained")
    # With this a notebook shows the figure without pyplot.
    vars(figure)["_repr_png_"] = partial(encoded, figure, "png")
    figure.suptitle(
        f"{printable(problem.name)[:60]} ({problem.kind})" if problem.name else problem.kind, parse_math=False
    )
    for k, panel in enumerate(panels):
        _draw(figure, figure.add_subplot(1, len(panels), k + 1), panel)
    if path is not None:
        name = os.fsdecode(path)
        save(name, encoded(figure, PurePath(name).suffix[1:].lower() or "png"))
    return figure


def _panels(problem: Problem) -> Iterator[Panel]:
    a, q, rows, blocks, n = problem.A, problem.Q, problem.quadratic_constraints, problem.blocks, len(problem.c)
    columns = (problem.col_names, problem.col_names)
    if a.nnz or not (q or len(rows) or len(blocks)):
        title = f"A: {a.shape[0]:,} × {n:,}, {counted(a.nnz, 'nonzero')}"
        yield Panel(title, a.shape, a.nnz, _by_columns(a), False, (problem.row_names, problem.col_names))
    if q is not None:
        title = f"Q: {q.tril.nnz:,} in the lower triangle"
        yield Panel(title, q.shape, q.tril.nnz, _by_columns(q.tril), True, columns)
    if len(rows):
        title = f"{counted(len(rows), 'quadratic row')}, overlaid"
        yield Panel(title, (n, n), len(rows.i), [(rows.i, rows.j)], True, columns)
    if len(blocks):
        title = f"{counted(len(blocks), 'block')}, {n + 1:,} matrices overlaid"
        size = int(blocks.sizes.sum(dtype=np.int64))
        outlined = blocks.sizes.tolist() if 1 < len(blocks) <= FEW else ()
        yield Panel(title, (size, size), len(blocks.data), _in_blocks(blocks), True, block_sizes=outlined)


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
    height, width = (min(max(side, 1), CELLS // 2 if panel.entries < SPARSE else CELLS) for side in panel.shape)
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
    shades = ListedColormap(colormaps["Blues"](np.linspace(0.55 if counts.max() > 1 else 0.9, 1, 64)))
    image = axes.imshow(
        np.ma.masked_equal(counts, 0),
        cmap=shades,
        norm=LogNorm(1, max(counts.max(), 2)),
        interpolation="nearest",
        extent=(-0.5, n - 0.5, m - 0.5, -0.5),
        aspect="equal" if max(m, n) <= 3 * min(m, n) else "auto",
    )
    axes.set_title(panel.title, pad=10)
    axes.set(xlabel="column", ylabel="row", anchor="N")
    for spine in axes.spines.values():
        spine.set(position=("outward", 3), color="0.75")
    _mark(axes.yaxis, m, panel.names[0])
    _mark(axes.xaxis, n, panel.names[1])
    for end, size in zip(accumulate(panel.block_sizes), panel.block_sizes, strict=True):
        corner = end - size - 0.5
        axes.add_patch(Rectangle((corner, corner), size, size, fill=False, color="darkorange", clip_on=False, zorder=3))
    if counts.max() > 1:
        _legend(figure, axes, image, counts.max())


def _mark(axis: Axis, count: int, names: Sequence[str]) -> None:
    axis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    axis.set_major_formatter(EngFormatter(sep="") if count >= 10_000 else "{x:.0f}")
    if count > FEW:
        return
    # White lines part the cells, which would otherwise merge into one shape.
    axis.set_ticks(np.arange(count - 1) + 0.5, minor=True)
    axis.set_tick_params(which="minor", length=0)
    axis.grid(which="minor", color="white", linewidth=1.5)
    if len(names):
        labels = [label if len(label) <= 16 else f"{label[:7]}…{label[-8:]}" for label in map(printable, names)]
        upright = isinstance(axis, XAxis) and count * max(map(len, labels)) > 40
        axis.set_ticks(range(count), labels, rotation=90 * upright, parse_math=False)


def _legend(figure: Figure, axes: Axes, image: AxesImage, most: int) -> None:
    ticks = LogLocator(subs=range(1, 10) if most < 10 else (1, 2, 5) if most < 1000 else (1,))
    bar = axes.inset_axes((1.05, 0, 0.035, 1))
    figure.colorbar(image, cax=bar, label="nonzeros in a cell", ticks=ticks, format=EngFormatter(sep=""))
    bar.minorticks_off()

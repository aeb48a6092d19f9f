"""`Problem.plot`: where the nonzeros are, and how large.

Entries are gathered into a grid of cells, so the cost of drawing does not grow with the matrix and
a lone entry stays visible.
"""

import io
import os
import textwrap
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays import Codes, CooEntries, Floats
from ._arrays.matrices import CscMatrix
from ._inspect.display import rounded_text
from ._items.blocks import Blocks
from ._problem.data import ProblemData
from ._saving import save
from ._support.extras import optional_import
from ._support.files import Path
from ._support.text import counted, printable

with optional_import("plot()"):
    from matplotlib import colormaps
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis, XAxis
    from matplotlib.colorbar import Colorbar
    from matplotlib.colors import ListedColormap, LogNorm, to_rgba
    from matplotlib.figure import Figure
    from matplotlib.image import AxesImage
    from matplotlib.patches import Rectangle
    from matplotlib.ticker import EngFormatter, LogLocator, MaxNLocator
    from matplotlib.transforms import ScaledTranslation

MAX_CELLS = 400
"""Along each side. Fewer than the panel has pixels, so that no cell is lost in the picture."""
FEW_ENTRIES = 20_000
"""With fewer entries than this, cells are twice as wide, or a lone entry would be a faint dot."""
MAX_MARKED = 30
"""Up to so many rows, columns or blocks are marked one by one."""
BATCH = 1 << 20
INTEGER_COLOR = "crimson"


class Panel(NamedTuple):
    title: str
    shape: tuple[int, int]
    entries: int
    batches: Iterable[CooEntries]
    symmetric: bool
    names: tuple[Sequence[str], Sequence[str]] = ((), ())
    block_sizes: Sequence[int] = ()
    integrality: Codes | None = None


class CellStatistics(NamedTuple):
    """The entries in each cell: their number, and their least and greatest magnitude."""

    counts: NDArray[np.int64]
    smallest: Floats
    largest: Floats


def encoded(figure: Figure, format: str) -> bytes:
    image = io.BytesIO()
    with warnings.catch_warnings():
        # A box stands in for a letter of a name that the font lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(image, format=format)
    return image.getvalue()


def plot(problem: ProblemData, path: Path | None, title: str | None, color: str) -> Figure:
    if color not in ("magnitude", "count"):
        raise ValueError(f"color must be 'magnitude' or 'count', not {color!r}")
    panels = list(_panels(problem))
    figure = Figure(figsize=(6.6 * len(panels), 5.8), dpi=130, layout="constrained")
    # With this a notebook shows the figure without pyplot.
    vars(figure)["_repr_png_"] = partial(encoded, figure, "png")
    name = _shortened((problem.name or problem._file_name()) if title is None else title, 100)
    heading = f"{name} ({problem.kind})" if name else problem.kind
    figure.suptitle(textwrap.fill(heading, 36 * len(panels)), parse_math=False)
    for k, panel in enumerate(panels):
        _draw(figure, figure.add_subplot(1, len(panels), k + 1), panel, color)
    _fit_layout(figure)
    if path is not None:
        name = os.fsdecode(path)
        save(name, encoded(figure, PurePath(name).suffix[1:].lower() or "png"))
    return figure


def _shortened(name: str, length: int) -> str:
    text = printable(name)
    return text if len(text) <= length else f"{text[: length // 2 - 1]}…{text[-length // 2 :]}"


def _fit_layout(figure: Figure) -> None:
    """With square cells, one pass of the layout misjudges the room that labels need. Each pass comes closer."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        for _ in range(4):
            figure.draw_without_rendering()
            drawn = figure.get_tightbbox()
            if all(figure.bbox_inches.contains(x, y) for x, y in drawn.corners()):
                return


def _panels(problem: ProblemData) -> Iterator[Panel]:
    a, q, rows, blocks, n = problem.A, problem.Q, problem.quadratic_constraints, problem.blocks, len(problem.c)
    columns = (problem.col_names, problem.col_names)
    kinds = problem.integrality
    if a.nnz or not (q or len(rows) or len(blocks)):
        title = f"A: {a.shape[0]:,} × {n:,}, {counted(a.nnz, 'nonzero')}"
        yield Panel(title, a.shape, a.nnz, _by_columns(a), False, (problem.row_names, problem.col_names), (), kinds)
    if q is not None:
        title = f"Q: {q.tril.nnz:,} in the lower triangle"
        yield Panel(title, q.shape, q.tril.nnz, _by_columns(q.tril), True, columns, (), kinds)
    if len(rows):
        title = f"{counted(len(rows), 'quadratic row')}, overlaid"
        yield Panel(title, (n, n), len(rows.i), [(rows.i, rows.j, rows.data)], True, columns, (), kinds)
    if len(blocks):
        title = f"{counted(len(blocks), 'block')}, {n + 1:,} matrices overlaid"
        size = int(blocks.sizes.sum(dtype=np.int64))
        outlined = blocks.sizes.tolist() if 1 < len(blocks) <= MAX_MARKED else ()
        yield Panel(title, (size, size), len(blocks.data), _in_blocks(blocks), True, block_sizes=outlined)


def _by_columns(matrix: CscMatrix) -> Iterator[CooEntries]:
    for start in range(0, matrix.nnz, BATCH):
        lengths = np.diff(matrix.indptr.clip(start, min(start + BATCH, matrix.nnz)))
        part = slice(start, start + BATCH)
        yield matrix.indices[part], np.repeat(np.arange(len(lengths)), lengths), matrix.data[part]


def _in_blocks(blocks: Blocks) -> Iterator[CooEntries]:
    corners = blocks._corners()
    for start in range(0, len(blocks.data), BATCH):
        part = slice(start, start + BATCH)
        corner = corners[blocks.block[part]]
        yield corner + blocks.col[part], corner + blocks.row[part], blocks.data[part]


def _bin_entries(panel: Panel) -> CellStatistics:
    height, width = (
        min(max(side, 1), MAX_CELLS // 2 if panel.entries < FEW_ENTRIES else MAX_CELLS) for side in panel.shape
    )
    size = height * width
    cells = CellStatistics(np.zeros(size, np.int64), np.full(size, np.inf), np.zeros(size))
    for row, col, data in panel.batches:
        down, across = row.astype(np.int64) * height // panel.shape[0], col.astype(np.int64) * width // panel.shape[1]
        _add(cells, down * width + across, np.abs(data))
        if panel.symmetric:
            _add(cells, (across * width + down)[row != col], np.abs(data[row != col]))
    return CellStatistics(*(array.reshape(height, width) for array in cells))  # type: ignore[arg-type]


def _add(cells: CellStatistics, places: NDArray[Any], magnitudes: Floats) -> None:
    np.add(cells.counts, np.bincount(places, minlength=len(cells.counts)), out=cells.counts)
    np.minimum.at(cells.smallest, places, magnitudes)
    np.maximum.at(cells.largest, places, magnitudes)


def _draw(figure: Figure, axes: Axes, panel: Panel, color: str) -> None:
    cells, (m, n) = _bin_entries(panel), (max(side, 1) for side in panel.shape)
    show = partial(
        axes.imshow,
        interpolation="nearest",
        extent=(-0.5, n - 0.5, m - 0.5, -0.5),
        aspect="equal" if max(m, n) <= 3 * min(m, n) else "auto",
    )
    # Where all magnitudes are equal, the counts say more.
    if color == "magnitude" and cells.smallest.min() < cells.largest.max():
        _show_magnitudes(figure, axes, show, cells)
    else:
        _show_counts(figure, axes, show, cells.counts)
    axes.set_title(panel.title, pad=10)
    axes.set(xlabel="column", ylabel="row", anchor="N")
    for spine in axes.spines.values():
        spine.set(position=("outward", 3), color="0.75")
    _set_ticks(axes.yaxis, m, panel.names[0])
    _set_ticks(axes.xaxis, n, panel.names[1])
    for end, size in zip(accumulate(panel.block_sizes), panel.block_sizes, strict=True):
        corner = end - size - 0.5
        axes.add_patch(Rectangle((corner, corner), size, size, fill=False, color="darkorange", clip_on=False, zorder=3))
    if panel.integrality is not None and (panel.integrality % 2).any():
        _mark_integers(axes, panel.title, panel.integrality % 2 == 1, cells.counts.shape[1])


def _show_counts(figure: Figure, axes: Axes, show: Callable[..., AxesImage], counts: NDArray[np.int64]) -> None:
    most = counts.max()
    # Even one entry in a cell gets a colour that stands out from white.
    shades = ListedColormap(colormaps["Blues"](np.linspace(0.55 if most > 1 else 0.9, 1, 64)))
    image = show(np.ma.masked_equal(counts, 0), cmap=shades, norm=LogNorm(1, max(most, 2)))
    if most > 1:
        ticks = LogLocator(subs=range(1, 10) if most < 10 else (1, 2, 5) if most < 1000 else (1,))
        _legend(figure, axes, image, label="nonzeros in a cell", ticks=ticks, format=EngFormatter(sep=""))


def _show_magnitudes(figure: Figure, axes: Axes, show: Callable[..., AxesImage], cells: CellStatistics) -> None:
    """By their logarithms, since a logarithmic scale overflows near the ends of the doubles."""
    with np.errstate(divide="ignore"):
        low, high = np.log10(cells.smallest), np.log10(cells.largest)
    # Tiny entries trouble a solver as much as huge ones.
    farthest = np.ma.masked_where(cells.counts == 0, np.where(np.abs(low) > np.abs(high), low, high))
    # The yellow end would be faint on white.
    shades = ListedColormap(colormaps["viridis"](np.linspace(0, 0.78, 128)))
    least, most = float(low.min()), float(high.max())
    image = show(farthest, cmap=shades, vmin=least, vmax=most)
    powers = MaxNLocator(6, integer=True).tick_values(least, most)
    margin = (most - least) / 12
    inner = [power for power in powers if power == round(power) and least + margin < power < most - margin]
    labels = [
        rounded_text(value) for value in (cells.smallest.min(), *(10.0**power for power in inner), cells.largest.max())
    ]
    label = "magnitude" if cells.counts.max() == 1 else "magnitude farthest from 1 in a cell"
    _legend(figure, axes, image, label=label).set_ticks([least, *inner, most], labels=labels)


def _mark_integers(axes: Axes, title: str, is_integer: NDArray[np.bool_], width: int) -> None:
    """A strip above the matrix, darker where more of a cell's columns are integer."""
    cell = np.arange(len(is_integer)) * width // len(is_integer)
    share = np.bincount(cell, is_integer) / np.bincount(cell)
    strip = axes.inset_axes((0, 1, 1, 0.025), transform=axes.transAxes + _above(axes, 6))
    shades = ListedColormap([to_rgba(INTEGER_COLOR, alpha) for alpha in np.linspace(0.35, 1, 16)])
    strip.imshow(np.ma.masked_equal([share], 0), cmap=shades, vmin=0, vmax=1, aspect="auto", interpolation="nearest")
    strip.set_axis_off()
    count = counted(int(is_integer.sum()), "integer column")
    strip.annotate(
        count, (0.5, 1), (0, 5), xycoords="axes fraction", textcoords="offset points", ha="center", color=INTEGER_COLOR
    )
    axes.set_title(title, pad=36, y=1)


def _above(axes: Axes, points: float) -> ScaledTranslation:
    return ScaledTranslation(0, points / 72, axes.figure.dpi_scale_trans)


def _set_ticks(axis: Axis, count: int, names: Sequence[str]) -> None:
    axis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    axis.set_major_formatter(EngFormatter(sep="") if count >= 10_000 else "{x:.0f}")
    if count > MAX_MARKED:
        return
    # White lines part the cells, which would otherwise merge into one shape.
    axis.set_ticks(np.arange(count - 1) + 0.5, minor=True)
    axis.set_tick_params(which="minor", length=0)
    axis.grid(which="minor", color="white", linewidth=1.5)
    if len(names):
        labels = [_shortened(name, 16) for name in names]
        upright = isinstance(axis, XAxis) and count * max(map(len, labels)) > 40
        axis.set_ticks(range(count), labels, rotation=90 * upright, parse_math=False)


def _legend(figure: Figure, axes: Axes, image: AxesImage, **options: Any) -> Colorbar:
    bar = axes.inset_axes((1.05, 0, 0.035, 1))
    legend = figure.colorbar(image, cax=bar, **options)
    bar.minorticks_off()
    return legend

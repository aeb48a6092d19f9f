"""What `Problem.plot` draws."""

import numpy as np
import optread
from samples import LARGE


def panels(problem):
    return {axes.get_title(): axes.images[0].get_array().filled(0) for axes in problem.plot().axes if axes.images}


def test_a_small_matrix_has_a_cell_for_each_entry(plan):
    assert panels(plan)["A: 3 × 3, 6 nonzeros"].tolist() == [[1, 1, 0], [1, 1, 1], [1, 0, 0]]


def test_a_small_matrix_shows_its_names(plan):
    figure = plan.replace(row_names=["$\\nope$", "a\x1b", "a_name_that_is_too_long"]).plot()
    assert [label.get_text() for label in figure.axes[0].get_yticklabels()] == [
        "$\\nope$",
        "a\\x1b",
        "a_name_…too_long",
    ]
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_blocks_are_outlined(eigenvalue):
    assert [patch.get_bbox().bounds for patch in eigenvalue.plot().axes[0].patches] == [
        (-0.5, -0.5, 2, 2),
        (1.5, 1.5, 1, 1),
    ]


def test_symmetric_parts_show_both_triangles(everything, eigenvalue):
    _, q, rows = panels(everything).values()
    assert np.argwhere(q).tolist() == [[0, 0], [0, 1], [1, 0]]
    assert np.argwhere(rows).tolist() == [[1, 1], [1, 3], [3, 1]]
    assert panels(eigenvalue)["2 blocks, 2 matrices overlaid"].tolist() == [[2, 1, 0], [1, 2, 0], [0, 0, 2]]


def test_a_large_matrix_loses_no_entry(large, monkeypatch):
    monkeypatch.setattr("optread._plot.BATCH", 99_999)
    [cells] = panels(optread.read(large)).values()
    assert (cells.shape, cells.sum()) == ((400, 400), 2 * LARGE)


def test_an_empty_problem_with_an_odd_name(recwarn):
    assert optread.Problem(c=[], name="$\\nope$ 計画").plot()._repr_png_().startswith(b"\x89PNG")
    assert not recwarn

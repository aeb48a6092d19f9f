"""What `Problem.plot` draws."""

import pickle

import numpy as np
import optread
import pytest
from samples import EIGENVALUE, LARGE, PLAN


def panels(problem):
    return {
        axes.get_title(): axes.images[0].get_array().filled(0)
        for axes in problem.plot(color="count").axes
        if axes.images
    }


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


def test_a_cell_shows_the_magnitude_farthest_from_one():
    a = np.zeros((1, 400))
    a[0, :4] = [1e-6, 100, -1000, 0.1]
    axes = optread.Problem(A=a).plot().axes[0]
    assert axes.images[0].get_array()[0, :3].tolist() == [-6, 3, None]
    labels = [label.get_text() for label in axes.child_axes[0].get_yticklabels()]
    assert (labels[0], labels[-1]) == ("1e-06", "1,000")


def test_a_strip_marks_the_integer_columns(plan):
    strip = plan.replace(integrality=[3, 2, 1]).plot().axes[0].child_axes[-1]
    assert (strip.images[0].get_array().tolist(), strip.texts[0].get_text()) == ([[1, None, 1]], "2 integer columns")
    assert not any(child.texts for child in plan.replace(integrality=0).plot().axes[0].child_axes)


@pytest.mark.parametrize(("shape", "extreme"), [((3, 3), 1e300), ((30, 12), 2), ((2, 30), 1e300), ((90, 200), 1e9)])
def test_no_label_is_clipped(shape, extreme, recwarn):
    a = np.ones(shape)
    a[0, :2] = 1.234 / extreme, extreme
    rows, columns = ([f"{'W' * 30}{k}" for k in range(count)] for count in shape)
    figure = optread.Problem(name="W" * 200, A=a, integrality=1, row_names=rows, col_names=columns).plot()
    figure._repr_png_()
    assert all(figure.bbox_inches.contains(x, y) for x, y in figure.get_tightbbox().corners())
    assert not recwarn


def test_an_unknown_color_is_refused(plan):
    with pytest.raises(ValueError, match="color must be 'magnitude' or 'count'"):
        plan.plot(color="red")


def test_the_title_is_the_name_or_else_that_of_the_file():
    def heading(problem, **options):
        return problem.plot(**options).texts[0].get_text()

    nameless = optread.read(EIGENVALUE)
    assert heading(nameless) == heading(pickle.loads(pickle.dumps(nameless))) == "eigenvalue.dat-s (SDP)"
    assert heading(nameless, title="") == heading(optread.read(EIGENVALUE.read_bytes())) == "SDP"
    assert heading(optread.read(PLAN)) == "plan (MILP)"

"""Still plots draw what they are given, and printed numbers are the same everywhere."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

import pgdlib as pgd
from pgdbook import plots


@pytest.fixture(autouse=True)
def no_screen():
    plt.switch_backend("agg")
    yield
    plt.close("all")


def test_plane_shades_the_set():
    shaded = plots.plane(constraint=pgd.ParabolaAndLine()).patches[0].get_path()
    inside, outside = [(0, 0.1), (0.9, 1), (-1.9, 3.8)], [(1, 0.9), (0, 2.1), (-1.5, 2)]
    assert shaded.contains_points(inside).all()
    assert not shaded.contains_points(outside).any()


def test_labels_of_equal_curves_do_not_collide_and_follow_the_limits():
    gaps = 0.1 ** np.arange(11)
    ax = plots.curves({"one": gaps, "two": gaps}, bounds={"bound": np.append(gaps[:-1], 0)})
    ax.figure.canvas.draw()
    assert not ax.texts[0].get_window_extent().overlaps(ax.texts[1].get_window_extent())
    assert np.isnan(ax.lines[2].get_ydata()[-1])
    ax.set_ylim(0.5e-5, 1)
    assert ax.texts[0].xy[0] == pytest.approx(0.5, abs=0.01)


def test_round_off_does_not_change_what_is_printed(capsys):
    for noise in (-1e-15, 1e-15):
        plots.show(x=np.array([0.03125, 0, 2]) + noise)
    assert capsys.readouterr().out == "x = [0.0312, 0, 2]\n" * 2


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="one length"):
        plots.table({"a": [1], "b": [1, 2]})
    with pytest.raises(ValueError, match="scale"):
        plots.curves({"a": [1]}, scale="log")

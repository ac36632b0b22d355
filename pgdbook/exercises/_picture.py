"""The picture of a failure in the plane. This is the only part that needs matplotlib."""

import base64
import io

import numpy as np
from matplotlib.figure import Figure

from pgdbook import plots
from pgdbook.exercises._exercise import Sketch


def figure(sketch: Sketch) -> Figure:
    """Draw the set, the input and the answers."""
    points = np.array([sketch.origin, *sketch.marks.values()])
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    reach = 0.6 * np.ptp(points, axis=0).max() + 1.2
    fig = Figure(figsize=(5, 3.6), layout="constrained", facecolor=plots.PAPER)
    ax = fig.add_subplot(aspect="equal", xlabel="$x_1$", ylabel="$x_2$")
    if sketch.project is not None:
        # The projections of a circle that surrounds the view trace the outline of a convex set.
        angles = np.linspace(0, 2 * np.pi, 721)
        circle = centre + 3 * reach * np.column_stack([np.cos(angles), np.sin(angles)])
        outline = np.array([sketch.project(point) for point in circle])
        ax.fill(*outline.T, facecolor=plots.SET_FILL, edgecolor=plots.GREY, lw=2, label="the set")
    ax.plot(
        *sketch.origin, "s", color=plots.INK, markersize=9, fillstyle="none", label=sketch.label
    )
    for label, mark in sketch.marks.items():
        color, marker = (plots.RED, "X") if label == "yours" else (plots.BLUE, "o")
        ax.plot(*mark, marker, color=color, markersize=7, label=label)
        style = {"arrowstyle": "->"} if sketch.arrows else {"arrowstyle": "-", "linestyle": ":"}
        ax.annotate("", tuple(mark), tuple(sketch.origin), arrowprops={"color": color, **style})
    ax.set_xlim(centre[0] - reach, centre[0] + reach)
    ax.set_ylim(centre[1] - reach, centre[1] + reach)
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return fig


def png(sketch: Sketch) -> str:
    """Return the picture as a PNG file in base 64."""
    buffer = io.BytesIO()
    figure(sketch).savefig(buffer, format="png", dpi=100, bbox_inches="tight")
    return base64.b64encode(buffer.getvalue()).decode("ascii")

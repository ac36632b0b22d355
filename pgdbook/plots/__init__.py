"""Still plots in the book's one style, and rounded printing of the numbers beside them."""

from __future__ import annotations

import itertools
import os
import sys
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from pgdbook.plots._printing import show, table
from pgdlib._checks.extras import require
from pgdlib.problems import STANDARD_VIEW

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D
    from matplotlib.text import Annotation

__all__ = ["arrow", "curves", "path", "plane", "point", "show", "table", "use_style"]

# Hues after Okabe and Ito's palette for colour-blind readers, darkened to be legible as text.
BLUE, ORANGE, GREEN, PURPLE, RED = "#0072b2", "#c05000", "#007f5f", "#a8499a", "#c22f3d"
GREY, INK, SET_FILL, PAPER = "#6b7280", "#1f2933", "#dcecf7", "#ffffff"
_CYCLE = (BLUE, ORANGE, GREEN, PURPLE, RED)
_DASHES = ((0, (5, 2.5)), (0, (1, 1.8)), (0, (6, 2, 1, 2)))


def _pyplot() -> Any:
    """Import matplotlib when a plot needs it. ``show`` and ``table`` should not wait for that."""
    return require("matplotlib.pyplot", "plots")


def _halo() -> list[Any]:
    return [require("matplotlib.patheffects", "plots").withStroke(linewidth=3, foreground=PAPER)]


def __getattr__(name: str) -> Any:
    if name == "plt":
        return _pyplot()
    raise AttributeError(f"module 'pgdbook.plots' has no attribute {name!r}")


def use_style() -> None:
    """Make every later matplotlib figure look like the book's."""
    _pyplot().rcParams.update(
        {
            "figure.figsize": (6.4, 3.7),
            "figure.dpi": 100,
            "figure.constrained_layout.use": True,
            "figure.facecolor": PAPER,
            "font.size": 11,
            "mathtext.fontset": "cm",
            "text.color": INK,
            "axes.facecolor": PAPER,
            "axes.edgecolor": GREY,
            "axes.labelcolor": INK,
            "axes.labelsize": 12,
            "axes.titlesize": 11,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.prop_cycle": _pyplot().cycler(color=_CYCLE),
            "grid.color": GREY,
            "grid.alpha": 0.16,
            "xtick.color": GREY,
            "ytick.color": GREY,
            "xtick.labelsize": 10,
            "ytick.labelsize": 10,
            "lines.linewidth": 1.9,
            "patch.edgecolor": INK,
            "legend.frameon": False,
            "svg.hashsalt": "pgdlib",
        }
    )
    if "ipykernel" in sys.modules:
        from matplotlib_inline.backend_inline import set_matplotlib_formats

        # The website takes SVG, whose colours it can swap for the dark theme.
        set_matplotlib_formats("svg" if os.environ.get("PGD_STATIC") == "1" else "retina")
        if "inline" in (backend := _pyplot().get_backend()):
            # This backend draws each figure as the cell ends. pyplot's hook would draw it too.
            _pyplot().switch_backend(backend)
            _pyplot().uninstall_repl_displayhook()


def plane(
    objective: Any = None,
    constraint: Any = None,
    view: tuple[tuple[float, float], tuple[float, float]] = STANDARD_VIEW,
    ax: Axes | None = None,
) -> Axes:
    """Draw a 2-D objective's contours and shade a convex set, with equal axis scales.

    ``view`` is ``((left, right), (bottom, top))``. The set needs only ``project``.
    """
    if ax is None:
        ax = _pyplot().subplots(figsize=(5.2, 4.4))[1]
    (left, right), (bottom, top) = view
    if constraint is not None:
        # Projecting a ring around the view traces the visible part of the set's boundary.
        angles = np.linspace(0, 2 * np.pi, 900)
        ring = np.column_stack([np.cos(angles), np.sin(angles)])
        ring = np.mean(view, axis=1) + 0.75 * np.hypot(right - left, top - bottom) * ring
        outline = np.array([constraint.project(y) for y in ring])
        ax.fill(*outline.T, facecolor=SET_FILL, edgecolor=BLUE, linewidth=1.3, zorder=0)
    if objective is not None:
        xs, ys = np.linspace(left, right, 90), np.linspace(bottom, top, 90)
        values = np.array([[objective.value(np.array([x, y])) for x in xs] for y in ys])
        # Squared spacing puts a quadratic's contours at equal distances.
        levels = values.min() + np.ptp(values) * np.linspace(0, 1, 14)[1:-1] ** 2
        ax.contour(xs, ys, values, np.unique(levels), colors=GREY, linewidths=0.6,
                   linestyles="solid", alpha=0.55, zorder=1)  # fmt: skip
    ax.set(xlim=view[0], ylim=view[1], aspect="equal", xlabel="$x_1$", ylabel="$x_2$")
    return ax


def path(ax: Axes, points: ArrayLike, label: str | None = None, color: str = ORANGE) -> None:
    """Join the rows of ``points`` in order. The start is a hollow dot, and carries the label."""
    points = np.asarray(points)
    ax.plot(*points.T, "o-", color=color, markersize=3.8, linewidth=1.4, zorder=3)
    ax.plot(*points[0], "o", color=color, markerfacecolor=PAPER, markersize=7, zorder=4)
    _label(ax, label, points[0], color, (-7, 5))


def point(
    ax: Axes,
    x: ArrayLike,
    label: str | None = None,
    color: str = INK,
    offset: tuple[float, float] = (6, 6),
) -> None:
    """Mark the point ``x``, with its label ``offset`` typographic points away."""
    ax.plot(*np.asarray(x), "o", color=color, markeredgecolor=PAPER, markersize=7.5, zorder=5)
    _label(ax, label, x, color, offset)


def arrow(
    ax: Axes, start: ArrayLike, end: ArrayLike, label: str | None = None, color: str = INK
) -> None:
    """Draw an arrow from ``start`` to ``end``, with its label just past the tip."""
    start, end = np.asarray(start, float), np.asarray(end, float)
    style = {"arrowstyle": "-|>", "color": color, "linewidth": 1.6, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", tuple(end), tuple(start), arrowprops=style, annotation_clip=False, zorder=4)
    dx, dy = 5 * (end - start) / (np.linalg.norm(end - start) or 1)
    _label(ax, label, end, color, (dx, dy))


def curves(
    runs: Mapping[str, ArrayLike],
    bounds: Mapping[str, ArrayLike] | None = None,
    x: ArrayLike | None = None,
    xlabel: str = "$k$",
    ylabel: str = "",
    scale: Literal["semilogy", "loglog", "linear"] = "semilogy",
    ax: Axes | None = None,
) -> Axes:
    """Plot named runs (solid) and bounds (dashed), each labelled where it ends.

    ``x`` is 0, 1, 2, … unless given; a shorter curve uses its first entries. Values that a
    logarithmic axis cannot show are left out. The labels follow later changes of the limits.
    """
    if scale not in ("semilogy", "loglog", "linear"):
        raise ValueError(f"scale must be 'semilogy', 'loglog' or 'linear', not {scale!r}")
    if ax is None:
        ax = _pyplot().subplots()[1]
    styles = [
        *zip(runs.items(), itertools.cycle(_CYCLE), itertools.repeat("-")),
        *zip((bounds or {}).items(), itertools.cycle((INK, GREY)), itertools.cycle(_DASHES)),
    ]
    labelled = []
    for (name, values), color, dashes in styles:
        ys = np.asarray(values, float)
        xs = np.arange(len(ys)) if x is None else np.asarray(x)[: len(ys)]
        hidden = ~np.isfinite(ys) | ((ys <= 0) & (scale != "linear"))
        hidden |= (xs <= 0) & (scale == "loglog")
        (line,) = ax.plot(xs, np.where(hidden, np.nan, ys), color=color, linestyle=dashes,
                          linewidth=1.9 if dashes == "-" else 1.4, label=name)  # fmt: skip
        text = ax.annotate(name, (1, 1), (5, 0), "axes fraction", "offset points", color=color,
                           va="center", path_effects=_halo(), annotation_clip=False)  # fmt: skip
        labelled.append((line, text))
    ax.set(xlabel=xlabel, ylabel=ylabel, yscale="linear" if scale == "linear" else "log")
    if scale == "loglog":
        ax.set_xscale("log")
    elif x is None or np.asarray(x).dtype.kind in "iu":
        ax.xaxis.set_major_locator(_pyplot().MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    ax.margins(x=0.01)
    ax.grid(True)
    _place(ax, labelled)
    for event in ("xlim_changed", "ylim_changed"):
        ax.callbacks.connect(event, lambda axes: _place(axes, labelled))
    return ax


def _label(
    ax: Axes, text: str | None, at: ArrayLike, color: str, offset: tuple[float, float]
) -> None:
    """Write ``text`` beside a point, on the side to which ``offset`` leads."""
    if text:
        dx, dy = offset
        ax.annotate(
            text, tuple(np.asarray(at)), offset, textcoords="offset points", color=color,
            ha="left" if dx > 1.5 else "right" if dx < -1.5 else "center",
            va="bottom" if dy > 1.5 else "top" if dy < -1.5 else "center",
            fontsize=12, path_effects=_halo(), zorder=6,
        )  # fmt: skip


def _place(ax: Axes, labelled: list[tuple[Line2D, Annotation]]) -> None:
    """Move each label to its curve's last visible point, then part labels that would collide."""
    ax.get_xlim()  # Settles any pending autoscaling.
    to_fraction = ax.transScale + ax.transLimits
    spots = []
    for line, text in labelled:
        points = to_fraction.transform(line.get_xydata())
        visible = points[np.all((points >= -1e-9) & (points <= 1 + 1e-9), axis=1)]
        text.set_visible(len(visible) > 0)
        if len(visible):
            spots.append((max(visible[-1, 1], 0.045), visible[-1, 0], text))
    placed: list[tuple[float, float]] = []
    for y, x, text in sorted(spots, key=lambda spot: spot[0]):
        y = max([y] + [below + 0.08 for near, below in placed if abs(near - x) < 0.25])
        placed.append((x, y))
        text.xy = (x, y)

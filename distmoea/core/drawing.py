"""A front on matplotlib's axes."""

import re
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from distmoea.core.objectives import Objectives
from distmoea.kernels.arrays import Floats

GREY = "0.65"


def literal(text: object) -> str:
    """Text that matplotlib will not read as mathematics, and that fits a figure."""
    text = re.sub(r"[\x00-\x1f]", " ", str(text))
    return (text if len(text) <= 60 else f"{text[:59]}…").replace("$", r"\$")


def new_axes(n_obj: int) -> Any:
    from matplotlib import pyplot

    return pyplot.figure().add_subplot(projection="3d" if n_obj == 3 else None)


def draw_front(
    axes: Any, F: Floats, front: Floats | None, colour: str, objectives: Objectives
) -> None:
    """In the plane, in space if the axes are, or else as parallel coordinates."""
    is_plain = not objectives.are_named and not any(objectives.maximize)
    numbered = [f"$f_{{{m + 1}}}$" for m in range(F.shape[1])]
    titles = numbered if is_plain else list(map(literal, objectives.titles))
    draw = _plane if F.shape[1] == 2 else _space if axes.name == "3d" else _parallel
    draw(axes, F, front, colour, titles)


def _plane(axes: Any, F: Floats, front: Floats | None, colour: str, titles: list[str]) -> None:
    if front is not None:
        points = front[front[:, 0].argsort()][:: 1 + len(front) // 2500]
        # The pieces of a broken front are not joined.
        steps = np.diff(points[:, 0])
        breaks = np.flatnonzero(steps > 0.03 * np.ptp(points[:, 0])) + 1
        look = "-" if len(points) > 100 else "."
        axes.plot(*np.insert(points, breaks, np.nan, axis=0).T, look, color=GREY, linewidth=1.2)
    axes.plot(*F.T, "o", color=colour, markersize=2.5, markerfacecolor="none", markeredgewidth=0.7)
    axes.set(xlabel=titles[0], ylabel=titles[1])


def _space(axes: Any, F: Floats, front: Floats | None, colour: str, titles: list[str]) -> None:
    if front is not None:
        thinned = front[np.random.default_rng(0).permutation(len(front))[:2500]]
        axes.plot(*thinned.T, ".", color="0.78", markersize=1.5, rasterized=True)
    axes.plot(*F.T, "o", color=colour, markersize=2.5)
    axes.view_init(25, 40)
    axes.set_box_aspect(None, zoom=0.82)
    axes.tick_params(labelsize=7, pad=-2)
    for axis, title in zip((axes.xaxis, axes.yaxis, axes.zaxis), titles, strict=True):
        axis.set_major_locator(MaxNLocator(3))
        axis.set_label_text(title)
        axis.labelpad = -6


def _parallel(axes: Any, F: Floats, front: Floats | None, colour: str, titles: list[str]) -> None:
    positions = np.arange(1, F.shape[1] + 1)
    if front is not None:
        axes.fill_between(positions, front.min(axis=0), front.max(axis=0), color="0.88")
    lines = [np.column_stack([positions, values]) for values in F]
    axes.add_collection(LineCollection(lines, colors=colour, linewidths=0.5, alpha=0.6))
    axes.autoscale()
    axes.set(xlabel="objective", ylabel="value")
    stride = 1 + len(titles) // 13
    axes.set_xticks(positions[::stride], titles[::stride])

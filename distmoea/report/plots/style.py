"""How figures look: sized for a paper, legible in grey and to the colour-blind."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter, LogLocator, NullFormatter

from distmoea.core.drawing import literal as literal
from distmoea.report.comparison import Comparison, Row

SETTINGS: Any = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
    "pdf.fonttype": 42,
    "savefig.dpi": 160,
    "text.usetex": False,
}
# Okabe and Ito's palette, without its yellow.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES = ("-", "--", "-.", ":")
_MARKERS = "os^Dv<>PXh*"


@dataclass(frozen=True)
class Plot:
    kind: str
    subject: str
    caption: str
    figure: Figure

    def of(self, comparison: Comparison, rows: Collection[Row]) -> "Plot":
        """With a caption that can stand alone. The runs that are left may flatter a method."""
        caption = f"{self.subject}; {comparison.protocol(rows)}. {self.caption}"
        if comparison.lacks_runs(rows):
            caption += " Runs that failed, are missing or have no value are left out."
        return replace(self, caption=caption)


def line_style(index: int) -> dict[str, Any]:
    return {"color": _COLOURS[index % len(_COLOURS)], "linestyle": _DASHES[index % len(_DASHES)]}


def marker_style(index: int) -> dict[str, Any]:
    return line_style(index) | {"marker": _MARKERS[index % len(_MARKERS)]}


def new_figure(n_panels: int = 1, n_rows: int = 1, **options: Any) -> tuple[Figure, list[Any]]:
    """Without a title: in a paper the caption is that."""
    width = 4.4 if n_panels == 1 else 7.2
    height = 3.1 if n_rows == 1 and n_panels < 3 else 2.3 * n_rows + 0.2
    figure = Figure((width, height), layout="constrained")
    return figure, list(figure.subplots(n_rows, n_panels, squeeze=False, **options).ravel())


def add_legend(figure: Figure, entries: Sequence[tuple[str, dict[str, Any]]]) -> None:
    """Below the panels; the figure grows to make room."""
    names = [literal(name) for name, _ in entries]
    width = figure.get_figwidth()
    columns = max(min(int(width / (0.55 + 0.065 * max(map(len, names)))), len(names)), 1)
    columns = -(-len(names) // -(-len(names) // columns))  # as few as give that many lines
    handles = [Line2D([], [], **style) for _, style in entries]
    figure.legend(handles, names, loc="outside lower center", ncols=columns, columnspacing=1.2)
    figure.set_figheight(figure.get_figheight() + 0.17 * (-(-len(names) // columns) - 1))


def evaluations_axis(axes: Axes) -> None:
    axes.set_xlabel("evaluations")
    axes.xaxis.set_major_formatter(EngFormatter(sep=""))


def value_axis(axes: Axes, title: str) -> None:
    """Logarithmic if the values are positive and span a factor of five."""
    axes.set_ylabel(title)
    low, high = axes.dataLim.intervaly
    if 0 < 5 * low < high:
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,)))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter(NullFormatter())
    axes.grid(axis="y", color="0.92", linewidth=0.6)
    axes.set_axisbelow(True)

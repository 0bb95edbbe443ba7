"""A run's front as SVG. Written by hand, since matplotlib would triple the cost of logging."""

import html
import re

import numpy as np

from distmoea.kernels.arrays import Floats

_WIDTH, _HEIGHT = 560, 440
_ORIGIN, _EXTENT = np.array([80, 385]), np.array([450, -320])
_TRUE_POINTS, _RUN_POINTS = 600, 2000
_GREY, _BLUE = "#b8b8b8", "#0b62b0"
# Where the corner of three axes and the end of each lie, as shares of the extent.
_CORNER, _AXES = np.array([0.5, 0.38]), np.array([[-0.42, -0.3], [0.42, -0.3], [0, 0.58]])


def front_picture(title: str, F: Floats, true: Floats | None, names: list[str]) -> str:
    """In the plane, in space, or from four objectives on as parallel coordinates."""
    sets = [(F[:: 1 + len(F) // _RUN_POINTS], _BLUE, 6)]
    if true is not None:
        count = _TRUE_POINTS if F.shape[1] < 4 else _TRUE_POINTS // 6
        sets.insert(0, (true[:: 1 + len(true) // count], _GREY, 3))
    everything = np.vstack([points for points, _, _ in sets])
    low, high = everything.min(axis=0), everything.max(axis=0)
    draw = {2: _plane, 3: _space}.get(F.shape[1], _parallel)
    ranges = np.where(high > low, high - low, 1)
    shares = [((points - low) / ranges, colour, size) for points, colour, size in sets]
    legend = "blue: this run" + ("" if true is None else "; grey: the true front")
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{_HEIGHT}" '
        'font-family="sans-serif" font-size="12" stroke-linecap="round">'
        f'<rect width="100%" height="100%" fill="white"/>{_text(0.5, 1.13, title[:80])}'
        f"{_text(0.5, 1.075, legend)}{draw(shares, low, high, names)}</svg>"
    )


Sets = list[tuple[Floats, str, int]]


def _plane(sets: Sets, low: Floats, high: Floats, names: list[str]) -> str:
    parts = [_lines(np.array([[[-0.02, 1], [-0.02, -0.03], [1, -0.03]]]), "black", 1)]
    for share in np.linspace(0, 1, 5):
        x, y = (_number(low[m], high[m], share) for m in (0, 1))
        parts += [_text(share, -0.09, x), _text(-0.03, share - 0.01, y, "end")]
    parts += [_text(0.5, -0.15, names[0]), _text(-0.15, 1.04, names[1], "start")]
    return "".join(parts + [_dots(*one) for one in sets])


def _space(sets: Sets, low: Floats, high: Floats, names: list[str]) -> str:
    parts = [_lines(np.array([[_CORNER, _CORNER + axis] for axis in _AXES]), "black", 1)]
    for m, (x, y) in enumerate(_CORNER + _AXES + [[0, -0.07], [0, -0.07], [0, 0.03]]):
        ends = " to ".join(_number(low[m], high[m], share) for share in (0, 1))
        parts.append(_text(x, y, f"{names[m]}: {ends}"))
    return "".join(parts + [_dots(_CORNER + F @ _AXES, colour, size) for F, colour, size in sets])


def _parallel(sets: Sets, low: Floats, high: Floats, names: list[str]) -> str:
    places = np.linspace(0, 1, low.size)
    parts = [
        _lines(np.stack(np.broadcast_arrays(places, points), axis=2), colour, 0.6)
        for points, colour, _ in sets
    ]
    for m in range(0, low.size, 1 + low.size // 11):
        least, most = (_number(low[m], high[m], share) for share in (0, 1))
        labels = ((-0.12, names[m]), (-0.06, least), (1.02, most))
        parts += [_text(places[m], height, label) for height, label in labels]
    return "".join(parts)


def _number(low: float, high: float, share: float) -> str:
    """With the digits that it takes to tell it from its neighbours."""
    spread = max(abs(low), abs(high)) / (high - low) if high > low else 1
    return f"{low + share * (high - low):.{3 + max(int(np.log10(spread)), 0)}g}"


def _dots(points: Floats, colour: str, size: float) -> str:
    path = "".join(f"M{x:.1f} {y:.1f}h0" for x, y in (_ORIGIN + points * _EXTENT).tolist())
    return f'<path d="{path}" stroke="{colour}" stroke-width="{size}"/>'


def _lines(lines: Floats, colour: str, width: float) -> str:
    pixels = (_ORIGIN + lines * _EXTENT).round().astype(int).reshape(len(lines), -1).tolist()
    path = "".join(f"M{' '.join(map(str, line))}" for line in pixels)
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>'


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    left, top = _ORIGIN + _EXTENT * (x, y)
    safe = html.escape(re.sub(r"[\x00-\x1f]", " ", text))
    return f'<text x="{left:.0f}" y="{top:.0f}" text-anchor="{anchor}">{safe}</text>'

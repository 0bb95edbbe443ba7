"""Warnings about objectives whose units or zero do not suit the method."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from distmoea.core.algorithm import Algorithm, UnitAspect
from distmoea.kernels.arrays import Floats

# Named in the warnings. Each takes constraints and every kind of variable.
UNAFFECTED = ("nsga2", "sparseea", "slmo-emt")

_MEANINGS: dict[UnitAspect, str] = {
    "ratio": "the objectives' scales relative to each other",
    "vast ratio": "the objectives' scales, once they are some 100,000 times apart",
    "size": "the objectives' absolute size",
    "zero": "where the objectives' zero lies",
}
# Ratios of ranges that count as uneven: in the late fronts, and in the widest of the run. Those
# are far from the true front and say less, unless the narrow objective has since lost its range.
_UNEVEN_LATE, _UNEVEN_EARLY, _UNEVEN_IF_SHRUNK = 3.0, 10.0, 2.5
# Late fronts up to this ratio clear a problem whose early fronts were uneven.
_EVEN = 2.0
_VAST = 1e5
# An objective's zero is misplaced if its best value is beyond these shares of its range.
_MOST_NEGATIVE, _FARTHEST = -0.02, 0.75
# How many times its gain over the run's second half an objective is expected to gain yet.
_STRIDES_AHEAD = 10
_TINY_RANGE = 1e-3
# Values count as penalties above a gap this many times as wide as all that lies below it.
_PENALTY_GAP = 20.0


def describe(aspects: Iterable[UnitAspect]) -> str:
    """A method's `depends_on` in words."""
    meanings = [_MEANINGS[aspect] for aspect in sorted(aspects)]
    if not meanings:
        return "the objectives may have any scale and zero"
    return f"depends on {', and on '.join(meanings)}"


def warnings(algorithm: Algorithm, snapshots: Sequence[Floats]) -> list[str]:
    """What to tell the user of a finished run. `snapshots` are its fronts, first to last."""
    fronts = _without_penalties(snapshots) if algorithm.depends_on else []
    if len(fronts) < 2 or algorithm.analysing:  # nothing has been searched yet
        return []
    checks: dict[UnitAspect, Callable[[list[Floats]], str | None]] = {
        "ratio": _uneven_ranges,
        "vast ratio": lambda fronts: _contrast(_ranges(fronts)[0], _VAST),
        "size": _tiny_ranges,
        "zero": _misplaced_zero,
    }
    return [
        f"{algorithm.name} {describe([aspect])} and may have missed much of the front: {finding}, "
        f"or use an unaffected method ({', '.join(UNAFFECTED)})"
        for aspect in sorted(algorithm.depends_on)
        if (finding := checks[aspect](fronts))
    ]


def _ranges(fronts: list[Floats]) -> tuple[Floats, Floats]:
    """Each objective's widest range in any front, and its usual one in the run's second half."""
    ranges = np.array([np.ptp(F, axis=0) for F in fronts])
    return ranges.max(axis=0), np.median(ranges[len(ranges) // 2 :], axis=0)


def _uneven_ranges(fronts: list[Floats]) -> str | None:
    """A collapsed front can look even, so the fronts before the collapse count too."""
    widest, late = _ranges(fronts)
    if not widest.any():
        return "it was a single point throughout; if their ranges differ, rescale the objectives"
    varying = np.flatnonzero(widest)
    narrow, wide = varying[widest[varying].argmin()], widest.argmax()
    if late[narrow] < widest[narrow] / 2 or late[wide] < late.max() / 10:
        limit = _UNEVEN_IF_SHRUNK
    else:
        # A front that was wide for being far off has since come closer at its best end too.
        values = [F[:, wide] for F in fronts]
        has_converged = max(values, key=np.ptp).min() - values[-1].min() > widest[wide] / 20
        is_cleared = has_converged and late.max() <= _EVEN * late[narrow]
        limit = np.inf if is_cleared else _UNEVEN_EARLY
    return _contrast(late, _UNEVEN_LATE) or _contrast(widest, limit)


def _contrast(ranges: Floats, limit: float) -> str | None:
    wide, narrow = ranges.argmax(), np.where(ranges > 0, ranges, np.inf).argmin()
    if wide == narrow or ranges[wide] / limit <= ranges[narrow]:
        return None
    return (
        f"objective {wide + 1} had a range of {ranges[wide]:.3g} and objective {narrow + 1} of "
        f"{ranges[narrow]:.3g}; rescale them to similar ranges"
    )


def _tiny_ranges(fronts: list[Floats]) -> str | None:
    widest = np.ptp(np.vstack(fronts), axis=0).max()
    if not 0 < widest < _TINY_RANGE:
        return None
    return f"no objective had a range above {widest:.3g}; rescale them to ranges near 1"


def _misplaced_zero(fronts: list[Floats]) -> str | None:
    F, halfway = np.vstack(fronts), np.vstack(fronts[: len(fronts) // 2]).min(axis=0)
    low, high = F.min(axis=0), F.max(axis=0)
    # A collapsed front has no range of its own to measure by.
    ranges = np.maximum(_ranges(fronts)[1], (high - low) / 4)
    # An objective that is still falling may yet come near zero.
    prospect = low - _STRIDES_AHEAD * (halfway - low)
    misplaced = (low < _MOST_NEGATIVE * ranges) | (prospect > _FARTHEST * ranges)
    seen = [
        f"objective {m + 1} lay between {low[m]:.6g} and {high[m]:.6g}"
        for m in np.flatnonzero(misplaced)
    ]
    return f"{', '.join(seen)}; shift each so that its best value is near 0" if seen else None


def _without_penalties(snapshots: Sequence[Floats]) -> list[Floats]:
    """The fronts that are not empty, less the rows that stand far above all others."""
    fronts = [F for F in snapshots if len(F)]
    if not fronts:
        return []
    ceilings = [
        # What was ordinary in the first front stays so, however far the later ones have shrunk.
        _below_gap(values, start=_below_gap(first) if np.unique(first).size > 2 else -np.inf)
        for values, first in zip(np.vstack(fronts).T, fronts[0].T, strict=True)
    ]
    return [F[ordinary] for F in fronts if (ordinary := (ceilings >= F).all(axis=1)).any()]


def _below_gap(values: Floats, start: float = -np.inf) -> float:
    """The last value before the first wide gap that lies above `start` and the median."""
    levels = np.unique(values)
    upper = levels[levels >= max(levels[levels.size // 2], start)]
    before_gap = np.diff(upper) > _PENALTY_GAP * (upper[:-1] - levels[0])
    return float(upper[np.append(before_gap, True).argmax()])

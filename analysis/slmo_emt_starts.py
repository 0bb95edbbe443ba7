"""Where SLMO-EMT's gap to its paper lies: the method as it is, from starts that know too much.

python -m analysis.slmo_emt_starts
"""

from collections.abc import Callable
from typing import Any

import numpy as np

import distmoea as dm
from analysis.markdown import print_header, print_row
from distmoea.algorithms.operators.survival import Elite
from distmoea.algorithms.operators.two_layer import evaluate_layers
from distmoea.algorithms.sparse.slmo_emt.coordinator import SlmoEmt
from distmoea.algorithms.sparse.slmo_emt.main_task import MainTask
from distmoea.kernels import masks
from distmoea.kernels.arrays import Bools, Floats
from distmoea.report import published

# The four with the widest gap. Their optimum is one known value in each of the first variables.
PROBLEMS = ("smop1", "smop2", "smop3", "smop7")
N_VAR, SEEDS, SLICES = 1000, range(1, 6), 5

# Changes the usual random values and masks, in place.
Start = Callable[[Any, Floats, Bools, np.random.Generator], None]


def optimum(problem: Any) -> Floats:
    """Of the tail, which is all variables but the first."""
    best = np.zeros(N_VAR - 1)
    head = slice(problem._head_size)
    best[head] = problem._knots[0, head] if problem.params.shift else problem.anchor
    return best


def usual(problem: Any, values: Floats, mask: Bools, rng: np.random.Generator) -> None:
    pass


def right_values(problem: Any, values: Floats, mask: Bools, rng: np.random.Generator) -> None:
    values[:, 1:] = np.where((best := optimum(problem)) != 0, best, values[:, 1:])


def right_masks(problem: Any, values: Floats, mask: Bools, rng: np.random.Generator) -> None:
    mask[:] = [True, *(optimum(problem) != 0)]


def one_slice(problem: Any, values: Floats, mask: Bools, rng: np.random.Generator) -> None:
    shares = (rng.integers(SLICES, size=(len(values), 1)) + rng.random(values.shape)) / SLICES
    values[:] = problem.lower + shares * (problem.upper - problem.lower)


def started(start: Start, problem: Any, **params: Any) -> SlmoEmt:
    class Task(MainTask):
        def start(self) -> None:
            values = self.space.uniform(self.size, self.rng)
            counts = np.ceil(self.rng.random(self.size) ** 2 * N_VAR).astype(np.int64)
            mask = masks.masks_with_counts(counts, N_VAR, self.rng.key())
            start(problem, values, mask, self.rng)
            self.elite = Elite(evaluate_layers(self, values, mask), self.size)

    class Started(SlmoEmt):
        def _main_task(self) -> MainTask:
            return Task(self.params)

    return Started(**params)


def median_igd(start: Start, problem: Any, **params: Any) -> float:
    results = (dm.minimize(problem, started(start, problem, **params), seed=s) for s in SEEDS)
    return float(np.median([result.indicators["igd"] for result in results]))


def main() -> None:
    cells = published.cells().query("algorithm == paper == 'slmo-emt' and table == 3")
    theirs = cells[cells.n_var == N_VAR].set_index("problem")["mean"]
    print_header("start", *PROBLEMS, *(f"{name}, shifted" for name in PROBLEMS))
    print_row("published", *(f"{1e3 * theirs[name]:.1f}" for name in PROBLEMS), *[""] * 4)
    problems = [dm.get_problem(p, n_var=N_VAR, shift=s) for s in (False, True) for p in PROBLEMS]
    for params in (dict[str, str](), {"mask_transfer": "copy"}):
        for start in (usual, right_values, right_masks, one_slice):
            title = ", ".join([start.__name__.replace("_", " "), *params.values()])
            print_row(title, *(f"{1e3 * median_igd(start, p, **params):.1f}" for p in problems))


if __name__ == "__main__":
    main()

import dataclasses
from typing import Any, Literal

import numpy as np

from distmoea.algorithms.large_scale import variable_analysis
from distmoea.algorithms.large_scale.lsmoea_awe.encoding import Encoding, Weighted
from distmoea.algorithms.large_scale.lsmoea_awe.readings import Paper, Program, Reading
from distmoea.algorithms.operators.directions import lattice_units
from distmoea.algorithms.operators.tuning import CrossoverIndex, MutationIndex
from distmoea.core.algorithm import REAL, Algorithm
from distmoea.core.parameters import setting
from distmoea.core.space import Space
from distmoea.kernels.arrays import Floats, Ints

_FIXED_WEIGHTS = 4


class LsmoeaAwe(Algorithm):
    """LSMOEA-AWE: searches a few weights on archived points, and doubles their number over time.

    The default follows the authors' program, which gives the published IGD; their text differs.
    """

    class Parameters(MutationIndex, CrossoverIndex):
        reading: Literal["program", "paper"] = setting("program", "which of the two to follow")
        archive: bool = setting(True, "off is the paper's LSMOEA-WE")
        extension: bool = setting(True, "off is LSMOEA-A, with four fixed weights; both, LSMOEA")
        archive_size: int = setting(5, "members archived with their mirror images (lambda)", ge=1)
        beta: int = setting(10, "the count at which a member's weights are extended", ge=1)
        factor: float = setting(0.5, "the difference factor (F)", gt=0)
        warm_up: int = setting(8, "generations before the program's first archive", ge=0)
        probe_solutions: int = setting(2, "solutions at which variables are classified", ge=1)
        probes: int = setting(4, "perturbations of a variable at each", ge=3)
        straightness: float = setting(1e-4, "the residual of a convergence variable is less", gt=0)

    params: Parameters
    population: Weighted
    name = "lsmoea-awe"
    family = "large-scale"
    citation = (
        "Liang, Liu, Wang, Ming and Zhu, Chinese Journal of Computers, 2022, "
        "doi:10.11897/SP.J.1016.2022.00951"
    )
    handles_constraints = False
    variable_kinds = REAL
    depends_on = frozenset({"ratio", "zero"})

    def __init__(self, **params: Any) -> None:
        super().__init__(**params)
        if self.params.reading == "paper":  # NSGA-III's selection normalises
            self.depends_on = frozenset({"vast ratio"})

    def setup_evaluations(self, space: Space, size: int) -> int:
        classification = size + self.params.probe_solutions * self.params.probes * space.n_var
        return size + classification * self.params.extension

    def start(self) -> None:
        params, n_var = self.params, self.space.n_var
        self.encoding = Encoding(
            self.space, self._classify() if params.extension else [np.arange(n_var)]
        )
        units = lattice_units(self.size, self.space.n_obj)
        kind = Program if params.reading == "program" else Paper
        self.reading: Reading = kind(self.encoding, units, self.rng, params.factor, params.beta)
        self.warm_up = params.warm_up if params.reading == "program" else 0
        self.bases = self.space.uniform(self.size, self.rng)
        length = 1 if params.extension else min(_FIXED_WEIGHTS, n_var)
        counts = np.full((self.size, len(self.encoding.classes)), length)
        weights = self.rng.random((self.size, n_var))
        self.population = self._evaluate_weights(weights, counts, np.arange(self.size))

    def step(self) -> None:
        members, warm = self.population, self.warm_up == 0
        self.warm_up = max(self.warm_up - 1, 0)
        if warm and self.params.archive:
            self._renew_bases()
        parents, weights = self.reading.children(members, self.size)
        pool = members + self._evaluate_weights(
            weights, members.counts[parents], members.base[parents]
        )
        front = pool.fronts()
        survivors = self.reading.survivors(pool.F, front, pool.violation > 0, self.size)
        if warm and self.params.extension:
            self._extend(parents, front, survivors)
        self.population = pool.take(survivors)

    def welcome(self, migrants: Weighted) -> None:
        """Only the points move in: another island's weights belong to its own classes and bases."""
        points = self.population.plain().absorbing(migrants.plain())
        self.population = dataclasses.replace(self.population, **vars(points))

    def _classify(self) -> list[Ints]:
        """Diversity variables, then convergence variables, which move objectives along a line."""
        params, variables = self.params, np.arange(self.space.n_var)
        points = self.evaluate(self.space.uniform(self.size, self.rng))
        scale, residual = variable_analysis.front_ranges(points), np.zeros(variables.size)
        for x in points.X[self.rng.integers(self.size, size=params.probe_solutions)]:
            clouds = variable_analysis.perturbed_objectives(self, x, variables, params.probes)
            residual += variable_analysis.fit_lines(clouds / scale)[0] / params.probe_solutions
        straight = residual < params.straightness
        return [variables[~straight], variables[straight]]

    def _renew_bases(self) -> None:
        members = self.population
        points = members.X[self.reading.archive(members, self.params.archive_size)]
        self.bases = np.repeat(points, 2, axis=0)
        self.bases[1::2] = self.space.lower + self.space.upper - points
        members.base = self.reading.deal(len(members), len(self.bases))

    def _extend(self, parents: Ints, front: Ints, survivors: Ints) -> None:
        members, survived = self.population, np.zeros(front.size, bool)
        survived[survivors] = True
        old, new = slice(len(members)), slice(len(members), None)
        due = self.reading.tally(members, parents, front[new] == 1, survived[new])
        for row in np.flatnonzero(due & survived[old]).tolist():
            self.encoding.extend(
                members, row, end_with_own_variables=self.params.reading == "program"
            )

    def _evaluate_weights(self, weights: Floats, counts: Ints, base: Ints) -> Weighted:
        batch = self.evaluate(self.encoding.decode(weights, counts, self.bases, base))
        counter = np.zeros(len(batch), np.int64)
        return Weighted(batch.X, batch.F, batch.violation, weights, counts, base, counter)

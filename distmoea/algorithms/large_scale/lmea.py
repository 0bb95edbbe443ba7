import numpy as np

from distmoea.algorithms.large_scale import variable_analysis as analysis
from distmoea.algorithms.large_scale.base import LargeScale
from distmoea.algorithms.operators.clustering import k_means
from distmoea.algorithms.operators.directions import unit_rows
from distmoea.algorithms.operators.probing import blocks
from distmoea.algorithms.operators.rules import farthest_points, split_fronts, unit_scaled
from distmoea.algorithms.operators.swarm import overwrite
from distmoea.algorithms.operators.tuning import Genetic
from distmoea.algorithms.operators.variation import breed, cross, mutate
from distmoea.core.parameters import setting
from distmoea.core.population import Pool, Population
from distmoea.core.space import Space
from distmoea.kernels import sorting
from distmoea.kernels.arrays import Floats, Ints

_STRAIGHT, _SWEEPS = 0.01, 10


class Lmea(LargeScale):
    """LMEA: clusters the variables into two kinds, then takes turns at convergence and diversity.

    Its analysis costs up to 7.5 n_var^2 evaluations. If the budget ends in it, the result is the
    random first population, as in PlatEMO.
    """

    class Parameters(Genetic):
        solutions: int = setting(5, "solutions at which variables are perturbed", ge=1)
        perturbations: int = setting(50, "of a variable at each", ge=3)
        probes: int = setting(5, "most probes of a pair of variables", ge=1)

    params: Parameters
    name = "lmea"
    citation = "Zhang, Tian, Cheng and Jin, IEEE Trans. Evolutionary Computation 22(1), 2018"
    depends_on = frozenset({"ratio"})

    def setup_evaluations(self, space: Space, size: int) -> int:
        return size + self.params.solutions * self.params.perturbations * space.n_var

    def start(self) -> None:
        self.population, self.analysing = self.evaluate(self.sample(self.size)), True
        self._samples = self.population.X[self.rng.integers(self.size, size=self.params.solutions)]
        self._scale = analysis.front_ranges(self.population)
        self._lines: list[Floats] = []
        self._groups: list[Ints] = []
        self._ungrouped: list[int] = []

    def step(self) -> None:
        if len(self._lines) < self.space.n_var:
            self._perturb(len(self._lines))
        elif self._ungrouped:
            self._group(self._ungrouped.pop(0))
        else:
            self.analysing = False
            self._cycle()

    def _perturb(self, variable: int) -> None:
        """How straight the variable moves the objectives, and at what angle to the diagonal."""
        clouds = [
            analysis.perturbed_objectives(self, x, np.array([variable]), self.params.perturbations)
            for x in self._samples
        ]
        residuals, axes = analysis.fit_lines(np.vstack(clouds) / self._scale)
        angles = np.arccos(np.minimum(abs(axes.sum(axis=1)) / np.sqrt(self.space.n_obj), 1))
        self._lines.append(np.append(angles, residuals.mean()))
        if len(self._lines) == self.space.n_var:
            self._classify(np.array(self._lines))

    def _classify(self, lines: Floats) -> None:
        angles, converges = np.ascontiguousarray(lines[:, :-1]), lines[:, -1] < _STRAIGHT
        cluster, _ = k_means(angles, 2, self.rng)
        sides = [converges & (cluster == number) for number in (1, 0)]
        if all(side.any() for side in sides):
            converges = min(sides, key=lambda side: angles[side].mean())
        self._ungrouped, self._spreading = np.flatnonzero(converges).tolist(), ~converges

    def _group(self, variable: int) -> None:
        """Probe the variable against each group, member by member, until a link shows."""
        groups, n_probes = self._groups, self.params.probes
        linked, lengths = np.zeros(len(groups), bool), np.array([len(group) for group in groups])
        for turn in range(n_probes * lengths.max(initial=0) if groups else 0):
            pending = np.flatnonzero(~linked & (turn < n_probes * lengths))
            if pending.size == 0 or self._evaluator.exhausted:
                break
            members = np.array([groups[index][turn // n_probes] for index in pending])
            for block in blocks(pending.size, self.space.n_var):
                at = self.population.take(self.rng.integers(self.size, size=block.size))
                own = np.full(block.size, variable)
                linked[pending[block]] = analysis.interaction_probes(self, at, own, members[block])[
                    0
                ]
        merged = np.concatenate([*(groups[index] for index in np.flatnonzero(linked)), [variable]])
        self._groups = [groups[index] for index in np.flatnonzero(~linked)] + [merged]

    def _cycle(self) -> None:
        for _ in range(_SWEEPS):
            keys = _keys(self.population)
            for group in self._groups:
                for _ in range(0 if self._evaluator.exhausted else group.size):
                    keys = self._converge(group, keys)
        for _ in range(0 if self._evaluator.exhausted else self.space.n_obj):
            self._diversify()

    def _tournament(self, keys: Floats, count: int) -> Ints:
        return sorting.tournament_winners(
            np.ones(keys.size, np.int64), -keys, count, self.rng.key()
        )

    def _converge(self, group: Ints, keys: Floats) -> Floats:
        members, box = self.population, self.space.box.take(group, axis=1)
        part = cross(
            members.X.take(group, axis=1), self._tournament(keys, 2 * self.size), box, self.rng
        )
        X = members.X.copy()
        X[:, group] = mutate(part, box, self.rng, 0.5 / group.size)
        trials = self.evaluate(X)
        old, new = _keys(members + trials).reshape(2, -1)
        overwrite(members, trials, new < old)
        return np.minimum(old, new)

    def _diversify(self) -> None:
        members, parents = (
            self.population,
            self.rng.integers(self.size, size=self.size + self.size % 2),
        )
        bases = members.X[self._tournament(_keys(members), self.size)]
        children = breed(members.X, parents, self.space, self.rng)[: self.size]
        pool = members + self.evaluate(np.where(self._spreading, children, bases))
        safe, contested, places = split_fronts(pool.fronts(), self.size)
        # Between unit vectors, distance orders pairs as the angle does.
        Y = unit_scaled(pool.F[contested])
        spread = contested[farthest_points(unit_rows(Y), Y.argmax(axis=0), places)]
        self.population = pool.take(np.append(safe, spread))


def _keys(members: Population | Pool[Population]) -> Floats:
    """The front decides, and then the sum of the objectives. Lower is better."""
    sums = members.F.sum(axis=1)
    return members.fronts() * np.ptp(sums) + sums

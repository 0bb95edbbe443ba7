from dataclasses import dataclass
from typing import Literal

import numpy as np
import pydantic

from distmoea.algorithms.operators.probing import (
    Compact,
    blocks,
    probe_all,
    scored_start,
)
from distmoea.algorithms.operators.rules import by_spea2
from distmoea.algorithms.operators.survival import Elite, Elitist
from distmoea.algorithms.operators.two_layer import TwoLayer, evaluate_layers
from distmoea.algorithms.operators.variation import distinct_pairs
from distmoea.algorithms.sparse.hlsmofa import learning
from distmoea.core.member import Member
from distmoea.core.parameters import setting
from distmoea.core.space import Space
from distmoea.kernels import firefly, masks, random, sorting
from distmoea.kernels.arrays import Bools, Floats, Ints


class HlsMofa(Elitist[TwoLayer]):
    """HLsMOFA: fireflies in three layers move the values, and learnt scores steer the masks.

    A generation costs three populations' worth of evaluations, all counted; the paper charges one.
    """

    class Parameters(Elitist.Parameters):
        layers: str = setting("1:4:5", "the ratio of the elite, good and potential layers")
        start: Literal["scored", "random"] = setting("scored", "random is the paper's ablation")
        score_rounds: int = setting(4, "probes of each variable for its first score", ge=1)
        update_scores: bool = setting(True, "by Relief and purity; off is the paper's ablation")
        relief_samples: int = setting(20, "members that Relief looks at", ge=1)
        relief_threshold: float = setting(0.0, "a variable is relevant from this weight on")
        beta0: float = setting(1.0, "attraction at zero distance", ge=0)
        gamma: float = setting(1.0, "light absorption", ge=0)
        distance: Literal["mean", "sum"] = setting("mean", "of squares; the paper prints the sum")
        alpha: float = setting(0.92, "the random step is alpha^generation", ge=0, le=1)
        gaussian_share: float = setting(0.1, "share of the variables given noise", gt=0, le=1)
        gaussian_deviation: float = setting(0.1, "that noise, as a share of the range", ge=0)

        @pydantic.field_validator("layers")
        @classmethod
        def _three_shares(cls, ratio: str) -> str:
            shares = [part.strip().replace(".", "", 1) for part in ratio.split(":")]
            if len(shares) != 3 or not all(share.isdecimal() and int(share) for share in shares):
                raise ValueError("should be three positive numbers such as 1:4:5")
            return ratio

    params: Parameters
    name = "hlsmofa"
    family = "sparse"
    citation = (
        "Qiu, Zhao, Wang et al., CAAI Trans. Intelligent Systems 21(2), 2026, "
        "doi:10.11992/tis.202505018"
    )
    depends_on = frozenset({"ratio"})

    def setup_evaluations(self, space: Space, size: int) -> int:
        return (self.params.score_rounds + (self.params.start == "scored")) * space.n_var + size

    def start(self) -> None:
        probes, fronts = probe_all(self, self.params.score_rounds)
        self.score: Floats = fronts.sum(axis=0)
        self.generation = 0
        if self.params.start == "scored":
            self.elite = scored_start(self, [probes, self._ranked()], self.score, by_spea2)
            return
        mask = masks.bernoulli_masks(self.size, np.full(self.space.n_var, 0.5), self.rng.key())
        first = evaluate_layers(self, self.space.uniform(self.size, self.rng), mask)
        self.elite = Elite(first, self.size, by_spea2, distinct=True)

    def step(self) -> None:
        self.generation += 1
        relevance = self._update_scores()
        moved = self._move()
        mutants = evaluate_layers(self, self._with_noise(moved.values.copy()), moved.mask)
        self.elite.admit(moved, mutants)
        self.elite.admit(self._flip_masks(relevance))

    def _ranked(self) -> "_Ranked":
        """Solution j has the j best-scored variables on."""
        n_var = self.space.n_var
        self.rank = np.lexsort((self.rng.random(n_var), self.score)).argsort()
        recipes = np.column_stack([np.arange(n_var), self.rng.integers(2**62, size=n_var)])
        ranked = _Ranked(recipes, np.empty((n_var, self.space.n_obj)), np.empty(n_var))
        for block in blocks(n_var, n_var):
            batch = evaluate_layers(self, *ranked.take(block).layers(self))
            ranked.F[block], ranked.violation[block] = batch.F, batch.violation
        return ranked

    def _update_scores(self) -> Floats:
        """Section 2.2. Returns each variable's Relief weight less the threshold."""
        members, n_var, span = self.elite.members, self.space.n_var, self.space.span
        if not self.params.update_scores:
            return np.zeros(n_var)
        relevance, leading = np.full(n_var, -self.params.relief_threshold), self.elite.front == 1
        if not leading.all():
            samples = self.rng.integers(len(members), size=self.params.relief_samples)
            scale = 1 / np.where(span > 0, span, 1)
            relevance += learning.relief_weights(members.X, scale, leading, samples)
        purity = masks.column_counts(members.mask, np.arange(len(members)))
        self.score += purity.max() - purity + np.where(relevance >= 0, -purity, purity)
        return relevance

    def _move(self) -> TwoLayer:
        """Equations 1 to 3. An elite keeps its move only if that dominates where it was."""
        members, params, n_var = self.elite.members, self.params, self.space.n_var
        elite, good, potential = self._layers()
        guides = np.column_stack([np.arange(len(members))] * 2)
        first, other = distinct_pairs(len(members), elite.size, self.rng)
        guides[good] = elite[np.column_stack([first, other])[good]]
        guides[potential, 0] = elite[first[potential]]
        guides[potential, 1] = good[self.rng.integers(max(good.size, 1), size=potential.size)]
        share = self.rng.random(len(members))
        beta = params.beta0 * np.column_stack([share, 1 - share])
        gamma = params.gamma / (n_var if params.distance == "mean" else 1)
        noise = np.full(n_var, params.alpha**self.generation)
        values = firefly.attracted(
            members.values, members.X, guides, beta, gamma, noise, self.rng.key()
        )
        values[elite] = self._with_noise(values[elite])
        moved = evaluate_layers(self, self.space.clip(values), members.mask.copy())
        failed = elite[~moved.dominates(members)[elite]]
        moved.put(failed, members, failed)
        return moved

    def _layers(self) -> list[Ints]:
        """Elite, good and potential members, by front and then by crowding distance."""
        front, size = self.elite.front, len(self.elite)
        crowding = sorting.crowding_distances(self.elite.members.F, front, np.arange(size))
        order = np.lexsort((self.rng.random(size), -crowding, front))
        shares = np.array(self.params.layers.split(":"), float).cumsum()
        n_elite, n_upper = np.rint(size * shares[:2] / shares[2]).astype(int)
        return np.split(order, [max(n_elite, 2), max(n_upper, n_elite + 1, 3)])

    def _with_noise(self, values: Floats) -> Floats:
        """In place, Gaussian noise on the winners of tournaments on the score."""
        count = max(round(self.params.gaussian_share * self.space.n_var), 1)
        where = masks.tournament_masks(np.full(len(values), count), self.score, self.rng.key())
        deviation = self.params.gaussian_deviation * self.space.span
        firefly.jitter(values, where, deviation, np.inf, self.rng.key())
        return self.space.clip(values)

    def _flip_masks(self, relevance: Floats) -> TwoLayer:
        """Copies with an irrelevant bit cleared or a relevant one set; failing that, any."""
        members = self.elite.members
        mask, clears = members.mask.copy(), self.rng.random(len(members)) < 0.5
        for rows, on_share, preferred in (
            (clears, 0.0, relevance < 0),
            (~clears, 1.0, relevance > 0),
        ):
            part = mask[rows]
            has_preferred = ((part ^ bool(on_share)) & preferred).any(axis=1)
            allowed = np.array([np.ones_like(preferred), preferred])[has_preferred.astype(int)]
            masks.flip_by_tournament(part, allowed, self.score, on_share, 2, self.rng.key())
            mask[rows] = part
        changed = (mask != members.mask).any(axis=1)
        return evaluate_layers(self, members.values[changed], mask[changed])


@dataclass(eq=False)
class _Ranked(Compact):
    """`X` holds the last rank that is on, and the key of the random values."""

    def layers(self, owner: Member) -> tuple[Floats, Bools]:
        assert isinstance(owner, HlsMofa)
        values = np.empty((len(self), owner.space.n_var))
        for row, key in enumerate(self.X[:, 1].tolist()):
            values[row] = random.uniform_rows(1, owner.space.lower, owner.space.upper, key)
        return values, owner.rank <= self.X[:, :1]

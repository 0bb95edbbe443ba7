"""Algorithm 1 of the paper."""

from dataclasses import dataclass

import numpy as np

from distmoea.algorithms.sparse.slmo_emt.auxiliary import AuxiliaryTask, MaskTask, RealTask
from distmoea.algorithms.sparse.slmo_emt.main_task import MainTask
from distmoea.algorithms.sparse.slmo_emt.parameters import EmtParameters
from distmoea.core.algorithm import Algorithm
from distmoea.core.crew import Crew
from distmoea.core.member import Member, Request
from distmoea.core.population import Population
from distmoea.core.space import Space

# For each auxiliary task: its class, what it is built from, and the variant that goes without it.
_TASKS = {
    "mask": (MaskTask, MainTask.mask_brief, "S"),
    "real": (RealTask, MainTask.real_brief, "R"),
}


@dataclass
class _Standing:
    """How much an auxiliary task has helped of late."""

    probability: float
    low_generations: int = 0
    rebuilds: int = 0


class SlmoEmt(Algorithm):
    """SLMO-EMT: a main population learns masks from one auxiliary task and values from another.

    A task whose children keep failing is built again from the main population's front 1.
    """

    name = "slmo-emt"
    family = "sparse"
    citation = (
        "Liang, Wang, Zhou, Wang and Zhu, Chinese Journal of Computers, 2025, "
        "doi:10.11897/SP.J.1016.2025.00358"
    )
    Parameters = EmtParameters
    params: EmtParameters

    def setup_evaluations(self, space: Space, size: int) -> int:
        return size * self._crew_size()

    def start(self) -> None:
        roles = self._auxiliary_roles()
        members: dict[str, Member] = {"main": self._main_task()}
        self.crew = Crew(self, members | {role: _TASKS[role][0](self.params) for role in roles})
        self.standings = {role: _Standing(self.params.initial_probability) for role in roles}
        self.crew.ask("main", MainTask.start, evaluations=self.budget)
        if not self._evaluator.tally["declined"]:
            self._build(roles)

    def step(self) -> None:
        knowledge = self.crew.ask_together(
            [Request(role, AuxiliaryTask.evolve, (), self.size) for role in self.standings]
        )
        probabilities = np.array([standing.probability for standing in self.standings.values()])
        survival_rates = self.crew.ask(
            "main", MainTask.evolve, knowledge, probabilities, evaluations=self.size
        )
        if self.params.variant == "KR" or self.progress == 1:
            return
        for standing, survival_rate in zip(self.standings.values(), survival_rates, strict=True):
            self._adapt(standing, survival_rate)
        if self.params.variant != "RE":
            self._rebuild_failing_tasks()

    def result(self) -> Population:
        return self.crew.ask("main", MainTask.solutions)

    def welcome(self, migrants: Population) -> None:
        self.crew.ask("main", MainTask.welcome, migrants)

    def trace(self) -> dict[str, float]:
        figures = {}
        for role, standing in self.standings.items():
            figures[f"{role}_transfer_probability"] = standing.probability
            figures[f"{role}_rebuilds"] = standing.rebuilds
        return figures

    def _main_task(self) -> MainTask:
        return MainTask(self.params)

    def _crew_size(self) -> int:
        return 1 + len(self._auxiliary_roles())

    def _auxiliary_roles(self) -> list[str]:
        return [role for role, (_, _, without) in _TASKS.items() if self.params.variant != without]

    def _adapt(self, standing: _Standing, survival_rate: float) -> None:
        """Equation 4, and the count of low generations in a row."""
        standing.probability += self.params.rho * (survival_rate - standing.probability)
        is_low = standing.probability < self.params.theta
        standing.low_generations = standing.low_generations + 1 if is_low else 0

    def _rebuild_failing_tasks(self) -> None:
        patience, fresh = self.params.patience, self.params.initial_probability
        failing = [role for role, s in self.standings.items() if s.low_generations >= patience]
        for role in failing:
            self.standings[role] = _Standing(fresh, rebuilds=self.standings[role].rebuilds + 1)
        if failing:
            self._build(failing)

    def _build(self, roles: list[str]) -> None:
        requests = []
        for role in roles:
            task, make_brief, _ = _TASKS[role]
            brief = self.crew.ask("main", make_brief)
            requests.append(Request(role, task.build, (brief,), self.size))
        self.crew.ask_together(requests)

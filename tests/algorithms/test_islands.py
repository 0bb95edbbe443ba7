import numpy as np
import pytest

import distmoea as dm
from distmoea.core.algorithm import Algorithm

ARRIVALS = []


class Marked(Algorithm):
    """Stands still on one point, and notes whose points arrive."""

    def start(self):
        self.population = self.evaluate(np.full((1, 30), int(self._role.split("/")[1][-1]) / 4))

    def step(self):
        self.evaluate(self.population.X)

    def welcome(self, migrants):
        ARRIVALS.extend((self.population.X[0, 0] * 4, x * 4) for x in migrants.X[:, 0])


@pytest.mark.parametrize(
    ("topology", "senders"), [("ring", [2]), ("all-to-all", [1, 2])], ids=["ring", "all"]
)
def test_who_receives_from_whom_and_how_often(topology, senders):
    ARRIVALS.clear()
    dm.minimize(
        "zdt1", dm.Islands(Marked(), count=3, interval=5, topology=topology), evaluations=333
    )
    assert [sender for receiver, sender in ARRIVALS if receiver == 0] == senders * 22


def test_migration_helps():
    def igd(size):
        islands = dm.Islands("nsga2", size=size, interval=2)
        runs = [
            dm.minimize("zdt1", islands, evaluations=8000, population=20, seed=s) for s in range(5)
        ]
        return np.median([run.indicators["igd"] for run in runs])

    assert igd(5) < igd(0) / 1.5

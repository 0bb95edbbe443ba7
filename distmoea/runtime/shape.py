"""What a lane reserves, and whether the nodes have room for it."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from distmoea.study.needs import Amounts, Evaluators
from distmoea.study.spec import RunSpec

Resources = dict[str, float]

# What an idle actor needs. Runs whose estimates round to the same multiple share lanes.
_MEMORY_STEP = 256 * 2**20
# An estimate errs on the high side, so a run that no node has room for still gets its chance.
_SHARES_OF_ESTIMATE = (*(0.75**power for power in range(16)), 0)
_EPSILON = 1e-9


@dataclass(frozen=True)
class Shape:
    """The needs of a run. Its helpers get at most `cpus`, if that is set.

    `resources` are what the user has stated, and `memory` is our estimate.
    """

    hosts: int = 0
    evaluators: Evaluators | None = None
    resources: Amounts = ()
    memory: int = 0
    cpus: int | None = None

    @classmethod
    def of(cls, run: RunSpec, spread: bool) -> "Shape":
        stated = run.needs.reserved
        # Stated resources belong to the worker, so the objective must run there.
        hosts = run.method.algorithm._crew_size() if spread and not stated else 0
        memory = math.ceil(run.needed_bytes / _MEMORY_STEP) * _MEMORY_STEP
        return cls(hosts, run.needs.evaluators, stated, 0 if "memory" in dict(stated) else memory)

    def bundles(self, nodes: list[Resources]) -> list[Resources]:
        """One for each actor that does the work. They share CPUs if there are too few."""
        cpus = total(nodes)["CPU"]
        for share in _SHARES_OF_ESTIMATE:
            if _n_placed(bundles := self._bundles(cpus, share), nodes) == len(bundles):
                return bundles
        return self._bundles(cpus, 1)

    def _bundles(self, cluster_cpus: float, memory_share: float) -> list[Resources]:
        pool, own = self.evaluators, dict(self.resources)
        count = pool.count if pool else max(self.hosts, 1)
        beside_pool = own.get("CPU", 0) if pool else 0
        available = min(self.cpus or math.inf, int(max(cluster_cpus - beside_pool, 0)) or count)
        each = {"CPU": max(math.floor(1000 / math.ceil(count / available)) / 1000, 0.001)}
        if pool:
            each |= {"CPU": pool.cpus or each["CPU"], "GPU": pool.gpus}
            each |= {"memory": _MEMORY_STEP * memory_share} | dict(pool.resources)
        bundles = [dict(each) for _ in range(count)]
        if pool and own:
            bundles.append(own)
        else:
            bundles[0] |= own
        homes = [bundles[i % count] for i in range(self.hosts)] or [bundles[self.worker_bundle]]
        for home in homes:
            home["memory"] = int(home.get("memory", 0) + self.memory * memory_share / len(homes))
        return [{kind: n for kind, n in bundle.items() if n} for bundle in bundles]

    @property
    def worker_bundle(self) -> int:
        return self.evaluators.count if self.evaluators and self.resources else 0


def total(bundles: Iterable[Resources]) -> Counter[str]:
    amounts: Counter[str] = Counter()
    for bundle in bundles:
        amounts.update(bundle)
    return amounts


def holds(room: Resources | Counter[str], needed: Resources | Counter[str]) -> bool:
    return all(room.get(kind, 0) + _EPSILON >= amount for kind, amount in needed.items())


def shortfall(bundles: list[Resources], nodes: list[Resources]) -> str | None:
    """Why `nodes` cannot hold the bundles even when they are idle; None if they can."""
    n_placed = _n_placed(bundles, nodes)
    if n_placed == len(bundles):
        return None
    have, ordered = total(nodes), _largest_first(bundles)
    unplaced = ordered[n_placed]
    # Memory is named only where it may be the cause.
    is_enough = _n_placed([bundle | {"memory": 0} for bundle in bundles], nodes) == n_placed
    kinds = [kind for kind in unplaced if kind != "memory" or not is_enough]
    alike = [all(one.get(kind) == unplaced[kind] for kind in kinds) for one in ordered]
    return (
        f"a run needs {sum(alike)} x {' and '.join(_named(k, unplaced[k]) for k in kinds)}, but "
        f"there is room for {sum(alike[:n_placed])} "
        f"({' and '.join(_named(k, have[k]) for k in kinds)} "
        f"on {len(nodes)} node{'s' * (len(nodes) != 1)})"
    )


def _named(kind: str, amount: float) -> str:
    return f"{amount / 2**30:.3g} GB of memory" if kind == "memory" else f"{amount:g} {kind}"


def _largest_first(bundles: list[Resources]) -> list[Resources]:
    return sorted(bundles, key=lambda one: (-len(one), -one.get("CPU", 0), -one.get("memory", 0)))


def _n_placed(bundles: list[Resources], nodes: list[Resources]) -> int:
    """How many go on the first node that has room, until one finds none."""
    rooms = [Counter(node) for node in nodes]
    for n_placed, bundle in enumerate(_largest_first(bundles)):
        room = next((room for room in rooms if holds(room, bundle)), None)
        if room is None:
            return n_placed
        room.subtract(bundle)
    return len(bundles)

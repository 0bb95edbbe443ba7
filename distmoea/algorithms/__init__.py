"""Private. The algorithms that come with distmoea, by name."""

from distmoea.core.algorithm import Algorithm
from distmoea.core.registry import Registry

ALGORITHMS: Registry[Algorithm] = Registry(
    "algorithm",
    __name__,
    {
        "slmo-emt": "sparse.slmo_emt.coordinator:SlmoEmt",
        "sparseea": "sparse.sparseea:SparseEA",
        "nsga2": "classic.nsga2:Nsga2",
    },
    spellings={"NSGA-II": "nsga2"},
)

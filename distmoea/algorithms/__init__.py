"""Private. The algorithms that come with distmoea, by name."""

from distmoea.core.algorithm import Algorithm
from distmoea.core.registry import Registry

ALGORITHMS: Registry[Algorithm] = Registry(
    "algorithm",
    __name__,
    {
        "slmo-emt": "sparse.slmo_emt.coordinator:SlmoEmt",
        "hlsmofa": "sparse.hlsmofa:HlsMofa",
        "moea-olsf": "sparse.moea_olsf:MoeaOlsf",
        "lsmoea-awe": "large_scale.lsmoea_awe.algorithm:LsmoeaAwe",
        "hgemofa": "classic.hgemofa:HgeMofa",
        "sparseea": "sparse.sparseea:SparseEA",
        "nsga2": "classic.nsga2:Nsga2",
        "mofa": "classic.hgemofa:Mofa",
        "sgd": "classic.sgd:Sgd",
    },
    spellings={"NSGA-II": "nsga2"},
)

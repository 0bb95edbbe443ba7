"""Private. The problems that come with distmoea, by name."""

from distmoea.core.registry import Registry
from distmoea.problems.builtin import BuiltinProblem

PROBLEMS: Registry[BuiltinProblem] = Registry(
    "problem",
    __name__,
    {f"smop{i}": f"smop:Smop{i}" for i in range(1, 9)}
    | {f"lsmop{i}": f"lsmop:Lsmop{i}" for i in range(1, 10)}
    | {f"zdt{i}": f"zdt:Zdt{i}" for i in (1, 2, 3, 4, 6)}
    | {f"dtlz{i}": f"dtlz:Dtlz{i}" for i in range(1, 8)}
    | {
        "sparse-nn": "network:SparseNN",
        "sparse-po": "portfolio:SparsePO",
        "sparse-sr": "reconstruction:SparseSR",
        "sparse-fs": "selection:SparseFS",
    },
)

"""Private. The problems that come with distmoea, by name."""

from distmoea.core.registry import Registry
from distmoea.problems.builtin import BuiltinProblem

PROBLEMS: Registry[BuiltinProblem] = Registry(
    "problem",
    __name__,
    {f"smop{i}": f"suites.smop:Smop{i}" for i in range(1, 9)}
    | {f"lsmop{i}": f"suites.lsmop:Lsmop{i}" for i in range(1, 10)}
    | {f"zdt{i}": f"suites.zdt:Zdt{i}" for i in (1, 2, 3, 4, 6)}
    | {f"dtlz{i}": f"suites.dtlz:Dtlz{i}" for i in range(1, 8)}
    | {f"uf{i}": f"suites.uf:Uf{i}" for i in range(1, 11)}
    | {f"wfg{i}": f"suites.wfg:Wfg{i}" for i in range(1, 10)}
    | {
        "sparse-nn": "applications.network:SparseNN",
        "sparse-po": "applications.portfolio:SparsePO",
        "sparse-sr": "applications.reconstruction:SparseSR",
        "sparse-fs": "applications.selection:SparseFS",
        "sparse-cn": "applications.graph:SparseCN",
        "sparse-cd": "applications.graph:SparseCD",
        "sparse-pm": "applications.patterns:SparsePM",
        "sparse-kp": "applications.knapsack:SparseKP",
        "sparse-is": "applications.instances:SparseIS",
    },
)

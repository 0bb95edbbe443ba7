from typing import Literal

from distmoea.algorithms.operators.tuning import Genetic
from distmoea.core.parameters import setting


class EmtParameters(Genetic):
    d1: float = setting(
        0.25, "least share of the variables that the mask task searches", gt=0, le=1
    )
    alpha: float = setting(0.1, "a bit is undecided within this of sparsity 0.5", ge=0, le=0.5)
    d2: float = setting(0.1, "share of the variables shortlisted for the real task", ge=0, le=1)
    rho: float = setting(0.6, "weight of the latest survival rate in equation 4", ge=0, le=1)
    theta: float = setting(0.2, "a transfer probability below this is low", ge=0, le=1)
    patience: int = setting(5, "low generations in a row before a rebuild (lambda)", ge=1)
    initial_probability: float = setting(0.5, "transfer probability of a new task", ge=0, le=1)
    shortlist: Literal["least-sparse", "most-sparse"] = setting(
        "least-sparse", "the authors' program takes the least sparse, their Algorithm 3 the most"
    )
    variant: Literal["full", "S", "R", "RE", "KR", "P", "KN", "KU"] = setting(
        "full",
        "the paper's ablations: no mask task (S), no real task (R), no rebuilds (RE), neither "
        "rebuilds nor adaptation (KR), no turns (P), uniform receivers (KN), transfer by ordinary "
        "crossover (KU)",
    )
    mask_transfer: Literal["and", "copy"] = setting(
        "and",
        "copy is not in the paper: the donor's bits overwrite the receiver's, and auxiliary tasks "
        "mutate one searched variable a child",
    )
